"""Rules that contradict each other outright. No search is needed, so they are named at once."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from planner.constraints import positions
from planner.evaluation.spec import honours
from planner.model import Problem
from planner.model.numbers import listed
from planner.model.problems import error
from planner.solving.causes import clashing
from planner.solving.groups import task_groups
from planner.solving.instance import ANY_STATION, Instance


def contradictions(
    instance: Instance, products: Sequence[int], tasks: Sequence[int], longest: Sequence[int | None] = ()
) -> list[Problem]:
    """Checks each group of tasks that must share a station. `longest` is the most that one holds, by product."""
    found: list[Problem] = []
    for group in task_groups(instance, products, tasks)[0]:
        if len(group) > 1 or instance.space[group[0]] > instance.space_limit:
            involved, reasons = _why_not_one_station(instance, products, group, longest)
            if reasons:
                found += clashing([*_ties(instance, products, involved), *reasons])
    return found


def _why_not_one_station(
    instance: Instance, products: Sequence[int], group: list[int], longest: Sequence[int | None]
) -> tuple[list[int], list[Problem]]:
    line, names = instance.line, [instance.tasks[task] for task in group]
    for rule in instance.rules:
        if rule.kind == "apart" and rule.station == ANY_STATION and rule.task in group and rule.other in group:
            return [rule.task, rule.other], [error(f"{line.rules[rule.row]}.", line.place("Rules", rule.row, "Rule"))]
    positioned = {name: set(line.task(name).positions) for name in names if line.task(name).positions}
    if honours(instance.settings, positions.CONSTRAINT) and positioned and not set.intersection(*positioned.values()):
        return group, [
            error(f"{name} needs position {listed(sorted(own))}.", line.task_place(name, "Positions"))
            for name, own in positioned.items()
        ]
    can = {task: instance.open_stations(products, task) for task in group}
    if not np.all(list(can.values()), axis=0).any():
        limited = [task for task in group if not can[task].all()]
        allowed = {
            instance.tasks[task]: listed(name for name, open_ in zip(instance.stations, can[task]) if open_)
            for task in limited
        }
        return limited, [
            error(f"{name} can only go to {at}.", line.task_place(name, "Allowed stations"))
            for name, at in allowed.items()
        ]
    if len(group) > instance.max_tasks:
        return group, [
            error(f"A station holds at most {instance.max_tasks} tasks.", line.setting_place("Max tasks per station"))
        ]
    if instance.space_scale.is_exact and instance.space[group].sum() > instance.space_limit:
        return group, [
            error(f"One station has too little space for {listed(names)}.", line.setting_place("Space per station"))
        ]
    for p, most in zip(products, longest):
        if instance.scale.is_exact and most is not None and instance.fastest[p, group].sum() > most:
            return group, [
                error(f"One station cannot do {listed(names)} within the cycle time.", line.setting_place("Cycle time"))
            ]
    return group, []


def _ties(instance: Instance, products: Sequence[int], tasks: list[int]) -> list[Problem]:
    """The rules and precedences that bind these tasks to one station: a path each way between them."""
    import networkx as nx

    line, names, graph = instance.line, instance.tasks, nx.DiGraph()
    for p in products:
        for before, after in instance.arcs[p]:
            place = line.arc_place(instance.products[p], names[after])
            graph.add_edge(
                before, after, weight=1.5, why=error(f"{names[before]} must come before {names[after]}.", place)
            )
    for rule in instance.rules:
        if rule.kind == "together" and rule.station == ANY_STATION:
            why = error(f"{line.rules[rule.row]}.", line.place("Rules", rule.row, "Rule"))
            graph.add_edges_from([(rule.task, rule.other), (rule.other, rule.task)], weight=1, why=why)
    ends = [pair for other in tasks[1:] for pair in ((tasks[0], other), (other, tasks[0]))]
    return [
        graph.edges[edge]["why"] for pair in ends for edge in pairwise(nx.shortest_path(graph, *pair, weight="weight"))
    ]
