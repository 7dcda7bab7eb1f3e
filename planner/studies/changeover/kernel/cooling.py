"""Accepts or drops steps, and keeps the best plan."""

from planner.engines.dice import accepts
from planner.engines.kernels import inlined, kernel
from planner.studies.changeover.kernel.prices import overload_of, relocate, reprice, time_of
from planner.studies.changeover.kernel.proposals import erase_pencil, propose
from planner.studies.changeover.kernel.records import BEST_PEAK, BEST_TOTAL, CHANGES, OVERLOAD, TOTAL, Problem, State

_MOST_PUSHED = 8
_STEPS_PER_PRICING = 256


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
            reprice(problem, state, floor, rise, spread, fall)
        state.tally[CHANGES] = 0
        is_possible = propose(problem, state, _MOST_PUSHED if step & 15 else 5 * _MOST_PUSHED)
        erase_pencil(state)
        if not is_possible:
            continue
        count, total, change = state.tally[CHANGES], state.tally[TOTAL], 0.0
        for row in range(count):
            change += relocate(problem, state, state.changes[row, 0], state.changes[row, 1], state.changes[row, 3])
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
                relocate(problem, state, state.changes[row, 0], state.changes[row, 1], state.changes[row, 2])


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
            state.loads[product, station] += time_of(problem, product, task, station)
            state.counts[product, station] += 1
            state.spaces[product, station] += problem.space[task]
            _link(state, product, task, station)
        for station in range(stations):
            state.tally[OVERLOAD] += overload_of(problem, product, state.loads[product, station])
        for other in range(product):
            state.tally[TOTAL] += state.moves[product, other] * problem.pair_counts[product, other]
    state.tally[BEST_PEAK] = state.tally[BEST_TOTAL] = 2**62
    _keep_if_best(state, _peak(problem, state))
