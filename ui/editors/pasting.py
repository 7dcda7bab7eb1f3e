"""Where a pasted block goes: by its headers if it has some, and then by the task or other name in each row."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from planner.files import cells, edits, schema
from planner.files.tables import Table

Block = Sequence[Sequence[str]]
Name = tuple[str, ...]


class Landing(NamedTuple):
    # With the rows that had to be added.
    table: Table
    # The table's row for each of the block's.
    rows: list[int]
    added: int


def has_headers(table: Table, block: Block) -> bool:
    own = {header.casefold() for header in table.headers if header}
    known = sum(bool(schema.heading(table.name, text)) or text.strip().casefold() in own for text in block[0])
    return not table.is_matrix and len(block) > 1 and known >= min(2, max(map(len, block)))


def with_headers(table: Table, headers: Sequence[str]) -> tuple[Table, list[int]]:
    """Each header's column; one that the table lacks is added, so that nothing pasted is lost."""
    columns: list[int] = []
    for header in headers:
        heading, spellings = schema.heading(table.name, header), [own.casefold() for own in table.headers]
        column = table.column(heading.canonical) if heading else None
        if column is not None and heading and heading.unit and column not in columns:
            own = table.headings[column]
            if all(row[column] is None for row in table.rows):
                table = replace(table, headers=(*table.headers[:column], header, *table.headers[column + 1 :]))
            elif not own or own.unit != heading.unit:
                column = None  # The unit would be taken for the other rows' too; the checks name the clash.
        elif column is None and header.strip() and header.strip().casefold() in spellings:
            column = spellings.index(header.strip().casefold())
        if column is None or column in columns:
            column = len(table.headers)
            table = edits.with_columns(table, [header.strip() or f"Column {column + 1}"])
        columns.append(column)
    return table, columns


def naming_columns(table: Table, pasted: Sequence[int]) -> list[int]:
    """Those that tell what a row is about; none unless the block has the ones that every row needs."""
    known = {column: heading.column for column, heading in enumerate(table.headings) if heading}
    keys = [column for column, meant in known.items() if meant.kind == "key" or meant.header == "Setting"]
    names = keys or [c for c, meant in known.items() if meant.kind == "name" or (meant.choices and meant.required)]
    return names if all(column in pasted for column in names if keys or known[column].required) else []


def landing(table: Table, block: Block, columns: Sequence[int], naming: Sequence[int]) -> Landing:
    """A row that the table lacks is added under the one that it follows in the block."""
    rows_of: dict[Name, list[int]] = {}
    for row, values in enumerate(table.rows):
        rows_of.setdefault(_name([cells.text(values[column]) for column in naming]), []).append(row)
    found: list[int | None] = []
    for texts in block:
        name = _name([dict(zip(columns, texts)).get(column, "") for column in naming])
        found.append(rows_of[name].pop(0) if any(name) and rows_of.get(name) else None)
    # Before which of the table's rows each of the block's stands, and then its place among all.
    anchor = next((row for row in found if row is not None), _end_of(table))
    places = []
    for number, match in enumerate(found):
        anchor = anchor if match is None else match + 1
        places.append((anchor, number) if match is None else (match, len(block)))
    order = sorted({*places, *((row, len(block)) for row in range(len(table.rows)))})
    old_rows = [row if rank == len(block) else None for row, rank in order]
    new_rows = {place: row for row, place in enumerate(order)}
    return Landing(edits.with_rows(table, old_rows), [new_rows[place] for place in places], found.count(None))


def _name(texts: Sequence[str]) -> Name:
    return tuple(map(cells.text, texts))


def _end_of(table: Table) -> int:
    return max((row + 1 for row, values in enumerate(table.rows) if any(c is not None for c in values)), default=0)
