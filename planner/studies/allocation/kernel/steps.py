"""One step of the annealer: propose, weigh, and carry out or drop."""

import numpy as np

from planner.engines.dice import accepts, below
from planner.engines.kernels import inlined
from planner.studies.allocation.kernel.records import (
    ACTIVE,
    ADJUSTMENT,
    COUNT,
    MOVE_PRICE,
    NO_PLAN,
    NONE,
    OPERATOR,
    PARTNER,
    PARTNER_SLOT,
    TARGET,
    TASK,
    TASK_SLOT,
    Aim,
    Problem,
    State,
)
from planner.studies.allocation.kernel.stations import (
    best_slot,
    cell_of,
    detour,
    energy_of,
    put_in,
    sums_at,
    take_out,
    with_task,
)

# Chances in 16: to reorder a station, to start from an overloaded one, to go to a place nearby, to take the products
# that share the task's place along, and to swap where the target has room and where it has none.
_REORDER, _FROM_OVERLOAD, _NEARBY, _TOGETHER, _SWAP_IF_ROOM, _SWAP_IF_FULL = 2, 1, 6, 12, 4, 13
# Stations of thousands of tasks are not walked to their end for a random pick.
_LONGEST_WALK = 32
# A move from today's station weighs less than one between products, which is the first tie-break.
_TODAY_SHARE = 0.4
_ANY_SLOT = -2


@inlined
def _chance(state: State, in_16: int) -> bool:
    return below(state.random, 16) < in_16


@inlined
def _any_task_at(state: State, product: int, place: int) -> int:
    task = state.head[product, place]
    for _ in range(below(state.random, min(state.sums[product, place, COUNT], _LONGEST_WALK))):
        task = state.after[product, task]
    return task


@inlined
def _window(problem: Problem, state: State, product: int, task: int) -> tuple[int, int]:
    """The first and the last place that the task's band and its neighbours leave open."""
    earliest, latest = problem.place_of[problem.first[product, task]], problem.place_of[problem.last[product, task]]
    node = product * len(problem.space) + task
    for arc in range(problem.leader_starts[node], problem.leader_starts[node + 1]):
        earliest = max(earliest, state.at[product, problem.leaders[arc]])
    for arc in range(problem.follower_starts[node], problem.follower_starts[node + 1]):
        latest = min(latest, state.at[product, problem.followers[arc]])
    return earliest, latest


@inlined
def is_broken(problem: Problem, state: State, product: int, rule: int) -> bool:
    first, second = state.at[product, problem.rules[rule, 0]], state.at[product, problem.rules[rule, 1]]
    if first < 0 or second < 0:
        return False
    scope = problem.rules[rule, 2]
    applies = scope < 0 or scope == state.chosen[first] or scope == state.chosen[second]
    return applies and (first == second) != (problem.rules[rule, 3] == 1)


@inlined
def _broken_rules(problem: Problem, state: State, product: int, task: int) -> int:
    broken = 0
    if task >= 0:
        for index in range(problem.rule_starts[task], problem.rule_starts[task + 1]):
            broken += is_broken(problem, state, product, problem.rule_rows[index])
    return broken


@inlined
def _pencil(state: State, product: int, task: int, task_place: int, partner: int, partner_place: int) -> None:
    state.at[product, task] = task_place
    if partner >= 0:
        state.at[product, partner] = partner_place


@inlined
def _fits(problem: Problem, state: State, product: int, task: int) -> bool:
    place = state.at[product, task]
    earliest, latest = _window(problem, state, product, task)
    return earliest <= place <= latest and cell_of(problem, product, task, state.chosen[place]) >= 0


@inlined
def _exchange(
    problem: Problem, state: State, aim: Aim, product: int, place: int, leaving: int, coming: int, slot_column: int
) -> float:
    """What the place's energy changes by as one task leaves and another comes; either may be NONE."""
    station, sums = state.chosen[place], sums_at(state, product, place)
    if leaving >= 0:
        saved = detour(problem, station, state.before[product, leaving], leaving, state.after[product, leaving])
        sums = with_task(problem, sums, leaving, cell_of(problem, product, leaving, station), saved, -1)
    if coming >= 0:
        state.trial[product, slot_column], added = best_slot(problem, state, product, coming, place, leaving, _ANY_SLOT)
        if added == NO_PLAN:
            return np.inf
        sums = with_task(problem, sums, coming, cell_of(problem, product, coming, station), added, 1)
    return energy_of(problem, state, aim, product, place, sums) - state.energy[product, place]


@inlined
def _weigh(problem: Problem, state: State, aim: Aim, product: int, origin: int, target: int) -> float:
    """The change of energy from the product's step under trial; infinite if it cannot be made."""
    task, partner = state.trial[product, TASK], state.trial[product, PARTNER]
    broken = _broken_rules(problem, state, product, task) + _broken_rules(problem, state, product, partner)
    _pencil(state, product, task, target, partner, origin)
    change = np.inf
    if (partner < 0 or _fits(problem, state, product, partner)) and _fits(problem, state, product, task):
        broken -= _broken_rules(problem, state, product, task) + _broken_rules(problem, state, product, partner)
        change = _exchange(problem, state, aim, product, target, partner, task, TASK_SLOT)
        change += _exchange(problem, state, aim, product, origin, task, partner, PARTNER_SLOT)
        change -= broken * state.fault_prices[product]
    _pencil(state, product, task, origin, partner, target)
    return change


@inlined
def _refresh(problem: Problem, state: State, aim: Aim, product: int, place: int) -> None:
    state.energy[product, place] = energy_of(problem, state, aim, product, place, sums_at(state, product, place))


@inlined
def _carry_out(problem: Problem, state: State, aim: Aim, product: int, origin: int, target: int) -> None:
    task, partner = state.trial[product, TASK], state.trial[product, PARTNER]
    take_out(problem, state, product, task, origin)
    if partner >= 0:
        take_out(problem, state, product, partner, target)
        put_in(problem, state, product, partner, origin, state.trial[product, PARTNER_SLOT])
    put_in(problem, state, product, task, target, state.trial[product, TASK_SLOT])
    _refresh(problem, state, aim, product, origin)
    _refresh(problem, state, aim, product, target)


@inlined
def _count_move(problem: Problem, state: State, aim: Aim, product: int, task: int, target: int) -> float:
    """Pencils the task in at the target, and returns what the change in moves weighs."""
    origin, cost, products = state.at[product, task], problem.move_costs[task], len(state.active)
    total = excess = 0
    for other in range(products):
        theirs = state.at[other, task]
        if other != product and (theirs == origin or theirs == target):
            moves = state.moves[product, other]
            change = cost if theirs == origin else -cost
            excess += max(0, moves + change - aim.most_moves) - max(0, moves - aim.most_moves)
            state.moves[product, other] = state.moves[other, product] = moves + change
            total += change
    state.at[product, task] = target
    homes = int(problem.today[task] == state.chosen[origin]) - int(problem.today[task] == state.chosen[target])
    weighed = total / max(1, products - 1) + _TODAY_SHARE * homes * cost
    return aim.move_weight * weighed + state.gauges[MOVE_PRICE] * excess


@inlined
def _count_moves(problem: Problem, state: State, aim: Aim, origin: int, target: int) -> float:
    """For every product under trial. With the places exchanged, it undoes itself."""
    change = 0.0
    for product in range(len(state.active)):
        if state.trial[product, TASK] >= 0:
            change += _count_move(problem, state, aim, product, state.trial[product, TASK], target)
            if state.trial[product, PARTNER] >= 0:
                change += _count_move(problem, state, aim, product, state.trial[product, PARTNER], origin)
    return change


@inlined
def _propose_for_all(state: State, product: int, task: int, partner: int, target: int) -> None:
    origin, together = state.at[product, task], _chance(state, _TOGETHER)
    for other in range(len(state.active)):
        takes_task = other == product or (together and state.at[other, task] == origin)
        takes_partner = takes_task and partner >= 0 and state.at[other, partner] == target
        state.trial[other, TASK] = task if takes_task else NONE
        state.trial[other, PARTNER] = partner if takes_partner else NONE


@inlined
def _relocate(
    problem: Problem, state: State, aim: Aim, product: int, task: int, partner: int, target: int, temperature: float
) -> bool:
    origin, first, end = state.at[product, task], product, product + 1
    state.trial[product, TASK], state.trial[product, PARTNER] = task, partner
    if aim.is_coupled:
        first, end = 0, len(state.active)
        _propose_for_all(state, product, task, partner, target)
    change = 0.0
    for other in range(first, end):
        if state.trial[other, TASK] >= 0:
            change += _weigh(problem, state, aim, other, origin, target)
            if change == np.inf:
                return False
    if aim.is_coupled:
        change += _count_moves(problem, state, aim, origin, target)
    if not accepts(state.random, change, temperature):
        if aim.is_coupled:
            _count_moves(problem, state, aim, target, origin)
        return False
    for other in range(first, end):
        if state.trial[other, TASK] >= 0:
            _carry_out(problem, state, aim, other, origin, target)
    return True


@inlined
def _reorder(problem: Problem, state: State, aim: Aim, product: int, task: int, temperature: float) -> bool:
    place, before = state.at[product, task], state.before[product, task]
    slot, added = best_slot(problem, state, product, task, place, task, before)
    if added == NO_PLAN:
        return False
    added -= detour(problem, state.chosen[place], before, task, state.after[product, task])
    old = sums_at(state, product, place)
    new = (old[0], old[1], old[ADJUSTMENT] + added, old[3], old[4])
    change = energy_of(problem, state, aim, product, place, new) - state.energy[product, place]
    if not accepts(state.random, change, temperature):
        return False
    take_out(problem, state, product, task, place)
    put_in(problem, state, product, task, place, slot)
    _refresh(problem, state, aim, product, place)
    return True


@inlined
def _pick_target(problem: Problem, state: State, aim: Aim, product: int, task: int) -> int:
    """Another open place in the task's window, or NONE."""
    origin = state.at[product, task]
    earliest, latest = _window(problem, state, product, task)
    if earliest == latest:
        return NONE
    if aim.is_coupled and _chance(state, _NEARBY):
        theirs = state.at[below(state.random, len(state.active)), task]
        if theirs == origin and problem.today[task] >= 0:
            theirs = problem.place_of[problem.today[task]]
        if theirs != origin and earliest <= theirs <= latest:
            return theirs if state.chosen[theirs] >= 0 else NONE
    if _chance(state, _NEARBY):
        earliest, latest = max(earliest, origin - 2), min(latest, origin + 2)
    target = earliest + below(state.random, latest - earliest)
    target += target >= origin
    return target if state.chosen[target] >= 0 else NONE


@inlined
def step(problem: Problem, state: State, aim: Aim, temperature: float) -> int:
    """The product that changed, or NONE."""
    product = state.active[below(state.random, state.tally[ACTIVE])]
    task = state.sequence[product, below(state.random, problem.task_counts[product])]
    if state.overloads[product] and _chance(state, _FROM_OVERLOAD):
        sore = _any_task_at(state, product, state.sore_place[product])
        task = sore if sore >= 0 else task
    if problem.order_matters and _chance(state, _REORDER):
        return product if _reorder(problem, state, aim, product, task, temperature) else NONE
    target = _pick_target(problem, state, aim, product, task)
    cell = NONE if target < 0 else cell_of(problem, product, task, state.chosen[target])
    if cell < 0:
        return NONE
    work = state.sums[product, target, OPERATOR] + state.sums[product, target, ADJUSTMENT] + problem.operator[cell]
    is_full = work > state.tally[TARGET] or state.sums[product, target, COUNT] >= problem.most_tasks
    swaps = _chance(state, _SWAP_IF_FULL if is_full else _SWAP_IF_ROOM)
    partner = _any_task_at(state, product, target) if swaps else NONE
    return product if _relocate(problem, state, aim, product, task, partner, target, temperature) else NONE
