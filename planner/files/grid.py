"""A sheet as it stands in the file: rows of raw cells."""

import datetime as dt
from dataclasses import dataclass, field, replace
from functools import cache

from planner.model import Place

# Of one cell in Excel.
MOST_CHARACTERS = 32_767
ERROR_VALUES = frozenset(["#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#N/A"])
# Day 0 of Excel's two systems of dates.
EPOCH_1900, EPOCH_1904 = dt.datetime(1899, 12, 30), dt.datetime(1904, 1, 1)


@dataclass(frozen=True)
class Unreadable:
    """An error value, or a formula that was never calculated. Neither may pass for a blank."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Formula:
    """A formula as it reads at `cell`, with its last result."""

    text: str
    cell: str
    value: "Cell"

    def __str__(self) -> str:
        return "" if self.value is None else str(self.value)


@dataclass(frozen=True)
class Picture:
    data: bytes = field(repr=False)

    def __str__(self) -> str:
        return "(picture)"


class HoursMinutes(dt.timedelta):
    """A clock cell shown as h:mm, which is what Excel makes of 1:15 typed for minutes and seconds."""


Cell = str | int | float | bool | dt.date | dt.timedelta | Unreadable | Formula | Picture | None
Spot = tuple[int, int]


@cache
def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def cell_name(row: int, column: int) -> str:
    return f"{column_letter(column)}{row + 1}"


def spot_of(name: str) -> Spot:
    letters = name.rstrip("0123456789")
    return int(name[len(letters) :]) - 1, _column_of(letters)


@cache
def _column_of(letters: str) -> int:
    column = 0
    for letter in letters:
        column = column * 26 + ord(letter) - 64
    return column - 1


@dataclass(frozen=True)
class ExcelTable:
    """A range formatted as a table, whose columns formulas can name."""

    name: str
    area: str
    columns: tuple[str, ...]
    header_rows: int
    total_rows: int


@dataclass(eq=False)
class Sheet:
    name: str
    rows: list[list[Cell]]
    hidden: bool = False
    # First and last cell of each merged range.
    merged: list[tuple[Spot, Spot]] = field(default_factory=list)
    formulas: dict[Spot, Formula] = field(default_factory=dict)
    pictures: dict[Spot, Picture] = field(default_factory=dict)
    # Set for text files, where a separator says something about the decimal mark.
    separator: str = ""
    turned: bool = False
    # For formulas: the range that an array formula fills, whether a cell shows a date or a time, and the defined
    # names that hold on this sheet, in lower case.
    arrays: dict[Spot, str] = field(default_factory=dict)
    number_kinds: dict[Spot, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    tables: list[ExcelTable] = field(default_factory=list)
    comments: dict[Spot, str] = field(default_factory=dict)
    has_shapes: bool = False
    has_charts: bool = False
    epoch: dt.datetime = EPOCH_1900
    # The numbers behind the cells that show a date or a time.
    serials: dict[Spot, float] = field(default_factory=dict)
    # The formulas for which the file had no result.
    calculated_here: set[Spot] = field(default_factory=set)
    hidden_rows: frozenset[int] = frozenset()
    # The ranges of the filters that hide rows.
    filters: tuple[str, ...] = ()
    # The workbook cuts every result to the digits that its cell shows.
    is_precise_as_shown: bool = False

    def at(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row]) else None

    def filled(self, row: int) -> list[int]:
        cells = self.rows[row] if 0 <= row < len(self.rows) else []
        return [column for column, cell in enumerate(cells) if cell is not None]

    def place(self, row: int, column: int) -> Place:
        return Place(self.name, cell_name(column, row) if self.turned else cell_name(row, column))

    def put(self, row: int, column: int, cell: Cell) -> None:
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        self.rows[row] += [None] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = cell

    def put_result(self, spot: Spot, result: Cell) -> None:
        self.put(*spot, result)
        self.calculated_here.add(spot)
        self.formulas[spot] = replace(self.formulas[spot], value=result)

    def merged_values(self) -> dict[Spot, Cell]:
        """What each cell of a merged range shows."""
        return {
            (row, column): self.at(top, left)
            for (top, left), (bottom, right) in self.merged
            for row in range(top, min(bottom + 1, len(self.rows)))
            for column in range(left, min(right + 1, left + 256))
        }

    def pictures_by_row(self) -> dict[int, Picture]:
        return {row: picture for (row, _), picture in sorted(self.pictures.items(), reverse=True)}

    def transposed(self) -> "Sheet":
        width = max(map(len, self.rows), default=0)
        rows = [[self.at(row, column) for row in range(len(self.rows))] for column in range(width)]
        return Sheet(self.name, rows, self.hidden, separator=self.separator, turned=not self.turned)
