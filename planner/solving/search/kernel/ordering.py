"""The working order of a station, for each product, and the ways between its tasks."""

import numpy as np

from planner.engines.kernels import inlined
from planner.solving.search.kernel.records import BARRED_BITS, NO_LIMIT, NONE, Problem, State

_ANY_SLOT = -1


@inlined
def _way(problem: Problem, variant: int, first: int, then: int) -> int:
    keys = problem.way_keys
    if len(keys) == 0:
        # Unsigned, so that this hottest of look-ups skips the test for an index from the end.
        return problem.way_table[np.uintp(variant), np.uintp(first), np.uintp(then)]
    key, low, high = (variant * problem.tasks + first) * problem.tasks + then, 0, len(keys) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if keys[middle] < key else (low, middle)
    return problem.way_ticks[low] if keys[low] == key else 0


@inlined
def _way_back(problem: Problem, variant: int, last: int, first: int) -> int:
    return _way(problem, variant + 1, last, first) if problem.closes_loop else 0


@inlined
def _detour(problem: Problem, state: State, variant: int, start: int, end: int, slot: int, task: int) -> int:
    """What the task adds at this slot of the order that stands on the desk from `start` to `end`."""
    if start < slot < end:
        before, after = state.desk[np.uintp(slot - 1)], state.desk[np.uintp(slot)]
        added = _way(problem, variant, before, task) + _way(problem, variant, task, after)
        return added - _way(problem, variant, before, after)
    first, last = state.desk[start], state.desk[end - 1]
    if slot == start:
        added = _way(problem, variant, task, first) + _way_back(problem, variant, last, task)
    else:
        added = _way(problem, variant, last, task) + _way_back(problem, variant, task, first)
    return added - _way_back(problem, variant, last, first)


@inlined
def _open_slots(problem: Problem, state: State, product: int, task: int, start: int, end: int) -> tuple[int, int]:
    """The first and the last slot between the task's leaders and its followers."""
    tally, job = state.tally[0], problem.jobs[product * problem.tasks + task]
    tally.order_mark += 1
    mark, first = tally.order_mark, start
    for link in range(job.leaders, job.end):
        state.order_marks[problem.links[link]] = mark if link < job.followers else -mark
    last = end
    for slot in range(start, end):
        found = state.order_marks[state.desk[slot]]
        if found == mark:
            first = slot + 1
        elif found == -mark:
            last = min(last, slot)
    return first, last


@inlined
def _insert(problem: Problem, state: State, variant: int, product: int, task: int, start: int, shunned: int) -> bool:
    """Puts the task where it adds least, at the end of the desk. False if it has no slot."""
    tally = state.tally[0]
    end, best, least = tally.desk, start, 0
    if end > start or shunned != _ANY_SLOT:
        first, last = _open_slots(problem, state, product, task, start, end)
        least = NO_LIMIT
        for slot in range(first, last + 1):
            added = NO_LIMIT if slot == shunned else _detour(problem, state, variant, start, end, slot, task)
            if added < least:
                best, least = slot, added
    for slot in range(end, best, -1):
        state.desk[slot] = state.desk[slot - 1]
    state.desk[best], tally.desk = task, end + 1
    return least < NO_LIMIT


@inlined
def _lay_out_stayers(problem: Problem, state: State, index: int, row: int) -> int:
    """Copies the tasks that stay to the desk. Returns the slot of one that is only lifted out, to be reordered."""
    tally, spot, lifted = state.tally[0], state.spots[index], _ANY_SLOT
    product = spot.configuration * problem.ordered_rows + row
    task = state.order[product, problem.tasks + spot.order_from]
    while task >= 0:
        member = state.members[spot.configuration * problem.tasks + task]
        if row == tally.only_row and member.mark == tally.mark:
            lifted = tally.desk
        elif member.place == spot.place:
            state.desk[tally.desk] = task
            tally.desk += 1
        task = state.order[product, task]
    return lifted


@inlined
def _take_in_comers(problem: Problem, state: State, index: int, row: int, start: int, shunned: int) -> bool:
    tally, spot = state.tally[0], state.spots[index]
    if spot.order_from != spot.place or (tally.only_row != NONE and row != tally.only_row):
        return True
    product, variant = spot.configuration * problem.ordered_rows + row, problem.stations[spot.station].variant
    for number in range(tally.shifts):
        shift = state.shifts[number]
        comes = shift.target == spot.place and shift.configuration == spot.configuration
        is_done = comes and problem.jobs[product * problem.tasks + shift.task].is_done
        if is_done and not _insert(problem, state, variant, product, shift.task, start, shunned):
            return False
    return True


@inlined
def put_in_order(problem: Problem, state: State, index: int) -> bool:
    """Writes the station's orders on the desk, each ending in NONE, and their ways into its sums."""
    tally, spot = state.tally[0], state.spots[index]
    variant, spot.desk, mean, barred = problem.stations[spot.station].variant, tally.desk, 0, 0
    for row in range(problem.ordered_rows):
        start = tally.desk
        lifted = _lay_out_stayers(problem, state, index, row)
        if not _take_in_comers(problem, state, index, row, start, lifted):
            return False
        end = tally.desk
        ways = _way_back(problem, variant, state.desk[end - 1], state.desk[start]) if end > start else 0
        for slot in range(start + 1, end):
            ways += _way(problem, variant, state.desk[slot - 1], state.desk[slot])
        state.desk[end], tally.desk = NONE, end + 1
        ticks = state.sums[index, problem.ways + row] = ways & ((1 << BARRED_BITS) - 1)
        mean, barred = mean + problem.columns[row].share * ticks, barred + (ways >> BARRED_BITS)
    if problem.rows > problem.ordered_rows:
        state.sums[index, problem.ways + problem.ordered_rows] = mean
    if problem.barred >= 0:
        state.sums[index, problem.barred] = barred
    return True


@inlined
def forget_ways(problem: Problem, state: State, index: int) -> None:
    for row in range(problem.rows):
        state.sums[index, problem.ways + row] = 0
    if problem.barred >= 0:
        state.sums[index, problem.barred] = 0


@inlined
def adopt_order(problem: Problem, state: State, index: int) -> None:
    spot = state.spots[index]
    slot = spot.desk
    for row in range(problem.ordered_rows):
        product, before = spot.configuration * problem.ordered_rows + row, problem.tasks + spot.place
        while before != NONE:
            state.order[product, before] = state.desk[slot]
            before, slot = state.desk[slot], slot + 1
