"""The tables on a sheet that could be task lists, running down or across."""

from planner.files import cells
from planner.files.foreign.blocks import Block, find_blocks
from planner.files.foreign.layout import CERTAIN, Layout
from planner.files.foreign.roles import read_layout
from planner.files.grid import Sheet
from planner.files.vocabulary import header_role


def task_tables(sheet: Sheet) -> list[Layout]:
    """The sheet's task tables, running down or, where none clearly does, across."""
    found = [layout for block in find_blocks(sheet) for layout in _side_by_side(block) if layout.is_task_table]
    if not any(layout.evidence == CERTAIN and not layout.rivals for layout in found) and len(sheet.rows) < 2000:
        found += [
            layout
            for part in _across(sheet)
            for block in find_blocks(part)
            if (layout := read_layout(block)).is_task_table and layout.evidence == CERTAIN
        ]
    turned = [layout for layout in found if layout.block.sheet.turned]
    return [layout for layout in found if layout in turned or not (turned and layout.rivals)]


def any_tables(sheet: Sheet) -> list[Layout]:
    return [read_layout(block) for block in find_blocks(sheet) if len(block.headers) > 1 and len(block.rows) > 1]


def _across(sheet: Sheet) -> list[Sheet]:
    """Each run of rows whose first cells name a task and a time, turned on its side."""
    runs: list[list[int]] = [[]]
    for row in range(len(sheet.rows)):
        if sheet.filled(row):
            runs[-1].append(row)
        elif runs[-1]:
            runs.append([])
    turned = []
    for run in runs:
        rows = [
            row
            for row in run
            if len(sheet.filled(row)) > 2
            or header_role(cells.text(sheet.at(row, sheet.filled(row)[0]))) == "predecessors"
        ]
        # A row that starts with a task's name belongs to a matrix under the table.
        across = {cells.text(cell) for row in rows[:1] for cell in sheet.rows[row][sheet.filled(row)[0] + 1 :]}
        rows = [row for row in rows if cells.text(sheet.at(row, sheet.filled(row)[0])) not in across]
        roles = [header_role(cells.text(sheet.at(row, sheet.filled(row)[0]))) for row in rows]
        if "time" in roles and {"task", "description"} & set(roles):
            part = [cells_ if row in rows else [] for row, cells_ in enumerate(sheet.rows[: rows[-1] + 1])]
            turned.append(Sheet(sheet.name, part, separator=sheet.separator).transposed())
    return turned


def _side_by_side(block: Block) -> list[Layout]:
    """An empty column parts two tables, unless what lies beyond it runs on with the same rows."""
    bands = block.bands()
    if len(bands) == 1 or len(bands) > 20:
        return [read_layout(block)]
    alone = [read_layout(block.only(band)) for band in bands]
    anchors = [index for index, layout in enumerate(alone) if layout.is_task_table and layout.evidence == CERTAIN]
    if not anchors:
        return [read_layout(block)]
    joined = {anchor: list(bands[anchor]) for anchor in anchors}
    for index, band in enumerate(bands):
        anchor = max((other for other in anchors if other < index), default=anchors[0])
        roles = {header_role(block.headers[column]) for column in band}
        if index not in anchors and (
            len(alone[index].block.rows) >= 0.7 * len(alone[anchor].block.rows)
            or roles & {"predecessors", "successors"}
        ):
            joined[anchor] += band
    return [read_layout(block.only(sorted(columns))) for columns in joined.values()]
