"""Each listed task becomes a row of the Tasks table."""

import unicodedata

from planner.files import cells, schema
from planner.files.foreign.builder.account import give_account
from planner.files.foreign.builder.draft import Draft
from planner.files.foreign.builder.headers import rank, table_headers
from planner.files.foreign.builder.links import add_links, has_own_numbering
from planner.files.foreign.builder.operations import add_operations
from planner.files.foreign.builder.times import Times
from planner.files.foreign.choices import LISTS
from planner.files.foreign.columns import LARGEST_CREW, mark_in
from planner.files.foreign.layout import Layout
from planner.files.foreign.task_list import Entry, ListedTask, TaskList
from planner.files.grid import Cell
from planner.files.vocabulary import HAND_WORK, words
from planner.model import Place
from planner.model.problems import error, note


def add_task_list(found: TaskList, draft: Draft, with_times: bool = True) -> None:
    """Without `with_times`, times under stations are the caller's to read."""
    draft.problems += found.problems
    if found.layouts[0].having("operation"):
        add_operations(found.layouts[0], draft)
        return
    headers = {layout: table_headers(layout, draft.unit_text) for layout in found.layouts}
    times = {layout: Times(layout, headers[layout], draft) for layout in found.layouts if with_times}
    for own in times.values():
        own.add_stations()
    rewritten = ("time", "product-time", *(LISTS if has_own_numbering(found) else ()))
    copied = {
        layout: {column: header for column, header in own.items() if layout.roles.get(column) not in rewritten}
        for layout, own in headers.items()
    }
    for task in found.tasks:
        _add_task(task, copied[task.entries[0].layout], times, draft)
    draft.tasks.arrange(key=rank)
    for product in found.products:
        draft.table("Products").add({"Product": product}, found.layouts[0].block.place)
    add_links(found, headers, draft)
    _name_numbered_stations(found.layouts[0], draft)
    for layout in found.layouts:
        _add_crew_limit(layout, draft)
        _check_row_widths(layout, draft)
    give_account(found.layouts[0], headers[found.layouts[0]], draft, with_times=with_times)


def _add_task(task: ListedTask, headers: dict[int, str], times: dict[Layout, Times], draft: Draft) -> None:
    first = task.entries[0]
    block, row = first.layout.block, first.layout.block.rows[first.indexes[0]]
    values: dict[str, Cell] = {header: first.cell(column) for column, header in headers.items()}
    sources = {header: (first, column) for column, header in headers.items()}
    station = first.station
    for entry in (entry for entry in task.entries if entry.layout in times):
        own = times[entry.layout]
        timed = own.of(entry)
        for header, (cell, column) in (timed | own.spread(entry, timed)).items():
            values[header], sources[header] = cell, (entry, column)
        own.add_times_by_station(entry, task.identifier)
        station = own.station_of(entry) or station
    if station:
        values["Current station"] = station
    if row in block.pictures:
        values[schema.PICTURE] = block.pictures[row]
    _spell_as_the_format_does(values, first)

    def place(header: str) -> Place:
        entry, column = sources.get(header, (first, first.layout.rows.key))
        return entry.place(column)

    draft.tasks.add(values | {"Task": task.identifier}, place)


def _spell_as_the_format_does(values: dict[str, Cell], entry: Entry) -> None:
    if isinstance(station := values.get("Current station"), str):
        values["Current station"] = " ".join(unicodedata.normalize("NFKC", station).split())
    if "Machine" in values and HAND_WORK.fullmatch(words(cells.text(values["Machine"]))):
        values["Machine"] = None
    for column in entry.layout.having("fixed-station"):
        # A tick fixes the task where it stands today. A 1 is a tick only in a column of nothing but ticks.
        mark = mark_in(entry.text(column)) if entry.layout.block.holds_marks(column) else None
        if mark is not None:
            values["Allowed stations"] = values.get("Current station") if mark else None


def _name_numbered_stations(layout: Layout, draft: Draft) -> None:
    """Stations 10, 20 and 30 are three, and an extract for station 4 has one."""
    names = {cells.text(task.get("Current station")) for task in draft.tasks.rows} - {""}
    if layout.having("station") and names and all(map(str.isdecimal, names)) and min(map(int, names)) != 1:
        for name in sorted(names, key=int):
            draft.table("Stations").add({"Station": name}, layout.block.place)


def _add_crew_limit(layout: Layout, draft: Draft) -> None:
    block, setting = layout.block, "Max operators per station"
    for column in layout.having("crew"):
        most = int(max((block.amounts(column)[index] or 0 for index in layout.kept), default=0))
        if 1 < most <= LARGEST_CREW and all(row["Setting"] != setting for row in draft.table("Line").rows):
            draft.table("Line").add({"Setting": setting, "Value": most}, block.place)
            message = f'By "{block.key(column)}", up to {most} operators may work side by side at a station.'
            draft.problems.append(note(message, block.header_place(column)))


def _check_row_widths(layout: Layout, draft: Draft) -> None:
    """In a text file, a row with more fields than the header has been split in the wrong place."""
    block, sheet = layout.block, layout.block.sheet
    if not sheet.separator or block.top < 0 or sheet.turned:
        return
    spare = [column for column in block.headers if column >= len(sheet.rows[block.top]) and column not in layout.roles]
    advice = f'Put quotation marks round values that contain "{sheet.separator}".'
    for row in (block.rows[index] for index in layout.kept if spare):
        if filled := [column for column in spare if sheet.at(row, column) is not None]:
            draft.problems.append(
                error(f"This line has more fields than the header. {advice}", sheet.place(row, filled[0]))
            )
