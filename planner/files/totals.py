"""What shows a row to be a total, in a workbook of Linewright's as in a plant's own."""

import contextlib
import math
from collections.abc import Sequence

from planner.files import cells
from planner.files.grid import Cell, Sheet
from planner.files.vocabulary import TIME, TOTAL, UNITS, words

# Totals are often added up from figures that are shown rounded.
SUM_TOLERANCE = 2e-3


def is_total_label(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 60 and bool(TOTAL.search(words(cell)))


def is_plain_total_label(cell: Cell) -> bool:
    """ "Total" or "Total time (s)", as opposed to a task such as "Total leak test"."""
    if not is_total_label(cell):
        return False
    rest = TIME.sub("", TOTAL.sub("", words(cells.text(cell)))).split()
    return all(word in UNITS or word.isdigit() or word in ("station", "work", "line") for word in rest)


def amount(cell: Cell) -> float | None:
    if type(cell) is float and 0 <= cell < cells.LARGEST_NUMBER:
        return cell
    with contextlib.suppress(cells.CellError):
        seconds = cells.stated_seconds(cell, "", ".,")
        return cells.number(cell, ".,") if seconds is None else float(seconds)
    return None


def is_sum(total: float, parts: float) -> bool:
    return bool(total) and math.isclose(total, parts, rel_tol=SUM_TOLERANCE)


def sums_rows(sheet: Sheet, rows: Sequence[int], row: int, column: int) -> bool:
    """Whether the cell is the sum of all these rows."""
    return is_sum(amount(sheet.at(row, column)) or 0, sum(amount(sheet.at(other, column)) or 0 for other in rows))
