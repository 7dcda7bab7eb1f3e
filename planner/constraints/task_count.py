"""A station holds at most so many tasks."""

from collections import Counter
from collections.abc import Iterator

from planner.constraints.base import Constraint, Judged, OwnColumn, Rows
from planner.model import Problem
from planner.model.columns import Column
from planner.model.problems import error


def _faults(judged: Judged) -> Iterator[Problem]:
    line, most = judged.line, judged.line.max_tasks_per_station
    held = Counter(station for task, station in judged.stations.items() if task in line.task_index) if most else {}
    for station, count in held.items():
        if most and count > most:
            message = f"Station {station} holds {count} tasks; the limit is {most}."
            yield error(message, line.setting_place("Max tasks per station"))


def _add_rows(rows: Rows) -> None:
    line, most = rows.instance.line, rows.instance.max_tasks
    reason = error(f"A station holds at most {most} tasks.", line.setting_place("Max tasks per station"))
    for held in (held for held in rows.holds if len(held) > most):
        rows.model.at_most(dict.fromkeys(held.values(), 1), most, reason)


CONSTRAINT = Constraint(
    "Max tasks per station",
    lambda line: line.max_tasks_per_station,
    columns=(OwnColumn("settings", "Stations", Column("Max tasks per station", "count", "Blank: no limit.")),),
    faults=_faults,
    is_about_placement=True,
    add_rows=_add_rows,
)
