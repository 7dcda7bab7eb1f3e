"""A station has at most so many machines side by side."""

from collections.abc import Iterator

from planner.constraints.base import Constraint, Judged, OwnColumn
from planner.model import Problem
from planner.model.columns import Column
from planner.model.problems import error


def _faults(judged: Judged) -> Iterator[Problem]:
    most = judged.line.max_machines_per_station
    for at in (at for at in judged.loads if most and at.machines > most):
        message = f"Station {at.station} needs {at.machines} machines; the limit is {most}."
        yield error(message, judged.line.setting_place("Max machines per station"))


CONSTRAINT = Constraint(
    "Max machines per station",
    lambda line: (line.max_machines_per_station or 1) > 1,
    columns=(
        OwnColumn(
            "settings",
            "Max tasks per station",
            Column("Max machines per station", "count", "Transfer lines: identical machines side by side."),
        ),
    ),
    faults=_faults,
)
