"""The tables on a sheet that could be task lists, running down or across."""

from planner.files import cells
from planner.files.foreign.blocks import Block, find_blocks
from planner.files.foreign.choices import LISTS
from planner.files.foreign.layout import CERTAIN, Layout
from planner.files.foreign.resolver.columns import read_layout
from planner.files.grid import Sheet
from planner.files.vocabulary import header_role

# A longer sheet is not turned on its side, and one cut into more bands of columns is not parted.
_MOST_ROWS_TURNED, _MOST_BANDS = 2000, 20
# Columns beyond an empty one belong to the table if they fill this share of its rows.
_SAME_ROWS = 0.7


def layouts_on(sheet: Sheet) -> list[Layout]:
    """Every table, whatever it holds."""
    found = [layout for block in find_blocks(sheet) for layout in _side_by_side(block)]
    is_clear = any(_is_certain(layout) and not layout.rivals for layout in found)
    if is_clear or len(sheet.rows) >= _MOST_ROWS_TURNED:
        return found
    turned = [read_layout(block) for part in _across(sheet) for block in find_blocks(part)]
    turned = list(filter(_is_certain, turned))
    return [layout for layout in found if not (turned and layout.rivals)] + turned


def task_tables(layouts: list[Layout]) -> list[Layout]:
    return [layout for layout in layouts if layout.is_task_table and not layout.refusal]


def any_tables(layouts: list[Layout]) -> list[Layout]:
    return [layout for layout in layouts if len(layout.block.headers) > 1 and len(layout.block.rows) > 1]


def _is_certain(layout: Layout) -> bool:
    return layout.is_task_table and layout.evidence == CERTAIN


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
    if len(bands) == 1 or len(bands) > _MOST_BANDS:
        return [read_layout(block)]
    alone = [read_layout(block.only(band)) for band in bands]
    anchors = [index for index, layout in enumerate(alone) if _is_certain(layout)]
    if not anchors:
        return [read_layout(block)]
    joined = {anchor: list(bands[anchor]) for anchor in anchors}
    for index, band in enumerate(bands):
        anchor = max((other for other in anchors if other < index), default=anchors[0])
        roles = {header_role(block.headers[column]) for column in band}
        if index not in anchors and (
            len(alone[index].block.rows) >= _SAME_ROWS * len(alone[anchor].block.rows) or not roles.isdisjoint(LISTS)
        ):
            joined[anchor] += band
    return [read_layout(block.only(sorted(columns))) for columns in joined.values()]
