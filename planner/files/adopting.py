"""A plan becomes today's line: its tasks' stations, the stations that it opens, its crews and its people."""

import math
from collections.abc import Mapping
from dataclasses import replace

from planner.evaluation.moves import whole_configuration
from planner.evaluation.station_order import merged, used_stations
from planner.files import cells
from planner.files.edits import with_all_columns, with_blank_rows, with_cells, with_current_stations, without_blanks
from planner.files.grid import Cell
from planner.files.parsing import with_setting
from planner.files.tables import Table, Tables
from planner.model import Line, Plan, Settings, StationPlan

_MOST_OPERATORS = "Max operators per station"


def with_plan_as_today(tables: Tables, line: Line, settings: Settings, plan: Plan) -> Tables:
    """A station that the plan closes keeps its row, since other sheets may name it."""
    stations, used = whole_configuration(plan), used_stations(plan)
    tables = dict(with_current_stations(tables, stations))
    after = replace(line, tasks=tuple(replace(task, current_station=stations.get(task.id, "")) for task in line.tasks))
    order = merged(line.known_stations, used)
    planned = {at.station: at for layout in plan.products.values() for at in layout if at.station in used}
    staffed = planned if settings.traits.counts_operators else {}
    columns = {"Operators": _crews(line, staffed), "Current operator": _seats(after, order, staffed)}
    # Without a Stations sheet the order is told from the names, which will often do.
    is_in_order = [name for name in after.known_stations if name in used] == [name for name in order if name in used]
    if not is_in_order or any(columns.values()):
        table = _with_rows(with_all_columns(tables["Stations"]), order)
        for header, values in columns.items():
            table = _with_values(table, header, values)
        tables["Stations"] = without_blanks(table, tables["Stations"])
    largest = max((at.operators for at in staffed.values()), default=1)
    if largest > (line.max_operators_per_station or 1) and _MOST_OPERATORS not in tables["Line"].own:
        tables["Line"] = with_setting(tables["Line"], _MOST_OPERATORS, largest, replaces=True)
    return tables


def _crews(line: Line, staffed: Mapping[str, StationPlan]) -> dict[str, Cell]:
    """Only those that change, so that a stated half operator stays."""
    has_crews = (line.max_operators_per_station or 1) > 1 or any(at.operators > 1 for at in staffed.values())
    are_stated = any(station.operators is not None for station in line.stations)
    return {
        name: at.operators
        for name, at in staffed.items()
        if (has_crews and at.operators != math.ceil(line.station(name).operators or 1))
        or (are_stated and name not in line.known_stations)
    }


def _seats(line: Line, order: list[str], staffed: Mapping[str, StationPlan]) -> dict[str, Cell]:
    seats = {at.operator: name for name, at in staffed.items() if at.operator}
    if not seats or seats == line.seats:
        return {}
    return dict[str, Cell].fromkeys(order) | {station: person for person, station in seats.items()}


def _with_rows(table: Table, order: list[str]) -> Table:
    row, column = 0, table.column("Station") or 0
    names = list(map(cells.text, table.cells("Station")))
    for name in order:
        if name not in names:
            names.insert(row, name)
            table = with_cells(with_blank_rows(table, row, 1), {(row, column): name})
        row = names.index(name) + 1
    return table


def _with_values(table: Table, header: str, values: Mapping[str, Cell]) -> Table:
    """A column of that name that is the user's own is left alone."""
    column, names = table.column(header), map(cells.text, table.cells("Station"))
    if column is None:
        return table
    wanted = {row: values[name] for row, name in enumerate(names) if name in values}
    changed = {row: value for row, value in wanted.items() if cells.text(table.rows[row][column]) != cells.text(value)}
    return with_cells(table, {(row, column): value for row, value in changed.items()})
