"""Machines, value classes and people: in the task list's spare columns, and in a skill matrix."""

from planner.files import cells
from planner.files.cells import CellError
from planner.files.foreign.blocks import Block
from planner.files.foreign.draft import Draft
from planner.files.foreign.layout import Layout, given, is_numeric
from planner.files.grid import Cell
from planner.files.records import choice_in
from planner.files.vocabulary import EFFICIENCY, HEAD_COUNT, MACHINE, NO, PERSON, TIME, unit_suffix, words
from planner.model.problems import note
from planner.model.records import VALUE_CLASSES

# A larger number under "Operators" is no crew of one station.
_LARGEST_CREW = 12


def _are_values(column: list[Cell]) -> bool:
    try:
        return len({choice_in(cell, VALUE_CLASSES) for cell in given(column)}) > 0
    except CellError:
        return False


def special_headers(layout: Layout) -> dict[int, str]:
    """Column -> its header in the Tasks table, for the spare columns that say something of people and machines."""
    block, found = layout.block, dict[str, int]()
    for column, header in block.headers.items():
        own, text = block.columns[column], words(header)
        if layout.roles.get(column, "type") != "type" or not given(own) or is_numeric(own):
            continue
        if _are_values(own):
            found.setdefault("Value", column)
        elif MACHINE.search(text):
            found.setdefault("Machine", column)
        elif PERSON.search(text) and not layout.having("station", "station-time"):
            found.setdefault("Current station", column)
    return {column: header for header, column in found.items()}


def add_crew_limit(layout: Layout, kept: list[int], draft: Draft) -> None:
    block = layout.block
    for column in (
        c for c, header in block.headers.items() if c not in layout.roles and HEAD_COUNT.search(words(header))
    ):
        counts = [count for index in kept if (count := block.amounts(column)[index])]
        if counts and all(count % 1 == 0 for count in counts) and 1 < max(counts) <= _LARGEST_CREW:
            draft.table("Line").add({"Setting": "Max operators per station", "Value": int(max(counts))}, block.place)
            message = (
                f'By "{block.key(column)}", up to {int(max(counts))} operators may work side by side at a station.'
            )
            layout.tell(message, column, note)
            return


def _is_marked(cell: Cell) -> bool:
    return cell is not None and not cells.is_nothing(cell) and words(cells.text(cell)) not in NO


def add_skills(block: Block, draft: Draft) -> bool:
    """From a matrix with people down its side, and machines or tasks along its top. Returns whether it is one."""
    key = next((column for column, header in block.headers.items() if PERSON.search(words(header))), None)
    if key is None or draft.table("Operators").rows or is_numeric(block.columns[key]):
        return False
    types = {cells.text(row.get("Machine")).casefold() for row in draft.tasks.rows} - {""}
    machines = {column: header for column, header in block.headers.items() if header.casefold() in types}
    tasks = {c: task for c, header in block.headers.items() if not machines and (task := draft.task_named(header))}
    if len(machines or tasks) < 2:
        return False
    pace = next((column for column, header in block.headers.items() if EFFICIENCY.search(words(header))), None)
    are_times = bool(TIME.search(words(block.sheet.name)))
    time = "Time" + next((unit_suffix(header) for header in draft.tasks.rows[0] if header.startswith("Time")), "")
    for index, (row, name) in enumerate(zip(block.rows, block.columns[key])):
        marks = {column: cell for column in machines or tasks if _is_marked(cell := block.columns[column][index])}
        if name is None or not marks:
            continue
        person = {"Operator": name, "Efficiency": None if pace is None else block.columns[pace][index]}
        skills = ", ".join(machines[column] for column in marks) if machines else None
        draft.table("Operators").add(
            person | {"Machines": skills}, block.sheet.place(row, key if pace is None else pace)
        )
        for column in marks if tasks else ():
            values = {"Task": tasks[column], "Operator": name, time: marks[column] if are_times else None}
            draft.table("Times").add(values, block.sheet.place(row, column))
    meaning = "their times" if are_times else "what they can do; levels count as yes"
    draft.problems.append(
        note(f"Read {len(draft.table('Operators').rows)} operators with marks, and {meaning}.", block.place)
    )
    return True
