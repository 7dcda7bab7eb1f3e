"""The kinds of step. Each only pencils in what it would do; `trial` weighs them all alike."""

from planner.engines.dice import below
from planner.engines.kernels import inlined
from planner.solving.search.kernel.evaluator import kind_at, station_time, task_count
from planner.solving.search.kernel.records import NONE, Aim, Node, Problem, State
from planner.solving.search.kernel.trial import draft_of, free_person, pencil, push, reseat

# Stations of thousands of tasks are not walked to their end for a random pick.
_LONGEST_WALK = 32
# A longer chain of blocking tasks is hardly ever accepted, but a tied group must always be able to move.
_MOST_PUSHED, _MOST_PUSHED_RARELY, _RARELY = 5, 60, 16
# Chances in 256: to take along the configurations that share the task's place, and for either of two equal choices.
_TOGETHER, _EVEN = 192, 128
# How many open places away a place nearby may be.
_NEARBY = 2


@inlined
def _chance(state: State, in_256: int) -> bool:
    return below(state.random, 256) < in_256


@inlined
def _any_task_at(problem: Problem, state: State, configuration: int, place: int) -> int:
    index = configuration * problem.places + place
    task = state.spots[index].first_task
    for _ in range(below(state.random, min(task_count(problem, state, index), _LONGEST_WALK))):
        task = state.members[configuration * problem.tasks + task].after
    return task


@inlined
def _open_place(state: State, rank: int) -> int:
    return state.open_places[rank] if 0 <= rank < state.tally[0].open_places else NONE


@inlined
def _pick_task(problem: Problem, state: State, aim: Aim) -> tuple[int, int]:
    """Any task of any configuration, or one at or near a station in trouble."""
    tally = state.tally[0]
    if tally.sore and _chance(state, aim.from_trouble):
        spot, reach = state.spots[state.sore[below(state.random, tally.sore)]], aim.trouble_reach
        place = _open_place(
            state, state.rank[spot.place] + below(state.random, reach + 1) - below(state.random, reach + 1)
        )
        task = NONE if place < 0 else _any_task_at(problem, state, spot.configuration, place)
        if task >= 0:
            return spot.configuration, task
    configuration = state.active[below(state.random, tally.active)] if problem.configurations > 1 else 0
    return configuration, problem.listed[configuration, below(state.random, problem.task_counts[configuration])]


@inlined
def _window(problem: Problem, state: State, base: int, node: Node) -> tuple[int, int]:
    """The first and the last place that the task's band and its neighbours leave open."""
    earliest, latest = node.earliest, node.latest
    for link in range(node.leaders, node.followers):
        earliest = max(earliest, state.members[base + problem.links[link]].place)
    for link in range(node.followers, node.ties):
        latest = min(latest, state.members[base + problem.links[link]].place)
    return earliest, latest


@inlined
def _next_door(state: State, place: int) -> int:
    return _open_place(state, state.rank[place] + 2 * below(state.random, 2) - 1)


@inlined
def _pick_target(problem: Problem, state: State, aim: Aim, configuration: int, task: int) -> int:
    """Its home, the place of a task that it is tied to, its place in another configuration, the next one whatever
    stands in the way, or one in its window.
    """
    base = configuration * problem.tasks
    node, origin = problem.nodes[base + task], state.members[base + task].place
    if 0 <= node.home != origin and aim.homeward and _chance(state, aim.homeward):
        return node.home
    tied_at = state.members[base + problem.links[node.ties]].place if node.ties < node.rules else origin
    if tied_at != origin:
        return tied_at if _chance(state, _EVEN) else _next_door(state, origin)
    if aim.is_coupled and _chance(state, aim.nearby):
        theirs = state.members[below(state.random, problem.configurations) * problem.tasks + task].place
        if 0 <= theirs != origin:
            return theirs
    if _chance(state, aim.push):
        return _next_door(state, origin)
    earliest, latest = _window(problem, state, base, node)
    own, first, last = state.rank[origin], state.rank[earliest], state.rank[latest + 1] - 1
    if first == last:
        return NONE
    if _chance(state, aim.nearby):
        first, last = max(first, own - _NEARBY), min(last, own + _NEARBY)
    rank = first + below(state.random, last - first)
    return state.open_places[rank + (rank >= own)]


@inlined
def _overflows(problem: Problem, state: State, index: int, kind: int) -> bool:
    spot, need = state.spots[index], kind * problem.skills
    for row in range(problem.rows):
        if (
            station_time(problem, state, index, row) + problem.needs[need, row]
            > state.room[spot.configuration, spot.heads, row]
        ):
            return True
    return task_count(problem, state, index) >= problem.columns[problem.rows].most


@inlined
def _push_in_all(problem: Problem, state: State, own: int, task: int, target: int, most: int, is_joint: bool) -> bool:
    """In its own configuration and, if joint, in those where it stands at the same place."""
    origin = state.members[own * problem.tasks + task].place
    first, end = (0, problem.configurations) if is_joint else (own, own + 1)
    for configuration in range(first, end):
        is_there = state.members[configuration * problem.tasks + task].place == origin
        if is_there and not push(problem, state, configuration, task, target, most):
            return False
    return True


@inlined
def _relocate(problem: Problem, state: State, aim: Aim, configuration: int, task: int, target: int) -> bool:
    """A shift, or a swap with one or two tasks of the target."""
    base, index = configuration * problem.tasks, configuration * problem.places + target
    kind, origin = kind_at(problem, problem.nodes[base + task], state.chosen[target]), state.members[base + task].place
    if kind < 0:
        return False
    partners = 0
    swapping = aim.swap_if_full if _overflows(problem, state, index, kind) else aim.swap_if_room
    if task_count(problem, state, index) and _chance(state, swapping):
        partners = 1 + _chance(state, aim.second_partner)
    is_joint = aim.is_coupled and _chance(state, _TOGETHER)
    most = _MOST_PUSHED_RARELY if state.tally[0].mark % _RARELY == 0 else _MOST_PUSHED
    for turn in range(1 + partners):
        mover = _any_task_at(problem, state, configuration, target) if turn else task
        if state.members[base + mover].mark == state.tally[0].mark:
            continue
        is_free = not turn or problem.nodes[base + mover].ties < problem.nodes[base + mover].rules
        pushed = most if is_free or _chance(state, aim.partner_push) else 0
        if not _push_in_all(problem, state, configuration, mover, origin if turn else target, pushed, is_joint):
            return False
    return True


@inlined
def _reorder(problem: Problem, state: State, configuration: int, task: int) -> bool:
    """To its best other slot, in one product."""
    row = state.tally[0].only_row = below(state.random, problem.ordered_rows)
    if not problem.jobs[(configuration * problem.ordered_rows + row) * problem.tasks + task].is_done:
        return False
    return pencil(problem, state, configuration, task, state.members[configuration * problem.tasks + task].place)


@inlined
def _change_crew(problem: Problem, state: State, place: int) -> bool:
    """One operator more or fewer here, and every other time the opposite at another station."""
    change = 2 * below(state.random, 2) - 1
    other = state.open_places[below(state.random, state.tally[0].open_places)]
    for turn in range(1 + _chance(state, _EVEN)):
        spot = state.spots[draft_of(problem, state, 0, other if turn else place)]
        spot.heads += -change if turn else change
        if not 1 <= spot.heads <= problem.most_heads:
            return False
    return True


@inlined
def _exchange_people(problem: Problem, state: State, place: int) -> bool:
    """With anyone, with one who is free, or with the one who works here today."""
    kind, leaving = below(state.random, 4), state.spots[place].person
    coming = below(state.random, len(problem.seats))
    if kind == 0:
        coming = free_person(problem, state, place)
    elif kind == 1 and 0 <= problem.holders[place] != leaving:
        coming = problem.holders[place]
    if coming < 0 or coming == leaving:
        return False
    other = state.seated[coming]
    for turn in range(1 + (other >= 0)):
        reseat(problem, state, draft_of(problem, state, 0, other if turn else place), leaving if turn else coming)
    return True


@inlined
def _closed_place_beside(problem: Problem, state: State, place: int) -> int:
    """One of those between this station and the next on either side, or NONE."""
    rank = state.rank[place]
    first, after = _open_place(state, rank - 1) + 1, _open_place(state, rank + 1)
    last = problem.places - 1 if after < 0 else after - 1
    if first == last:
        return NONE
    found = first + below(state.random, last - first)
    return found + (found >= place)


@inlined
def _place_to_open(problem: Problem, state: State, task: int) -> int:
    origin = state.members[task].place
    if _chance(state, _EVEN):
        return _closed_place_beside(problem, state, origin)
    earliest, latest = _window(problem, state, 0, problem.nodes[task])
    place = earliest + below(state.random, latest - earliest + 1)
    return NONE if place == origin else place


@inlined
def _slide_station(problem: Problem, state: State, place: int) -> bool:
    """With its crew and its prices, to a closed place beside it. So gaps wander to where fixed tasks allow them."""
    target = _closed_place_beside(problem, state, place)
    if target < 0:
        return False
    old, task = state.spots[place], state.spots[place].first_task
    while task >= 0:
        if not pencil(problem, state, 0, task, target):
            return False
        task = state.members[task].after
    new = state.spots[draft_of(problem, state, 0, target)]
    new.heads, new.person, new.order_from = old.heads, old.person, place
    new.price, new.fault_price = old.price, old.fault_price
    return True


@inlined
def _close_station(problem: Problem, state: State, aim: Aim, place: int) -> bool:
    task = state.spots[place].first_task
    while task >= 0:
        if state.members[task].place == place:
            target = _pick_target(problem, state, aim, 0, task)
            target = _next_door(state, place) if target < 0 or task_count(problem, state, target) == 0 else target
            if target < 0 or not push(problem, state, 0, task, target, _MOST_PUSHED_RARELY):
                return False
        task = state.members[task].after
    return True


@inlined
def propose(problem: Problem, state: State, aim: Aim) -> bool:
    """False if the step that the dice chose cannot be made."""
    configuration, task = _pick_task(problem, state, aim)
    place = state.members[configuration * problem.tasks + task].place
    if problem.ordered_rows and _chance(state, aim.reorder):
        return _reorder(problem, state, configuration, task)
    if problem.most_heads > 1:
        if _chance(state, aim.restaff):
            return _change_crew(problem, state, place)
        state.tally[0].fits_crews = _chance(state, _EVEN)
    if len(problem.seats) and _chance(state, aim.restaff):
        return _exchange_people(problem, state, place)
    if problem.opens_stations and _chance(state, aim.reshape):
        kind = below(state.random, 4)
        if kind == 0:
            return _close_station(problem, state, aim, place)
        if kind == 1:
            return _slide_station(problem, state, place)
        target = _place_to_open(problem, state, task)
    else:
        target = _pick_target(problem, state, aim, configuration, task)
    return target >= 0 and _relocate(problem, state, aim, configuration, task, target)
