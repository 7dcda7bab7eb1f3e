"""Picks the task table among all that a file holds, and gathers what belongs to it."""

import re
from collections.abc import Sequence

from planner.files import cells
from planner.files.foreign import acquisition
from planner.files.foreign.blocks import Block, find_blocks
from planner.files.foreign.choices import AmbiguousLayout, Choices, Preview
from planner.files.foreign.draft import Draft
from planner.files.foreign.relations import add_relations
from planner.files.foreign.roles import Layout, read_layout
from planner.files.foreign.task_list import add_task_list, unit_suffix
from planner.files.grid import Sheet
from planner.files.tables import Table
from planner.files.vocabulary import CYCLE, STATION, TIME, header_role, unit_in, words
from planner.model import InputError, Place, Problem
from planner.model.checks import MOST_TASKS
from planner.model.numbers import listed
from planner.model.problems import error, note, warning

_PREVIEW_ROWS = 30


def import_tables(sheets: Sequence[Sheet], choices: Choices, problems: list[Problem]) -> dict[str, Table]:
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
        tables = [layout for sheet in sheets for layout in _layouts(sheet) or _any_tables(sheet)]
        if tables:
            raise _question("Say what each column holds.", "", sorted(tables, key=lambda table: -table.evidence)[:20])
    draft = Draft(problems)
    _find_unit(offered if len(offered) == 1 else visible, draft)
    source, mark = offered, ""
    if choices.columns or not (
        any(acquisition.add_wide_table(sheet, draft) for sheet in offered)
        or acquisition.add_tasks_from_matrices(offered, draft)
    ):
        layout = _task_table(offered, choices, problems)
        add_task_list(layout, draft)
        refuse_too_many(len(draft.table("Tasks").rows), layout.block.place)
        block = layout.block
        source = [sheet for sheet in sheets if sheet.name == block.sheet.name]
        draft.used += [(source[0], row) for row in (block.headers if block.sheet.turned else (block.top, *block.rows))]
        # With semicolons between fields, the comma is likely the decimal mark, and the point may group thousands.
        mark = cells.decimal_mark(cell for column in layout.having("time") for cell in block.columns[column])
        mark = mark or ("?" if block.sheet.separator == ";" else "")
    # Once the user has picked one of several lists, the other sheets may belong to the others.
    _add_surroundings(
        [
            sheet
            for sheet in sheets
            if sheet in source or (sheet in visible and not (choices.sheet and _layouts(sheet)))
        ],
        draft,
    )
    return draft.build(mark)


def refuse_too_many(tasks: int, place: Place) -> None:
    if tasks > MOST_TASKS:
        raise InputError(error(f"There are {tasks:,} tasks; Linewright reads up to {MOST_TASKS:,}.", place))


def _add_surroundings(sheets: Sequence[Sheet], draft: Draft) -> None:
    acquisition.add_companions(sheets, draft)
    for sheet in sheets:
        add_relations(sheet, {row for used, row in draft.used if used is sheet}, draft)
        blocks = find_blocks(sheet)
        for block in blocks if draft.table("Stations").rows else []:
            if not any(used is sheet and row == block.top for used, row in draft.used):
                acquisition.add_costs(block, draft)
        taken = {row for used, row in draft.used if used is sheet}
        taken |= _add_settings(sheet, taken, draft)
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


def _layouts(sheet: Sheet) -> list[Layout]:
    """The sheet's task tables, running down or, where none clearly does, across."""
    found = [layout for block in find_blocks(sheet) for layout in _side_by_side(block) if layout.is_task_table]
    if not any(layout.evidence == 2 for layout in found) and len(sheet.rows) < 2000:
        found += [
            layout
            for part in _across(sheet)
            for block in find_blocks(part)
            if (layout := read_layout(block)).is_task_table and layout.evidence == 2
        ]
    return found


def _any_tables(sheet: Sheet) -> list[Layout]:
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
    anchors = [index for index, layout in enumerate(alone) if layout.is_task_table and layout.evidence == 2]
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


def _task_table(sheets: Sequence[Sheet], choices: Choices, problems: list[Problem]) -> Layout:
    layouts = [layout for sheet in sheets for layout in _layouts(sheet)]
    is_recognised = bool(layouts)
    if not layouts:
        layouts = [layout for sheet in sheets for layout in _any_tables(sheet)]
    named = [layout for layout in layouts if str(layout.block.place).casefold() == choices.sheet.casefold()]
    if choices.columns and not named:
        layouts = [layout for layout in layouts if _has_columns(layout.block, choices)] or layouts[:1]
    strongest = max((layout.evidence for layout in layouts), default=0)
    layouts = named or [layout for layout in layouts if layout.evidence == strongest]
    if not layouts:
        raise InputError("No table of tasks was found. It needs a header row, a column of tasks and a column of times.")
    if len(layouts) > 1 and any(len(layout.block.rows) > 1 for layout in layouts):
        layouts = [layout for layout in layouts if len(layout.block.rows) > 1]
    if len(layouts) > 1 and is_recognised:
        options = [f'--sheet "{_address(layout, layouts)}"' for layout in layouts]
        raise _question(
            "More than one table could be the task list.", f"Choose one with {' or '.join(options[:8])}.", layouts
        )
    layout = read_layout(layouts[0].block, choices.columns) if choices.columns else layouts[0]
    headers = [layout.block.key(column) for column in layout.rivals]
    if headers:
        options = [f'--column "time={header}"' for header in headers]
        advice = f"Choose one with {' or '.join(options[:8])}, or give several if each is a product."
        raise _question(f"More than one column could hold the task times: {listed(headers)}.", advice, [layout])
    if not layout.is_task_table:
        lacking = "times" if layout.having("task", "description") else "tasks"
        advice = (
            f'Name it with --column "{lacking[:-1]}=HEADER"; the headers are: '
            f"{listed(map(layout.block.key, layout.block.headers), 20)}."
        )
        raise _question(f"No column of {lacking} was recognised.", advice, layouts[:8])
    if layout.block.top < 0:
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
    return AmbiguousLayout(error(f"{question} {advice}", layouts[0].block.place), question, tuple(previews))


def _labelled_values(sheet: Sheet, taken: set[int]) -> list[tuple[str, int, int]]:
    """Short texts near the top of a sheet with a value to their right: (label, row, the value's column)."""
    return [
        (cells.text(label), row, column + 1)
        for row in range(min(len(sheet.rows), 60))
        if row not in taken and len(sheet.filled(row)) <= 6
        for column in sheet.filled(row)
        if isinstance(label := sheet.at(row, column), str) and len(label) < 40 and sheet.at(row, column + 1) is not None
    ]


def _find_unit(sheets: Sequence[Sheet], draft: Draft) -> None:
    """A unit stated beside a label such as "Time unit", or in a title such as "All times in minutes"."""
    for sheet in sheets:
        for label, row, column in _labelled_values(sheet, set()):
            value = cells.text(sheet.at(row, column))
            if (
                re.search(r"\b(units?|unite|\w*einheit|unidad|unidade|unita|birim\w*)\b|单位", words(label))
                and len(words(value).split()) == 1
                and unit_in(value)
            ):
                draft.unit_text = draft.unit_text or value
        for row in range(min(len(sheet.rows), 10)):
            title = words(cells.text(sheet.at(row, sheet.filled(row)[0]))) if len(sheet.filled(row)) == 1 else ""
            stated = re.search(r"\b(?:in|en|em) (\w+)$", title)
            if stated and TIME.search(title) and not CYCLE.search(title) and unit_in(stated[1]):
                draft.unit_text = draft.unit_text or stated[1]


def _add_settings(sheet: Sheet, taken: set[int], draft: Draft) -> set[int]:
    rows = set()
    for label, row, column in _labelled_values(sheet, taken):
        value, text = (
            sheet.at(row, column),
            re.sub(r"\b(number|of|nombre|de|anzahl|numero|no)\b", "", words(label)).strip(),
        )
        given = {cells.text(item["Setting"]).split(" (")[0] for item in draft.table("Line").rows}
        if not cells.is_quantity(value) or cells.is_quantity(sheet.at(row, column + 1)) or cells.text(value) == "0":
            continue
        if CYCLE.match(text.removeprefix("target ")) and "Cycle time" not in given:
            setting = "Cycle time" + unit_suffix(label, cells.text(sheet.at(row, column + 1)))
        elif (
            STATION.fullmatch(text)
            and text.endswith(("s", "en", "i"))
            and cells.text(value).isdigit()
            and "Stations" not in given
        ):
            setting = "Stations"
        else:
            continue
        draft.table("Line").add({"Setting": setting, "Value": value}, sheet.place(row, column))
        draft.problems.append(
            note(
                f'"{label}" was read as the line\'s {setting.split(" (")[0].lower()}: {cells.text(value)}.',
                sheet.place(row, column),
            )
        )
        rows.add(row)
    return rows
