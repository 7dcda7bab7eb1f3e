"""The tables become a line, with every problem found on the way."""

import contextlib
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from planner.files import cells, schema
from planner.files.cells import CellError
from planner.files.names import Names
from planner.files.records import FAULTY, RecordReader, Records, line_unit, unit_for
from planner.files.tables import Table, Tables, setting_cell
from planner.files.vocabulary import unit_in
from planner.model import Configuration, Line, Operator, Place, Problem, Product, Rule, Station, Task, TaskTime
from planner.model.checks import check_line
from planner.model.line import MOST_STATIONS
from planner.model.numbers import SECONDS_PER_UNIT
from planner.model.problems import error, warning


class Parsed(NamedTuple):
    line: Line
    tables: dict[str, Table]
    problems: list[Problem]


def parse(given: Tables) -> Parsed:
    tables = {name: given.get(name) or Table.blank(name) for name in schema.TABLES}
    problems: list[Problem] = []
    unit = _time_unit(tables, problems)
    reader = RecordReader(_names(tables), Fraction(SECONDS_PER_UNIT[unit or "s"]), problems)
    tables["Line"], settings, setting_rows = _settings(tables["Line"], reader, unit)
    read = {name: reader.read(table) for name, table in tables.items() if name != "Line" and not table.is_matrix}
    tables |= {name: records.table for name, records in read.items()}
    if tables["Adjustments"].is_matrix:
        tables["Adjustments"], matrix = reader.read_matrix(tables["Adjustments"])
        adjustments = {"": matrix} if matrix else {}
        return_times = {}
    else:
        _check_adjustment_names(read["Adjustments"], reader)
        adjustments = _between_tasks(read["Adjustments"], "Time", problems)
        return_times = _between_tasks(read["Adjustments"], "Return time", problems)
    line = Line(
        tasks=_tasks(read["Tasks"]),
        products=tuple(Product(**_fields("Products", values)) for values in read["Products"].values),
        stations=tuple(Station(**_fields("Stations", values)) for values in read["Stations"].values),
        times=tuple(TaskTime(**_fields("Times", values)) for values in read["Times"].values),
        adjustments=adjustments,
        return_times=return_times,
        rules=tuple(Rule(**_fields("Rules", values)) for values in read["Rules"].values),
        configurations=tuple(
            Configuration(**_fields("Configurations", values)) for values in read["Configurations"].values
        ),
        module_times=_times_by(read["Module times"], ("Module", "Station"), problems),
        handling=_times_by(read["Handling"], ("From", "To"), problems),
        operators=tuple(Operator(**_fields("Operators", values)) for values in read["Operators"].values),
        locator=_Locator(tables, {name: records.rows for name, records in read.items()}, setting_rows),
        **settings,
    )
    # A cell that could not be read is reported once, not again as missing.
    faulty = {problem.place for problem in problems if problem.severity == "error"}
    problems += [problem for problem in check_line(line) if problem.place not in faulty]
    return Parsed(line, tables | {name: table for name, table in given.items() if table.placement}, problems)


class _Locator:
    def __init__(self, tables: Tables, rows: dict[str, list[int]], setting_rows: dict[str, int]) -> None:
        self._tables, self._rows, self._setting_rows = tables, rows, setting_rows

    def __call__(self, name: str, record: int | str, header: str) -> Place:
        table = self._tables[name]
        row = (
            self._setting_rows.get(record, -1)
            if isinstance(record, str)
            else self._rows[name][record]
            if record >= 0
            else -1
        )
        column = table.column(header)
        if row < 0:
            return Place(table.place(-1, 0).sheet, None, (name, -1, column or 0))
        return table.place(row, table.column(schema.TABLES[name][0].header) or 0 if column is None else column)


def _names(tables: Tables) -> dict[str, Names]:
    names = {
        name: Names(map(cells.text, tables[name].cells(columns[0].header)))
        for name, columns in schema.TABLES.items()
        if columns[0].kind == "key"
    }
    return names | {"Modules": Names(map(cells.text, tables["Module times"].cells("Module")))}


def _time_unit(tables: Tables, problems: list[Problem]) -> str | None:
    """As stated on the Line sheet, else in a time's header, else by the time cells themselves."""
    for name, value in zip(tables["Line"].cells("Setting"), tables["Line"].cells("Value")):
        heading = schema.heading("settings", cells.text(name))
        if heading and heading.column.kind == "unit" and value is not None:
            with contextlib.suppress(CellError):
                return line_unit(value)
    columns = [
        (table, column, heading)
        for table in (tables["Tasks"], tables["Times"])
        for column, heading in enumerate(table.headings)
        if heading and heading.column.kind == "time"
    ]
    if stated := next((heading.unit for _, _, heading in columns if heading.unit), None):
        return unit_for(stated)
    units: dict[Fraction | None, Place] = {}
    for table, column, _ in columns:
        for row, written in enumerate(table.rows):
            cell = cells.shown(written[column])
            with contextlib.suppress(CellError):
                if cells.stated_seconds(cell) is not None:
                    units.setdefault(unit_in(cells.text(cell)) or Fraction(1), table.place(row, column))
                elif None not in units and cells.is_quantity(cell) and cells.number(cell, "."):
                    units[None] = table.place(row, column)
    bare = units.pop(None, None)
    unit = unit_for(min(filter(None, units))) if units else None
    if bare and unit:
        message = 'Some times name their unit and this one does not. Put the unit in the header, such as "Time (s)".'
        problems.append(error(message, bare))
    return unit


def _settings(table: Table, reader: RecordReader, unit: str | None) -> tuple[Table, dict[str, Any], dict[str, int]]:
    name_column, value_column = table.column("Setting"), table.column("Value")
    values: dict[str, Any] = {}
    rows, tidied = {}, [list(row) for row in table.rows]
    assert name_column is not None and value_column is not None
    for row, written in enumerate(tidied):
        label, cell = cells.text(written[name_column]), cells.shown(written[value_column])
        heading = schema.heading("settings", label)
        if heading and heading.canonical in table.own:
            continue
        if heading is None:
            if label and cell is not None:
                reader.problems.append(
                    warning(f'"{label}" is not a setting that Linewright knows.', table.place(row, name_column))
                )
            continue
        rows[heading.canonical], field = row, heading.column.field
        try:
            value = None if cell is None else reader.parser(heading, label, [cell], table.decimal_mark)(cell, "")[0]
            if heading.column.kind == "time" and not unit and (heading.unit or cells.stated_seconds(cell) is not None):
                message = (
                    f"{heading.canonical} was read in seconds, but the task times have no unit. Give the Time unit."
                )
                reader.problems.append(warning(message, table.place(row, value_column)))
            if field == "station_count" and (value or 0) > MOST_STATIONS:
                raise CellError(f"A line can have at most {MOST_STATIONS:,} stations.")
            if value is not None and values.setdefault(field, value) != value:
                raise CellError(f"{heading.canonical} is given twice, with different values.")
            written[name_column], written[value_column] = heading.canonical, setting_cell(heading.column, value)
        except CellError as fault:
            reader.problems.append(error(str(fault), table.place(row, value_column)))
    for about_file in ("format_version", "own_names"):
        values.pop(about_file, None)
    table = replace(table, rows=tuple(map(tuple, tidied)))
    # The unit may have come from headers that are now tidied away.
    return (
        (with_setting(table, "Time unit", unit) if unit and "time_unit" not in values else table),
        values | {"time_unit": unit},
        rows,
    )


def with_setting(table: Table, name: str, value: str | float, replaces: bool = False) -> Table:
    """The Line table with a setting filled in. A value that it has already stays, unless this `replaces` it."""
    headings = [schema.heading("settings", cells.text(label)) for label in table.cells("Setting")]
    row = next((row for row, heading in enumerate(headings) if heading and heading.canonical == name), len(headings))
    written: list[cells.Cell] = list(table.rows[row]) if row < len(headings) else [None] * len(table.headers)
    name_column, value_column = table.column("Setting") or 0, table.column("Value") or 0
    if written[value_column] == value or (written[value_column] is not None and not replaces):
        return table
    written[name_column], written[value_column] = written[name_column] or name, value
    origin, count = table.origin, len(headings)
    rows = (*table.rows[:row], tuple(written), *table.rows[row + 1 :])
    return replace(table, rows=rows, origin=lambda r, c: origin(r, c) if origin and r < count else None)


def _fields(table: str, values: dict[str, Any]) -> dict[str, Any]:
    return {
        item.field: values[item.header]
        for item in schema.TABLES[table]
        if values.get(item.header, FAULTY) is not FAULTY
    }


def _tasks(records: Records) -> tuple[Task, ...]:
    own = [heading for heading in records.table.headings if heading and heading.product]
    tasks = []
    for values in records.values:
        times, predecessors = {}, {}
        for heading in own:
            value = values.get(heading.canonical)
            if heading.column.header == "Time":
                times[heading.product] = 0 if value is FAULTY else value
            else:
                predecessors[heading.product] = () if value in (None, FAULTY) else value
        tasks.append(Task(**_fields("Tasks", values), product_times=times, product_predecessors=predecessors))
    return tuple(tasks)


def _times_by(
    records: Records, key: tuple[str, ...], problems: list[Problem], column: str = "Time"
) -> dict[Any, float]:
    times: dict[Any, float] = {}
    for row, values in zip(records.rows, records.values):
        names, time = tuple(values.get(header, "") for header in key), values.get(column, FAULTY)
        if FAULTY not in (*names, time) and times.setdefault(names, time) != time:
            message = f"{' and '.join(filter(None, names))} already have another {column.lower()} further up."
            problems.append(error(message, records.table.place(row, records.table.column(column) or 0)))
    return times


def _check_adjustment_names(records: Records, reader: RecordReader) -> None:
    for row, values in zip(records.rows, records.values):
        for header, sheet in (("From", "Tasks"), ("To", "Tasks"), ("Station", "Stations")):
            name, known = values.get(header), reader.names[sheet].order
            if known and isinstance(name, str) and name not in known:
                place = records.table.place(row, records.table.column(header) or 0)
                reader.problems.append(error(f'"{name}" is not a {sheet[:-1].lower()} of this line.', place))


def _between_tasks(records: Records, column: str, problems: list[Problem]) -> dict[str, dict[str, dict[str, float]]]:
    adjustments: dict[str, dict[str, dict[str, float]]] = {}
    for (station, first, then), time in _times_by(records, ("Station", "From", "To"), problems, column).items():
        adjustments.setdefault(station, {}).setdefault(first, {})[then] = time
    return adjustments
