"""A task goes only to its allowed stations, and a pinned task only to its pin."""

from collections.abc import Iterator

from planner.constraints.base import Constraint, Judged, OwnColumn
from planner.model import Line, Problem, Settings
from planner.model.columns import Column
from planner.model.numbers import listed
from planner.model.problems import error


def allowed_stations(line: Line, settings: Settings, product: str) -> dict[str, set[str]]:
    """For the tasks that are restricted, where they may go. Searches get it through the work table."""
    allowed = {task.id: set(task.allowed_stations) for task in line.tasks if task.allowed_stations}
    for pin in settings.pins:
        if pin.task in line.task_index and (pin.product in ("", product) or settings.traits.one_configuration):
            allowed[pin.task] = allowed.get(pin.task, {pin.station}) & {pin.station}
    return allowed


def _faults(judged: Judged) -> Iterator[Problem]:
    line, stations = judged.line, judged.stations
    for task, allowed in allowed_stations(line, judged.settings, judged.product).items():
        if task in stations and stations[task] not in allowed:
            message = f"{task} is at station {stations[task]} but may only go to {listed(sorted(allowed)) or 'none'}."
            yield error(message, line.task_place(task, "Allowed stations"), (task,))


CONSTRAINT = Constraint(
    "Allowed stations",
    lambda line: any(task.allowed_stations for task in line.tasks),
    columns=(
        OwnColumn("Tasks", "Current station", Column("Allowed stations", "list", "Blank: any station.", "Stations")),
    ),
    faults=_faults,
    is_about_placement=True,
)
