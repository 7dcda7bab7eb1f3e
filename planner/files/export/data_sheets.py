"""The data tables, with hints and drop-downs."""

from typing import Any

from openpyxl.comments import Comment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from planner.files import cells, schema
from planner.files.export.sheets import SheetWriter
from planner.files.grid import Cell, Picture, cell_name
from planner.files.tables import Table, Tables

_TEXT_KINDS = ("key", "name", "list", "text")


def write_tables(book: Any, tables: Tables, with_empty: bool) -> None:
    written = [name for name, table in tables.items() if with_empty or name == "Tasks" or _has_content(table)]
    for name in (name for name in schema.TABLES if name in written):
        _write(book, tables[name], written)


def _has_content(table: Table) -> bool:
    return bool(table.rows) or not all(table.headings)


def _write(book: Any, table: Table, written: list[str]) -> None:
    sample = table.rows[:100]
    widths = [
        min(48, max([len(header) * 0.8, 9, *(len(cells.text(row[c])) for row in sample)]) + 3)
        for c, header in enumerate(table.headers)
    ]
    widths = [
        24.0 if table.name == "Line" else 18 if header == schema.PICTURE else width
        for header, width in zip(table.headers, widths)
    ]
    writer = SheetWriter(book, table.name, table.headers, widths)
    # Text format keeps Excel from turning the next 1,2 or 1-2 typed there into a number or a date.
    formats = [
        "@" if item and item.column.kind in _TEXT_KINDS and table.name != "Line" else None for item in table.headings
    ]
    for column, heading in enumerate(table.headings):
        if heading:
            writer.headers[column].comment = Comment(heading.column.hint, "Linewright", 90, 280)
            letter = get_column_letter(column + 1)
            _add_drop_down(writer, heading.column, f"{letter}2:{letter}{len(table.rows) + 2000}", written)
            if formats[column]:
                writer.sheet.column_dimensions[letter].number_format = "@"
    if table.name == "Line":
        _add_setting_hints(writer, table)
    for row, values in enumerate(table.rows, 1):
        writer.append(
            [
                cell
                if cell is None or type(cell) in (int, float)
                else _stored(writer, cell, row, column, formats[column])
                for column, cell in enumerate(values)
            ]
        )


def _stored(writer: SheetWriter, cell: Cell, row: int, column: int, number_format: str | None) -> Any:
    if isinstance(cell, Picture):
        writer.add_picture(cell.data, row + 1, column + 1)
        return None
    return writer.cell(cells.shown(cell), number_format=number_format)


def _add_drop_down(writer: SheetWriter, column: schema.Column, area: str, written: list[str]) -> None:
    # Excel takes a list of 255 characters at most; the later settings can be typed.
    settings = [item.header for item in schema.SETTINGS if item.since == 1]
    choices = settings if column.header == "Setting" else column.choices
    if choices:
        source = '"' + ",".join(choices) + '"'
    elif column.kind == "name" and column.names in written:
        source = f"{column.names}!$A$2:$A$5000"
    else:
        return
    writer.sheet.data_validations.append(DataValidation(type="list", formula1=source, allow_blank=True, sqref=area))


def _add_setting_hints(writer: SheetWriter, table: Table) -> None:
    for row, label in enumerate(table.cells("Setting"), 1):
        if heading := schema.heading("settings", cells.text(label)):
            choices = heading.column.choices
            hint = DataValidation(
                type="list" if choices else None,
                formula1='"' + ",".join(choices) + '"' if choices else None,
                allow_blank=True,
                prompt=heading.column.hint,
                showInputMessage=True,
                sqref=cell_name(row, table.column("Value") or 0),
            )
            writer.sheet.data_validations.append(hint)
