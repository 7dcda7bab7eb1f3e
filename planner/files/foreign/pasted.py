"""A block from the clipboard, whose headers are a plant's own."""

from collections.abc import Sequence

from planner.files import cells, schema
from planner.files.foreign.blocks import block_at
from planner.files.foreign.builder.headers import table_headers
from planner.files.foreign.layout import CERTAIN
from planner.files.foreign.resolver.columns import read_layout
from planner.files.grid import Sheet
from planner.files.vocabulary import header_role


def with_table_headers(rows: Sequence[Sequence[str]]) -> Sequence[Sequence[str]]:
    """Headers such as "Time A" become the Tasks table's, where the block is clearly a task list with a header row."""
    if len(rows) < 2 or all(schema.heading("Tasks", header) for header in rows[0]):
        return rows
    if not any(map(header_role, rows[0])) or any(map(cells.is_quantity, rows[0])):
        return rows
    sheet = Sheet("", [[cell.strip() or None for cell in row] for row in rows])
    layout = read_layout(block_at(sheet, 0, None, len(rows)))
    if not layout.having("time") or not layout.having("task") or layout.evidence != CERTAIN:
        return rows
    headers = table_headers(layout, stated_unit="")
    return [[headers[c] if c in layout.roles and c in headers else own for c, own in enumerate(rows[0])], *rows[1:]]
