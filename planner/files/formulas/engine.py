"""Works single formulas out with formualizer. It is given cells, never the file, so it can reach nothing else."""

import datetime as dt
import math
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from planner.files.grid import Cell, HoursMinutes, Spot, Unreadable

_EPOCH = dt.datetime(1899, 12, 30)
_ERRORS = {"Div": "#DIV/0!", "Na": "#N/A", "Num": "#NUM!", "Ref": "#REF!", "Value": "#VALUE!", "Null": "#NULL!"}


class NotComputable(Exception):
    pass


def serial(cell: Cell) -> Cell:
    """Excel counts dates and clock times in days."""
    if isinstance(cell, dt.date):
        cell = (cell if isinstance(cell, dt.datetime) else dt.datetime.combine(cell, dt.time())) - _EPOCH
    return cell / dt.timedelta(days=1) if isinstance(cell, dt.timedelta) else cell


def as_shown(value: Cell, kind: str) -> Cell:
    """A result as a cell of this kind of number format holds it."""
    if not kind or isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > 1e6:
        return value
    span = dt.timedelta(seconds=round(value * 86_400, 3))
    if kind == "date":
        return _EPOCH + span
    is_minutes = kind == "hours and minutes" and span and not span.total_seconds() % 60
    return HoursMinutes(seconds=span.total_seconds()) if is_minutes else span


def _new_book() -> Any:
    import formualizer

    book = formualizer.Workbook()
    book.set_changelog_enabled(False)
    book.set_temporal_egress("serial")
    return book


@cache
def knows(function: str) -> bool:
    book = _new_book()
    book.add_sheet("S")
    try:
        book.set_formula("S", 1, 1, f"={function}()")
        answer = book.evaluate_cell("S", 1, 1)
    except Exception:
        return False
    return not (isinstance(answer, dict) and answer.get("kind") == "Name")


class Engine:
    """`cells_of` gives a sheet's values, and is asked when a formula first reads that sheet."""

    def __init__(self, cells_of: Callable[[str], Iterable[tuple[Spot, Cell]]]) -> None:
        self._book, self._cells_of = _new_book(), cells_of
        self._loaded: set[str] = set()

    def load(self, sheet: str) -> None:
        if sheet not in self._loaded:
            self._loaded.add(sheet)
            self._book.add_sheet(sheet)
            for spot, cell in self._cells_of(sheet):
                self.put(sheet, spot, cell)

    def put(self, sheet: str, spot: Spot, cell: Cell) -> None:
        row, column, value = spot[0] + 1, spot[1] + 1, serial(cell)
        if isinstance(value, Unreadable):
            self._book.set_formula(sheet, row, column, f"={value.text if value.text in _ERRORS.values() else '#N/A'}")
            self._book.evaluate_cell(sheet, row, column)
        else:
            self._book.set_value(sheet, row, column, value if isinstance(value, str | int | float) else None)

    def value_of(self, formula: str, sheet: str, spot: Spot) -> Cell:
        """Raises NotComputable, also for a result of several cells."""
        book, row, column = self._book, spot[0] + 1, spot[1] + 1

        def neighbours() -> tuple[bool, bool]:
            return book.get_value(sheet, row + 1, column) is None, book.get_value(sheet, row, column + 1) is None

        try:
            before = neighbours()
            book.set_formula(sheet, row, column, formula)
            value = book.evaluate_cell(sheet, row, column)
        except Exception as failure:
            raise NotComputable from failure
        # Where a function gets a range in place of a value, Excel picks one cell of it, and this library gives up.
        if (
            isinstance(value, dict)
            and value.get("kind") in _ERRORS
            and not (value["kind"] == "Value" and ":" in formula)
        ):
            return Unreadable(_ERRORS[value["kind"]])
        is_plain = isinstance(value, str | int | None) or (isinstance(value, float) and math.isfinite(value))
        if not is_plain or (":" in formula and neighbours() != before):
            raise NotComputable
        return 0.0 if value is None else value
