"""Rows in a task table that are not tasks."""

import contextlib
import math
import re
from collections.abc import Sequence

from planner.files import cells
from planner.files.grid import Cell, Sheet
from planner.files.vocabulary import TIME, TOTAL, UNITS, words


def is_total_label(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 60 and bool(TOTAL.search(words(cell)))


def is_plain_total_label(cell: Cell) -> bool:
    """ "Total" or "Total time (s)", as opposed to a task such as "Total leak test"."""
    rest = TIME.sub("", TOTAL.sub("", words(cells.text(cell)))).split()
    return is_total_label(cell) and all(
        word in UNITS or word.isdigit() or word in ("station", "work", "line") for word in rest
    )


def is_placeholder(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(
        re.fullmatch(r"<\s*[^\W\d][^<>]{2,}>|\[[^\W\d]+ [^\[\]]*\]|[.…?_\-–— ]+", cell.strip())
    )


def amount(cell: Cell) -> float | None:
    if type(cell) is float and 0 <= cell < cells.LARGEST_NUMBER:
        return cell
    with contextlib.suppress(cells.CellError):
        seconds = cells.stated_seconds(cell, "", ".,")
        return cells.number(cell, ".,") if seconds is None else float(seconds)
    return None


def sums_rows_above(sheet: Sheet, rows: Sequence[int], row: int, column: int) -> bool:
    """Whether the cell is the sum of all these rows, or of the last two or more of them."""
    total, running = amount(sheet.at(row, column)), 0.0
    for count, above in enumerate(reversed(rows) if total else (), 1):
        running += amount(sheet.at(above, column)) or 0
        if (count > 1 or len(rows) == 1) and math.isclose(running, total or 0, rel_tol=2e-3):
            return True
        if running > (total or 0) * 1.01:
            break
    return False
