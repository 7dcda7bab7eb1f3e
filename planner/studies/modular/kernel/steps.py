"""The ways to change a layout."""

import numpy as np

from planner.engines.dice import below
from planner.engines.kernels import inlined
from planner.studies.modular.kernel.energy import disorder, place_gene, place_of, use_gene
from planner.studies.modular.kernel.records import Problem, State


@inlined
def any_option(problem: Problem, state: State, task: int) -> int:
    first = problem.option_starts[task]
    return problem.options[first + below(state.random, problem.option_starts[task + 1] - first)]


@inlined
def option_at(problem: Problem, state: State, task: int, place: int) -> int:
    for index in range(problem.option_starts[task], problem.option_starts[task + 1]):
        if state.genes[place_gene(problem, problem.options[index])] == place:
            return problem.options[index]
    return any_option(problem, state, task)


@inlined
def _rechoose(problem: Problem, state: State, task: int, old_place: int, time_weight: float) -> None:
    """The cheapest configuration, with a liking for the place that the task had, since loads there were even."""
    best = np.inf
    for index in range(problem.option_starts[task], problem.option_starts[task + 1]):
        use = problem.options[index]
        place = state.genes[place_gene(problem, use)]
        cost = problem.costs[task, use, state.genes[place]]
        price = time_weight * cost + state.price[0] * disorder(problem, state, task, place)
        price += 0.5 * problem.processing[task, use, state.genes[place]] * (place != old_place)
        if cost >= 0 and price < best:
            best, state.genes[use_gene(problem, task)] = price, use


@inlined
def _move_configurations(problem: Problem, state: State, time_weight: float) -> None:
    """Move one configuration or swap two; their tasks go along or choose anew."""
    count = problem.costs.shape[1]
    first, second = below(state.random, count), below(state.random, count)
    origin, target = state.genes[place_gene(problem, first)], state.genes[place_gene(problem, second)]
    company = 0
    for other in range(count):
        company += state.genes[place_gene(problem, other)] == origin
    state.genes[place_gene(problem, first)] = target
    if company == 1 or below(state.random, 2):
        state.genes[place_gene(problem, second)] = origin
    else:
        second = -1
    for task in range(len(problem.space) if below(state.random, 4) else 0):
        use = state.genes[use_gene(problem, task)]
        old_place = state.saved[place_gene(problem, use)]
        if use == first or use == second or old_place == target or (second >= 0 and old_place == origin):
            _rechoose(problem, state, task, old_place, time_weight)


@inlined
def _swap_places(problem: Problem, state: State, first: int, second: int, stations: bool, configurations: bool) -> None:
    if stations:
        state.genes[first], state.genes[second] = state.genes[second], state.genes[first]
    for other in range(problem.costs.shape[1] if configurations else 0):
        place = state.genes[place_gene(problem, other)]
        state.genes[place_gene(problem, other)] = second if place == first else first if place == second else place


@inlined
def rearrange(problem: Problem, state: State, time_weight: float) -> None:
    places, kind = len(state.loads), below(state.random, 10)
    first, second = below(state.random, places), below(state.random, places)
    if problem.moves_configurations and kind < 6:
        _move_configurations(problem, state, time_weight)
        return
    if problem.moves_configurations and problem.moves_stations and kind < 8:
        _swap_places(problem, state, first, second, True, False)
    elif below(state.random, 2):
        _swap_places(problem, state, first, second, problem.moves_stations, True)
    else:
        step = 1 if second > first else -1
        for place in range(first, second, step):
            _swap_places(problem, state, place, place + step, problem.moves_stations, True)
    for task in range(len(problem.space) if below(state.random, 2) else 0):
        place = place_of(problem, state, task)
        if place == first or place == second or disorder(problem, state, task, place):
            _rechoose(problem, state, task, place, time_weight)
