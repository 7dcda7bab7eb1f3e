"""What the rest of a file says of the tasks: links, costs, skills, demands, rules and settings."""

from collections.abc import Sequence

from planner.files.foreign.blocks import Block, find_blocks
from planner.files.foreign.builder.draft import Draft
from planner.files.foreign.surroundings import acquisition
from planner.files.foreign.surroundings.demands import add_demands
from planner.files.foreign.surroundings.relations import add_relations
from planner.files.foreign.surroundings.rules import add_rules
from planner.files.foreign.surroundings.skills import add_skills
from planner.files.foreign.surroundings.title_block import add_settings
from planner.files.grid import Sheet
from planner.model.problems import note


def add_surroundings(sheets: Sequence[Sheet], draft: Draft) -> None:
    acquisition.add_companions(sheets, draft)
    blocks = {sheet: _blocks_on(sheet, draft) for sheet in sheets}
    # These come first: a table of rules looks like one of links, and a title block's demand is the last resort.
    for block in (block for found in blocks.values() for block in found):
        if _is_unread(block, draft) and any(add(block, draft) for add in (add_skills, add_demands, add_rules)):
            draft.used += [(block.sheet, row) for row in (block.top, *block.rows)]
    for sheet in sheets:
        add_relations(sheet, _rows_read(sheet, draft), draft)
        for block in blocks[sheet]:
            if draft.table("Stations").rows and _is_unread(block, draft):
                acquisition.add_costs(block, draft)
        taken = _rows_read(sheet, draft)
        taken |= add_settings(sheet, taken, draft)
        for block in blocks[sheet]:
            is_table = len(block.rows) > 1 or (block.top >= 0 and not taken)
            if is_table and not taken & set(block.rows) and (block.top >= 0 or not taken):
                message = f"The table in rows {max(block.top, 0) + 1} to {block.rows[-1] + 1} was not read."
                draft.problems.append(note(message, block.place))


def _blocks_on(sheet: Sheet, draft: Draft) -> list[Block]:
    """A sheet that holds no more than the task table and its titles need not be searched again."""
    read = _rows_read(sheet, draft)
    unread = [row for row in range(len(sheet.rows)) if row not in read and sheet.filled(row)]
    return find_blocks(sheet) if len(unread) > 1 else []


def _rows_read(sheet: Sheet, draft: Draft) -> set[int]:
    return {row for used, row in draft.used if used is sheet}


def _is_unread(block: Block, draft: Draft) -> bool:
    return _rows_read(block.sheet, draft).isdisjoint((block.top, *block.rows[:1]))
