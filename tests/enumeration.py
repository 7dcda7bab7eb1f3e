"""Every plan of a small line, worked out from the raw records. It shares no arithmetic with the program."""

from fractions import Fraction
from itertools import pairwise, permutations, product

import networkx as nx


def q(number):
    """0.3333333333333333 is a third."""
    typed = Fraction(str(number or 0))
    simple = typed.limit_denominator(1000)
    return simple if abs(simple - typed) < 1e-14 else typed


def time_row(line, task, of, station, configuration=""):
    wanted = (task, station, configuration)
    return next(
        (row for row in line.times if (row.task, row.station, row.configuration) == wanted and row.product in ("", of)),
        None,
    )


def plain_times(line, of):
    """Task -> time, for the tasks that the product has."""
    times = {task.id: task.product_times.get(of, task.time) for task in line.tasks}
    return {task: q(time) for task, time in times.items() if time is not None}


def order_among(line, of, tasks):
    graph = nx.DiGraph(
        (before, task.id) for task in line.tasks for before in task.product_predecessors.get(of, task.predecessors)
    )
    return [(a, b) for a, b in nx.transitive_closure(graph).edges if a in tasks and b in tasks]


def keeps_rules(line, at):
    records = [task for task in line.tasks if task.id in at]
    if any(task.allowed_stations and at[task.id] not in task.allowed_stations for task in records):
        return False
    for rule in line.rules:
        places = {at.get(rule.task), at.get(rule.other)}
        applies = None not in places and (not rule.station or rule.station in places)
        if applies and len(places) == {"together": 2, "apart": 1}.get(rule.kind):
            return False
    for station in set(at.values()):
        held = [task for task in records if at[task.id] == station]
        if len(held) > (line.max_tasks_per_station or 99) or sum(task.space for task in held) > (
            line.space_per_station or 99
        ):
            return False
    return True


def assignments(line, tasks, stations, arcs):
    """Each task -> station map that keeps the precedences and the common rules."""
    for ranks in product(range(len(stations)), repeat=len(tasks)):
        rank = dict(zip(tasks, ranks))
        at = {task: stations[index] for task, index in rank.items()}
        if all(rank[a] <= rank[b] for a, b in arcs) and keeps_rules(line, at):
            yield at


def tasks_at(at, station):
    return [task for task, place in at.items() if place == station]


def adjustments_of(line, order, station, returns):
    """The adjustment time of one working order, or None where a rule bars it."""
    links = list(pairwise([*order, order[0]] if returns and len(order) > 1 else order))
    if any(
        rule.kind == "not next" and (rule.task, rule.other) in links and rule.station in ("", station)
        for rule in line.rules
    ):
        return None
    own, common = line.adjustments.get(station, {}), line.adjustments.get("", {})
    return sum(q(own.get(a, {}).get(b, common.get(a, {}).get(b))) for a, b in links)


def least_adjustment(line, tasks, station, arcs, returns):
    orders = (
        order
        for order in permutations(tasks)
        if all(order.index(a) < order.index(b) for a, b in arcs if a in tasks and b in tasks)
    )
    times = (adjustments_of(line, order, station, returns) for order in orders)
    return min((time for time in times if time is not None), default=None)


def front(points):
    """Both figures are to be low."""
    kept = []
    for point in sorted(set(points)):
        if not kept or point[1] < kept[-1][1]:
            kept.append(point)
    return kept
