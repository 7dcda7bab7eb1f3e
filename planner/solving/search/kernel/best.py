"""Keeps the best plan, or the nearest while none holds: of each configuration alone or, if coupled, of all."""

import numpy as np

from planner.engines.kernels import inlined
from planner.solving.search.kernel.evaluator import (
    cost_of,
    faults_of,
    is_unseated,
    machine_types,
    overload_of,
    station_time,
    work_of,
)
from planner.solving.search.kernel.records import (
    BREACH,
    COST,
    FIGURES,
    MACHINES,
    MOST_MOVES,
    NO_LIMIT,
    PEAK,
    PEAK_ITSELF,
    ROUGHNESS,
    SHARED,
    STATIONS,
    UNSEATED,
    WORK,
    Aim,
    Problem,
    State,
)

# The nearest plan keeps to the stations and people that there are, and overloads them instead.
_BREACH_OF_A_COUNT = 1000.0
# Rounding must not take away the last tick of a cycle that is met exactly.
_ROUNDING = 1 + 1e-13


@inlined
def most_moves(problem: Problem, state: State) -> int:
    most = 0
    for configuration in range(problem.configurations):
        for other in range(configuration):
            most = max(most, state.moves[configuration, other])
    return most


@inlined
def _add_station(problem: Problem, state: State, aim: Aim, index: int) -> None:
    spot, figures, work = state.spots[index], state.figures, work_of(problem, state, index)
    if spot.is_troubled:
        figures[BREACH] += overload_of(problem, state, index, state.limit) / problem.typical
        figures[BREACH] += faults_of(problem, state, index)
    if problem.stations[spot.station].sets_pace:
        for row in range(problem.rows):
            pace = station_time(problem, state, index, row) * problem.columns[row].pace / spot.heads
            figures[PEAK] = max(figures[PEAK], pace)
    figures[COST] += cost_of(problem, state, aim, index, work)
    figures[WORK] += work
    figures[ROUGHNESS] += work * work / spot.heads
    figures[MACHINES] += spot.heads * machine_types(problem, state, index)
    figures[SHARED] += spot.heads > 1
    figures[UNSEATED] += is_unseated(problem, spot)


@inlined
def _work_out_figures(problem: Problem, state: State, aim: Aim, first: int, end: int) -> None:
    figures = state.figures
    state.counts[MOST_MOVES] = most_moves(problem, state) if aim.is_coupled else 0
    for figure in range(FIGURES):
        figures[figure] = state.counts[figure]
    for count in range(MOST_MOVES + 1):
        figures[BREACH] += _BREACH_OF_A_COUNT * max(0, state.counts[count] - state.most[count])
    figures[BREACH] += _BREACH_OF_A_COUNT * max(0, aim.least_stations - state.counts[STATIONS])
    for configuration in range(first, end):
        for rank in range(state.tally[0].open_places):
            _add_station(problem, state, aim, configuration * problem.places + state.open_places[rank])
        for rule in range(len(problem.rules)):
            figures[BREACH] += state.rules[configuration, rule].is_broken
    figures[PEAK_ITSELF] = figures[PEAK]


@inlined
def _beats_best(state: State, configuration: int) -> bool:
    for figure in state.ranking:
        if figure < 0:
            break
        floor = state.floors[figure]
        own, best = max(state.figures[figure], floor), max(state.best[configuration, figure], floor)
        if own != best:
            return own < best
    return False


@inlined
def _keep(problem: Problem, state: State, configuration: int) -> None:
    for figure in range(FIGURES):
        state.best[configuration, figure] = state.figures[figure]
    for task in range(problem.tasks):
        state.best_places[configuration, task] = state.members[configuration * problem.tasks + task].place
    if problem.opens_stations:
        for place in range(problem.places):
            spot = state.spots[place]
            state.best_crews[0, place], state.best_crews[1, place] = spot.heads, spot.person
    for product in range(configuration * problem.ordered_rows, (configuration + 1) * problem.ordered_rows):
        slot = 0
        for rank in range(state.tally[0].open_places):
            task = state.order[product, problem.tasks + state.open_places[rank]]
            while task >= 0:
                state.sequence[product, slot] = task
                slot, task = slot + 1, state.order[product, task]


@inlined
def keep_if_best(problem: Problem, state: State, aim: Aim, configuration: int) -> None:
    """Coupled configurations are judged together, whichever of them is named."""
    first, end = (0, problem.configurations) if aim.is_coupled else (configuration, configuration + 1)
    _work_out_figures(problem, state, aim, first, end)
    if _beats_best(state, configuration):
        for other in range(first, end):
            _keep(problem, state, other)


@inlined
def set_target(problem: Problem, state: State, target: float) -> None:
    """Within the target, a lower peak counts for nothing."""
    state.tally[0].target = state.floors[PEAK] = target
    for row in range(problem.rows):
        pace = problem.columns[row].pace
        for heads in range(problem.most_heads + 1):
            room = np.int64(min(target * heads / pace * _ROUNDING, float(NO_LIMIT))) if pace else NO_LIMIT
            for configuration in range(problem.configurations):
                state.room[configuration, heads, row] = min(room, state.limit[configuration, heads, row])


@inlined
def ask_for_more(problem: Problem, state: State, aim: Aim) -> None:
    """A target that is met drops. In the search for speed, steps go only to the configurations that miss it."""
    tally, slowest = state.tally[0], 0.0
    for configuration in range(problem.configurations):
        slowest = max(slowest, np.inf if state.best[configuration, BREACH] else state.best[configuration, PEAK])
    if slowest < np.inf and aim.tightening and slowest <= tally.target * _ROUNDING:
        set_target(problem, state, slowest * (1 - aim.tightening))
    if slowest < np.inf and aim.sheds >= 0:
        state.wanted[aim.sheds] = np.int64(max(state.best[0, aim.sheds] - 1, state.floors[aim.sheds]))
    tally.active = 0
    for configuration in range(problem.configurations):
        has_met = not state.best[configuration, BREACH] and state.best[configuration, PEAK] <= tally.target
        if problem.task_counts[configuration] and not (aim.tightening and has_met):
            state.active[tally.active] = configuration
            tally.active += 1
