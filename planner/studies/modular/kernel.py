"""Compiled core of the modular annealer, with its archive of undominated layouts.

The line is a row of places. Each place has a station and some configurations, and each task uses a configuration.
Broken precedences and rules are allowed at a price, so that whole configurations can pass one another.
"""

from typing import NamedTuple

import numpy as np

from planner.engines.dice import accepts, below, dice
from planner.engines.kernels import inlined, kernel

ARCHIVE_SIZE = 256


class Problem(NamedTuple):
    # [task, configuration, station]; -1 where impossible.
    costs: np.ndarray
    processing: np.ndarray
    handling: np.ndarray
    option_starts: np.ndarray
    options: np.ndarray
    leader_starts: np.ndarray
    leaders: np.ndarray
    follower_starts: np.ndarray
    followers: np.ndarray
    arcs: np.ndarray
    # Rows of (task, other, station or -1, 1 if together).
    rules: np.ndarray
    space: np.ndarray
    space_limit: int
    most_tasks: int
    has_side_rules: bool
    moves_stations: bool
    moves_configurations: bool


class State(NamedTuple):
    # One row of genes: the station at each place, the place of each configuration, the configuration of each task.
    genes: np.ndarray
    saved: np.ndarray
    loads: np.ndarray
    saved_loads: np.ndarray
    held: np.ndarray
    # COST, WORK, FAULTS, IDLE, WASTE, ARCHIVED
    tally: np.ndarray
    archive: np.ndarray
    # Rows of (total, work, waste).
    archive_values: np.ndarray
    # The price of a fault.
    price: np.ndarray
    random: np.ndarray


COST, WORK, FAULTS, IDLE, WASTE, ARCHIVED = range(6)


def state_for(stations: int, configurations: int, tasks: int, seed: int) -> State:
    size = stations + configurations + tasks
    genes, saved, loads, saved_loads, held, tally = (
        np.zeros(count, np.int64) for count in (size, size, stations, stations, stations, 6)
    )
    return State(
        genes,
        saved,
        loads,
        saved_loads,
        held,
        tally,
        np.zeros((ARCHIVE_SIZE, size), np.int64),
        np.zeros((ARCHIVE_SIZE, 3), np.int64),
        np.ones(1),
        dice(seed),
    )


@inlined
def _use_gene(problem: Problem, task: int) -> int:
    return problem.costs.shape[2] + problem.costs.shape[1] + task


@inlined
def _place_gene(problem: Problem, configuration: int) -> int:
    return problem.costs.shape[2] + configuration


@inlined
def _place(problem: Problem, state: State, task: int) -> int:
    return state.genes[_place_gene(problem, state.genes[_use_gene(problem, task)])]


@inlined
def _disorder(problem: Problem, state: State, task: int, place: int) -> int:
    """By how many places the task would break its precedences there."""
    faults = 0
    for arc in range(problem.leader_starts[task], problem.leader_starts[task + 1]):
        faults += max(0, _place(problem, state, problem.leaders[arc]) - place)
    for arc in range(problem.follower_starts[task], problem.follower_starts[task + 1]):
        faults += max(0, place - _place(problem, state, problem.followers[arc]))
    return faults


@inlined
def _book(problem: Problem, state: State, task: int, sign: int) -> None:
    use, place = state.genes[_use_gene(problem, task)], _place(problem, state, task)
    cost, work = problem.costs[task, use, state.genes[place]], max(0, problem.processing[task, use, state.genes[place]])
    state.tally[COST] += sign * max(0, cost)
    state.tally[FAULTS] += sign * 4 * (cost < 0)
    state.tally[WORK] += sign * work
    state.loads[place] += sign * work


@inlined
def _side_faults(problem: Problem, state: State) -> int:
    faults = 0
    for rule in range(len(problem.rules)):
        first, second = (
            state.genes[_place(problem, state, problem.rules[rule, 0])],
            state.genes[_place(problem, state, problem.rules[rule, 1])],
        )
        scope = problem.rules[rule, 2]
        faults += (scope < 0 or scope == first or scope == second) and (first == second) != (
            problem.rules[rule, 3] == 1
        )
    for by_space in range(2):
        for place in range(len(state.held)):
            state.held[place] = 0
        for task in range(len(problem.space)):
            place = _place(problem, state, task)
            state.held[place] += problem.space[task] if by_space else 1
            faults += state.held[place] > (problem.space_limit if by_space else problem.most_tasks)
    return faults


@inlined
def _recount(problem: Problem, state: State) -> None:
    state.tally[COST] = state.tally[WORK] = state.tally[FAULTS] = 0
    for place in range(len(state.loads)):
        state.loads[place] = 0
    for task in range(len(problem.space)):
        _book(problem, state, task, 1)
    for arc in range(len(problem.arcs)):
        state.tally[FAULTS] += max(
            0, _place(problem, state, problem.arcs[arc, 0]) - _place(problem, state, problem.arcs[arc, 1])
        )
    if problem.has_side_rules:
        state.tally[FAULTS] += _side_faults(problem, state)


@inlined
def _energy(problem: Problem, state: State, time_weight: float, waste_weight: float) -> float:
    """Total time, and the inverse of the efficiency index, each at its weight, plus the price of faults."""
    idle = handling = 0
    for place in range(1, len(state.loads)):
        idle += abs(state.loads[place] - state.loads[place - 1])
        handling += problem.handling[state.genes[place - 1], state.genes[place]]
    state.tally[IDLE], state.tally[WASTE] = idle, idle + handling
    wasted = waste_weight * (idle + handling) / max(1, state.tally[WORK])
    return time_weight * (state.tally[COST] + idle) + wasted + state.price[0] * state.tally[FAULTS]


@inlined
def _switch(problem: Problem, state: State, task: int, use: int) -> None:
    """Give one task another configuration, keeping the tally."""
    faults = _disorder(problem, state, task, _place(problem, state, task)) + (
        _side_faults(problem, state) if problem.has_side_rules else 0
    )
    _book(problem, state, task, -1)
    state.genes[_use_gene(problem, task)] = use
    _book(problem, state, task, 1)
    state.tally[FAULTS] += _disorder(problem, state, task, _place(problem, state, task)) - faults
    if problem.has_side_rules:
        state.tally[FAULTS] += _side_faults(problem, state)


@inlined
def _any_option(problem: Problem, state: State, task: int) -> int:
    first = problem.option_starts[task]
    return problem.options[first + below(state.random, problem.option_starts[task + 1] - first)]


@inlined
def _option_at(problem: Problem, state: State, task: int, place: int) -> int:
    for index in range(problem.option_starts[task], problem.option_starts[task + 1]):
        if state.genes[_place_gene(problem, problem.options[index])] == place:
            return problem.options[index]
    return _any_option(problem, state, task)


@inlined
def _rechoose(problem: Problem, state: State, task: int, old_place: int, time_weight: float) -> None:
    """The cheapest configuration, with a liking for the place that the task had, since loads there were even."""
    best = np.inf
    for index in range(problem.option_starts[task], problem.option_starts[task + 1]):
        use = problem.options[index]
        place = state.genes[_place_gene(problem, use)]
        cost = problem.costs[task, use, state.genes[place]]
        price = time_weight * cost + state.price[0] * _disorder(problem, state, task, place)
        price += 0.5 * problem.processing[task, use, state.genes[place]] * (place != old_place)
        if cost >= 0 and price < best:
            best, state.genes[_use_gene(problem, task)] = price, use


@inlined
def _move_configurations(problem: Problem, state: State, time_weight: float) -> None:
    """Move one configuration or swap two; their tasks go along or choose anew."""
    count = problem.costs.shape[1]
    first, second = below(state.random, count), below(state.random, count)
    origin, target = state.genes[_place_gene(problem, first)], state.genes[_place_gene(problem, second)]
    company = 0
    for other in range(count):
        company += state.genes[_place_gene(problem, other)] == origin
    state.genes[_place_gene(problem, first)] = target
    if company == 1 or below(state.random, 2):
        state.genes[_place_gene(problem, second)] = origin
    else:
        second = -1
    for task in range(len(problem.space) if below(state.random, 4) else 0):
        use = state.genes[_use_gene(problem, task)]
        old_place = state.saved[_place_gene(problem, use)]
        if use == first or use == second or old_place == target or (second >= 0 and old_place == origin):
            _rechoose(problem, state, task, old_place, time_weight)


@inlined
def _swap_places(problem: Problem, state: State, first: int, second: int, stations: bool, configurations: bool) -> None:
    if stations:
        state.genes[first], state.genes[second] = state.genes[second], state.genes[first]
    for other in range(problem.costs.shape[1] if configurations else 0):
        place = state.genes[_place_gene(problem, other)]
        state.genes[_place_gene(problem, other)] = second if place == first else first if place == second else place


@inlined
def _rearrange(problem: Problem, state: State, time_weight: float) -> None:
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
        place = _place(problem, state, task)
        if place == first or place == second or _disorder(problem, state, task, place):
            _rechoose(problem, state, task, place, time_weight)


@inlined
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def _archive(state: State) -> None:
    total, work, waste = state.tally[COST] + state.tally[IDLE], state.tally[WORK], state.tally[WASTE]
    values, count = state.archive_values, state.tally[ARCHIVED]
    for row in range(count):
        if values[row, 0] <= total and (
            values[row, 2] == 0 or (waste > 0 and float(values[row, 1]) * waste >= float(work) * values[row, 2])
        ):
            return
    for row in range(count - 1, -1, -1):
        if (
            values[row, 0] >= total
            and float(values[row, 1]) * waste <= float(work) * values[row, 2]
            and (values[row, 2] > 0 or waste == 0)
        ):
            count -= 1
            _copy(state.archive[count], state.archive[row])
            _copy(values[count], values[row])
    if count < ARCHIVE_SIZE:
        _copy(state.genes, state.archive[count])
        values[count, 0], values[count, 1], values[count, 2] = total, work, waste
        count += 1
    state.tally[ARCHIVED] = count


@kernel
def anneal(
    problem: Problem,
    state: State,
    steps: int,
    temperature: float,
    time_weight: float,
    waste_weight: float,
    floor: float,
) -> float:
    """`floor` is the least that a fault costs. Returns the mean energy."""
    tasks, rearranges = len(problem.space), problem.moves_stations or problem.moves_configurations
    _recount(problem, state)
    energy = summed = 0.0
    for step in range(steps):
        if step % 256 == 0:
            state.price[0] = min(max(floor, state.price[0] * (1.002 if state.tally[FAULTS] else 0.99)), 1000 * floor)
            energy = _energy(problem, state, time_weight, waste_weight)
        kind, task, other = below(state.random, 16), below(state.random, tasks), below(state.random, tasks)
        use, other_use = state.genes[_use_gene(problem, task)], state.genes[_use_gene(problem, other)]
        is_rearranged, is_pair = rearranges and kind < 2, kind >= 12 and task != other
        before = (state.tally[COST], state.tally[WORK], state.tally[FAULTS])
        if is_rearranged:
            _copy(state.genes, state.saved)
            _copy(state.loads, state.saved_loads)
            _rearrange(problem, state, time_weight)
            _recount(problem, state)
        else:
            place = _place(problem, state, task)
            _switch(
                problem,
                state,
                task,
                _option_at(problem, state, task, _place(problem, state, other))
                if is_pair
                else _any_option(problem, state, task),
            )
            if is_pair:
                _switch(problem, state, other, _option_at(problem, state, other, place))
        proposed = _energy(problem, state, time_weight, waste_weight)
        if not state.tally[FAULTS] and proposed != energy and proposed < energy + 8 * temperature:
            _archive(state)
        if accepts(state.random, proposed - energy, temperature):
            energy = proposed
        elif is_rearranged:
            _copy(state.saved, state.genes)
            _copy(state.saved_loads, state.loads)
            state.tally[COST], state.tally[WORK], state.tally[FAULTS] = before
        else:
            if is_pair:
                _switch(problem, state, other, other_use)
            _switch(problem, state, task, use)
        summed += energy
    return summed / max(1, steps)


def warm_up() -> None:
    flat, square, cube = np.zeros(2, np.int64), np.zeros((0, 4), np.int64), np.zeros((1, 1, 1), np.int64)
    problem = Problem(
        cube, cube, square, flat, flat, flat, flat, flat, flat, square, square, flat[:1], 0, 1, False, True, True
    )
    anneal(problem, state_for(1, 1, 1, 0), 0, 1.0, 1.0, 1.0, 1.0)
