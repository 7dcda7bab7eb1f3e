"""Cells as Excel puts them on the clipboard and takes them from it."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_FORMULA_START = re.compile(r"[=+@]|-(?![\d.,]*$)")


def as_excel_text(rows: Iterable[Sequence[str]]) -> str:
    """Text that Excel would run as a formula gets its leading apostrophe."""
    text = io.StringIO()
    guarded = ([f"'{cell}" if _FORMULA_START.match(cell) else cell for cell in row] for row in rows)
    csv.writer(text, csv.excel_tab).writerows(guarded)
    return text.getvalue()


def from_excel_text(text: str) -> list[list[str]]:
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), csv.excel_tab, strict=True))
    except csv.Error:
        # Excel leaves a quote alone unless the cell also has a line break or a tab.
        rows = [line.split("\t") for line in text.splitlines()]
    return [[cell[1:] if cell[:1] == "'" and _FORMULA_START.match(cell[1:]) else cell for cell in row] for row in rows]
