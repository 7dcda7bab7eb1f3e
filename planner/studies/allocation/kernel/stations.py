"""One station's tasks, load and energy."""

from planner.engines.kernels import inlined
from planner.studies.allocation.kernel.records import (
    ADJUSTMENT,
    BARRED_BITS,
    COUNT,
    MACHINE,
    MARK,
    NO_PLAN,
    NONE,
    OPERATOR,
    SPACE,
    TARGET,
    Aim,
    Problem,
    State,
)

# A station's OPERATOR to SPACE.
Sums = tuple[int, int, int, int, int]


@inlined
def cell_of(problem: Problem, product: int, task: int, station: int) -> int:
    """NONE where the station cannot do the task."""
    first = problem.first[product, task]
    if station < first or station > problem.last[product, task]:
        return NONE
    cell = problem.offset[product, task] + problem.stride[product, task] * (station - first)
    return cell if problem.operator[cell] >= 0 else NONE


@inlined
def adjustment(problem: Problem, station: int, first: int, then: int) -> int:
    if first < 0 or then < 0 or not problem.order_matters:
        return 0
    keys, tasks = problem.adjustment_keys, len(problem.space)
    if len(keys) == 0:
        return problem.adjustments[problem.variants[station], first, then]
    key, low, high = (problem.variants[station] * tasks + first) * tasks + then, 0, len(keys) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if keys[middle] < key else (low, middle)
    return problem.adjustment_ticks[low] if keys[low] == key else 0


@inlined
def detour(problem: Problem, station: int, before: int, task: int, after: int) -> int:
    """The adjustment time that the task adds between these two."""
    direct = adjustment(problem, station, before, after)
    return adjustment(problem, station, before, task) + adjustment(problem, station, task, after) - direct


@inlined
def sums_at(state: State, product: int, place: int) -> Sums:
    sums = state.sums
    return (
        sums[product, place, OPERATOR],
        sums[product, place, MACHINE],
        sums[product, place, ADJUSTMENT],
        sums[product, place, COUNT],
        sums[product, place, SPACE],
    )


@inlined
def with_task(problem: Problem, sums: Sums, task: int, cell: int, added: int, sign: int) -> Sums:
    """`sign` is 1 to add the task with the adjustment time `added`, and -1 to take both away."""
    return (
        sums[OPERATOR] + sign * problem.operator[cell],
        sums[MACHINE] + sign * problem.machine[cell],
        sums[ADJUSTMENT] + sign * added,
        sums[COUNT] + sign,
        sums[SPACE] + sign * problem.space[task],
    )


@inlined
def load_of(problem: Problem, station: int, sums: Sums) -> int:
    if sums[COUNT] == 0:
        return 0
    adjusting = sums[ADJUSTMENT] & ((1 << BARRED_BITS) - 1)
    return max(sums[OPERATOR], sums[MACHINE]) + adjusting + problem.exchange[station]


@inlined
def faults_of(problem: Problem, sums: Sums) -> int:
    cramped = sums[COUNT] if sums[SPACE] > problem.space_limit else 0
    return (sums[ADJUSTMENT] >> BARRED_BITS) + max(0, sums[COUNT] - problem.most_tasks) + cramped


@inlined
def overload_of(problem: Problem, state: State, station: int, load: int) -> int:
    return max(0, load - state.tally[TARGET]) if problem.sets_pace[station] else 0


@inlined
def paid_ticks(state: State, aim: Aim, load: int) -> int:
    return max(load, state.tally[TARGET]) if aim.is_paced else load


@inlined
def energy_of(problem: Problem, state: State, aim: Aim, product: int, place: int, sums: Sums) -> float:
    """Overload weighs more than in proportion, so that it spreads even where it cannot vanish."""
    station = state.chosen[place]
    load = load_of(problem, station, sums)
    energy = aim.cost_weight * problem.rates[station] * paid_ticks(state, aim, load) + aim.load_weight * load
    over = overload_of(problem, state, station, load)
    if over:
        energy += state.prices[product, place] * (aim.surcharge + over * (1 + over / problem.typical))
    return energy + faults_of(problem, sums) * state.fault_prices[product]


@inlined
def _mark_neighbours(problem: Problem, state: State, product: int, task: int, place: int) -> int:
    """Marks the task's predecessors at the place, and its successors with the negative. Counts the former."""
    state.tally[MARK] += 1
    node, leaders = product * len(problem.space) + task, 0
    for arc in range(problem.leader_starts[node], problem.leader_starts[node + 1]):
        if state.at[product, problem.leaders[arc]] == place:
            state.marks[problem.leaders[arc]] = state.tally[MARK]
            leaders += 1
    for arc in range(problem.follower_starts[node], problem.follower_starts[node + 1]):
        state.marks[problem.followers[arc]] = -state.tally[MARK]
    return leaders


@inlined
def best_slot(
    problem: Problem, state: State, product: int, task: int, place: int, leaving: int, shunned: int
) -> tuple[int, int]:
    """The task after which this one adds least, NONE for the front, and what it adds; NO_PLAN if it has no slot.

    `leaving` is passed over as if gone. The slot after `shunned` is not considered.
    """
    if not problem.order_matters:
        return NONE, 0
    awaited = _mark_neighbours(problem, state, product, task, place)
    station, mark = state.chosen[place], state.tally[MARK]
    slot, least, before, after = NONE, NO_PLAN, NONE, state.head[product, place]
    while True:
        if after == leaving and after >= 0:
            after = state.after[product, after]
        if awaited == 0 and before != shunned:
            added = detour(problem, station, before, task, after)
            if added < least:
                slot, least = before, added
        if after < 0 or state.marks[after] == -mark:
            return slot, least
        awaited -= state.marks[after] == mark
        before, after = after, state.after[product, after]


@inlined
def _book(problem: Problem, state: State, product: int, task: int, place: int, sign: int) -> None:
    station, sums = state.chosen[place], sums_at(state, product, place)
    was_over = overload_of(problem, state, station, load_of(problem, station, sums)) > 0
    added = detour(problem, station, state.before[product, task], task, state.after[product, task])
    sums = with_task(problem, sums, task, cell_of(problem, product, task, station), added, sign)
    for part in range(5):
        state.sums[product, place, part] = sums[part]
    is_over = overload_of(problem, state, station, load_of(problem, station, sums)) > 0
    state.overloads[product] += int(is_over) - int(was_over)


@inlined
def _join(state: State, product: int, place: int, before: int, after: int) -> None:
    if before >= 0:
        state.after[product, before] = after
    else:
        state.head[product, place] = after
    if after >= 0:
        state.before[product, after] = before


@inlined
def take_out(problem: Problem, state: State, product: int, task: int, place: int) -> None:
    _book(problem, state, product, task, place, -1)
    _join(state, product, place, state.before[product, task], state.after[product, task])


@inlined
def put_in(problem: Problem, state: State, product: int, task: int, place: int, slot: int) -> None:
    after = state.after[product, slot] if slot >= 0 else state.head[product, place]
    _join(state, product, place, slot, task)
    _join(state, product, place, task, after)
    state.at[product, task] = place
    _book(problem, state, product, task, place, 1)
