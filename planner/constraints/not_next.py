"""One task may not come straight after another."""

from collections.abc import Iterator
from itertools import pairwise

from planner.constraints.base import Constraint, Judged
from planner.model import Problem
from planner.model.problems import error


def _faults(judged: Judged) -> Iterator[Problem]:
    rules = [(index, rule) for index, rule in enumerate(judged.line.rules) if rule.kind == "not next"]
    neighbours = {}
    for at in judged.layout if rules else ():
        sequence = at.tasks + at.tasks[:1] if judged.settings.traits.closes_loop else at.tasks
        neighbours.update(dict.fromkeys(pairwise(sequence), at.station))
    for index, rule in rules:
        station = neighbours.get((rule.task, rule.other))
        if station is not None and rule.station in ("", station):
            yield error(f"{rule}.", judged.line.place("Rules", index, "Rule"), (rule.task, rule.other))


CONSTRAINT = Constraint(
    '"not next" rules',
    lambda line: any(rule.kind == "not next" for rule in line.rules),
    faults=_faults,
    is_about_order=True,
)
