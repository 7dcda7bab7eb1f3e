"""A predecessor stands at the same or an earlier station, and comes first inside a station."""

from collections.abc import Iterator

from planner.constraints.base import Constraint, Judged
from planner.model import Problem
from planner.model.problems import error


def _faults(judged: Judged) -> Iterator[Problem]:
    line, product = judged.line, judged.product
    rank = {task: index for index, task in enumerate(task for at in judged.layout for task in at.tasks)}
    for before, after in line.arcs_of[product]:
        if before in rank and after in rank and rank[before] > rank[after]:
            yield error(f"{before} must come before {after}.", line.arc_place(product, after), (before, after))


CONSTRAINT = Constraint("Predecessors", lambda line: line.all_arcs or line.task_order == "rows", faults=_faults)
