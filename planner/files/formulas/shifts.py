"""Where a sheet's cells go when rows or columns are added and deleted, and what is written there."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field

from planner.files.formulas.references import LAST_ROW, Area
from planner.files.grid import Cell, Spot


@dataclass(frozen=True)
class Axis:
    """The rows, or the columns. Both lists are sorted, and count as the file did."""

    deleted: tuple[int, ...] = ()
    # One entry for each new line: the line before which it stands.
    inserted: tuple[int, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.deleted or self.inserted)

    def is_deleted(self, line: int) -> bool:
        return bool(self.deleted) and self.deletes_any(line, line)

    def deletes_any(self, first: int, last: int) -> bool:
        return bisect_left(self.deleted, first) < bisect_right(self.deleted, last)

    def after_new(self, line: int) -> int:
        """Where the line goes, or the next one that stays."""
        return line - bisect_left(self.deleted, line) + bisect_right(self.inserted, line)

    def before_new(self, line: int) -> int:
        """Where the first of the new lines before it goes."""
        return line - bisect_left(self.deleted, line) + bisect_left(self.inserted, line)

    def span(self, first: int, last: int) -> tuple[int, int]:
        """It is empty, ending before its start, where all of it is deleted."""
        return self.after_new(first), self.before_new(last + 1) - 1


@dataclass
class SheetChange:
    rows: Axis = field(default_factory=Axis)
    columns: Axis = field(default_factory=Axis)
    # The first and last row of the data, as the file had them.
    body: tuple[int, int] = (0, -1)
    # By their new spots.
    cells: dict[Spot, Cell] = field(default_factory=dict)
    # The first cells of merged ranges that have to be split, as the file had them.
    unmerged: list[Spot] = field(default_factory=list)
    # Likewise of array formulas that give way to their results, since no part of one can be changed alone.
    frozen_arrays: list[Spot] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.cells or self.has_shifts)

    @property
    def has_shifts(self) -> bool:
        return bool(self.rows or self.columns)

    def spot(self, spot: Spot) -> Spot | None:
        if self.rows.is_deleted(spot[0]) or self.columns.is_deleted(spot[1]):
            return None
        return self.rows.after_new(spot[0]), self.columns.after_new(spot[1])

    def cuts(self, area: Area) -> bool:
        """Whether it deletes some of the area's cells."""
        return self.rows.deletes_any(area.top, area.bottom) or self.columns.deletes_any(area.left, area.right)

    def area(self, area: Area, from_row: int | None = None) -> Area | None:
        """As in Excel; but a range over all the data also takes in rows that are added at its ends.

        `from_row` is the row of a formula on this sheet. A running sum, or a range that slides with its formula, only
        happens to cover all the data.
        """
        if not self.has_shifts:
            return area
        (top, bottom), (left, right) = self.rows.span(area.top, area.bottom), self.columns.span(area.left, area.right)
        first, last = self.body
        slides = area.fixed[0] != area.fixed[2] or (not area.fixed[0] and first <= (from_row or -1) <= last)
        if area.is_range and not slides and area.top <= first and area.bottom >= last:
            top = self.rows.before_new(first) if area.top == first else top
            bottom = self.rows.after_new(last + 1) - 1 if area.bottom == last else bottom
        if area.whole == "columns":
            top, bottom = area.top, area.bottom
        elif area.whole == "rows":
            left, right = area.left, area.right
        if top > min(bottom, LAST_ROW) or left > right:
            return None
        return area._replace(top=top, left=left, bottom=min(bottom, LAST_ROW), right=right)


# By the sheet's name, in lower case as formulas compare it.
Changes = dict[str, SheetChange]
