"""Compiled core of the changeover annealer.

A step shifts a task, or swaps two, in one product or in all that share its station, and pushes blocking predecessors
or successors along. Overload and broken side rules are allowed at a price that rises while they last.
"""

from typing import NamedTuple

import numpy as np

from planner.engines.dice import accepts, below, dice
from planner.engines.kernels import inlined, kernel

MOST_CHANGES = 256
_MOST_PUSHED = 8
_STEPS_PER_PRICING = 256


class Problem(NamedTuple):
    # [product, task, station or 1]
    times: np.ndarray
    cycles: np.ndarray
    # By product: added to any overload, so that a slight one is not nearly free.
    surcharges: np.ndarray
    can: np.ndarray
    costs: np.ndarray
    # Lists by product x tasks + task. Tasks that must be together lead and follow each other.
    leader_starts: np.ndarray
    leaders: np.ndarray
    follower_starts: np.ndarray
    followers: np.ndarray
    # Lists by task into `rules`, whose rows are (task, other, station or -1, 1 if together).
    rule_starts: np.ndarray
    rule_rows: np.ndarray
    rules: np.ndarray
    space: np.ndarray
    space_limit: int
    least_tasks: int
    most_tasks: int
    has_side_rules: bool
    # [product, product]: how often their moves count.
    pair_counts: np.ndarray
    # How much the worst pair counts beside the sum; 0 where the sum is the objective.
    peak_weight: float


class State(NamedTuple):
    stations: np.ndarray
    loads: np.ndarray
    counts: np.ndarray
    spaces: np.ndarray
    moves: np.ndarray
    # Each station's tasks as a doubly linked list, updated only when a step is accepted.
    first_task: np.ndarray
    next_task: np.ndarray
    previous_task: np.ndarray
    prices: np.ndarray
    side_prices: np.ndarray
    side_faults: np.ndarray
    # Rows of (product, task, old station, new station).
    changes: np.ndarray
    best: np.ndarray
    # Rows of (product, station) that were overloaded at the last pricing.
    overloaded: np.ndarray
    # CHANGES, OVERLOAD, TOTAL, BEST_PEAK, BEST_TOTAL, OVERLOADED
    tally: np.ndarray
    random: np.ndarray


CHANGES, OVERLOAD, TOTAL, BEST_PEAK, BEST_TOTAL, OVERLOADED = range(6)


def state_for(products: int, tasks: int, stations: int, seed: int) -> State:
    def table(*shape: int) -> np.ndarray:
        return np.zeros(shape, np.int64)

    return State(
        table(products, tasks), table(products, stations), table(products, stations), table(products, stations),
        table(products, products), table(products, stations), table(products, tasks), table(products, tasks),
        np.ones((products, stations)), np.ones(products), table(products), table(MOST_CHANGES, 4),
        table(products, tasks), table(products * stations, 2), table(6), dice(seed),
    )  # fmt: skip


@inlined
def _time(problem: Problem, product: int, task: int, station: int) -> int:
    return problem.times[product, task, station if problem.times.shape[2] > 1 else 0]


@inlined
def _overload(problem: Problem, product: int, load: int) -> int:
    excess = load - problem.cycles[product]
    return excess + problem.surcharges[product] if excess > 0 else 0


@inlined
def _station_faults(problem: Problem, state: State, product: int, station: int) -> int:
    count = state.counts[product, station]
    cramped = state.spaces[product, station] > problem.space_limit
    return max(0, count - problem.most_tasks) + max(0, problem.least_tasks - count) + (count if cramped else 0)


@inlined
def _side_faults(problem: Problem, state: State, product: int, task: int, origin: int, target: int) -> int:
    """The broken side rules that moving this task between these stations could touch."""
    faults = _station_faults(problem, state, product, origin) + _station_faults(problem, state, product, target)
    for index in range(problem.rule_starts[task], problem.rule_starts[task + 1]):
        rule = problem.rule_rows[index]
        first, second = state.stations[product, problem.rules[rule, 0]], state.stations[product, problem.rules[rule, 1]]
        scope = problem.rules[rule, 2]
        if (scope < 0 or scope == first or scope == second) and (first == second) != (problem.rules[rule, 3] == 1):
            faults += 1
    return faults


@inlined
def _relocate(problem: Problem, state: State, product: int, task: int, target: int) -> float:
    """Move one task in one product, and return the change in what is paid for overload and broken rules."""
    origin = state.stations[product, task]
    faults = -_side_faults(problem, state, product, task, origin, target) if problem.has_side_rules else 0
    relief = _overload(problem, product, state.loads[product, origin])
    strain = -_overload(problem, product, state.loads[product, target])
    state.loads[product, origin] -= _time(problem, product, task, origin)
    state.loads[product, target] += _time(problem, product, task, target)
    relief -= _overload(problem, product, state.loads[product, origin])
    strain += _overload(problem, product, state.loads[product, target])
    state.tally[OVERLOAD] += strain - relief
    state.stations[product, task] = target
    state.counts[product, origin] -= 1
    state.counts[product, target] += 1
    for other in range(len(problem.cycles)):
        theirs = state.stations[other, task]
        if other != product:
            change = (np.int64(theirs == origin) - np.int64(theirs == target)) * problem.costs[task]
            state.moves[product, other] += change
            state.moves[other, product] += change
            state.tally[TOTAL] += change * problem.pair_counts[product, other]
    paid = strain * state.prices[product, target] - relief * state.prices[product, origin]
    if problem.has_side_rules:
        state.spaces[product, origin] -= problem.space[task]
        state.spaces[product, target] += problem.space[task]
        faults += _side_faults(problem, state, product, task, origin, target)
        state.side_faults[product] += faults
        paid += faults * state.side_prices[product]
    return paid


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
def _propose(problem: Problem, state: State, most_pushed: int) -> bool:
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
    overflows = state.loads[product, target] + _time(problem, product, task, target) > problem.cycles[product]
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
def _erase_pencil(state: State) -> None:
    for row in range(state.tally[CHANGES] - 1, -1, -1):
        state.stations[state.changes[row, 0], state.changes[row, 1]] = state.changes[row, 2]


@inlined
def _link(state: State, product: int, task: int, station: int) -> None:
    head = state.first_task[product, station]
    state.next_task[product, task], state.previous_task[product, task] = head, -1
    state.first_task[product, station] = task
    if head >= 0:
        state.previous_task[product, head] = task


@inlined
def _unlink(state: State, product: int, task: int, station: int) -> None:
    before, after = state.previous_task[product, task], state.next_task[product, task]
    if before >= 0:
        state.next_task[product, before] = after
    else:
        state.first_task[product, station] = after
    if after >= 0:
        state.previous_task[product, after] = before


@inlined
def _peak(problem: Problem, state: State) -> int:
    peak = 0
    for product in range(len(problem.cycles) if problem.peak_weight else 0):
        for other in range(product):
            peak = max(peak, state.moves[product, other])
    return peak


@inlined
def _reprice(problem: Problem, state: State, floor: float, rise: float, spread: float, fall: float) -> None:
    state.tally[OVERLOADED] = 0
    for product in range(len(problem.cycles)):
        least = floor / problem.cycles[product]
        heaviest = 0
        for station in range(state.loads.shape[1]):
            heaviest = max(heaviest, state.loads[product, station])
            if state.loads[product, station] > problem.cycles[product]:
                state.overloaded[state.tally[OVERLOADED], 0], state.overloaded[state.tally[OVERLOADED], 1] = (
                    product,
                    station,
                )
                state.tally[OVERLOADED] += 1
        elsewhere = spread if heaviest > problem.cycles[product] else fall
        for station in range(state.loads.shape[1]):
            factor = rise if state.loads[product, station] > problem.cycles[product] else elsewhere
            state.prices[product, station] = min(max(least, state.prices[product, station] * factor), 1e4 * floor)
        factor = 1.01 if state.side_faults[product] else 0.99
        state.side_prices[product] = min(max(0.2 * floor, state.side_prices[product] * factor), 1e4 * floor)


@inlined
def _keep_if_best(state: State, peak: int) -> None:
    total = state.tally[TOTAL]
    if (
        state.tally[OVERLOAD]
        or peak > state.tally[BEST_PEAK]
        or (peak == state.tally[BEST_PEAK] and total >= state.tally[BEST_TOTAL])
    ):
        return
    for product in range(len(state.side_faults)):
        if state.side_faults[product]:
            return
    state.tally[BEST_PEAK], state.tally[BEST_TOTAL] = peak, total
    for product in range(state.stations.shape[0]):
        for task in range(state.stations.shape[1]):
            state.best[product, task] = state.stations[product, task]


@kernel
def anneal(
    problem: Problem,
    state: State,
    steps: int,
    temperature: float,
    floor: float,
    rise: float,
    spread: float,
    fall: float,
) -> None:
    """`floor` is the least that one cycle of overload costs; prices change by `rise` and `fall`."""
    peak = _peak(problem, state)
    pricing = max(_STEPS_PER_PRICING, state.loads.size * 2)
    for step in range(steps):
        if step % pricing == 0:
            _reprice(problem, state, floor, rise, spread, fall)
        state.tally[CHANGES] = 0
        is_possible = _propose(problem, state, _MOST_PUSHED if step & 15 else 5 * _MOST_PUSHED)
        _erase_pencil(state)
        if not is_possible:
            continue
        count, total, change = state.tally[CHANGES], state.tally[TOTAL], 0.0
        for row in range(count):
            change += _relocate(problem, state, state.changes[row, 0], state.changes[row, 1], state.changes[row, 3])
        new_peak = _peak(problem, state)
        change += state.tally[TOTAL] - total + problem.peak_weight * (new_peak - peak)
        if accepts(state.random, change, temperature):
            for row in range(count):
                _unlink(state, state.changes[row, 0], state.changes[row, 1], state.changes[row, 2])
                _link(state, state.changes[row, 0], state.changes[row, 1], state.changes[row, 3])
            peak = new_peak
            _keep_if_best(state, peak)
        else:
            for row in range(count - 1, -1, -1):
                _relocate(problem, state, state.changes[row, 0], state.changes[row, 1], state.changes[row, 2])


@kernel
def restart(problem: Problem, state: State) -> None:
    """Work out all else from `state.moves` and `state.stations`, which must keep all rules but the cycle time."""
    products, stations = state.loads.shape
    state.tally[OVERLOAD] = state.tally[TOTAL] = 0
    for product in range(products):
        state.side_faults[product] = 0
        for station in range(stations):
            state.loads[product, station] = state.counts[product, station] = state.spaces[product, station] = 0
            state.first_task[product, station] = -1
        for task in range(len(problem.costs)):
            station = state.stations[product, task]
            state.loads[product, station] += _time(problem, product, task, station)
            state.counts[product, station] += 1
            state.spaces[product, station] += problem.space[task]
            _link(state, product, task, station)
        for station in range(stations):
            state.tally[OVERLOAD] += _overload(problem, product, state.loads[product, station])
        for other in range(product):
            state.tally[TOTAL] += state.moves[product, other] * problem.pair_counts[product, other]
    state.tally[BEST_PEAK] = state.tally[BEST_TOTAL] = 2**62
    _keep_if_best(state, _peak(problem, state))


def warm_up() -> None:
    one, starts, square = np.ones(2, np.int64), np.zeros(5, np.int64), np.ones((2, 2), np.int64)
    cube = np.ones((2, 2, 2), np.int64)
    problem = Problem(
        cube, one, one, cube > 0, one, starts, one, starts, one, starts, one, square, one, 1, 0, 1, False, square, 0.0
    )
    state = state_for(2, 2, 2, 0)
    restart(problem, state)
    anneal(problem, state, 0, 1.0, 1.0, 1.0, 1.0, 1.0)
