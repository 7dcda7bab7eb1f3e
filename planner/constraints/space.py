"""The equipment of a station's tasks must fit its space."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from planner.constraints.base import Constraint, Judged, OwnColumn, Rows
from planner.model import Problem
from planner.model.columns import Column
from planner.model.numbers import exact, shown
from planner.model.problems import error


def _faults(judged: Judged) -> Iterator[Problem]:
    line = judged.line
    if line.space_per_station is None:
        return
    needed: dict[str, Fraction] = defaultdict(Fraction)
    for task, station in judged.stations.items():
        needed[station] += exact(line.task(task).space) if task in line.task_index else 0
    for station, space in needed.items():
        if space > exact(line.space_per_station):
            message = f"Station {station} needs {shown(space)} of space; it has {shown(line.space_per_station)}."
            yield error(message, line.setting_place("Space per station"))


def _add_rows(rows: Rows) -> None:
    instance, line = rows.instance, rows.instance.line
    reason = error(
        f"A station has {shown(line.space_per_station or 0)} of space.", line.setting_place("Space per station")
    )
    for held in rows.holds if line.space_per_station is not None else ():
        space = {variable: int(instance.space[task]) for task, variable in held.items()}
        if sum(space.values()) > instance.space_limit:
            rows.model.at_most(space, instance.space_limit, reason)


CONSTRAINT = Constraint(
    "Space per station",
    lambda line: line.space_per_station is not None,
    columns=(
        OwnColumn(
            "settings",
            "Max machines per station",
            Column("Space per station", "number", "In the same unit as the tasks' Space."),
        ),
        OwnColumn("Tasks", "Move cost", Column("Space", "number", "Room that its equipment takes.")),
    ),
    faults=_faults,
    is_about_placement=True,
    add_rows=_add_rows,
)
