"""What a layout costs, kept up to date as its tasks change."""

from planner.engines.kernels import inlined
from planner.studies.modular.kernel.records import COST, FAULTS, IDLE, WASTE, WORK, Problem, State


@inlined
def use_gene(problem: Problem, task: int) -> int:
    return problem.costs.shape[2] + problem.costs.shape[1] + task


@inlined
def place_gene(problem: Problem, configuration: int) -> int:
    return problem.costs.shape[2] + configuration


@inlined
def place_of(problem: Problem, state: State, task: int) -> int:
    return state.genes[place_gene(problem, state.genes[use_gene(problem, task)])]


@inlined
def disorder(problem: Problem, state: State, task: int, place: int) -> int:
    """By how many places the task would break its precedences there."""
    faults = 0
    for arc in range(problem.leader_starts[task], problem.leader_starts[task + 1]):
        faults += max(0, place_of(problem, state, problem.leaders[arc]) - place)
    for arc in range(problem.follower_starts[task], problem.follower_starts[task + 1]):
        faults += max(0, place - place_of(problem, state, problem.followers[arc]))
    return faults


@inlined
def _book(problem: Problem, state: State, task: int, sign: int) -> None:
    use, place = state.genes[use_gene(problem, task)], place_of(problem, state, task)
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
            state.genes[place_of(problem, state, problem.rules[rule, 0])],
            state.genes[place_of(problem, state, problem.rules[rule, 1])],
        )
        scope = problem.rules[rule, 2]
        faults += (scope < 0 or scope == first or scope == second) and (first == second) != (
            problem.rules[rule, 3] == 1
        )
    for by_space in range(2):
        for place in range(len(state.held)):
            state.held[place] = 0
        for task in range(len(problem.space)):
            place = place_of(problem, state, task)
            state.held[place] += problem.space[task] if by_space else 1
            faults += state.held[place] > (problem.space_limit if by_space else problem.most_tasks)
    return faults


@inlined
def recount(problem: Problem, state: State) -> None:
    state.tally[COST] = state.tally[WORK] = state.tally[FAULTS] = 0
    for place in range(len(state.loads)):
        state.loads[place] = 0
    for task in range(len(problem.space)):
        _book(problem, state, task, 1)
    for arc in range(len(problem.arcs)):
        state.tally[FAULTS] += max(
            0, place_of(problem, state, problem.arcs[arc, 0]) - place_of(problem, state, problem.arcs[arc, 1])
        )
    if problem.has_side_rules:
        state.tally[FAULTS] += _side_faults(problem, state)


@inlined
def energy_of(problem: Problem, state: State, time_weight: float, waste_weight: float) -> float:
    """Total time, and the inverse of the efficiency index, each at its weight, plus the price of faults."""
    idle = handling = 0
    for place in range(1, len(state.loads)):
        idle += abs(state.loads[place] - state.loads[place - 1])
        handling += problem.handling[state.genes[place - 1], state.genes[place]]
    state.tally[IDLE], state.tally[WASTE] = idle, idle + handling
    wasted = waste_weight * (idle + handling) / max(1, state.tally[WORK])
    return time_weight * (state.tally[COST] + idle) + wasted + state.price[0] * state.tally[FAULTS]


@inlined
def switch(problem: Problem, state: State, task: int, use: int) -> None:
    """Give one task another configuration, keeping the tally."""
    faults = disorder(problem, state, task, place_of(problem, state, task)) + (
        _side_faults(problem, state) if problem.has_side_rules else 0
    )
    _book(problem, state, task, -1)
    state.genes[use_gene(problem, task)] = use
    _book(problem, state, task, 1)
    state.tally[FAULTS] += disorder(problem, state, task, place_of(problem, state, task)) - faults
    if problem.has_side_rules:
        state.tally[FAULTS] += _side_faults(problem, state)
