"""A table whose columns have their roles becomes the Tasks table."""

import datetime as dt
import unicodedata
from collections import Counter
from itertools import pairwise

from planner.files import cells, schema
from planner.files.foreign.choices import row_ranges
from planner.files.foreign.deviations import add_deviations
from planner.files.foreign.draft import Draft
from planner.files.foreign.layout import LISTS, Layout
from planner.files.foreign.people import add_crew_limit, special_headers
from planner.files.foreign.product_columns import product_name
from planner.files.foreign.product_rows import products_of, rows_by_product, rows_by_task
from planner.files.foreign.rows import amount
from planner.files.foreign.task_rows import TaskRows
from planner.files.grid import Cell, column_letter
from planner.files.names import Names
from planner.files.vocabulary import (
    squeezed,
    unit_suffix,
)
from planner.model import Place
from planner.model.numbers import exact, listed
from planner.model.problems import error, note, warning

# Half of a list that repeats the other half is seldom one product.
_FEWEST_FOR_REPEATS, _MOST_DISTINCT = 5, 0.6
_HEADERS = {"task": "Task", "description": "Description", "type": "Type", "station": "Current station"}


def add_task_list(layout: Layout, draft: Draft, with_times: bool = True) -> list[int]:
    """Returns the sheet's row of each task. Without `with_times`, times under stations are the caller's to read."""
    block, rows = layout.block, TaskRows(layout)
    draft.reading = layout.reading()
    draft.reading.task_rows = [block.rows[index] for index in rows.kept]
    draft.reading.skipped = {block.rows[index]: reason for index, reason in rows.reasons.items()}
    headers = table_headers(layout, draft)
    if layout.having("product") and layout.having("task", "description") and rows.kept:
        kept = _add_tasks_by_product(layout, rows.kept, headers, draft)
    else:
        kept = _add_tasks(layout, rows_by_task(layout, rows.kept), headers, draft)
    if with_times:
        _add_station_times(layout, kept, draft)
    _add_combined_times(layout, kept, draft)
    for task in draft.tasks.rows if layout.having("station") else ():
        if isinstance(station := task.get("Current station"), str):
            task["Current station"] = " ".join(unicodedata.normalize("NFKC", station).split())
    _fill_stations_down(layout, draft)
    _name_numbered_stations(layout, draft)
    add_crew_limit(layout, kept, draft)
    add_deviations(layout, kept, draft)
    draft.problems += [*layout.problems, *(rows.problems() if len(kept) == len(rows.kept) else rows.skip_problems())]
    _check_row_widths(layout, kept, draft)
    _give_account(layout, headers, with_times, draft)
    return [block.rows[index] for index in kept]


def _add_row(layout: Layout, index: int, identifier: Cell, headers: dict[int, str], draft: Draft) -> dict[str, Cell]:
    block, row = layout.block, layout.block.rows[index]
    sources = {header: column for column, header in headers.items()}
    first = (layout.having("task") or layout.having("description") or layout.times)[0]
    values: dict[str, Cell] = {header: block.columns[column][index] for column, header in headers.items()}
    values |= {schema.PICTURE: block.pictures[row]} if row in block.pictures else {}
    draft.tasks.add(values | {"Task": identifier}, lambda header: block.sheet.place(row, sources.get(header, first)))
    return draft.tasks.rows[-1]


def _add_tasks(layout: Layout, tasks: list[list[int]], headers: dict[int, str], draft: Draft) -> list[int]:
    block, kept = layout.block, [rows[0] for rows in tasks]
    for index, identifier in zip(kept, _identifiers(layout, kept, draft)):
        _add_row(layout, index, identifier, headers, draft)
    for column in layout.having(*LISTS):
        for rows, task in zip(tasks, draft.tasks.rows):
            for index in rows[1:] if column in headers else rows:
                place = block.sheet.place(block.rows[index], column)
                draft.link(cells.text(task["Task"]), block.columns[column][index], layout.roles[column], place)
    if repeated := [block.rows[index] + 1 for rows in tasks for index in rows[1:]]:
        layout.tell(f"Row {listed(row_ranges(repeated))}: further links of a task that is listed above.", report=note)
    names = [cells.text(task.get("Description")).casefold() for task in draft.tasks.rows]
    if len(names) > _FEWEST_FOR_REPEATS and all(names) and len(set(names)) <= len(names) * _MOST_DISTINCT:
        layout.tell(
            "Many tasks are listed more than once, and all were added up. "
            "If they are for several products, say which column names the product."
        )
    return kept


def _add_tasks_by_product(layout: Layout, kept: list[int], headers: dict[int, str], draft: Draft) -> list[int]:
    """Each row's time and links go into its product's columns. Its links name tasks as that product numbers them."""
    block, (tasks, has_identifiers) = layout.block, rows_by_product(layout, kept)
    key, time = (layout.having("task") or layout.having("description"))[0], layout.times[0]
    common = {
        column: header for column, header in headers.items() if column != time and column not in layout.having(*LISTS)
    }
    products = dict.fromkeys(products_of(layout, layout.having("product")[0], kept))
    numbered: dict[str, dict[str, dict[str, Cell]]] = {product: {} for product in products}
    firsts = [min(rows[0] for rows in task.values()) for task in tasks]
    for number, (task, first) in enumerate(zip(tasks, firsts), 1):
        row = _add_row(layout, first, block.columns[key][first] if has_identifiers else str(number), common, draft)
        for product in products:
            header = f"{headers.get(time, 'Time').partition(': ')[0]}: {product}"
            row[header] = block.columns[time][task[product][0]] if product in task else None
            if product in task:
                numbered[product][cells.text(block.columns[key][task[product][0]])] = row
                draft.moved_places[cells.text(row["Task"]), header] = block.sheet.place(
                    block.rows[task[product][0]], time
                )
    for product in products if layout.having(*LISTS) else ():
        owned = [(row, task[product]) for row, task in zip(draft.tasks.rows, tasks) if product in task]
        common_names = {cells.text(row["Task"]): row for row in draft.tasks.rows} if has_identifiers else {}
        _link_product(layout, product, owned, common_names | numbered[product], draft)
    how = "identifier" if has_identifiers else "description, and numbered anew"
    layout.tell(f"Each row is one product's; tasks were matched by their {how}.", layout.having("product")[0], note)
    return firsts


def _link_product(
    layout: Layout,
    product: str,
    owned: list[tuple[dict[str, Cell], list[int]]],
    numbered: dict[str, dict[str, Cell]],
    draft: Draft,
) -> None:
    block, names, header = layout.block, Names(numbered), f"Predecessors: {product}"
    spots = [(row, index, column) for row, indexes in owned for index in indexes for column in layout.having(*LISTS)]
    for row, index, column in spots:
        place = block.sheet.place(block.rows[index], column)
        try:
            mentioned = names.several(block.columns[column][index]).names
        except cells.CellError as fault:
            draft.problems.append(error(str(fault), place))
            continue
        row.setdefault(header, None)
        for name in mentioned:
            other = numbered.get(name)
            if other is None:
                draft.problems.append(error(f'"{name}" is not a task of {product}.', place))
                continue
            before, after = (other, row) if layout.roles[column] == "predecessors" else (row, other)
            after[header] = ", ".join(filter(None, [cells.text(after.get(header)), cells.text(before["Task"])]))
            draft.moved_places.setdefault((cells.text(after["Task"]), header), place)


def _add_combined_times(layout: Layout, kept: list[int], draft: Draft) -> None:
    """Parts are added up, and readings averaged. A cell that is no number stands for the time, and is reported."""
    block, columns = layout.block, layout.having("time-part") or layout.having("reading")
    header = "Time" + _unit(layout, block.headers[columns[0]], draft) if columns else ""
    for index, task in zip(kept, draft.tasks.rows) if columns and not layout.having("time", "product-time") else ():
        given = [column for column in columns if not cells.is_nothing(block.columns[column][index])]
        faulty = [column for column in given if block.amounts(column)[index] is None]
        values = [exact(block.amounts(column)[index] or 0) for column in given]
        total = float(sum(values) / (len(values) if layout.having("reading") and values else 1))
        is_clock = any(":" in cells.text(block.columns[column][index]) for column in given)
        task[header] = (
            block.columns[faulty[0]][index]
            if faulty
            else dt.timedelta(seconds=total)
            if is_clock
            else total
            if given
            else None
        )
        draft.moved_places[cells.text(task["Task"]), header] = block.sheet.place(
            block.rows[index], (faulty or columns)[0]
        )


def _unit(layout: Layout, header: str, draft: Draft) -> str:
    return unit_suffix(layout.choices.unit) if layout.choices.unit else unit_suffix(header, draft.unit_text)


def _give_account(layout: Layout, headers: dict[int, str], with_times: bool, draft: Draft) -> None:
    block, roles = layout.block, layout.roles
    told = [
        c for c in block.headers if roles.get(c, "ignore") != "ignore" and (with_times or roles[c] != "station-time")
    ]
    used = [f'{roles[column]} = "{block.key(column)}"' for column in told]
    used += [f'{header.lower()} = "{block.key(column)}"' for column, header in special_headers(layout).items()]
    unused = [block.key(column) for column, header in headers.items() if not schema.heading("Tasks", header)]
    rest = f" Kept but not used: {listed(unused, 30)}." if unused else ""
    draft.problems.append(note(f"Read {listed(used, 30)}.{rest}", block.place))


def _fill_stations_down(layout: Layout, draft: Draft) -> None:
    """A station that is named once, beside the first of its tasks, holds for the blank rows below it."""
    written = [cells.text(task.get("Current station")) for task in draft.tasks.rows]
    named = [name for name in written if name]
    if layout.having("station") and written and written[0] and 1 < len(named) == len(set(named)) < len(written):
        for above, task in pairwise(draft.tasks.rows):
            task["Current station"] = cells.text(task.get("Current station")) or above["Current station"]
        place = layout.block.sheet.place(max(layout.block.top, 0), layout.having("station")[0])
        draft.problems.append(warning("A blank station was read as the station above it.", place))


def _name_numbered_stations(layout: Layout, draft: Draft) -> None:
    """Stations 10, 20 and 30 are three, and an extract for station 4 has one."""
    names = {cells.text(task.get("Current station")) for task in draft.tasks.rows} - {""}
    if layout.having("station") and names and all(map(str.isdecimal, names)) and min(map(int, names)) != 1:
        for name in sorted(names, key=int):
            draft.table("Stations").add({"Station": name}, layout.block.place)


def table_headers(layout: Layout, draft: Draft) -> dict[int, str]:
    """Column -> its header in the Tasks table. Columns without a role are kept under their own."""
    block, times, lists = layout.block, layout.having("time", "product-time"), layout.having("predecessors")
    headers = {layout.having(role)[0]: header for role, header in _HEADERS.items() if layout.having(role)}
    headers |= special_headers(layout)
    products = {column: product_name(block, column) for column in times}
    if len(set(products.values())) < len(products):
        products = {column: block.key(column) for column in times}
    for column in times:
        own = (
            len(times) > 1
            or layout.roles[column] == "product-time"
            or bool((heading := schema.heading("Tasks", block.headers[column])) and heading.product)
        )
        header = block.headers[column].replace(products[column], "") if own else block.headers[column]
        headers[column] = "Time" + _unit(layout, header, draft) + (f": {products[column]}" if own else "")
    for column in lists:
        product = product_name(block, column)
        if len(times) > 1 and product in products.values():
            headers[column] = f"Predecessors: {product}"
        elif "Predecessors" not in headers.values():
            headers[column] = "Predecessors"
    for column, header in block.headers.items():
        if (
            column not in headers
            and layout.roles.get(column, "ignore") in ("ignore", "time-part", "reading")
            and any(cell is not None for cell in block.columns[column])
        ):
            heading = schema.heading("Tasks", header)
            passes = (
                heading
                and column not in layout.roles
                and heading.column.field not in ("id", "time", "predecessors")
                and heading.canonical not in headers.values()
                and squeezed(header) != "position"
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


def _identifiers(layout: Layout, kept: list[int], draft: Draft) -> list[Cell]:
    block = layout.block
    if not layout.having("task", "description"):
        layout.tell("No column names the tasks, so they were numbered in row order.")
        return [str(number) for number in range(1, len(kept) + 1)]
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
    header = "Time" + _unit(layout, block.headers[columns[0]].replace(names[columns[0]], ""), draft) if columns else ""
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
