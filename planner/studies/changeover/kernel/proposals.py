"""Steps, pencilled in with all that they push along."""

from planner.engines.dice import below
from planner.engines.kernels import inlined
from planner.studies.changeover.kernel.prices import time_of
from planner.studies.changeover.kernel.records import CHANGES, MOST_CHANGES, OVERLOADED, Problem, State


@inlined
def _log_change(problem: Problem, state: State, product: int, task: int, target: int) -> bool:
    row = state.tally[CHANGES]
    if row == MOST_CHANGES or not problem.can[product, task, target if problem.can.shape[2] > 1 else 0]:
        return False
    state.changes[row, 0], state.changes[row, 1] = product, task
    state.changes[row, 2], state.changes[row, 3] = state.stations[product, task], target
    state.stations[product, task] = target
    state.tally[CHANGES] += 1
    return True


@inlined
def _push(problem: Problem, state: State, product: int, task: int, target: int, most_pushed: int) -> bool:
    """Pencil in a task's new station, and that of every task that stands in its way."""
    origin, first = state.stations[product, task], state.tally[CHANGES]
    if origin == target:
        return True
    if not _log_change(problem, state, product, task, target):
        return False
    row = first
    while row < state.tally[CHANGES]:
        node = product * len(problem.costs) + state.changes[row, 1]
        if target > origin:
            for arc in range(problem.follower_starts[node], problem.follower_starts[node + 1]):
                other = problem.followers[arc]
                if state.stations[product, other] < target and not _log_change(problem, state, product, other, target):
                    return False
        else:
            for arc in range(problem.leader_starts[node], problem.leader_starts[node + 1]):
                other = problem.leaders[arc]
                if state.stations[product, other] > target and not _log_change(problem, state, product, other, target):
                    return False
        if state.tally[CHANGES] - first > most_pushed:
            return False
        row += 1
    return True


@inlined
def _pick_target(problem: Problem, state: State, product: int, task: int) -> int:
    """The task's station in another product, one that its neighbours leave open, or the next one along."""
    products, stations = state.loads.shape
    origin, kind = state.stations[product, task], below(state.random, 100)
    if kind < 35:
        theirs = state.stations[(product + 1 + below(state.random, products - 1)) % products, task]
        if theirs != origin:
            return theirs
    if kind % 4 == 0:
        return origin + 2 * below(state.random, 2) - 1
    node, earliest, latest = product * len(problem.costs) + task, 0, stations - 1
    for arc in range(problem.leader_starts[node], problem.leader_starts[node + 1]):
        earliest = max(earliest, state.stations[product, problem.leaders[arc]])
    for arc in range(problem.follower_starts[node], problem.follower_starts[node + 1]):
        latest = min(latest, state.stations[product, problem.followers[arc]])
    if earliest == latest:
        return origin + 2 * below(state.random, 2) - 1
    target = earliest + below(state.random, latest - earliest)
    return target + 1 if target >= origin else target


@inlined
def _any_task_at(state: State, product: int, station: int) -> int:
    task = state.first_task[product, station]
    for _ in range(below(state.random, state.counts[product, station])):
        task = state.next_task[product, task]
    return task


@inlined
def propose(problem: Problem, state: State, most_pushed: int) -> bool:
    products, stations = state.loads.shape
    product, task = below(state.random, products), below(state.random, len(problem.costs))
    if state.tally[OVERLOADED] and below(state.random, 8) == 0:
        row = below(state.random, state.tally[OVERLOADED])
        if state.counts[state.overloaded[row, 0], state.overloaded[row, 1]]:
            product = state.overloaded[row, 0]
            task = _any_task_at(state, product, state.overloaded[row, 1])
    origin, target = state.stations[product, task], _pick_target(problem, state, product, task)
    if not 0 <= target < stations:
        return False
    kind = below(state.random, 8)
    in_all = kind < 6
    overflows = state.loads[product, target] + time_of(problem, product, task, target) > problem.cycles[product]
    swaps = below(state.random, 8) < (6 if overflows else 1)
    partner = _any_task_at(state, product, target) if swaps else -1
    for other in range(products):
        shares = other == product or (in_all and state.stations[other, task] == origin)
        if shares and not _push(problem, state, other, task, target, most_pushed):
            return False
    for other in range(products if partner >= 0 else 0):
        shares = other == product or (kind > 0 and state.stations[other, partner] == target)
        if shares and not _push(problem, state, other, partner, origin, most_pushed):
            return False
    return True


@inlined
def erase_pencil(state: State) -> None:
    for row in range(state.tally[CHANGES] - 1, -1, -1):
        state.stations[state.changes[row, 0], state.changes[row, 1]] = state.changes[row, 2]
