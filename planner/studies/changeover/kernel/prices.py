"""What overload and broken rules cost, and what a change of station does to that."""

import numpy as np

from planner.engines.kernels import inlined
from planner.studies.changeover.kernel.records import OVERLOAD, OVERLOADED, TOTAL, Problem, State


@inlined
def time_of(problem: Problem, product: int, task: int, station: int) -> int:
    return problem.times[product, task, station if problem.times.shape[2] > 1 else 0]


@inlined
def overload_of(problem: Problem, product: int, load: int) -> int:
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
def relocate(problem: Problem, state: State, product: int, task: int, target: int) -> float:
    """Move one task in one product, and return the change in what is paid for overload and broken rules."""
    origin = state.stations[product, task]
    faults = -_side_faults(problem, state, product, task, origin, target) if problem.has_side_rules else 0
    relief = overload_of(problem, product, state.loads[product, origin])
    strain = -overload_of(problem, product, state.loads[product, target])
    state.loads[product, origin] -= time_of(problem, product, task, origin)
    state.loads[product, target] += time_of(problem, product, task, target)
    relief -= overload_of(problem, product, state.loads[product, origin])
    strain += overload_of(problem, product, state.loads[product, target])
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
def reprice(problem: Problem, state: State, floor: float, rise: float, spread: float, fall: float) -> None:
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
