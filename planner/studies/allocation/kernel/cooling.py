"""Starts a state from a plan, and cools it."""

from planner.engines.dice import below
from planner.engines.kernels import inlined, kernel
from planner.studies.allocation.kernel.best import choose_active, figures_of, keep_if_best, move_counts
from planner.studies.allocation.kernel.records import (
    ACTIVE,
    ENERGY_SUM,
    MOVE_PRICE,
    NO_PLAN,
    NONE,
    PEAK,
    SURVEYS,
    TARGET,
    Aim,
    Problem,
    State,
)
from planner.studies.allocation.kernel.stations import cell_of, energy_of, load_of, overload_of, put_in, sums_at
from planner.studies.allocation.kernel.steps import step

# Bounds on the price of a tick of overload, and on that of a broken rule in typical tasks.
_LEAST_PRICE, _MOST_PRICE = 0.02, 200.0
# A survey visits every place, so it pays only every few steps for each.
STEPS_PER_PLACE, _LEAST_STEPS = 4, 48


@inlined
def _is_open_to(problem: Problem, state: State, product: int, task: int, place: int) -> bool:
    return state.chosen[place] >= 0 and cell_of(problem, product, task, state.chosen[place]) >= 0


@inlined
def _mark_last_places(problem: Problem, state: State, product: int) -> bool:
    """Puts in `marks` the last place that leaves each task's successors one. False if a task has none."""
    for index in range(problem.task_counts[product] - 1, -1, -1):
        task = state.sequence[product, index]
        node, place = product * len(problem.space) + task, problem.place_of[problem.last[product, task]]
        for arc in range(problem.follower_starts[node], problem.follower_starts[node + 1]):
            place = min(place, state.marks[problem.followers[arc]])
        while place >= 0 and not _is_open_to(problem, state, product, task, place):
            place -= 1
        if place < 0:
            return False
        state.marks[task] = place
    return True


@inlined
def _nearest_open_place(problem: Problem, state: State, product: int, task: int) -> int:
    node, earliest, latest = product * len(problem.space) + task, 0, state.marks[task]
    for arc in range(problem.leader_starts[node], problem.leader_starts[node + 1]):
        earliest = max(earliest, state.at[product, problem.leaders[arc]])
    wanted = min(max(state.at[product, task], earliest), latest)
    for distance in range(latest - wanted + 1):
        if wanted - distance >= earliest and _is_open_to(problem, state, product, task, wanted - distance):
            return wanted - distance
        if _is_open_to(problem, state, product, task, wanted + distance):
            return wanted + distance
    return latest


@inlined
def _settle(problem: Problem, state: State, product: int) -> bool:
    if not _mark_last_places(problem, state, product):
        return False
    for index in range(problem.task_counts[product]):
        task = state.sequence[product, index]
        state.at[product, task] = _nearest_open_place(problem, state, product, task)
    for index in range(problem.task_counts[product] - 1, -1, -1):
        task = state.sequence[product, index]
        put_in(problem, state, product, task, state.at[product, task], NONE)
    return True


@inlined
def _recount_moves(problem: Problem, state: State) -> None:
    for product in range(len(state.active)):
        for other in range(product):
            moves = 0
            for task in range(len(problem.space)):
                mine, theirs = state.at[product, task], state.at[other, task]
                moves += problem.move_costs[task] if mine >= 0 and theirs >= 0 and mine != theirs else 0
            state.moves[product, other] = state.moves[other, product] = moves


@inlined
def _adapted(price: float, is_broken: bool, rise: float, fall: float, unit: float) -> float:
    return min(max(price * (rise if is_broken else fall), _LEAST_PRICE * unit), _MOST_PRICE * unit)


@inlined
def _reprice(problem: Problem, state: State, aim: Aim, product: int, rise: float, fall: float) -> float:
    """Returns the product's energy."""
    faults = figures_of(problem, state, aim, product)[2]
    state.fault_prices[product] = _adapted(state.fault_prices[product], faults > 0, rise, fall, problem.typical)
    energy, state.overloads[product] = 0.0, 0
    for place in range(len(state.chosen)):
        station, sums = state.chosen[place], sums_at(state, product, place)
        if station < 0:
            continue
        is_over = overload_of(problem, state, station, load_of(problem, station, sums)) > 0
        state.prices[product, place] = _adapted(state.prices[product, place], is_over, rise, fall, 1.0)
        state.energy[product, place] = energy_of(problem, state, aim, product, place, sums)
        energy += state.energy[product, place]
        state.overloads[product] += is_over
        if is_over and below(state.random, state.overloads[product]) == 0:
            state.sore_place[product] = place
    return energy + faults * state.fault_prices[product]


@inlined
def _survey(problem: Problem, state: State, aim: Aim, progress: float) -> None:
    """Keeps what is best, and moves each price so that its rule is broken for a shrinking share of the time."""
    for index in range(min(state.tally[ACTIVE], 1) if aim.is_coupled else state.tally[ACTIVE]):
        keep_if_best(problem, state, aim, state.active[index])
    choose_active(problem, state, aim)
    share = aim.early_overload * (aim.late_overload / aim.early_overload) ** progress
    rise, fall = 1 + aim.price_step, 1 - aim.price_step * share / (1 - share)
    for index in range(state.tally[ACTIVE]):
        state.gauges[ENERGY_SUM] += _reprice(problem, state, aim, state.active[index], rise, fall)
    state.tally[SURVEYS] += 1
    if aim.most_moves < NO_PLAN:
        too_many = move_counts(state)[0] > aim.most_moves
        state.gauges[MOVE_PRICE] = min(state.gauges[MOVE_PRICE] * (rise if too_many else fall), 1e12)


@kernel
def restart(problem: Problem, state: State, aim: Aim) -> bool:
    """Works out all else from `chosen`, `at` and `sequence`. Tasks that their place cannot do go to one nearby.

    False if the chosen stations cannot do all the tasks in order.
    """
    state.sums[:], state.head[:], state.best[:] = 0, NONE, NO_PLAN
    for product in range(len(state.active)):
        is_possible = _settle(problem, state, product)
        state.marks[:] = 0
        if not is_possible:
            return False
    if aim.is_coupled:
        _recount_moves(problem, state)
    for product in range(1 if aim.is_coupled else len(state.active)):
        keep_if_best(problem, state, aim, product)
    choose_active(problem, state, aim)
    return True


@kernel
def anneal(problem: Problem, state: State, aim: Aim, steps: int, begin: float, end: float) -> None:
    """The stretch of the cooling from `begin` to `end`, which lie between 0 and 1."""
    done = 0
    while done < steps and state.tally[ACTIVE]:
        progress = begin + (end - begin) * done / steps
        _survey(problem, state, aim, progress)
        temperature = aim.hot * (aim.cold / aim.hot) ** progress
        stretch = max(_LEAST_STEPS, STEPS_PER_PLACE * state.tally[ACTIVE] * len(state.chosen), len(problem.space) // 4)
        for _ in range(stretch if state.tally[ACTIVE] else 0):
            product = step(problem, state, aim, temperature)
            # A first plan within the target may last only a moment, so it cannot wait for the next survey.
            if product >= 0 and not state.overloads[product] and state.best[product, PEAK] > state.tally[TARGET]:
                keep_if_best(problem, state, aim, product)
        done += stretch
