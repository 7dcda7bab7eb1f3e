"""Carries out the step on trial."""

from planner.engines.kernels import inlined
from planner.solving.search.kernel.evaluator import is_broken, task_count
from planner.solving.search.kernel.ordering import adopt_order
from planner.solving.search.kernel.records import (
    HEADS,
    NONE,
    OPENED,
    STATIONS,
    TODAY,
    TOTAL_MOVES,
    Problem,
    Shift,
    State,
)
from planner.solving.search.kernel.trial import first_draft, original_of


@inlined
def join(problem: Problem, state: State, configuration: int, task: int) -> None:
    """Lists the task at its place."""
    base = configuration * problem.tasks
    member = state.members[base + task]
    spot = state.spots[configuration * problem.places + member.place]
    member.settled, member.before, member.after = member.place, NONE, spot.first_task
    if spot.first_task >= 0:
        state.members[base + spot.first_task].before = task
    spot.first_task = task


@inlined
def _leave(problem: Problem, state: State, shift: Shift) -> None:
    base = shift.configuration * problem.tasks
    member = state.members[base + shift.task]
    if member.before >= 0:
        state.members[base + member.before].after = member.after
    else:
        state.spots[shift.configuration * problem.places + shift.origin].first_task = member.after
    if member.after >= 0:
        state.members[base + member.after].before = member.before


@inlined
def _note_rules(problem: Problem, state: State, shift: Shift) -> None:
    node = problem.nodes[shift.configuration * problem.tasks + shift.task]
    for link in range(node.rules, node.end):
        kept = state.rules[shift.configuration, problem.links[link]]
        is_now = is_broken(problem, state, shift.configuration, problem.rules[problem.links[link]])
        state.troubles[shift.configuration] += int(is_now) - int(kept.is_broken)
        kept.is_broken = is_now


@inlined
def list_open_places(problem: Problem, state: State) -> None:
    count = 0
    for place in range(problem.places):
        state.rank[place] = count
        if state.chosen[place] >= 0 and (not problem.opens_stations or task_count(problem, state, place) > 0):
            state.open_places[count] = place
            count += 1
    state.rank[problem.places] = state.tally[0].open_places = count


@inlined
def _adopt(problem: Problem, state: State, draft: int) -> bool:
    """Returns whether the station was opened or closed."""
    index, spot = original_of(problem, state, draft), state.spots[draft]
    was_empty, is_empty = task_count(problem, state, index) == 0, task_count(problem, state, draft) == 0
    state.troubles[spot.configuration] += int(spot.is_troubled) - int(state.spots[index].is_troubled)
    if problem.ordered_rows:
        adopt_order(problem, state, draft)
    if is_empty:
        spot.heads, spot.person = 1, NONE
    elif spot.person >= 0:
        state.seated[spot.person] = spot.place
    spot.order_from = spot.place
    state.spots[index] = spot
    for column in range(len(problem.columns)):
        state.sums[index, column] = state.sums[draft, column]
    return was_empty != is_empty


@inlined
def carry_out(problem: Problem, state: State) -> None:
    tally, has_reshaped = state.tally[0], False
    for draft in range(first_draft(problem), first_draft(problem) + tally.drafts):
        person = state.spots[original_of(problem, state, draft)].person
        if person >= 0:
            state.seated[person] = NONE
    for draft in range(first_draft(problem), first_draft(problem) + tally.drafts):
        has_reshaped |= _adopt(problem, state, draft)
    for number in range(tally.shifts):
        shift = state.shifts[number]
        _leave(problem, state, shift)
        join(problem, state, shift.configuration, shift.task)
        _note_rules(problem, state, shift)
    state.counts[TODAY] += tally.more_today
    state.counts[TOTAL_MOVES] += tally.more_moves
    if problem.opens_stations:
        state.counts[STATIONS] += tally.more_stations
        state.counts[HEADS] += tally.more_heads
        state.counts[OPENED] += tally.more_opened
        if has_reshaped:
            list_open_places(problem, state)
