"""The file that a workbook was read from, and how its tables have changed since."""

import hashlib
import io
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from functools import cached_property

from planner.files import cells, schema
from planner.files.formulas.calculation import Formulas
from planner.files.formulas.ranges import Key
from planner.files.formulas.references import Area
from planner.files.formulas.shifts import Axis, Changes, SheetChange
from planner.files.grid import Cell, Formula, Picture, Sheet, cell_name
from planner.files.scenario_store import Store
from planner.files.tables import Origin, Table, Tables
from planner.files.totals import amount, is_sum
from planner.model import Place


def digest(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()


def can_change_in_place(data: bytes) -> bool:
    """An .xlsx or .xlsm file of the usual kind, as opposed to "strict" or another format."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return "xl/workbook.xml" in archive.namelist() and b"/spreadsheetml/2006/main" in archive.read(
            "xl/workbook.xml"
        )


@dataclass(eq=False)
class Basis:
    data: bytes
    sheets: list[Sheet]
    # As they were read. Each has its `placement`.
    tables: Mapping[str, Table]
    store: Store
    # Digests of the files that were saved from this one. Saving over such a file loses nothing.
    offspring: set[bytes] = field(default_factory=set)

    @cached_property
    def formulas(self) -> Formulas:
        return Formulas(self.sheets)

    def is_behind(self, data: bytes) -> bool:
        return data == self.data or digest(data) in self.offspring

    def _layouts(self, tables: Tables) -> dict[str, "_Layout"]:
        homes = {
            name: self.formulas.sheets[table.placement.sheet.casefold()]
            for name, table in self.tables.items()
            if table.placement
        }
        return {name: _Layout(sheet, self.tables[name], tables[name]) for name, sheet in homes.items()}

    def changes(self, tables: Tables) -> Changes:
        return {layout.sheet.name.casefold(): layout.change() for layout in self._layouts(tables).values()}

    def arrays_frozen_by(self, tables: Tables) -> set[str]:
        layouts = (layout for layout in self._layouts(tables).values() if layout.sheet.arrays)
        return {layout.sheet.arrays[first] for layout in layouts for first in layout.change().frozen_arrays}

    def recalculated(self, tables: Tables) -> dict[str, Table]:
        """With each formula's result as it is now, and each cell's place as it will be saved."""
        layouts = self._layouts(tables)
        has_formulas = any(sheet.formulas for sheet in self.sheets)
        changes = {layout.sheet.name.casefold(): layout.change() for layout in layouts.values()} if has_formulas else {}
        results = self.formulas.results(changes) if has_formulas else {}
        return {**tables, **{name: layout.with_results(results) for name, layout in layouts.items()}}

    def aligned(self, tables: Tables) -> dict[str, Table]:
        """Tables from elsewhere, as edits of this file's: rows and columns are matched by what they hold."""
        return {
            name: _aligned(table, self.tables[name]) if name in self.tables else table for name, table in tables.items()
        }


class _Layout:
    """Where one table's rows and columns go on its sheet."""

    def __init__(self, sheet: Sheet, old: Table, new: Table) -> None:
        assert old.placement is not None
        self.sheet, self._old, self._new, self._top = sheet, old, new, old.placement.header_row
        self._row_of = {row: index for index, row in enumerate(old.sheet_rows)}
        self._column_of = {column: index for index, column in enumerate(old.sheet_columns) if column is not None}
        known = [row for row in old.sheet_rows if row is not None]
        self._body = (known[0], known[-1]) if known else (self._top + 1, self._top)
        self._place_rows(known)
        self._place_columns()

    def _place_rows(self, known: list[int]) -> None:
        """A new row stands straight under the row above it, and so over any total or gap."""
        anchors, below = [], self._body[0]
        for row in self._new.sheet_rows:
            below = below if row is None else row + 1
            anchors.append(below if row is None else None)
        deleted = sorted(set(known) - set(self._new.sheet_rows))
        self._rows_axis = axis = Axis(tuple(deleted), tuple(row for row in anchors if row is not None))
        self.rows: list[int] = []
        for index, (row, anchor) in enumerate(zip(self._new.sheet_rows, anchors)):
            if anchor is None:
                self.rows.append(axis.after_new(row or 0))
            else:
                self.rows.append(
                    self.rows[-1] + 1 if index and anchors[index - 1] == anchor else axis.before_new(anchor)
                )

    def _place_columns(self) -> None:
        """New columns go to the right of all that the table's rows hold."""
        self._columns_axis = axis = Axis(tuple(sorted(self._column_of.keys() - set(self._new.sheet_columns))))
        free = axis.after_new(max(self._column_of) + 1)
        self.columns: list[int] = []
        for column, header in zip(self._new.sheet_columns, self._new.headers):
            self.columns.append(free if column is None else axis.after_new(column))
            free += column is None and header != schema.PICTURE

    def _old_cell(self, row: int | None, column: int | None) -> Cell:
        return None if row is None or column is None else self._old.rows[self._row_of[row]][self._column_of[column]]

    def change(self) -> SheetChange:
        new, change = self._new, SheetChange(self._rows_axis, self._columns_axis, self._body)
        for header, source, column in zip(new.headers, new.sheet_columns, self.columns):
            is_new = (
                header != schema.PICTURE if source is None else header != self._old.headers[self._column_of[source]]
            )
            if is_new and self._top >= 0:
                change.cells[self._top, column] = header
        is_same_shape = new.sheet_columns == self._old.sheet_columns
        for values, source, row in zip(new.rows, new.sheet_rows, self.rows):
            if source is not None and is_same_shape and values is self._old.rows[self._row_of[source]]:
                continue
            for value, source_column, column in zip(values, new.sheet_columns, self.columns):
                if _is_edited(self._old_cell(source, source_column), value):
                    change.cells[row, column] = cells.shown(value)
        if change:
            self._freeze_arrays(change)
            self._split_merged(change)
            self._update_typed_totals(change)
        return change

    def _freeze_arrays(self, change: SheetChange) -> None:
        """One that is typed into, or loses the cell that holds its formula, leaves its results behind."""
        for first, area in self.sheet.arrays.items():
            places = {spot: moved for spot in Area.parse(area).spots() if (moved := change.spot(spot))}
            is_broken = first not in places or not change.cells.keys().isdisjoint(places.values())
            if is_broken and (left := {old: new for old, new in places.items() if new not in change.cells}):
                change.frozen_arrays.append(first)
                change.cells |= {new: self.sheet.at(*old) for old, new in left.items()}

    def _split_merged(self, change: SheetChange) -> None:
        """A merged range shows one value for all its rows, which no longer holds once one of them changes."""
        for (top, left), (bottom, right) in self.sheet.merged:
            if not any(row in self._row_of for row in range(top, min(bottom, self._body[1]) + 1)):
                continue
            (first, last), (start, end) = change.rows.span(top, bottom), change.columns.span(left, right)
            spots = {(row, column): (r, c) for r, row in enumerate(self.rows) if first <= row <= last
                     for c, column in enumerate(self.columns) if start <= column <= end}  # fmt: skip
            has_new_rows = any(self._new.sheet_rows[r] is None for r, _ in spots.values())
            if has_new_rows or change.spot((top, left)) is None or not change.cells.keys().isdisjoint(spots):
                change.unmerged.append((top, left))
                values = {spot: self._new.rows[r][c] for spot, (r, c) in spots.items()}
                change.cells |= {
                    spot: value for spot, value in values.items() if not isinstance(value, Formula | Picture)
                }

    def _update_typed_totals(self, change: SheetChange) -> None:
        """A total that no longer added up would be read as a task."""
        assert self._old.placement is not None
        for row in self._old.placement.total_rows:
            for index, column in enumerate(self._new.sheet_columns):
                if (
                    column is None
                    or (row, column) in self.sheet.formulas
                    or type(self.sheet.at(row, column)) is not float
                ):
                    continue
                before = sum(amount(values[self._column_of[column]]) or 0 for values in self._old.rows)
                now = sum(amount(values[index]) or 0 for values in self._new.rows)
                if now != before and is_sum(amount(self.sheet.at(row, column)) or 0, before):
                    change.cells[change.rows.after_new(row), self.columns[index]] = now

    def with_results(self, results: Mapping[Key, Cell]) -> Table:
        name, new, rows = self.sheet.name.casefold(), self._new, list(self._new.rows)
        for index, source in enumerate(new.sheet_rows if self.sheet.formulas else ()):
            fresh = list(rows[index])
            for c, (cell, column) in enumerate(zip(fresh, new.sheet_columns)):
                old = self._old_cell(source, column)
                if isinstance(cell, Formula) and isinstance(old, Formula) and source is not None and column is not None:
                    key = (name, (source, column))
                    fresh[c] = Formula(old.text, old.cell, results[key]) if key in results else old
            rows[index] = rows[index] if tuple(fresh) == rows[index] else tuple(fresh)
        return replace(new, rows=tuple(rows), origin=self._origin())

    def _origin(self) -> Origin:
        name, rows, columns = self.sheet.name, [*self.rows, max(self._top, 0)], self.columns
        return lambda row, column: Place(name, cell_name(rows[row], columns[min(column, len(columns) - 1)]))


def _is_edited(old: Cell, new: Cell) -> bool:
    if isinstance(new, Picture) or (isinstance(old, Formula) and isinstance(new, Formula)):
        return False
    return old != new and not isinstance(old, Picture)


def _row_names(table: Table) -> list[tuple[str, ...]]:
    naming = [
        c for c, item in enumerate(table.headings) if item and item.column.required and item.column.kind != "time"
    ]
    return [tuple(cells.text(row[column]) for column in naming or [0]) for row in table.rows]


def _aligned(table: Table, old: Table) -> Table:
    """Where a formula already gives the value, it stays."""
    rows: list[int | None] = [None] * len(table.rows)
    for kind, start, end, first, last in SequenceMatcher(None, _row_names(old), _row_names(table), False).get_opcodes():
        if kind == "equal" or end - start == last - first:
            rows[first:last] = range(start, end)

    def named(of: Table) -> list[tuple[str, int]]:
        names = [item.canonical if item else header for item, header in zip(of.headings, of.headers)]
        return [(name, names[:index].count(name)) for index, name in enumerate(names)]

    known = {name: index for index, name in enumerate(named(old))}
    columns = [known.get(name) for name in named(table)]

    def cell(value: Cell, row: int | None, column: int | None) -> Cell:
        before = None if row is None or column is None else old.rows[row][column]
        return before if cells.text(before) == cells.text(value) else cells.shown(value)

    body = tuple(
        tuple(cell(value, row, column) for value, column in zip(values, columns))
        for values, row in zip(table.rows, rows)
    )
    # The user's own columns, and those that are empty, are no part of the data that is being saved.
    rest = [
        c
        for c, item in enumerate(old.headings)
        if c not in columns and not old.is_matrix and (not item or not any(row[c] for row in old.rows))
    ]
    return replace(
        table,
        headers=(*table.headers, *(old.headers[c] for c in rest)),
        rows=tuple(
            (*values, *(None if row is None else old.rows[row][c] for c in rest)) for values, row in zip(body, rows)
        ),
        sheet_rows=tuple(None if row is None else old.sheet_rows[row] for row in rows),
        sheet_columns=tuple(None if column is None else old.sheet_columns[column] for column in (*columns, *rest)),
    )
