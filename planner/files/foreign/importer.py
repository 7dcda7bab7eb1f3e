"""Picks the task table among all that a file holds, and gathers what belongs to it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from planner.files import cells
from planner.files.foreign import acquisition
from planner.files.foreign.blocks import Block, block_at, find_blocks
from planner.files.foreign.choices import AmbiguousLayout, Choices, NoTaskTable, Preview, Reading
from planner.files.foreign.draft import Draft
from planner.files.foreign.layout import Layout
from planner.files.foreign.people import add_skills
from planner.files.foreign.relations import add_relations
from planner.files.foreign.roles import read_layout
from planner.files.foreign.tables_on_sheet import any_tables, task_tables
from planner.files.foreign.task_list import add_task_list
from planner.files.foreign.title_block import add_settings, find_unit
from planner.files.grid import Sheet
from planner.files.tables import Table
from planner.files.vocabulary import ADJUSTMENT, words
from planner.model import InputError, Place, Problem
from planner.model.checks import MOST_TASKS
from planner.model.numbers import listed
from planner.model.problems import error, note, warning

_PREVIEW_ROWS = 30


def import_tables(
    sheets: Sequence[Sheet], choices: Choices, problems: list[Problem]
) -> tuple[dict[str, Table], Reading | None]:
    for sheet in sheets:
        if (
            len(sheet.rows) > 10 * MOST_TASKS
            and (count := sum(len(sheet.filled(row)) > 1 for row in range(len(sheet.rows)))) > 10 * MOST_TASKS
        ):
            raise InputError(
                error(f"This sheet has {count:,} rows; Linewright reads up to {MOST_TASKS:,} tasks.", Place(sheet.name))
            )
    visible = [sheet for sheet in sheets if not sheet.hidden] or list(sheets)
    offered = _chosen_sheets(sheets, choices.sheet) if choices.sheet else visible
    if choices.review:
        tables = [layout for sheet in sheets for layout in task_tables(sheet) or any_tables(sheet)]
        if tables:
            raise _question("Say what each column holds.", "", sorted(tables, key=lambda table: -table.evidence)[:20])
    draft = Draft(problems)
    find_unit(offered if len(offered) == 1 else visible, draft)
    draft.unit_text = choices.unit or draft.unit_text
    source, mark = offered, ""
    if replace(choices, sheet="", unit="") != Choices() or not (
        any(acquisition.add_wide_table(sheet, draft) for sheet in offered)
        or acquisition.add_tasks_from_matrices(offered, draft)
    ):
        layout = _task_table(offered, choices, problems)
        add_task_list(layout, draft)
        if not draft.tasks.rows:
            raise _question("No row of this table was read as a task.", "Check the header row and the rows.", [layout])
        refuse_too_many(len(draft.table("Tasks").rows), layout.block.place)
        block = layout.block
        source = [sheet for sheet in sheets if sheet.name == block.sheet.name]
        draft.used += [(source[0], row) for row in (block.headers if block.sheet.turned else (block.top, *block.rows))]
        # With semicolons between fields, the comma is likely the decimal mark, and the point may group thousands.
        mark = cells.decimal_mark(cell for column in layout.times for cell in block.columns[column])
        mark = mark or ("?" if block.sheet.separator == ";" else "")
    # Once the user has picked one of several lists, the other sheets may belong to the others.
    _add_surroundings(
        [
            sheet
            for sheet in sheets
            if sheet in source or (sheet in visible and not (choices.sheet and task_tables(sheet)))
        ],
        draft,
    )
    return draft.build(mark), draft.reading


def refuse_too_many(tasks: int, place: Place) -> None:
    if tasks > MOST_TASKS:
        raise InputError(error(f"There are {tasks:,} tasks; Linewright reads up to {MOST_TASKS:,}.", place))


def _add_surroundings(sheets: Sequence[Sheet], draft: Draft) -> None:
    acquisition.add_companions(sheets, draft)
    for sheet in sheets:
        blocks = find_blocks(sheet)
        for block in blocks:
            if not any(used is sheet and row == block.top for used, row in draft.used) and add_skills(block, draft):
                draft.used += [(sheet, row) for row in (block.top, *block.rows)]
        add_relations(sheet, {row for used, row in draft.used if used is sheet}, draft)
        for block in blocks if draft.table("Stations").rows else []:
            if not any(used is sheet and row == block.top for used, row in draft.used):
                acquisition.add_costs(block, draft)
        taken = {row for used, row in draft.used if used is sheet}
        taken |= add_settings(sheet, taken, draft)
        for block in blocks:
            if len(block.rows) > 1 and not taken & set(block.rows) and (block.top >= 0 or not taken):
                draft.problems.append(
                    note(
                        f"The table in rows {max(block.top, 0) + 1} to {block.rows[-1] + 1} was not read.", block.place
                    )
                )


def _chosen_sheets(sheets: Sequence[Sheet], choice: str) -> list[Sheet]:
    for name in (choice, choice.rpartition("!")[0]):
        if found := [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]:
            return found[:1]
    raise InputError(f'There is no sheet "{choice}". The sheets are: {listed((sheet.name for sheet in sheets), 20)}.')


def _placed_table(sheet: Sheet, choices: Choices) -> Layout:
    """The table where the user says that it is."""
    sheet = sheet.transposed() if choices.across else sheet
    first, last = (None if row is None else row - 1 for row in (choices.first_row, choices.last_row))
    found = sorted(
        task_tables(sheet) or any_tables(sheet), key=lambda layout: (-layout.evidence, -len(layout.block.rows))
    )
    tops = [layout.block.top for layout in found if layout.block.sheet is sheet]
    usual = max((top for top in tops if top < first), default=-1) if first is not None else next(iter(tops), -1)
    block = block_at(sheet, usual if choices.header_row is None else choices.header_row - 1, first, last)
    if not block.rows:
        raise NoTaskTable(
            error("There is nothing in these rows. Check the header row and the rows.", Place(sheet.name))
        )
    return read_layout(block, choices.columns, choices)


def _refuse_other_tables(layouts: list[Layout]) -> None:
    for block in (layout.block for layout in layouts):
        headers = [words(header) for header in block.headers.values()]
        has_ends = all(
            any(re.search(rf"\b({end})\b", text) for text in headers) for end in ("from|von|de", "to|nach|a")
        )
        if has_ends and any(ADJUSTMENT.search(text) for text in headers):
            message = "This table holds adjustments, and no tasks. Open it in a workbook with its task list."
            raise NoTaskTable(error(message, block.place))


def _task_table(sheets: Sequence[Sheet], choices: Choices, problems: list[Problem]) -> Layout:
    is_placed = choices.across or (choices.header_row, choices.first_row, choices.last_row) != (None, None, None)
    if is_placed:
        sheet = (
            max(sheets, key=lambda sheet: max((layout.evidence for layout in task_tables(sheet)), default=-1))
            if sheets[1:]
            else sheets[0]
        )
        return _settled(_placed_table(sheet, choices), [], problems)
    layouts = [layout for sheet in sheets for layout in task_tables(sheet)]
    is_recognised = bool(layouts)
    if not layouts:
        layouts = [layout for sheet in sheets for layout in any_tables(sheet)]
        _refuse_other_tables([] if choices.columns else layouts)
    named = [layout for layout in layouts if str(layout.block.place).casefold() == choices.sheet.casefold()]
    if choices.columns and not named:
        layouts = [layout for layout in layouts if _has_columns(layout.block, choices)] or layouts[:1]
    strongest = max((layout.evidence for layout in layouts), default=0)
    layouts = named or [layout for layout in layouts if layout.evidence == strongest]
    if not layouts:
        raise NoTaskTable(
            "No table of tasks was found. It needs a header row, a column of tasks and a column of times."
        )
    if len(layouts) > 1 and any(len(layout.block.rows) > 1 for layout in layouts):
        layouts = [layout for layout in layouts if len(layout.block.rows) > 1]
    if len(layouts) > 1 and is_recognised:
        options = [f'--sheet "{_address(layout, layouts)}"' for layout in layouts]
        raise _question(
            "More than one table could be the task list.", f"Choose one with {' or '.join(options[:8])}.", layouts
        )
    layout = read_layout(layouts[0].block, choices.columns, choices) if choices.columns else layouts[0]
    return _settled(replace(layout, choices=choices), layouts[1:8], problems)


def _settled(layout: Layout, others: list[Layout], problems: list[Problem]) -> Layout:
    """Raises the question that is still open about this table, if there is one."""
    headers = [layout.block.key(column) for column in layout.rivals]
    if headers:
        options = [f'--column "time={header}"' for header in headers]
        advice = f"Choose one with {' or '.join(options[:8])}, or give several if each is a product."
        raise _question(f"More than one column could hold the task times: {listed(headers)}.", advice, [layout])
    for column in layout.likely:
        header = layout.block.key(column)
        advice = f'If so, add --column "product={header}"; if not, --column "ignore={header}".'
        raise _question(
            f'The same tasks come again for each "{header}". Does that column name products?', advice, [layout]
        )
    if not layout.is_task_table:
        lacking = "times" if layout.having("task", "description") else "tasks"
        advice = (
            f'Name it with --column "{lacking[:-1]}=HEADER"; the headers are: '
            f"{listed(map(layout.block.key, layout.block.headers), 20)}."
        )
        raise _question(f"No column of {lacking} was recognised.", advice, [layout, *others])
    if layout.block.top < 0 and not layout.choices.columns:
        problems.append(
            warning(
                "The table has no header row, so its columns were told by their content. Check the reading.",
                layout.block.place,
            )
        )
    return layout


def _has_columns(block: Block, choices: Choices) -> bool:
    try:
        return read_layout(block, choices.columns).is_task_table
    except InputError:
        return False


def _address(layout: Layout, among: list[Layout]) -> str:
    name = layout.block.sheet.name
    return str(layout.block.place) if sum(other.block.sheet.name == name for other in among) > 1 else name


def _question(question: str, advice: str, layouts: list[Layout]) -> AmbiguousLayout:
    previews = []
    for layout in layouts:
        block = layout.block
        rows = tuple(zip(*([cells.text(cell) for cell in column[:_PREVIEW_ROWS]] for column in block.columns.values())))
        roles = tuple(layout.roles.get(column, "ignore") for column in block.headers)
        address = "" if block.sheet.separator and len(layouts) == 1 else _address(layout, layouts)
        previews.append(
            Preview(address, tuple(block.headers.values()), tuple(map(block.key, block.headers)), rows, roles)
        )
    first = layouts[0]
    likely = tuple((role, first.block.key(column)) for column, role in first.likely.items())
    suggestion = (
        replace(first.choices, sheet=previews[0].sheet, columns=(*first.choices.columns, *likely)) if likely else None
    )
    doubted = tuple(first.rivals or first.likely)
    doubt = AmbiguousLayout(
        error(f"{question} {advice}", first.block.place), question, tuple(previews), suggestion, doubted
    )
    doubt.reading = first.reading()
    doubt.reading.task_rows = list(first.block.rows)
    return doubt
