"""All tasks of a station share one fixture position."""

from collections.abc import Iterator

from planner.constraints.base import Constraint, Judged, OwnColumn
from planner.model import Problem
from planner.model.columns import Column
from planner.model.problems import error


def _faults(judged: Judged) -> Iterator[Problem]:
    for at in (at for at in judged.loads if at.positions == ()):
        tasks = tuple(step.task for step in at.steps)
        yield error(f"The tasks at station {at.station} share no fixture position.", tasks=tasks)


CONSTRAINT = Constraint(
    "Positions",
    lambda line: any(task.positions for task in line.tasks),
    columns=(
        OwnColumn(
            "Tasks",
            "Space",
            Column("Positions", "list", "Transfer lines: fixture positions in which it can be machined."),
        ),
    ),
    faults=_faults,
)
