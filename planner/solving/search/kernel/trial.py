"""A step on trial: its shifts are pencilled in, and the stations that it touches are weighed as drafts."""

from planner.engines.dice import below
from planner.engines.kernels import inlined
from planner.solving.search.kernel.evaluator import (
    add_task,
    is_broken,
    kind_at,
    overload_of,
    person_moves,
    task_count,
    weigh_station,
)
from planner.solving.search.kernel.ordering import forget_ways, put_in_order
from planner.solving.search.kernel.records import HEADS, MOST_MOVES, NONE, OPENED, STATIONS, Aim, Problem, Shift, State


@inlined
def first_draft(problem: Problem) -> int:
    return problem.configurations * problem.places


@inlined
def original_of(problem: Problem, state: State, draft: int) -> int:
    return state.spots[draft].configuration * problem.places + state.spots[draft].place


@inlined
def begin(state: State) -> None:
    tally = state.tally[0]
    tally.mark += 1
    tally.shifts = tally.drafts = tally.more_today = tally.more_moves = 0
    tally.fits_crews, tally.only_row = False, NONE


@inlined
def pencil(problem: Problem, state: State, configuration: int, task: int, target: int) -> bool:
    """False where the task cannot go there, or has moved in this step already."""
    tally, node = state.tally[0], configuration * problem.tasks + task
    member = state.members[node]
    if member.mark == tally.mark or tally.shifts == len(state.shifts):
        return False
    if kind_at(problem, problem.nodes[node], state.chosen[target]) < 0:
        return False
    shift = state.shifts[tally.shifts]
    shift.configuration, shift.task, shift.origin, shift.target = configuration, task, member.place, target
    member.mark, member.place = tally.mark, target
    tally.shifts += 1
    return True


@inlined
def push(problem: Problem, state: State, configuration: int, task: int, target: int, most: int) -> bool:
    """Pencils the task in, with those that are tied to it and those that stand in its way, up to `most` of them."""
    tally, base = state.tally[0], configuration * problem.tasks
    first = tally.shifts
    if not pencil(problem, state, configuration, task, target):
        return False
    number = first
    while number < tally.shifts:
        shift = state.shifts[number]
        node, origin = problem.nodes[base + shift.task], shift.origin
        # No leader stands in the way of a task that goes down the line.
        first_link = node.followers if target > origin else node.leaders
        for link in range(first_link, node.rules):
            other = problem.links[link]
            place = state.members[base + other].place
            if link < node.followers:
                must_go = place > target
            elif link < node.ties:
                must_go = place < target
            else:
                must_go = place == origin
            if must_go and not (tally.shifts - first <= most and pencil(problem, state, configuration, other, target)):
                return False
        number += 1
    return True


@inlined
def draft_of(problem: Problem, state: State, configuration: int, place: int) -> int:
    index = configuration * problem.places + place
    spot = state.spots[index]
    if spot.draft < 0:
        draft = first_draft(problem) + state.tally[0].drafts
        state.tally[0].drafts += 1
        state.spots[draft] = spot
        for column in range(len(problem.columns)):
            state.sums[draft, column] = state.sums[index, column]
        spot.draft = draft
    return spot.draft


@inlined
def reseat(problem: Problem, state: State, draft: int, person: int) -> None:
    """Before any shift is booked."""
    spot = state.spots[draft]
    spot.person, task, base = person, spot.first_task, spot.configuration * problem.tasks
    for column in range(len(problem.columns)):
        state.sums[draft, column] = 0
    while task >= 0:
        add_task(problem, state, draft, problem.nodes[base + task], 1)
        task = state.members[base + task].after


@inlined
def free_person(problem: Problem, state: State, place: int) -> int:
    """The one who works at the place today if they are free, else any. NONE if all are at work."""
    holder, people = problem.holders[place], len(problem.seats)
    if holder >= 0 and state.seated[holder] < 0:
        return holder
    start = below(state.random, people)
    for turn in range(people):
        if state.seated[(start + turn) % people] < 0:
            return (start + turn) % people
    return NONE


@inlined
def _rule_change(problem: Problem, state: State, shift: Shift) -> float:
    base, change = shift.configuration * problem.tasks, 0.0
    node = problem.nodes[base + shift.task]
    for link in range(node.rules, node.end):
        rule, kept = problem.rules[problem.links[link]], state.rules[shift.configuration, problem.links[link]]
        # Where both tasks move, the first of the rule counts it.
        if shift.task == rule.task or state.members[base + rule.task].mark != state.tally[0].mark:
            change += kept.price * (int(is_broken(problem, state, shift.configuration, rule)) - int(kept.is_broken))
    return change


@inlined
def count_moves(problem: Problem, state: State, sign: int) -> int:
    """Books the shifts as moves between configurations, or with -1 takes them back. Returns the change in excess."""
    tally, most, excess = state.tally[0], state.wanted[MOST_MOVES], 0
    for number in range(tally.shifts):
        shift = state.shifts[number]
        own, cost = shift.configuration, sign * problem.nodes[shift.task].move_cost
        for other in range(problem.configurations):
            theirs = state.members[other * problem.tasks + shift.task]
            if theirs.place < 0 or (theirs.mark == tally.mark and other <= own):
                continue
            change = cost * (int(theirs.place != shift.target) - int(theirs.settled != shift.origin))
            moves = state.moves[own, other]
            excess += max(0, moves + change - most) - max(0, moves - most)
            state.moves[own, other] = state.moves[other, own] = moves + change
            tally.more_moves += change * problem.changeovers[own, other]
    return excess


@inlined
def _book_shifts(problem: Problem, state: State, aim: Aim) -> float:
    """Moves the work between the drafts. Returns what the shifts weigh by themselves."""
    tally, change = state.tally[0], 0.0
    for number in range(tally.shifts):
        shift = state.shifts[number]
        node = problem.nodes[shift.configuration * problem.tasks + shift.task]
        for sign in range(1, -2, -2):
            place = shift.target if sign > 0 else shift.origin
            draft = draft_of(problem, state, shift.configuration, place)
            if len(problem.seats) and task_count(problem, state, draft) == 0 and state.spots[draft].person < 0:
                state.spots[draft].person = free_person(problem, state, place)
            add_task(problem, state, draft, node, sign)
            if node.today == state.chosen[place]:
                tally.more_today -= sign * node.move_cost
        change += _rule_change(problem, state, shift)
    if aim.is_coupled:
        change += tally.move_price * count_moves(problem, state, 1)
    return change + aim.move_weight * tally.more_moves


@inlined
def _fit_crew(problem: Problem, state: State, draft: int) -> None:
    spot = state.spots[draft]
    spot.heads = 1
    while spot.heads < problem.most_heads and overload_of(problem, state, draft, state.room) > 0:
        spot.heads += 1


@inlined
def count_excess(state: State, aim: Aim, more_stations: int, more_heads: int, more_opened: int) -> int:
    """By how much the line's counts, with these changes, miss what the search wants."""
    stations = state.counts[STATIONS] + more_stations
    excess = max(0, stations - state.wanted[STATIONS]) + max(0, aim.least_stations - stations)
    excess += max(0, state.counts[HEADS] + more_heads - state.wanted[HEADS])
    return excess + max(0, state.counts[OPENED] + more_opened - state.wanted[OPENED])


@inlined
def _count_change(problem: Problem, state: State, aim: Aim) -> tuple[float, int]:
    """What the change in stations and heads weighs, and the change in the moves of people."""
    tally, stations, heads, opened, moves = state.tally[0], 0, 0, 0, 0
    for draft in range(first_draft(problem), first_draft(problem) + tally.drafts):
        for sign in range(1, -2, -2):
            index = draft if sign > 0 else original_of(problem, state, draft)
            if task_count(problem, state, index):
                spot = state.spots[index]
                stations, heads = stations + sign, heads + sign * spot.heads
                opened += sign * problem.stations[spot.station].is_new
                moves += sign * person_moves(problem, spot)
    tally.more_stations, tally.more_heads, tally.more_opened = stations, heads, opened
    if stations == 0 and heads == 0 and opened == 0:
        return 0.0, moves
    excess = count_excess(state, aim, stations, heads, opened) - count_excess(state, aim, 0, 0, 0)
    return tally.count_price * excess, moves


@inlined
def is_worth_it(problem: Problem, state: State, aim: Aim, allowance: float) -> bool:
    """Whether the energy rises by no more than the allowance. Ordering is slow, so a first look does without it."""
    tally, by_shifts, people = state.tally[0], _book_shifts(problem, state, aim), 0
    tally.desk = 0
    looks = 2 if problem.ordered_rows else 1
    for look in range(looks):
        change = by_shifts
        for draft in range(first_draft(problem), first_draft(problem) + tally.drafts):
            if look and not put_in_order(problem, state, draft):
                return False
            if problem.ordered_rows and not look:
                forget_ways(problem, state, draft)
            if tally.fits_crews:
                _fit_crew(problem, state, draft)
            weigh_station(problem, state, aim, draft)
            change += state.spots[draft].energy - state.spots[original_of(problem, state, draft)].energy
        if problem.opens_stations:
            by_counts, people = _count_change(problem, state, aim)
            change += by_counts
        if change + aim.today_weight * (tally.more_today + people) > allowance:
            return False
    tally.more_today += people
    return True


@inlined
def erase(problem: Problem, state: State) -> None:
    tally = state.tally[0]
    for number in range(tally.shifts):
        shift = state.shifts[number]
        state.members[shift.configuration * problem.tasks + shift.task].place = shift.origin
    for draft in range(first_draft(problem), first_draft(problem) + tally.drafts):
        state.spots[original_of(problem, state, draft)].draft = NONE
