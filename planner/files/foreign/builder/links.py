"""The links of the listed tasks."""

from collections import defaultdict

from planner.files import cells
from planner.files.foreign.builder.draft import Draft
from planner.files.foreign.choices import LISTS
from planner.files.foreign.layout import Layout
from planner.files.foreign.task_list import Entry, TaskList
from planner.files.grid import Cell
from planner.files.names import Names
from planner.files.vocabulary import LINE_END, squeezed
from planner.model import Place
from planner.model.problems import error

Row = dict[str, Cell]


def has_own_numbering(found: TaskList) -> bool:
    """Each product or table names the tasks in its own way, so that its lists must be written anew."""
    return bool(found.products) or found.is_renumbered


def _lists_of(entry: Entry) -> list[tuple[int, int, Cell, Place]]:
    """(which of its rows, column, cell, place)"""
    block = entry.layout.block
    return [
        (count, column, block.columns[column][index], block.sheet.place(block.rows[index], column))
        for column in entry.layout.having(*LISTS)
        for count, index in enumerate(entry.indexes)
        if block.columns[column][index] is not None
    ]


def add_links(found: TaskList, headers: dict[Layout, dict[int, str]], draft: Draft) -> None:
    if not any(layout.having(*LISTS) for layout in found.layouts):
        return
    if has_own_numbering(found):
        _add_by_own_numbering(found, draft)
        return
    for task in found.tasks:
        entry = task.entries[0]
        for count, column, cell, place in _lists_of(entry):
            is_copied = count == 0 and column in headers[entry.layout]
            if not is_copied:
                draft.link(cells.text(task.identifier), cell, entry.layout.roles[column], place)


def _add_by_own_numbering(found: TaskList, draft: Draft) -> None:
    scopes: dict[str | Layout, list[tuple[Row, Entry]]] = defaultdict(list)
    for row, task in zip(draft.tasks.rows, found.tasks):
        for entry in task.entries:
            scopes[entry.product or entry.layout].append((row, entry))
    common = {} if found.is_renumbered else {cells.text(row["Task"]): row for row in draft.tasks.rows}
    for owned in scopes.values():
        _link_within(owned, common | {entry.key: row for row, entry in owned}, draft)


def _link_within(owned: list[tuple[Row, Entry]], numbered: dict[str, Row], draft: Draft) -> None:
    names, product = Names(numbered), owned[0][1].product
    header = f"Predecessors: {product}" if product else "Predecessors"
    for row, entry in owned:
        row.setdefault(header, None)
        for _, column, cell, place in _lists_of(entry):
            follows = entry.layout.roles[column] == "predecessors"
            for name in draft.mentioned(names, cell, entry.key, place):
                if name in numbered:
                    before, after = (numbered[name], row) if follows else (row, numbered[name])
                    after[header] = ", ".join(filter(None, map(cells.text, (after.get(header), before["Task"]))))
                    draft.moved_places.setdefault((cells.text(after["Task"]), header), place)
                elif follows or squeezed(name) not in LINE_END:
                    draft.problems.append(error(f'"{name}" is not a task of {product or place.sheet}.', place))
