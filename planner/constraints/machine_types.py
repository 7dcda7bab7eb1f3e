"""A station uses at most so many types of machine."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from planner.constraints.base import Constraint, Judged, OwnColumn, Rows
from planner.model import Line, Problem
from planner.model.columns import Column
from planner.model.numbers import listed
from planner.model.problems import error

SETTING = "Max machine types per station"


def types_by_station(line: Line, stations: Mapping[str, str]) -> dict[str, list[str]]:
    """From task -> station."""
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for task, machine in line.machine_of.items():
        if task in stations:
            found[stations[task]][machine] = None
    return {station: list(machines) for station, machines in found.items()}


def _faults(judged: Judged) -> Iterator[Problem]:
    line, most = judged.line, judged.line.max_machine_types_per_station
    for station, types in types_by_station(line, judged.stations).items() if most else ():
        if most and len(types) > most:
            message = f"Station {station} needs {len(types)} types of machine ({listed(types)}); the limit is {most}."
            yield error(message, line.setting_place(SETTING))


def add_types(rows: Rows) -> list[list[int]]:
    """For each station, a variable for each type of machine that it may need; held to the limit."""
    line, model, found = rows.instance.line, rows.model, []
    most = line.max_machine_types_per_station
    reason = error(f"A station has at most {most} types of machine.", line.setting_place(SETTING))
    for station, held in enumerate(rows.holds):
        needs: dict[str, int] = {}
        for task, variable in held.items():
            if machine := line.machine_of.get(rows.instance.tasks[task]):
                if machine not in needs:
                    needs[machine] = model.boolean(f"{machine} at {station}")
                model.at_most({variable: 1, needs[machine]: -1}, 0)
        if most and len(needs) > most:
            model.at_most(dict.fromkeys(needs.values(), 1), most, reason)
        found.append(list(needs.values()))
    return found


CONSTRAINT = Constraint(
    SETTING,
    lambda line: line.max_machine_types_per_station and line.machine_of,
    columns=(
        OwnColumn("settings", "Max operators per station", Column(SETTING, "count", "Blank: no limit.", since=2)),
        OwnColumn(
            "Tasks", "Allowed stations", Column("Machine", "name", "Its type of machine. Blank: hand work.", since=2)
        ),
    ),
    faults=_faults,
    is_about_placement=True,
)
