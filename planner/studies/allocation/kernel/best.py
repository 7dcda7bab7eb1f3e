"""Keeps the best valid plan: of each product alone or, where they are coupled, of all together."""

from planner.engines.kernels import inlined
from planner.studies.allocation.kernel.records import (
    ACTIVE,
    COST,
    NO_PLAN,
    PEAK,
    TARGET,
    TODAY,
    Aim,
    Problem,
    State,
)
from planner.studies.allocation.kernel.stations import faults_of, load_of, paid_ticks, sums_at
from planner.studies.allocation.kernel.steps import is_broken

# A target that is met drops by this part of itself, or by one tick if that is more.
_TIGHTENING = 500


@inlined
def figures_of(problem: Problem, state: State, aim: Aim, product: int) -> tuple[int, int, int]:
    """The heaviest load that sets the pace, the cost, and the broken rules."""
    peak = cost = faults = 0
    for place in range(len(state.chosen)):
        station, sums = state.chosen[place], sums_at(state, product, place)
        if station >= 0:
            load = load_of(problem, station, sums)
            peak = max(peak, load if problem.sets_pace[station] else 0)
            cost += problem.rates[station] * paid_ticks(state, aim, load)
            faults += faults_of(problem, sums)
    for rule in range(len(problem.rules)):
        faults += is_broken(problem, state, product, rule)
    return peak, cost, faults


@inlined
def move_counts(state: State) -> tuple[int, int]:
    most = total = 0
    for product in range(len(state.active)):
        for other in range(product):
            most, total = max(most, state.moves[product, other]), total + state.moves[product, other]
    return most, total


@inlined
def _moves_from_today(problem: Problem, state: State) -> int:
    moves = 0
    for product in range(len(state.active)):
        for task in range(len(problem.today)):
            place = state.at[product, task]
            if place >= 0 and problem.today[task] >= 0 and problem.today[task] != state.chosen[place]:
                moves += problem.move_costs[task]
    return moves


@inlined
def _beats_best(state: State, product: int, figures: tuple[int, int, int, int, int]) -> bool:
    """Within the target, a lower peak counts for nothing."""
    peak, best_peak = max(figures[PEAK], state.tally[TARGET]), max(state.best[product, PEAK], state.tally[TARGET])
    if peak != best_peak:
        return peak < best_peak
    for column in range(COST, TODAY + 1):
        if figures[column] != state.best[product, column]:
            return figures[column] < state.best[product, column]
    return figures[PEAK] < state.best[product, PEAK]


@inlined
def _keep(problem: Problem, state: State, product: int, figures: tuple[int, int, int, int, int]) -> None:
    for column in range(TODAY + 1):
        state.best[product, column] = figures[column]
    for task in range(len(problem.space)):
        state.best_at[product, task] = state.at[product, task]
        state.best_sequence[product, task] = state.sequence[product, task]
    index = 0
    for place in range(len(state.chosen) if problem.order_matters else 0):
        task = state.head[product, place]
        while task >= 0:
            state.best_sequence[product, index] = task
            index, task = index + 1, state.after[product, task]


@inlined
def keep_if_best(problem: Problem, state: State, aim: Aim, product: int) -> None:
    """Coupled products are judged together, whichever of them is named."""
    first, end = (0, len(state.active)) if aim.is_coupled else (product, product + 1)
    most, total = move_counts(state) if aim.is_coupled else (0, 0)
    if most > aim.most_moves:
        return
    peak = cost = 0
    for other in range(first, end):
        own_peak, own_cost, faults = figures_of(problem, state, aim, other)
        if faults:
            return
        peak, cost = max(peak, own_peak), cost + own_cost
    if not _beats_best(state, product, (peak, cost, most, total, 0)):
        return
    figures = (peak, cost, most, total, _moves_from_today(problem, state) if aim.is_coupled else 0)
    if _beats_best(state, product, figures):
        for other in range(first, end):
            _keep(problem, state, other, figures)


@inlined
def choose_active(problem: Problem, state: State, aim: Aim) -> None:
    """In the search for speed, steps go only to the products that miss the target."""
    if aim.tightens:
        slowest = 0
        for product in range(len(state.active)):
            slowest = max(slowest, state.best[product, PEAK])
        if slowest <= state.tally[TARGET] < NO_PLAN:
            state.tally[TARGET] = max(0, slowest - max(1, slowest // _TIGHTENING))
    state.tally[ACTIVE] = 0
    for product in range(len(state.active)):
        rests = aim.tightens and state.best[product, PEAK] <= state.tally[TARGET]
        if problem.task_counts[product] and not rests:
            state.active[state.tally[ACTIVE]] = product
            state.tally[ACTIVE] += 1
