"""Every station holds machine configurations, and each task is done by one that stands at its station."""

from collections import Counter
from collections.abc import Iterator

from planner.constraints.base import Constraint, Judged
from planner.model import Problem
from planner.model.problems import error


def _faults(judged: Judged) -> Iterator[Problem]:
    held = Counter(name for at in judged.layout for name in at.configurations)
    if held != Counter(item.name for item in judged.line.configurations):
        yield error("Every configuration must stand at exactly one station.")
    for at in judged.layout:
        if not at.configurations:
            yield error(f"Station {at.station} holds no configuration.")
        uses = dict(zip(at.tasks, at.uses))
        for task in (task for task in at.tasks if uses.get(task) not in at.configurations):
            yield error(f"No configuration at station {at.station} does {task}.", tasks=(task,))


CONSTRAINT = Constraint("Configurations and modules", lambda line: line.configurations, faults=_faults)
