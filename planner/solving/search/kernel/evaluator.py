"""What one station weighs. Every term is guarded by its data, and so costs nothing on a line that lacks it.

A limit on anything that adds up over a station's tasks needs no code here: it is one more column of the vector.
"""

import numpy as np

from planner.engines.kernels import inlined
from planner.solving.search.kernel.records import NONE, Aim, Node, Problem, Rule, Spot, State


@inlined
def kind_at(problem: Problem, node: Node, station: int) -> int:
    """NONE where the station cannot do the task."""
    if station < node.first or station > node.last:
        return NONE
    return problem.kinds[node.offset + node.stride * (station - node.first)]


@inlined
def need_at(problem: Problem, node: Node, spot: Spot) -> int:
    """The row of `needs` for the task as this station and its person do it."""
    skill = problem.skill_of[spot.person] if spot.person >= 0 else 0
    return kind_at(problem, node, spot.station) * problem.skills + skill


@inlined
def add_task(problem: Problem, state: State, index: int, node: Node, sign: int) -> None:
    need = need_at(problem, node, state.spots[index])
    for column in range(len(problem.columns)):
        state.sums[index, column] += sign * problem.needs[need, column]


@inlined
def task_count(problem: Problem, state: State, index: int) -> int:
    return state.sums[index, problem.rows]


@inlined
def station_time(problem: Problem, state: State, index: int, row: int) -> int:
    """For one product, or for the mean. Stations that share a part would be scheduled here."""
    time = state.sums[index, row]
    if problem.machine_side >= 0 and task_count(problem, state, index):
        time = (
            max(time, state.sums[index, problem.machine_side]) + problem.stations[state.spots[index].station].exchange
        )
    if problem.ways >= 0:
        time += state.sums[index, problem.ways + row]
    return time


@inlined
def overload_of(problem: Problem, state: State, index: int, room: np.ndarray) -> float:
    spot, over = state.spots[index], 0.0
    for row in range(problem.rows):
        excess = station_time(problem, state, index, row) - room[spot.configuration, spot.heads, row]
        over += max(excess, 0) * problem.columns[row].unit
    return over if problem.stations[spot.station].sets_pace else 0.0


@inlined
def machine_types(problem: Problem, state: State, index: int) -> int:
    types = 0
    for column in range(problem.types, problem.types_end):
        types += state.sums[index, column] > 0
    return types


@inlined
def _tasks_beyond_types(problem: Problem, state: State, index: int) -> int:
    """The types too many, and the tasks of the rarest, so that each one that leaves is a gain."""
    excess, rarest = machine_types(problem, state, index) - problem.most_types, task_count(problem, state, index)
    if excess <= 0:
        return 0
    for column in range(problem.types, problem.types_end):
        if state.sums[index, column]:
            rarest = min(rarest, state.sums[index, column])
    return 2 * excess + min(rarest, 3) - 2


@inlined
def _tasks_out_of_position(problem: Problem, state: State, index: int) -> int:
    fewest = task_count(problem, state, index)
    for column in range(problem.positions, problem.positions_end):
        fewest = min(fewest, state.sums[index, column])
    return fewest


@inlined
def faults_of(problem: Problem, state: State, index: int) -> float:
    """All that is wrong with the station but its time, counted roughly in tasks."""
    if task_count(problem, state, index) == 0:
        return 1.0 if problem.fills_stations else 0.0
    faults = 0.0
    for column in range(problem.rows, problem.limits_end):
        excess = state.sums[index, column] - problem.columns[column].most
        if excess > 0:
            faults += (1 + excess * problem.columns[column].unit) / 2
    if problem.most_types:
        faults += _tasks_beyond_types(problem, state, index)
    if problem.positions_end:
        faults += _tasks_out_of_position(problem, state, index)
    if len(problem.seats) and state.spots[index].person < 0:
        faults += 1
    return faults


@inlined
def work_of(problem: Problem, state: State, index: int) -> float:
    """The mean over the rows."""
    work = 0.0
    for row in range(problem.rows):
        work += station_time(problem, state, index, row) * problem.columns[row].unit
    return work / problem.rows


@inlined
def cost_of(problem: Problem, state: State, aim: Aim, index: int, work: float) -> float:
    paid = max(work, state.tally[0].target) if aim.is_paced else work
    return problem.stations[state.spots[index].station].rate * paid


@inlined
def is_unseated(problem: Problem, spot: Spot) -> bool:
    """Whether someone else works here today."""
    return len(problem.seats) > 0 and 0 <= problem.holders[spot.place] != spot.person


@inlined
def _load_energy(problem: Problem, state: State, aim: Aim, index: int) -> float:
    work = work_of(problem, state, index)
    energy = aim.work_weight * work + aim.roughness_weight * work * work / state.spots[index].heads
    return energy + aim.cost_weight * cost_of(problem, state, aim, index, work) if aim.cost_weight else energy


@inlined
def _crew_energy(problem: Problem, state: State, aim: Aim, index: int) -> float:
    spot = state.spots[index]
    energy = aim.head_weight * spot.heads + aim.opened_weight * problem.stations[spot.station].is_new
    energy += aim.shared_weight * (spot.heads > 1) + aim.unseated_weight * is_unseated(problem, spot)
    if aim.machine_weight:
        energy += aim.machine_weight * spot.heads * machine_types(problem, state, index)
    return energy


@inlined
def weigh_station(problem: Problem, state: State, aim: Aim, index: int) -> None:
    """Sets its energy, and whether it breaks a limit. Overload weighs more than in proportion, so that it spreads."""
    spot, over, faults = (
        state.spots[index],
        overload_of(problem, state, index, state.room),
        faults_of(problem, state, index),
    )
    energy = faults * spot.fault_price
    if over > 0:
        energy += spot.price * (aim.surcharge + over * (1 + aim.steepness * over / problem.typical))
    if aim.work_weight or aim.roughness_weight or aim.cost_weight:
        energy += _load_energy(problem, state, aim, index)
    if problem.opens_stations and task_count(problem, state, index):
        energy += _crew_energy(problem, state, aim, index)
    spot.energy, spot.is_troubled = energy, over > 0 or faults > 0


@inlined
def is_broken(problem: Problem, state: State, configuration: int, rule: Rule) -> bool:
    base = configuration * problem.tasks
    first, second = state.members[base + rule.task].place, state.members[base + rule.other].place
    if first < 0 or second < 0:
        return False
    applies = rule.station < 0 or rule.station == state.chosen[first] or rule.station == state.chosen[second]
    return applies and (first == second) != rule.is_together


@inlined
def person_moves(problem: Problem, spot: Spot) -> int:
    has_moved = spot.person >= 0 and 0 <= problem.seats[spot.person] != spot.place
    return problem.person_move_cost if has_moved else 0
