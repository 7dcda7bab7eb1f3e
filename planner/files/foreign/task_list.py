"""A table whose columns have their roles becomes the Tasks table."""

import contextlib
from collections import Counter
from itertools import pairwise

from planner.files import cells, schema
from planner.files.foreign.draft import Draft
from planner.files.foreign.product_rows import fold_rows, product_column
from planner.files.foreign.roles import Layout, product_name
from planner.files.foreign.rows import amount, is_placeholder, is_plain_total_label, is_total_label, sums_rows_above
from planner.files.grid import Cell, Unreadable, column_letter
from planner.files.names import Names
from planner.files.vocabulary import UNITS, says_hours_and_minutes, says_minutes_and_seconds, unit_in
from planner.model import Place
from planner.model.numbers import listed
from planner.model.problems import error, note, warning

_HEADERS = {"task": "Task", "description": "Description", "type": "Type", "station": "Current station"}


def add_task_list(layout: Layout, draft: Draft, with_times: bool = True) -> list[int]:
    """Returns the sheet's row of each task. Without `with_times`, times under stations are the caller's to read."""
    block, sheet = layout.block, layout.block.sheet
    draft.problems += layout.problems
    kept = task_rows(layout, draft)
    headers = _headers(layout, draft)
    lists = [column for column in layout.having("predecessors", "successors") if column not in headers]
    by_product: list[dict[str, Cell]] = [{} for _ in kept]
    if not lists and (products := product_column(layout, kept)) in headers:
        kept, by_product = fold_rows(layout, kept, products, headers, draft)
    identifiers = _identifiers(layout, kept, draft)
    pictures = sheet.pictures_by_row()
    sources = {header: column for column, header in headers.items()}
    first = (layout.having("task") or layout.having("description"))[0]
    for index, identifier, own in zip(kept, identifiers, by_product):
        row = block.rows[index]
        values: dict[str, Cell] = {"Task": identifier}
        values |= {header: block.columns[column][index] for column, header in headers.items() if header != "Task"}
        values |= own
        if row in pictures:
            values[schema.PICTURE] = pictures[row]
        draft.tasks.add(values, lambda header, row=row: sheet.place(row, sources.get(header, first)))  # type: ignore[misc]
    if with_times:
        _add_station_times(layout, kept, draft)
    _fill_stations_down(layout, draft)
    for column in lists:
        for index, task in zip(kept, draft.tasks.rows):
            draft.link(
                cells.text(task["Task"]),
                block.columns[column][index],
                layout.roles[column],
                sheet.place(block.rows[index], column),
            )
    _check_row_widths(layout, kept, draft)
    used = [
        f'{layout.roles[column]} = "{block.key(column)}"'
        for column in block.headers
        if layout.roles.get(column, "ignore") != "ignore" and (with_times or layout.roles[column] != "station-time")
    ]
    unused = [block.key(column) for column, header in headers.items() if not schema.heading("Tasks", header)]
    draft.problems.append(
        note(f"Read {listed(used, 12)}." + (f" Kept but not used: {listed(unused)}." if unused else ""), block.place)
    )
    return [block.rows[index] for index in kept]


def _fill_stations_down(layout: Layout, draft: Draft) -> None:
    """A station that is named once, beside the first of its tasks, holds for the blank rows below it."""
    written = [cells.text(task.get("Current station")) for task in draft.tasks.rows]
    named = [name for name in written if name]
    if layout.having("station") and written and written[0] and 1 < len(named) == len(set(named)) < len(written):
        for above, task in pairwise(draft.tasks.rows):
            task["Current station"] = cells.text(task.get("Current station")) or above["Current station"]
        place = layout.block.sheet.place(max(layout.block.top, 0), layout.having("station")[0])
        draft.problems.append(warning("A blank station was read as the station above it.", place))


def unit_suffix(header: str, fallback: str = "") -> str:
    """The header's unit in the form that the table reader knows."""
    if says_minutes_and_seconds(header) or says_hours_and_minutes(header):
        return " (mm:ss)" if says_minutes_and_seconds(header) else " (h:mm)"
    unit = unit_in(header) or unit_in(fallback)
    return f" ({next(word for word, seconds in UNITS.items() if seconds == unit)})" if unit else ""


def _headers(layout: Layout, draft: Draft) -> dict[int, str]:
    """Column -> its header in the Tasks table. Columns without a role are kept under their own."""
    block, times, lists = layout.block, layout.having("time"), layout.having("predecessors")
    headers = {layout.having(role)[0]: header for role, header in _HEADERS.items() if layout.having(role)}
    products = {column: product_name(block, column) for column in times}
    if len(set(products.values())) < len(products):
        products = {column: block.key(column) for column in times}
    for column in times:
        own = len(times) > 1 or bool((heading := schema.heading("Tasks", block.headers[column])) and heading.product)
        header = block.headers[column].replace(products[column], "") if own else block.headers[column]
        headers[column] = "Time" + unit_suffix(header, draft.unit_text) + (f": {products[column]}" if own else "")
    for column in lists:
        product = product_name(block, column)
        if len(times) > 1 and product in products.values():
            headers[column] = f"Predecessors: {product}"
        elif "Predecessors" not in headers.values():
            headers[column] = "Predecessors"
    for column, header in block.headers.items():
        if layout.roles.get(column, "ignore") == "ignore" and any(cell is not None for cell in block.columns[column]):
            heading = schema.heading("Tasks", header)
            passes = (
                heading and column not in layout.roles and heading.column.field not in ("id", "time", "predecessors")
            )
            name = (
                header
                if (passes or not heading) and header and header not in headers.values()
                else f"Column {column_letter(column)} {header}"
            )
            headers[column] = name.strip().replace(":", " ") if not passes else name
    order = [column.header for column in schema.TABLES["Tasks"]]
    ranks = {
        column: order.index(found.column.header) if (found := schema.heading("Tasks", header)) else len(order)
        for column, header in headers.items()
    }
    return dict(sorted(headers.items(), key=lambda item: (ranks[item[0]], item[0])))


def task_rows(layout: Layout, draft: Draft) -> list[int]:
    """Indices of the block's rows that are tasks; the others are reported."""
    block, sheet = layout.block, layout.block.sheet
    labels, times = layout.having("task", "description"), layout.having("time", "station-time")
    lists = layout.having("predecessors", "successors")
    key = (layout.having("task") or labels)[0]
    names = Names(map(cells.text, block.columns[key]))
    mentioned: set[str] = set()
    for cell in (cell for column in lists for cell in block.columns[column] if cell is not None):
        with contextlib.suppress(cells.CellError):
            mentioned.update(names.several(cell).names)
    kept: list[int] = []
    kept_rows: list[int] = []
    skipped: dict[str, list[int]] = {}
    footer = _footer_start(layout)
    for index, row in enumerate(block.rows):
        named = [
            text for column in labels if (text := block.columns[column][index]) is not None and not is_placeholder(text)
        ]
        timed = [column for column in times if not _is_blank_time(block.columns[column][index], bool(named))]
        linked = any(not cells.is_nothing(block.columns[column][index]) for column in lists)
        row_cells = [column[index] for column in block.columns.values() if column[index] is not None]
        reason = ""
        if cells.text(block.columns[key][index]) in mentioned or (linked and named):
            pass
        elif (
            any(map(is_plain_total_label, row_cells[:2])) and not (len(named) > 1 and cells.is_quantity(named[0]))
        ) or (
            (not named or any(map(is_total_label, row_cells[:2])))
            and any(sums_rows_above(sheet, kept_rows, row, column) for column in timed)
        ):
            reason = "a total"
        elif not timed and (
            not named or (len(named) == 1 and cells.is_quantity(named[0]) and _no_times_from(layout, index))
        ):
            reason = "unused"
        elif (
            named
            and ((not timed and len(row_cells) == 1) or index >= footer)
            and not _looks_like(named[0], block.columns[key], kept)
        ):
            reason = "a heading or remark"
        if reason:
            skipped.setdefault(reason, []).append(row)
        else:
            kept.append(index)
            kept_rows.append(row)
    for reason, rows in skipped.items():
        report = warning if "heading" in reason else note
        message = (
            f"Skipped as {reason}: {'column' if sheet.turned else 'row'} "
            f"{listed(column_letter(row) if sheet.turned else str(row + 1) for row in rows)}."
        )
        draft.problems.append(report(message, sheet.place(rows[0], key)))
    return kept


def _footer_start(layout: Layout) -> int:
    """Where signatures and legends begin: after the first empty row that no time follows."""
    block, times = layout.block, layout.having("time", "station-time")
    start = len(block.rows)
    for index in range(len(block.rows) - 1, 0, -1):
        written = [block.columns[column][index] for column in times]
        if any(cells.is_quantity(cell) or isinstance(cell, Unreadable) for cell in written):
            break
        if block.rows[index] > block.rows[index - 1] + 1:
            start = index
    return start


def _is_blank_time(cell: Cell, named: bool) -> bool:
    """In a row with no name, a zero or an error is what a formula filled down leaves behind."""
    leftover = not named and (amount(cell) == 0 or isinstance(cell, Unreadable))
    return cell is None or leftover or is_placeholder(cell)


def _no_times_from(layout: Layout, index: int) -> bool:
    """Whether only unnamed rows or totals follow, as after the end of a pre-numbered list."""
    columns = layout.block.columns
    later = (
        row
        for row in range(index, len(layout.block.rows))
        if any(amount(columns[c][row]) for c in layout.having("time", "station-time"))
    )
    return all(
        any(columns[c][row] is None or is_total_label(columns[c][row]) for c in layout.having("task")) for row in later
    )


def _looks_like(cell: Cell, identifiers: list[Cell], kept: list[int]) -> bool:
    """Whether a lone cell is one more identifier of the usual shape, such as T7 after T6."""

    def shape(value: Cell) -> str:
        return "".join(char for char in cells.text(value) if not char.isdigit())

    return (
        cells.is_quantity(cell)
        or len(cells.text(cell)) < 3
        or (bool(kept) and shape(cell) == shape(identifiers[kept[-1]]))
    )


def _identifiers(layout: Layout, kept: list[int], draft: Draft) -> list[Cell]:
    block = layout.block
    column = (layout.having("task") or layout.having("description"))[0]
    written = [block.columns[column][index] for index in kept]
    counts = Counter(map(cells.text, written))
    described = all(
        any(block.columns[c][index] is not None for c in layout.having("task", "description")) for index in kept
    )
    if layout.having("predecessors", "successors") or not layout.having("description") or not described:
        return written
    if "" not in counts and max(counts.values(), default=0) <= 1:
        return written
    if layout.having("task"):
        message = f'"{block.key(column)}" is blank or the same in some rows, so the tasks were numbered in row order.'
        draft.problems.append(warning(message, block.place))
    return [str(number) for number in range(1, len(kept) + 1)]


def _add_station_times(layout: Layout, kept: list[int], draft: Draft) -> None:
    """A time under one station is today's assignment; times under several say where the task could be done."""
    block, columns = layout.block, layout.having("station-time")
    names = {column: product_name(block, column) for column in columns}
    for column in columns:
        draft.table("Stations").add({"Station": names[column]}, block.sheet.place(block.top, column))
    given = [
        [c for c in columns if not cells.is_nothing(cell := block.columns[c][index]) and amount(cell) != 0]
        for index in kept
    ]
    header = (
        "Time" + unit_suffix(block.headers[columns[0]].replace(names[columns[0]], ""), draft.unit_text)
        if columns
        else ""
    )
    is_assignment = all(len(found) <= 1 for found in given)
    for index, task, found in zip(kept, draft.tasks.rows, given):
        for column in found or [c for c in columns if amount(block.columns[c][index]) == 0][:1]:
            time = block.columns[column][index]
            if is_assignment:
                task.update({header: time, "Current station": names[column]})
                draft.moved_places[cells.text(task["Task"]), header] = block.sheet.place(block.rows[index], column)
            else:
                draft.table("Times").add(
                    {"Task": task["Task"], "Station": names[column], header: time},
                    block.sheet.place(block.rows[index], column),
                )


def _check_row_widths(layout: Layout, kept: list[int], draft: Draft) -> None:
    """In a text file, a row with more fields than the header has been split in the wrong place."""
    block = layout.block
    if not block.sheet.separator or block.top < 0 or block.sheet.turned:
        return
    width = len(block.sheet.rows[block.top])
    for row in (block.rows[index] for index in kept):
        spare = [column for column in block.sheet.filled(row) if column >= width and column not in layout.roles]
        if spare:
            message = (
                "This line has more fields than the header. "
                f'Put quotation marks round values that contain "{block.sheet.separator}".'
            )
            draft.problems.append(error(message, Place(block.sheet.name, block.sheet.place(row, spare[0]).cell)))
