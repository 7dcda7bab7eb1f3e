"""Finds the references in a formula's text, and rewrites them.

openpyxl's tokenizer does not do this job: it gives cells, names and table columns alike as one unparsed operand.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from planner.files.grid import Spot, column_letter, spot_of

LAST_ROW, LAST_COLUMN = 1_048_575, 16_383
BROKEN = "#REF!"
# Up to XFD and 1048576. Beyond those, YTD2025 and A2000000 are names.
_COLUMN = r"\$?(?i:[A-W][A-Z]{2}|X[A-E][A-Z]|XF[A-D]|[A-Z]{1,2})"
_ROW = r"\$?(?:104857[0-6]|10485[0-6]\d|1048[0-4]\d\d|104[0-7]\d{3}|10[0-3]\d{4}|[1-9]\d{0,5})"
_CELL = _COLUMN + _ROW
_CORNER = re.compile(r"(\$?)([A-Z]*)(\$?)(\d*)")
_BRACKETED = r"(?:[^\[\]']|'.)"
TOKEN = re.compile(
    rf"""(?P<text>"(?:[^"]|"")*")
    | (?:(?P<sheet>'(?:[^']|'')+'|(?:\[\d+\])?[\w.]+(?::[\w.]+)?|\[\d+\])!)?
      (?: (?P<area>{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(\[!\\?])
        | (?P<error>\#N/A|\#[A-Z/0_]+[!?]?)
        | (?P<function>[\w.]+)\(
        | (?P<table>[\w.\\]*)\[(?P<parts>(?:{_BRACKETED}|\[{_BRACKETED}*\])*)\]
        | (?P<number>(?:\d+\.?\d*|\.\d+)(?:[Ee][+-]?\d+)?)
        | (?P<name>(?:[^\W\d]|\\)[\w.\\?]*) )""",
    re.VERBOSE,
)


class Area(NamedTuple):
    """Rows and columns count from 0. `fixed` says which of the four have a $, and `whole` that it is A:B or 1:2."""

    top: int
    left: int
    bottom: int
    right: int
    fixed: tuple[bool, bool, bool, bool] = (True, True, True, True)
    whole: str = ""
    is_range: bool = True

    @classmethod
    def parse(cls, text: str) -> "Area":
        corners = [_CORNER.fullmatch(part) for part in text.upper().split(":")]
        if not (corners[0] and corners[-1]):
            raise ValueError(text)
        (_, left, _, top), (_, right, _, bottom) = corners[0].groups(), corners[-1].groups()
        start, end = spot_of(f"{left or 'A'}{top or 1}"), spot_of(f"{right or 'XFD'}{bottom or LAST_ROW + 1}")
        rows = [bool(corner[3] or (corner[1] and not corner[2])) for corner in (corners[0], corners[-1])]
        fixed = (rows[0], bool(corners[0][1]), rows[1], bool(corners[-1][1]))
        whole = "" if top and left else ("rows", "columns")[bool(left)]
        return cls(*start, *end, fixed, whole, len(corners) > 1)

    def __str__(self) -> str:
        def corner(row: int, column: int, fixed_row: bool, fixed_column: bool) -> str:
            letters = "" if self.whole == "rows" else "$" * fixed_column + column_letter(column)
            return letters + ("" if self.whole == "columns" else "$" * fixed_row + str(row + 1))

        start = corner(self.top, self.left, *self.fixed[:2])
        return f"{start}:{corner(self.bottom, self.right, *self.fixed[2:])}" if self.is_range else start

    @property
    def size(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    def spots(self) -> list[Spot]:
        return [
            (row, column) for row in range(self.top, self.bottom + 1) for column in range(self.left, self.right + 1)
        ]

    def holds(self, spot: Spot) -> bool:
        return self.top <= spot[0] <= self.bottom and self.left <= spot[1] <= self.right

    def copied(self, down: int, across: int) -> "Area | None":
        """As it reads in a formula that was copied so far."""
        steps = (down * (self.whole != "columns"), across * (self.whole != "rows")) * 2
        top, left, bottom, right = (at + step * (not fixed) for at, step, fixed in zip(self[:4], steps, self.fixed))
        return self._replace(top=top, left=left, bottom=bottom, right=right) if min(top, left) >= 0 else None


def sheet_named(written: str | None) -> str | None:
    return written[1:-1].replace("''", "'") if written and written[0] == "'" else written


def quoted(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'"


def with_areas(formula: str, change: Callable[[str | None, Area], Area | None]) -> str:
    """`change` gets each area with the sheet that it names, if any. None breaks the reference."""

    def rewrite(token: re.Match[str]) -> str:
        if not token["area"]:
            return token[0]
        area = Area.parse(token["area"])
        changed = change(sheet_named(token["sheet"]), area)
        if changed == area:
            return token[0]
        return token[0][: token.start("area") - token.start()] + (BROKEN if changed is None else str(changed))

    return TOKEN.sub(rewrite, formula)


def copied(formula: str, origin: Spot, target: Spot) -> str:
    if origin == target:
        return formula
    return with_areas(formula, lambda _, area: area.copied(target[0] - origin[0], target[1] - origin[1]))


def table_parts(parts: str) -> list[str]:
    """What stands in the brackets of `Table[...]`: column names, and words such as #Totals."""
    found = re.findall(rf"\[({_BRACKETED}*)\]", parts) or [parts.removeprefix("@")]
    return [*(["#This Row"] if parts.startswith("@") else []), *filter(None, found)]


def column_in(part: str) -> str:
    return re.sub(r"'(.)", r"\1", part).strip().casefold()


def as_table_part(column: str) -> str:
    return re.sub(r"([\[\]#'])", r"'\1", column)
