"""What the user does to one data sheet. Each is one step of undo."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from planner.files import cells, edits, renaming, schema
from planner.files.grid import Cell, Spot
from planner.files.tables import Table
from planner.model.numbers import counted
from ui.basics.text import typed_number
from ui.state.document import Document

_NUMERIC = ("time", "number", "count", "share")


def column_at(table: Table, row: int, column: int) -> schema.Column | None:
    """What a cell is meant to hold. On the Line sheet that depends on its row."""
    heading = table.headings[column]
    if table.name == "Line" and heading and heading.canonical == "Value" and row < len(table.rows):
        heading = schema.heading("settings", cells.text(table.rows[row][table.column("Setting") or 0]))
    return heading.column if heading else None


def _typed(table: Table, row: int, column: int, text: str) -> Cell:
    """Numbers are read in the user's format. Anything else stays text, for the checks to judge."""
    meant, text = column_at(table, row, column), text.strip()
    is_numeric = (table.is_matrix and column > 0) or (meant is not None and meant.kind in _NUMERIC)
    value = typed_number(text) if is_numeric else None
    return (text or None) if value is None else value


class SheetEdits:
    def __init__(self, document: Document, name: str) -> None:
        self._document, self.name = document, name

    @property
    def table(self) -> Table:
        return edits.with_all_columns(self._document.workbook.tables[self.name])

    def _commit(self, text: str, table: Table) -> None:
        tables = self._document.workbook.tables
        if table != self.table:
            self._document.change_tables(text, {**tables, self.name: edits.without_blanks(table, tables[self.name])})

    def type(self, row: int, column: int, text: str) -> None:
        table, document = self.table, self._document
        keys, meant = renaming.keys_of(table), column_at(table, row, column)
        old, new = keys[row] if row < len(keys) else "", cells.text(text)
        if meant and meant.kind == "key" and old and new and new not in keys and keys.count(old) == 1:
            document.change(f"rename {old} to {new}", renaming.renamed(document.workbook, self.name, old, new))
        else:
            self.fill(f"edit {table.headers[column]}", {(row, column): text})

    def fill(self, what: str, texts: Mapping[Spot, str]) -> None:
        table = self.table
        self._commit(what, edits.with_cells(table, {spot: _typed(table, *spot, text) for spot, text in texts.items()}))

    def paste(self, rows: Sequence[Sequence[str]], top: int, left: int, order: Sequence[int]) -> None:
        """`order` lists the columns as they stand on screen. Rows pasted with their headers go by those instead."""
        table, width = self.table, max(map(len, rows))
        headings = [None if table.is_matrix else schema.heading(self.name, header) for header in rows[0]]
        if len(rows) > 1 and sum(map(bool, headings)) >= min(2, width):
            table, columns = self._with_headers(table, [*rows[0], *[""] * (width - len(rows[0]))])
            rows = rows[1:]
        else:
            columns = list(order[order.index(left) :])
            table, more = self._with_headers(table, [""] * (width - len(columns)))
            columns += more
        # The Line sheet's values are read by the setting beside them, so those go in first.
        spots = {(top + r, column): text for r, row in enumerate(rows) for column, text in zip(columns, row)}
        as_text = edits.with_cells(table, {spot: text.strip() or None for spot, text in spots.items()})
        values = {spot: _typed(as_text, *spot, text) for spot, text in spots.items()}
        self._commit(f"paste {counted(len(rows), 'row')}", edits.with_cells(table, values))

    def _with_headers(self, table: Table, headers: Sequence[str]) -> tuple[Table, list[int]]:
        """Each header's column; one that the table lacks is added, so that nothing pasted is lost."""
        columns: list[int] = []
        for header in headers:
            heading = schema.heading(self.name, header)
            column = table.column(heading.canonical) if heading else None
            if column is not None and heading and heading.unit and column not in columns:
                if any(row[column] is not None for row in table.rows):
                    column = None  # The unit would be taken for the other rows' too; the checks name the clash.
                else:
                    table = replace(table, headers=(*table.headers[:column], header, *table.headers[column + 1 :]))
            elif column is None and header in table.headers:
                column = table.headers.index(header)
            if column is None or column in columns:
                column = len(table.headers)
                table = edits.with_columns(table, [header.strip() or f"Column {column + 1}"])
            columns.append(column)
        return table, columns

    def insert_rows(self, before: int, count: int) -> None:
        self._commit(f"insert {counted(count, 'row')}", edits.with_blank_rows(self.table, before, count))

    def delete_rows(self, rows: Collection[int]) -> None:
        text = f"delete {counted(len(rows), 'row')}"
        if self.name == "Tasks":
            self._document.change_tables(text, renaming.without_tasks(self._document.workbook.tables, rows))
        else:
            self._commit(text, edits.without_rows(self.table, rows))

    def sort(self, column: int, descending: bool) -> None:
        self._commit(f"sort by {self.table.headers[column]}", edits.sorted_by(self.table, column, descending))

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
