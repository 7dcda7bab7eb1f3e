"""The values of a file's cells as they stand after its changes, and ranges of them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from planner.files.formulas.dates import serial
from planner.files.formulas.references import Area
from planner.files.formulas.shifts import Changes, SheetChange
from planner.files.formulas.values import Declined, Failure, Value, number_in, to_15_digits
from planner.files.grid import Cell, Sheet, Spot, Unreadable

# A sheet's name in lower case, and a spot on it.
Key = tuple[str, Spot]
# So many cells are read in about two seconds. What needs more, as thousands of running sums do, is left to Excel.
_MOST_CELLS_READ = 30_000_000
_MOST_INDEXES = 32


def is_uncalculated(cell: Cell) -> bool:
    return isinstance(cell, Unreadable) and cell.text.startswith("=")


def saved_value(sheet: Sheet, spot: Spot) -> Cell:
    """A formula that shows nothing gives an empty text, which is no blank to other formulas."""
    cell = sheet.serials.get(spot, serial(sheet.at(*spot), sheet.epoch))
    return "" if cell is None and spot in sheet.formulas else cell


class Waiting(Exception):
    """These formulas must be worked out first."""

    def __init__(self, keys: list[Key]) -> None:
        self.keys = keys


class Page:
    """One sheet, by column."""

    def __init__(self, sheet: Sheet, change: SheetChange) -> None:
        self.sheet, self.change, self.name = sheet, change, sheet.name.casefold()
        self._columns: dict[int, list[Value]] = {}
        # Column -> the sorted rows that wait to be worked out, and those that have no result.
        self._waiting: dict[int, list[int]] = defaultdict(list)
        self._unknown: dict[int, set[int]] = defaultdict(set)

    @cached_property
    def _old_columns(self) -> dict[int, int]:
        columns, width = self.change.columns, max(map(len, self.sheet.rows), default=0)
        return {columns.after_new(column): column for column in range(width) if not columns.is_deleted(column)}

    @cached_property
    def _new_rows(self) -> list[tuple[int, int]]:
        rows = self.change.rows
        filled = (row for row, cells in enumerate(self.sheet.rows) if cells and not rows.is_deleted(row))
        return [(row, rows.after_new(row)) for row in filled]

    @cached_property
    def height(self) -> int:
        return max([self.change.rows.after_new(len(self.sheet.rows)), *(row + 1 for row, _ in self.change.cells)])

    def _column(self, column: int) -> list[Value]:
        if column not in self._columns:
            self._columns[column] = [None] * self.height
            old, sheet = self._old_columns.get(column), self.sheet
            if old is not None:
                for row, new_row in self._new_rows:
                    self._put((new_row, column), saved_value(sheet, (row, old)))
            for spot in (spot for spot in self.change.cells if spot[1] == column):
                self._put(spot, self.change.cells[spot])
        return self._columns[column]

    def _put(self, spot: Spot, cell: Cell) -> None:
        row, column = spot
        value = serial(cell, self.sheet.epoch)
        if isinstance(value, float | str | bool | Unreadable):
            self._columns[column][row] = value
        else:
            self._columns[column][row] = float(value) if isinstance(value, int) else None
        if is_uncalculated(value):
            self._unknown[column].add(row)
        elif column in self._unknown:
            self._unknown[column].discard(row)

    def await_results(self, spots: Iterable[Spot]) -> None:
        for row, column in sorted(spots):
            self._waiting[column].append(row)

    def put_result(self, spot: Spot, result: Value) -> None:
        rows = self._waiting[spot[1]]
        del rows[bisect_left(rows, spot[0])]
        if spot[0] < len(self._column(spot[1])):
            self._put(spot, result)

    def read(self, column: int, top: int, count: int) -> list[Value]:
        values, bottom = self._column(column)[top : top + count], top + count - 1
        rows, unknown = self._waiting.get(column, []), self._unknown.get(column)
        if waiting := rows[bisect_left(rows, top) : bisect_right(rows, bottom)]:
            raise Waiting([(self.name, (row, column)) for row in waiting])
        if unknown and not unknown.isdisjoint(range(top, bottom + 1)):
            raise Declined
        return values + [None] * (count - len(values))

    @cached_property
    def hidden_rows(self) -> frozenset[int]:
        rows = self.change.rows
        return frozenset(rows.after_new(row) for row in self.sheet.hidden_rows if not rows.is_deleted(row))

    @cached_property
    def filters(self) -> list[Area]:
        return list(filter(None, (self.change.area(Area.parse(area)) for area in self.sheet.filters)))

    def spots_using(self, function: str) -> set[Spot]:
        found = (spot for spot, formula in self.sheet.formulas.items() if f"{function}(" in formula.text.upper())
        return {spot for spot in map(self.change.spot, found) if spot and spot not in self.change.cells}


class Book:
    def __init__(self, sheets: Mapping[str, Sheet], changes: Changes) -> None:
        self.pages = {name: Page(sheet, changes.get(name, SheetChange())) for name, sheet in sheets.items()}
        self._cells_left = _MOST_CELLS_READ
        # A range is read only once all its cells are final, so what is found in it stays true.
        self.positions = lru_cache(_MOST_INDEXES)(positions_in)
        self.has_numerals = lru_cache(_MOST_INDEXES)(_has_numerals)
        self.spots_using = lru_cache(_MOST_INDEXES)(Page.spots_using)

    @cached_property
    def height(self) -> int:
        return max(page.height for page in self.pages.values())

    def spend(self, cells: int) -> None:
        self._cells_left -= cells
        if self._cells_left < 0 and cells > 1:
            raise Declined


@dataclass(frozen=True)
class Block:
    """A range of cells."""

    book: Book
    page: Page
    area: Area

    @property
    def size(self) -> tuple[int, int]:
        return self.area.size

    @property
    def rows_read(self) -> int:
        """Blank rows far below all data are left out, alike for all ranges of one size."""
        return min(self.size[0], self.book.height)

    def values(self) -> list[Value]:
        """Column by column."""
        area, rows, values = self.area, self.rows_read, list[Value]()
        self.book.spend(rows * self.size[1])
        for column in range(area.left, area.right + 1):
            values += self.page.read(column, area.top, rows)
        return values

    def at(self, row: int, column: int) -> Value:
        return self.page.read(self.area.left + column, self.area.top + row, 1)[0]

    def part(self, row: int, column: int, size: tuple[int, int]) -> "Block":
        top, left = self.area.top + row, self.area.left + column
        return Block(self.book, self.page, Area(top, left, top + size[0] - 1, left + size[1] - 1))

    def positions(self) -> dict[Value, list[int]]:
        return self.book.positions(self)


@dataclass(frozen=True)
class Array:
    """Values that a formula has worked out for itself, column by column."""

    items: Sequence[Value]
    size: tuple[int, int]

    @property
    def rows_read(self) -> int:
        return self.size[0]

    def values(self) -> list[Value]:
        return list(self.items)

    def at(self, row: int, column: int) -> Value:
        return self.items[column * self.size[0] + row]

    def part(self, row: int, column: int, size: tuple[int, int]) -> "Array":
        return Array([self.at(row + r, column + c) for c in range(size[1]) for r in range(size[0])], size)

    def positions(self) -> dict[Value, list[int]]:
        return positions_in(self)


Range = Block | Array
Operand = Value | Range


def as_key(value: Value) -> Value:
    """Equal for the values that a search takes as equal, or nearly. TRUE is kept apart from 1."""
    if isinstance(value, bool):
        return Unreadable(str(value))
    if isinstance(value, float):
        return to_15_digits(value)
    return value.casefold() if isinstance(value, str) else value


def positions_in(cells: Range) -> dict[Value, list[int]]:
    found: dict[Value, list[int]] = {}
    for position, value in enumerate(cells.values()):
        found.setdefault(as_key(value), []).append(position)
    return found


def _has_numerals(cells: Range) -> bool:
    """Whether some cell holds text that may pass for a number."""
    return any(isinstance(key, str) and number_in(key) is not None for key in cells.positions())


def value_at(cells: Range, position: int) -> Value:
    """By its place in `values`."""
    column, row = divmod(position, cells.rows_read)
    return cells.at(row, column)


def as_range(operand: Operand) -> Range:
    if isinstance(operand, Unreadable):
        raise Failure(operand)
    if not isinstance(operand, Block | Array):
        raise Declined
    return operand
