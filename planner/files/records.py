"""Reads the cells of one table by the kind of each column, and tidies those that it understood."""

import datetime as dt
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from planner.files import cells, vocabulary
from planner.files.cells import CellError
from planner.files.grid import Cell, HoursMinutes
from planner.files.names import Names
from planner.files.schema import MATRIX_CORNER, NUMERIC_KINDS, Heading
from planner.files.tables import Table, to_cell
from planner.model import Problem
from planner.model.numbers import SECONDS_PER_UNIT
from planner.model.problems import error, warning

# A list or a time that was unreadable, as opposed to blank.
FAULTY = object()
# In .xls and .ods files a negative clock time arrives as a time late in the day.
_LATE = dt.timedelta(hours=23)
_CHOICE_SYNONYMS = {
    "mainline": "main",
    "prep": "preparation",
    "preparationarea": "preparation",
    "inclusion": "together",
    "exclusion": "apart",
    **dict.fromkeys(("va", "valueadded", "valueadd", "av", "wertschopfend", "增值"), "valueadding"),
    **dict.fromkeys(("nnva", "bva", "rnva", "snva", "enva", "bnva", "incidental", "required"), "necessary"),
    **dict.fromkeys(("nva", "nav", "nonvalueadded", "nonvalueadding", "muda", "verschwendung"), "waste"),
}


@dataclass
class Records:
    """`values` are keyed by canonical header and leave blanks out; `rows` gives each one's row in `table`."""

    table: Table
    values: list[dict[str, Any]]
    rows: list[int]


class RecordReader:
    def __init__(self, names: Mapping[str, Names], unit: Fraction, problems: list[Problem]) -> None:
        self.names, self.unit, self.problems = names, unit, problems

    def read(self, table: Table) -> Records:
        headings = self._headings(table)
        records: list[dict[str, Any]] = [{} for _ in table.rows]
        tidied = [list(row) for row in table.rows]
        for column, heading in headings.items():
            parse = self.parser(
                heading, table.headers[column], [cells.shown(row[column]) for row in table.rows], table.decimal_mark
            )
            key = heading.canonical
            for row, record in enumerate(records):
                cell = tidied[row][column] = cells.shown(tidied[row][column])
                if cell is None:
                    continue
                try:
                    value, caution = parse(cell, record.get("Task", ""))
                except CellError as fault:
                    self.problems.append(error(str(fault), table.place(row, column)))
                    record[key] = FAULTY
                    continue
                if caution:
                    self.problems.append(warning(caution, table.place(row, column)))
                if value not in (None, "", ()):
                    record[key] = value
                tidied[row][column] = to_cell(value)
        rows = [row for row, record in enumerate(records) if record and self._is_complete(table, row, record, headings)]
        headers = tuple(headings[c].canonical if c in headings else header for c, header in enumerate(table.headers))
        return Records(
            replace(table, headers=headers, rows=tuple(map(tuple, tidied))), [records[row] for row in rows], rows
        )

    def _headings(self, table: Table) -> dict[int, Heading]:
        """Key columns first, since lists are read knowing whose they are."""
        found: dict[str, tuple[int, Heading]] = {}
        for column, heading in enumerate(table.headings):
            if heading is None:
                continue
            heading = heading._replace(product=self.names["Products"].find(heading.product) or heading.product)
            if found.setdefault(heading.canonical, (column, heading))[0] != column:
                self.problems.append(
                    error(f'There are two columns "{heading.canonical}". Rename one.', table.place(-1, column))
                )
        return dict(sorted(found.values(), key=lambda item: item[1].column.kind != "key"))

    def _is_complete(self, table: Table, row: int, record: dict[str, Any], headings: dict[int, Heading]) -> bool:
        complete = True
        for column, heading in headings.items():
            if heading.column.required and record.get(heading.canonical, FAULTY) is FAULTY:
                if heading.column.kind == "time":
                    # A row with no time at all says nothing, and is passed over.
                    times = (item.canonical for item in headings.values() if item.column.kind == "time")
                    complete &= any(record.get(header, FAULTY) is not FAULTY for header in times)
                    continue
                complete = False
                if heading.canonical not in record:
                    self.problems.append(error(f'This row needs a "{heading.canonical}".', table.place(row, column)))
        return complete

    def parser(
        self, heading: Heading, header: str, column_cells: list[Cell], mark: str
    ) -> Callable[[Cell, str], tuple[Any, str]]:
        """A function from a cell and its row's task to the value and a warning."""
        column = heading.column
        names = self.names.get(column.names) or Names([])
        if column.kind == "list":
            with_commas = any(isinstance(cell, str) and re.search("[,;]", cell) for cell in column_cells)
            return lambda cell, owner: names.several(cell, owner if column.names == "Tasks" else "", with_commas)
        if column.kind in NUMERIC_KINDS:
            mark = cells.decimal_mark(column_cells) or mark
            return lambda cell, _: self._quantity(cell, heading, header, mark)
        simple: dict[str, Callable[[Cell], Any]] = {
            "key": cells.identifier,
            "name": lambda cell: _name(cell, names, column.required),
            "text": cells.text,
            "flag": cells.flag,
            "choice": lambda cell: choice_in(cell, column.choices),
            "unit": lambda cell: line_unit(cell),
        }
        return lambda cell, _: (simple[column.kind](cell), "")

    def _quantity(self, cell: Cell, heading: Heading, header: str, mark: str) -> tuple[float | None, str]:
        column = heading.column
        if isinstance(cell, str) and cells.is_nothing(cell):
            # A dash plainly means none, but "n/a" or NaN may as well mean not measured yet.
            is_doubtful = column.kind == "time" and any(map(str.isalpha, cell))
            meaning = "the product lacks this task" if heading.product else "there is no such time"
            return (
                None,
                f'"{cells.text(cell)}" was read as a blank: {meaning}. If it is not known yet, give a time.'
                if is_doubtful
                else "",
            )
        if column.kind == "time":
            value = cells.duration(cell, self.unit, header, mark, heading.unit)
        elif column.kind == "pace":
            value = cells.pace(cell, mark)
        elif column.kind == "peak":
            value = cells.peak(cell, mark)
        else:
            value = cells.share(cell, mark) if column.kind == "share" else cells.number(cell, mark)
        if column.kind in ("count", "places") and not isinstance(value, int):
            raise CellError(f"{column.header} must be a whole number, not {cells.text(cell)}.")
        if not value and (column.positive or column.kind == "count"):
            raise CellError(f"{column.header} must be more than 0. Leave it blank if it does not apply.")
        if (
            isinstance(cell, dt.timedelta)
            and column.header == "Time"
            and not isinstance(cell, HoursMinutes)
            and _LATE <= cell < dt.timedelta(days=1)
        ):
            raise CellError(f"{cell} is a time of day, or a clock time below zero. Give how long the task takes.")
        if isinstance(cell, HoursMinutes) and not vocabulary.says_hours_and_minutes(header):
            if cells.means_minutes_and_seconds(header):
                return (
                    value,
                    "Excel holds this time as hours and minutes; following the header, "
                    "it was read as minutes and seconds.",
                )
            return (
                value,
                "This time was read as hours and minutes, as Excel holds it. If it is minutes and seconds, "
                'add "(mm:ss)" to the header.',
            )
        return value, ""

    def read_matrix(self, table: Table) -> tuple[Table, dict[str, dict[str, float]]]:
        """A square of times between tasks, from in rows and to in columns."""
        tasks = self.names["Tasks"]
        targets = [tasks.find(header) for header in table.headers]
        for column, header in enumerate(table.headers[1:], 1):
            if (targets[column] is None and any(row[column] for row in table.rows)) or (
                targets[column] and targets[column] in targets[1:column]
            ):
                self.problems.append(
                    error(f'"{header}" is not a task of this line, or stands twice.', table.place(-1, column))
                )
        mark = cells.decimal_mark(cell for row in table.rows[:50] for cell in row[1:]) or table.decimal_mark
        known: dict[Cell, float] = {}
        times: dict[str, dict[str, float]] = {}
        for row, written in enumerate(table.rows):
            first = tasks.find(cells.text(written[0]))
            if first is None or first in times:
                if any(written[1:]):
                    self.problems.append(
                        error(
                            f'"{cells.text(written[0])}" is not a task of this line, or stands twice.',
                            table.place(row, 0),
                        )
                    )
                continue
            times[first] = found = {}
            for column, (then, cell) in enumerate(zip(targets, written)):
                if column and then and cell and then != first and (cell := cells.shown(cell)):
                    try:
                        if cell not in known:
                            known[cell] = 0 if cells.is_nothing(cell) else cells.duration(cell, self.unit, "", mark)
                        if known[cell]:
                            found[then] = known[cell]
                    except CellError as fault:
                        self.problems.append(error(str(fault), table.place(row, column)))
        headers = (MATRIX_CORNER, *(name or header for name, header in zip(targets[1:], table.headers[1:])))
        return replace(table, headers=headers), {first: row for first, row in times.items() if row}


def _name(cell: Cell, names: Names, required: bool) -> str:
    name = names.one(cell)
    means_all = cells.is_nothing(name) or name.lower() == "all"
    return "" if means_all and not required and name not in names.order else name


def choice_in(cell: Cell, choices: tuple[str, ...]) -> str:
    word = vocabulary.squeezed(cells.identifier(cell))
    for choice in choices:
        if _CHOICE_SYNONYMS.get(word, word) == vocabulary.squeezed(choice):
            return choice
    raise CellError(f'"{cells.text(cell)}" is not one of: {", ".join(choices)}.')


def unit_for(seconds: Fraction) -> str:
    """The line's unit for times given in any unit; TMU and the like become seconds, and days hours."""
    seconds = min(seconds, Fraction(SECONDS_PER_UNIT["h"]))
    return next((name for name, size in SECONDS_PER_UNIT.items() if size == seconds), "s")


def line_unit(cell: Cell) -> str:
    seconds = vocabulary.UNITS.get(vocabulary.words(cells.identifier(cell)))
    if seconds not in SECONDS_PER_UNIT.values():
        raise CellError(
            f'The time unit must be s, min or h, not "{cells.text(cell)}". Other units go in a header: "Time (TMU)".'
        )
    return unit_for(seconds or Fraction(1))
