"""A skill matrix: who can do what."""

from planner.files import cells
from planner.files.foreign.blocks import Block
from planner.files.foreign.builder.draft import Draft
from planner.files.foreign.columns import is_numeric
from planner.files.grid import Cell
from planner.files.vocabulary import EFFICIENCY, NO, PERSON, TIME, unit_suffix, words
from planner.model.problems import note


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
