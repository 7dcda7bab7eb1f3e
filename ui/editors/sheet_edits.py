"""What the user does to one data sheet. Each is one step of undo."""

import datetime as dt
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction

from planner.files import cells, edits, ordering, renaming, schema
from planner.files.foreign.pasted import with_table_headers
from planner.files.grid import Cell, Formula, HoursMinutes, Spot
from planner.files.tables import Table, Tables
from planner.model.numbers import SECONDS_PER_UNIT, counted, listed
from ui.basics.text import typed_number
from ui.editors import pasting
from ui.state.document import Document

_ROWS_SEARCHED = 50


def column_at(table: Table, row: int, column: int) -> schema.Column | None:
    """What a cell is meant to hold. On the Line sheet that depends on its row."""
    heading = table.headings[column]
    if table.name == "Line" and heading and heading.canonical == "Value" and row < len(table.rows):
        heading = schema.heading("settings", cells.text(table.rows[row][table.column("Setting") or 0]))
    return heading.column if heading else None


def _usual_value(table: Table, row: int, column: int) -> Cell:
    """The cell's own value or, where it is blank, the first in its column."""
    rows = (*table.rows[row : row + 1], *(() if table.name == "Line" else table.rows[:_ROWS_SEARCHED]))
    return next((value for values in rows if (value := cells.shown(values[column])) is not None), None)


def _as_clock(table: Table, column: int, typed: Cell, usual: dt.timedelta, unit: str | None) -> dt.timedelta | None:
    header, heading = table.headers[column], table.headings[column]
    written_in = (heading and heading.unit) or Fraction(SECONDS_PER_UNIT[unit or "s"])
    try:
        seconds = cells.duration(typed, Fraction(1), header, "", written_in)
    except cells.CellError:
        return None
    is_mistyped = isinstance(usual, HoursMinutes) and cells.means_minutes_and_seconds(header)
    return HoursMinutes(minutes=seconds) if is_mistyped else dt.timedelta(seconds=seconds)


def _typed(table: Table, row: int, column: int, text: str, unit: str | None) -> Cell:
    """Numbers are read in the user's format. Anything else stays text, for the checks to judge.

    Among numbers or clock times a typed value becomes one too, as the formulas that read it expect.
    """
    meant, text, usual = column_at(table, row, column), text.strip(), _usual_value(table, row, column)
    number = typed_number(text)
    if text and isinstance(usual, dt.timedelta):
        return _as_clock(table, column, text if number is None else number, usual, unit) or text
    if table.is_matrix or meant:
        is_numeric = meant.kind in schema.NUMERIC_KINDS if meant else column > 0
        is_numbered = isinstance(usual, int | float) and cells.text(number) == text
    else:
        # Under a new header, a code such as 1.10, 007 or 1E5 must come back as it was typed.
        is_plain = cells.text(number) == text.replace(",", ".")
        is_among_numbers = isinstance(usual, int | float) and not re.match(r"0\d", text)
        is_numeric, is_numbered = False, is_among_numbers or (is_plain and not isinstance(usual, str))
    return number if number is not None and (is_numeric or is_numbered) else text or None


class SheetEdits:
    def __init__(
        self,
        document: Document,
        name: str,
        confirm: Callable[[str], bool] = lambda _: True,
        confirm_rename: Callable[[str], bool] = lambda _: True,
    ) -> None:
        """`confirm` is asked before a formula is typed over, and `confirm_rename` before a rename upsets one."""
        self._document, self.name = document, name
        self._confirm, self._confirm_rename = confirm, confirm_rename

    @property
    def table(self) -> Table:
        return edits.with_all_columns(self._document.workbook.tables[self.name])

    def _may_replace(self, table: Table, spots: Iterable[Spot]) -> bool:
        inside = [(r, c) for r, c in spots if r < len(table.rows) and c < len(table.headers)]
        found = [(r, c) for r, c in inside if isinstance(table.rows[r][c], Formula)]
        stored = self._document.workbook.tables[self.name]
        rows = {source: row for row, source in enumerate(stored.sheet_rows)}
        names = listed(str(stored.place(rows[table.sheet_rows[r]], c).cell) for r, c in found)
        return not found or self._confirm(f"{names} {'holds a formula' if len(found) == 1 else 'hold formulas'}.")

    def _commit(self, text: str, table: Table) -> None:
        tables = self._document.workbook.tables
        if table != self.table:
            self._change(text, {**tables, self.name: edits.without_blanks(table, tables[self.name])})

    def _change(self, text: str, tables: Tables) -> None:
        workbook = self._document.workbook
        basis = workbook.basis
        arrays = basis.arrays_frozen_by(tables) - basis.arrays_frozen_by(workbook.tables) if basis else ()
        question = f"One formula fills all of {listed(sorted(arrays))}, and this would replace it by its results."
        if not arrays or self._confirm(question):
            self._document.change_tables(text, tables)

    def type(self, row: int, column: int, text: str) -> None:
        table, document = self.table, self._document
        keys, meant = renaming.keys_of(table), column_at(table, row, column)
        old, new = keys[row] if row < len(keys) else "", cells.text(text)
        if meant and meant.kind == "key" and old and new and new not in keys and keys.count(old) == 1:
            if not self._may_replace(table, [(row, column)]):
                return
            renamed = renaming.renamed(document.workbook, self.name, old, new)
            upset = listed(map(str, renaming.formulas_upset(document.workbook, renamed, old, new)))
            if not upset or self._confirm_rename(f'This changes the result of {upset}, which goes by "{old}".'):
                document.change(f"rename {old} to {new}", renamed)
        else:
            self.fill(f"edit {table.headers[column]}", {(row, column): text})

    def fill(self, what: str, texts: Mapping[Spot, str]) -> None:
        table, unit = self.table, self._document.line.time_unit
        if self._may_replace(table, texts):
            self._commit(
                what, edits.with_cells(table, {spot: _typed(table, *spot, text, unit) for spot, text in texts.items()})
            )

    def paste(
        self, rows: Sequence[Sequence[str]], top: int, left: int, order: Sequence[int], row_order: Sequence[int] = ()
    ) -> None:
        """`order` and `row_order` are as on screen."""
        rows = with_table_headers(rows) if self.name == "Tasks" else rows
        table, width = self.table, max(map(len, rows))
        targets = [row_order[r] if r < len(row_order) else r for r in range(top, top + len(rows))]
        if pasting.has_headers(table, rows):
            headed, columns = pasting.with_headers(table, [*rows[0], *[""] * (width - len(rows[0]))])
            rows = rows[1:]
            if naming := pasting.naming_columns(headed, columns):
                self._paste_by_name(headed, [row for row in rows if any(row)], columns, naming)
                return
            # A block that would change nothing under its own headers was copied here, to go somewhere else.
            if changes := self._changes(headed, rows, targets, columns):
                self._write(headed, changes, len(rows))
                return
        columns = list(order[order.index(left) :])
        table, more = pasting.with_headers(table, [""] * (width - len(columns)))
        self._write(table, self._changes(table, rows, targets, columns + more), len(rows))

    def _paste_by_name(self, table: Table, rows: pasting.Block, columns: list[int], naming: list[int]) -> None:
        table, targets, added = pasting.landing(table, rows, columns, naming)
        if self._write(table, self._changes(table, rows, targets, columns), len(rows)):
            by = listed(table.headers[column] for column in naming[:2])
            others = sum(any(values[c] is not None for c in naming) for values in table.rows) - len(rows) + added
            text = f"Pasted by {by}: {counted(len(rows) - added, 'row')} matched, {added} added"
            self._document.told.emit(
                f"{text}, {others} not in the block and left as they were." if others else f"{text}."
            )

    def _changes(
        self, table: Table, rows: pasting.Block, targets: Sequence[int], columns: Sequence[int]
    ) -> dict[Spot, Cell]:
        """A cell that shows the pasted value already stays as it is, with its formula."""
        spots = {(target, column): text for target, row in zip(targets, rows) for column, text in zip(columns, row)}
        # The Line sheet's values are read by the setting beside them, so those go in first.
        as_text = {spot: text.strip() or None for spot, text in spots.items()}
        context = edits.with_cells(table, as_text) if self.name == "Line" else table
        values = {spot: _typed(context, *spot, text, self._document.line.time_unit) for spot, text in spots.items()}
        return {
            (row, column): value
            for (row, column), value in values.items()
            if row >= len(table.rows) or cells.text(table.rows[row][column]) != cells.text(value)
        }

    def _write(self, table: Table, values: Mapping[Spot, Cell], count: int) -> bool:
        is_allowed = self._may_replace(table, values)
        if is_allowed:
            self._commit(f"paste {counted(count, 'row')}", edits.with_cells(table, values))
        return is_allowed

    def insert_rows(self, before: int, count: int) -> None:
        self._commit(f"insert {counted(count, 'row')}", edits.with_blank_rows(self.table, before, count))

    def delete_rows(self, rows: Collection[int]) -> None:
        text = f"delete {counted(len(rows), 'row')}"
        if self.name == "Tasks":
            self._change(text, renaming.without_tasks(self._document.workbook.tables, rows))
        elif self.name == "Operators":
            self._change(text, renaming.without_operators(self._document.workbook.tables, rows))
        else:
            self._commit(text, edits.without_rows(self.table, rows))

    def free_tasks(self, rows: Collection[int]) -> None:
        document, names = self._document, renaming.keys_of(self.table) if self.name == "Tasks" else []
        block = [name for row, name in enumerate(names) if row in rows and name in document.line.task_index]
        if len(block) < 2:
            document.told.emit("On the Tasks sheet, select the rows of the tasks that may go in any order.")
            return
        tables = ordering.with_free_block(document.workbook.tables, document.line, block)
        document.change_tables(f"free {counted(len(block), 'task')}", tables)

    def add_column(self, header: str) -> None:
        if header.strip() and header.strip() not in self.table.headers:
            self._commit(f"add the column {header}", edits.with_columns(self.table, [header.strip()]))

    def add_product_column(self, header: str, product: str) -> None:
        if product.strip() and self.table.column(f"{header}: {product.strip()}") is None:
            self._commit(
                f"add the column {header}: {product}", edits.with_product_column(self.table, header, product.strip())
            )

    def can_delete_column(self, column: int) -> bool:
        heading = self.table.headings[column]
        return bool(column) if self.table.is_matrix else heading is None or bool(heading.product)

    def delete_column(self, column: int) -> None:
        if self.can_delete_column(column):
            self._commit(f"delete the column {self.table.headers[column]}", edits.without_columns(self.table, {column}))
