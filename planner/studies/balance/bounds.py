"""What no plan can beat, by arithmetic alone."""

import math
from fractions import Fraction

import numpy as np

from planner.solving.instance import ANY_STATION, Ints
from planner.solving.mixed.goal import Figure, Goal, Value
from planner.solving.work_table import CANNOT
from planner.studies.balance.data import Balance


def _by_limits(data: Balance) -> int:
    instance, most_types = data.instance, data.line.max_machine_types_per_station
    by_types = -(-len(set(data.line.machine_of.values())) // most_types) if most_types else 0
    by_space = -(-int(instance.space.sum()) // max(1, instance.space_limit))
    return max(-(-data.count // instance.max_tasks), by_space, by_types, 1)


def fewest_operators(data: Balance, goal: Goal) -> int:
    room = data.mixed.room(goal.cycle, goal.is_strict)[1:]
    most_each = [max(Fraction(int(own), heads) for heads, own in enumerate(row, 1)) for row in room.T]
    by_work = (math.ceil(int(work) / (most or 1)) for work, most in zip(data.group_times.sum(axis=0), most_each))
    return max(_by_limits(data), goal.least_stations, *by_work)


def fewest_stations(data: Balance, goal: Goal) -> int:
    return max(_by_limits(data), goal.least_stations, -(-fewest_operators(data, goal) // data.mixed.most_heads))


def most_operators(data: Balance, goal: Goal) -> int:
    stations = goal.most_of("stations", otherwise=min(len(data.groups), len(data.places)))
    if "opened" in goal.most:
        stations = min(stations, len(data.line.known_stations) + goal.most["opened"])
    return goal.most_of("operators", otherwise=stations * data.mixed.most_heads)


def shortest_cycle(data: Balance, goal: Goal) -> Fraction:
    heads, crew = max(1, most_operators(data, goal)), data.mixed.most_heads
    bounds = []
    for times, row in zip(data.group_times.T, data.mixed.rows):
        even = Fraction(int(times.sum()), heads)
        bounds.append(max(Fraction(int(times.max()), crew), even if crew > 1 else math.ceil(even)) * row.pace)
    return max(bounds)


def _cheapest_relief(times: Ints, costs: Ints, excess: int) -> int:
    """The least move cost that takes so much time off a station, if parts of tasks could go."""
    paid = 0
    for time, cost in sorted(zip(times.tolist(), costs.tolist()), key=lambda task: Fraction(task[1], task[0] or 1)):
        if time >= excess:
            return int(paid + max(-(-cost * excess // time), 0)) if len(set(costs.tolist())) > 1 else int(paid + cost)
        paid, excess = paid + (cost if time else 0), excess - time
    return int(paid)


def moves_by_station(data: Balance, goal: Goal) -> tuple[list[int], list[int]]:
    """For each of today's stations: the least moves that let it hold, and what more it costs to close it."""
    mixed, costs = data.mixed, data.instance.move_costs
    room, placed = mixed.room(goal.cycle, goal.is_strict)[-1], np.flatnonzero(mixed.home >= 0)
    must_go = np.zeros(data.count, np.bool_)
    must_go[placed] = mixed.kinds_at(placed, mixed.home[placed]) == CANNOT
    parting: dict[int, int] = {}
    for rule in (rule for rule in data.instance.rules if rule.kind == "apart" and rule.station == ANY_STATION):
        pair = [rule.task, rule.other]
        if mixed.home[rule.task] == mixed.home[rule.other] and not must_go[pair].any():
            parting[int(mixed.home[rule.task])] = int(costs[pair].min())
    least, closing = [], []
    by_home = placed[np.argsort(mixed.home[placed], kind="stable")]
    for tasks in np.split(by_home, np.flatnonzero(np.diff(mixed.home[by_home])) + 1):
        stayers = tasks[~must_go[tasks]]
        excess = (mixed.least[stayers].sum(axis=0) - room).tolist()
        reliefs = [
            _cheapest_relief(mixed.least[stayers, row], costs[stayers], over)
            for row, over in enumerate(excess)
            if over > 0
        ]
        relief = max([parting.get(int(mixed.home[tasks[0]]), 0), *reliefs])
        least.append(int(costs[tasks[must_go[tasks]]].sum()) + relief)
        closing.append(int(costs[stayers].sum()) - relief)
    return least, closing


def fewest_moves(data: Balance, goal: Goal) -> int:
    if data.today is None:
        return 0
    least, closing = moves_by_station(data, goal)
    too_many = len(least) - goal.most_of("stations", "operators", otherwise=len(least))
    return sum(least) + sum(sorted(closing)[:too_many])


def most_opened(data: Balance, goal: Goal) -> int:
    """Each new station takes a task, and may have to be paid for by closing one of today's."""
    most = goal.most_of("stations", "operators", "opened", otherwise=len(data.groups))
    if "moves" not in goal.most or data.today is None:
        return most
    costs, moves = np.sort(data.instance.move_costs * (data.mixed.home >= 0)), goal.most["moves"]
    least, closing = moves_by_station(data, goal)
    closable = int(np.searchsorted(np.cumsum(sorted(closing)), moves - sum(least), "right"))
    vacant = goal.most_of("stations", "operators", otherwise=len(data.groups)) - len(least) + closable
    return max(0, min(most, vacant, int(np.searchsorted(np.cumsum(costs), moves, "right"))))


def least_value(data: Balance, figure: Figure, goal: Goal) -> Value:
    if figure == "cycle":
        return shortest_cycle(data, goal)
    if figure == "opened":
        return max(0, fewest_stations(data, goal) - len(data.line.known_stations))
    if figure == "machines":
        return len(set(data.line.machine_of.values()))
    by_figure = {"operators": fewest_operators, "stations": fewest_stations, "moves": fewest_moves}
    return by_figure[figure](data, goal) if figure in by_figure else 0


def is_hopeless(data: Balance, goal: Goal) -> bool:
    is_overlong = (data.group_times > data.mixed.room(goal.cycle, goal.is_strict)[-1]).any()
    has_too_few = fewest_stations(data, goal) > goal.most_of("stations", otherwise=len(data.groups))
    return bool(is_overlong or has_too_few or fewest_operators(data, goal) > most_operators(data, goal))
