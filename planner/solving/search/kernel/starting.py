"""Works out the whole state from a plan, which may break any rule."""

import numpy as np

from planner.engines.kernels import inlined, kernel
from planner.solving.search.kernel.best import set_target
from planner.solving.search.kernel.booking import join, list_open_places
from planner.solving.search.kernel.evaluator import (
    add_task,
    is_broken,
    kind_at,
    person_moves,
    task_count,
    weigh_station,
)
from planner.solving.search.kernel.ordering import put_in_order
from planner.solving.search.kernel.records import (
    HEADS,
    NONE,
    OPENED,
    STATIONS,
    TODAY,
    TOTAL_MOVES,
    Aim,
    Node,
    Problem,
    State,
)
from planner.solving.search.kernel.trial import begin, free_person


@inlined
def _is_open_to(problem: Problem, state: State, node: Node, place: int) -> bool:
    return kind_at(problem, node, state.chosen[place]) >= 0


@inlined
def _note_last_places(problem: Problem, state: State, configuration: int) -> bool:
    """Puts in `settled` the last place that leaves each task's followers one. False if a task has none."""
    base = configuration * problem.tasks
    for number in range(problem.task_counts[configuration] - 1, -1, -1):
        task = problem.listed[configuration, number]
        node = problem.nodes[base + task]
        place = node.latest
        for link in range(node.followers, node.ties):
            place = min(place, state.members[base + problem.links[link]].settled)
        while place >= 0 and not _is_open_to(problem, state, node, place):
            place -= 1
        if place < 0:
            return False
        state.members[base + task].settled = place
    return True


@inlined
def _nearest_open_place(problem: Problem, state: State, base: int, task: int) -> int:
    node, earliest, latest = problem.nodes[base + task], 0, state.members[base + task].settled
    for link in range(node.leaders, node.followers):
        earliest = max(earliest, state.members[base + problem.links[link]].place)
    wanted = min(max(state.members[base + task].place, earliest), latest)
    for distance in range(latest - wanted + 1):
        if wanted - distance >= earliest and _is_open_to(problem, state, node, wanted - distance):
            return wanted - distance
        if _is_open_to(problem, state, node, wanted + distance):
            return wanted + distance
    return latest


@inlined
def _clear_spots(problem: Problem, state: State) -> None:
    for index in range(problem.configurations * problem.places):
        spot = state.spots[index]
        spot.configuration, spot.place = index // problem.places, index % problem.places
        spot.station, spot.order_from = state.chosen[spot.place], spot.place
        spot.first_task, spot.draft, spot.energy, spot.is_troubled = NONE, NONE, 0.0, False


@inlined
def _seat_people(problem: Problem, state: State) -> None:
    """A closed station has no crew, and an open one without a person gets one who is free."""
    for place in range(problem.places):
        spot = state.spots[place]
        if spot.first_task < 0:
            spot.heads, spot.person = 1, NONE
        elif spot.person >= 0:
            state.seated[spot.person] = place
    for place in range(problem.places):
        spot = state.spots[place]
        if len(problem.seats) and spot.first_task >= 0 and spot.person < 0:
            spot.person = free_person(problem, state, place)
            if spot.person >= 0:
                state.seated[spot.person] = place


@inlined
def _add_up(problem: Problem, state: State, configuration: int) -> None:
    base = configuration * problem.tasks
    for number in range(problem.task_counts[configuration]):
        task = problem.listed[configuration, number]
        node, place = problem.nodes[base + task], state.members[base + task].place
        add_task(problem, state, configuration * problem.places + place, node, 1)
        state.counts[TODAY] += node.move_cost if 0 <= node.today != state.chosen[place] else 0
    for number in range(len(problem.rules)):
        state.rules[configuration, number].is_broken = is_broken(problem, state, configuration, problem.rules[number])


@inlined
def _link_orders(problem: Problem, state: State) -> None:
    for product in range(len(state.order)):
        base = product // problem.ordered_rows * problem.tasks
        for slot in range(problem.tasks - 1, -1, -1):
            task = state.sequence[product, slot]
            if task >= 0:
                head = problem.tasks + state.members[base + task].place
                state.order[product, task], state.order[product, head] = state.order[product, head], task


@inlined
def _count_moves(problem: Problem, state: State) -> None:
    for configuration in range(problem.configurations):
        for other in range(configuration):
            moves = 0
            for task in range(problem.tasks):
                mine = state.members[configuration * problem.tasks + task].place
                theirs = state.members[other * problem.tasks + task].place
                moves += problem.nodes[task].move_cost if mine >= 0 and theirs >= 0 and mine != theirs else 0
            state.moves[configuration, other] = state.moves[other, configuration] = moves
            state.counts[TOTAL_MOVES] += moves * problem.changeovers[configuration, other]


@inlined
def _weigh_stations(problem: Problem, state: State, aim: Aim, configuration: int) -> None:
    for rank in range(state.tally[0].open_places):
        index = configuration * problem.places + state.open_places[rank]
        spot, state.tally[0].desk = state.spots[index], 0
        if problem.ordered_rows:
            put_in_order(problem, state, index)
        weigh_station(problem, state, aim, index)
        if problem.opens_stations and task_count(problem, state, index):
            state.counts[STATIONS] += 1
            state.counts[HEADS] += spot.heads
            state.counts[OPENED] += problem.stations[spot.station].is_new
            state.counts[TODAY] += person_moves(problem, spot)


@kernel
def restart(problem: Problem, state: State, aim: Aim, target: float) -> bool:
    """From `chosen`, `sequence`, the members' places and the spots' crews, with sums, counts and lists cleared.

    A task that cannot stay goes to a place nearby. False if the chosen stations cannot do all the tasks in order.
    """
    begin(state)
    _clear_spots(problem, state)
    for configuration in range(problem.configurations):
        if not _note_last_places(problem, state, configuration):
            return False
        base = configuration * problem.tasks
        for number in range(problem.task_counts[configuration]):
            task = problem.listed[configuration, number]
            state.members[base + task].place = _nearest_open_place(problem, state, base, task)
            join(problem, state, configuration, task)
    if problem.opens_stations:
        _seat_people(problem, state)
    _link_orders(problem, state)
    set_target(problem, state, np.float64(target))
    for configuration in range(problem.configurations):
        _add_up(problem, state, configuration)
    list_open_places(problem, state)
    for configuration in range(problem.configurations):
        _weigh_stations(problem, state, aim, configuration)
        state.active[configuration] = configuration
    state.tally[0].active = problem.configurations
    if aim.is_coupled:
        _count_moves(problem, state)
    return True
