"""From the sheets of a plant's file to the format's tables."""

from collections.abc import Sequence
from dataclasses import replace

from planner.files import cells
from planner.files.foreign.builder.draft import Draft
from planner.files.foreign.builder.tasks import add_task_list
from planner.files.foreign.choices import Choices, Reading
from planner.files.foreign.claims import TOTAL, UNUSED
from planner.files.foreign.layout import CERTAIN, Layout
from planner.files.foreign.resolver.tables import Tables
from planner.files.foreign.resolver.tasks import list_tasks
from planner.files.foreign.surroundings import acquisition, add_surroundings
from planner.files.foreign.surroundings.title_block import find_unit
from planner.files.grid import Sheet
from planner.files.tables import Table, refuse_too_many
from planner.model import InputError, Place, Problem
from planner.model.checks import MOST_TASKS
from planner.model.problems import error

# A routing has several rows for a task, so a sheet may be this much longer than a line.
_MOST_ROWS = 10 * MOST_TASKS


def import_tables(
    sheets: Sequence[Sheet], choices: Choices, problems: list[Problem]
) -> tuple[dict[str, Table], Reading | None]:
    _refuse_long_sheets(sheets)
    tables, draft = Tables(sheets), Draft(problems)
    offered = tables.offered(choices.sheet)
    if choices.review:
        tables.ask_for_review()
    find_unit(offered, draft)
    draft.unit_text = choices.unit or draft.unit_text
    if replace(choices, sheet="", unit="") == Choices() and acquisition.add_tasks(offered, draft):
        sources, mark = offered, ""
    else:
        layouts = tables.settled(choices)
        sources, mark = _add_tasks(layouts, tables, draft), _decimal_mark(layouts)
    # Once the user has picked one of several lists, the other sheets may belong to the others.
    others = [sheet for sheet in tables.visible if not (choices.sheet and tables.lists_tasks(sheet))]
    add_surroundings([sheet for sheet in sheets if sheet in sources or sheet in others], draft)
    return draft.build(mark), draft.reading


def _refuse_long_sheets(sheets: Sequence[Sheet]) -> None:
    for sheet in (sheet for sheet in sheets if len(sheet.rows) > _MOST_ROWS):
        count = sum(len(sheet.filled(row)) > 1 for row in range(len(sheet.rows)))
        if count > _MOST_ROWS:
            message = f"This sheet has {count:,} rows; Linewright reads up to {MOST_TASKS:,} tasks."
            raise InputError(error(message, Place(sheet.name)))


def _add_tasks(layouts: list[Layout], tables: Tables, draft: Draft) -> list[Sheet]:
    """Returns the sheets that they stand on."""
    found = list_tasks(layouts)
    refuse_too_many(len(found.tasks), layouts[0].block.place)
    add_task_list(found, draft)
    is_plain = len(layouts) == 1 and _is_plain(layouts[0]) and all(p.severity == "note" for p in found.problems)
    draft.reading = replace(layouts[0].reading(), tables=tuple(map(tables.address, layouts)), is_plain=is_plain)
    sources = []
    for block in (layout.block for layout in layouts):
        sources += tables.offered(block.sheet.name)
        rows = block.headers if block.sheet.turned else (*block.header_rows, *block.rows, *block.repeated_headers)
        draft.used += [(sources[-1], row) for row in rows]
    return sources


def _is_plain(layout: Layout) -> bool:
    """One row for each task under headers that name their roles, with at most a total below."""
    block = layout.block
    has_only_tasks = all(claim.says in (TOTAL, UNUSED) for claim in layout.skipped.values())
    has_only_times = all(layout.roles[column] == "time" for column in layout.times)
    had_no_rivals = set(layout.options) <= set(layout.times) and not layout.readings
    is_one_list = not layout.products and not layout.having("model-mark") and not block.sheet.turned
    return layout.evidence == CERTAIN and has_only_tasks and has_only_times and had_no_rivals and is_one_list


def _decimal_mark(layouts: list[Layout]) -> str:
    """With semicolons between fields, the comma is likely the decimal mark, and the point may group thousands."""
    times = (cell for layout in layouts for column in layout.times for cell in layout.block.columns[column])
    return cells.decimal_mark(times) or ("?" if layouts[0].block.sheet.separator == ";" else "")
