"""Changes to the order of the tasks. Each gives new tables."""

from collections.abc import Collection, Mapping
from itertools import pairwise

from planner.files import cells
from planner.files.edits import with_all_columns, with_cells, without_blanks
from planner.files.parsing import with_setting
from planner.files.tables import Tables, to_cell
from planner.model import Line

Lists = Mapping[str, tuple[str, ...]]


def _lists_of(line: Line) -> dict[str, Lists]:
    """Header -> task -> its predecessors. Under row order, that is the row above."""
    found: dict[str, Lists] = {"Predecessors": {task.id: task.predecessors for task in line.tasks}}
    for product in line.tasks[0].product_predecessors:
        found[f"Predecessors: {product}"] = {task.id: task.product_predecessors[product] for task in line.tasks}
    above = {then: (first,) for first, then in pairwise(line.task_index)} if line.task_order == "rows" else {}
    return {
        header: {task: tuple(dict.fromkeys((*own, *above.get(task, ())))) for task, own in lists.items()}
        for header, lists in found.items()
    }


def _with_lists(tables: Tables, line: Line, lists: Mapping[str, Lists]) -> Tables:
    table, written = with_all_columns(tables["Tasks"]), _lists_of(line.in_order("free"))
    rows = {cells.text(cell): row for row, cell in enumerate(table.cells("Task"))}
    values = {
        (rows[task], table.column(header) or 0): to_cell(names)
        for header, own in lists.items()
        for task, names in own.items()
        if names != written[header][task]
    }
    settings = with_setting(tables["Line"], "Task order", "free", True) if line.task_order else tables["Line"]
    return {**tables, "Line": settings, "Tasks": without_blanks(with_cells(table, values), tables["Tasks"])}


def with_links_from_rows(tables: Tables, line: Line) -> Tables:
    """Each task is linked to the row above it, so that single links can then be removed."""
    return _with_lists(tables, line, _lists_of(line.in_order("rows")))


def with_free_block(tables: Tables, line: Line, block: Collection[str]) -> Tables:
    """The tasks may go in any order among themselves. What came before or after any of them does so for all."""

    def freed(lists: Lists) -> Lists:
        outside = [name for task in block for name in lists[task] if name not in block]
        first_row = min(line.task_index[task] for task in block)
        before = tuple(dict.fromkeys(name for name in outside if line.task_index.get(name, 0) < first_row))

        def of(task: str) -> tuple[str, ...]:
            own = [name for name in lists[task] if name not in block]
            follows_block = len(own) < len(lists[task]) and task not in block
            is_after_all = follows_block and line.task_index[task] > max(line.task_index[name] for name in block)
            more = before if task in block else block if is_after_all else lists[task]
            return tuple(dict.fromkeys([*own, *more]))

        return {task: of(task) for task in lists}

    return _with_lists(tables, line, {header: freed(lists) for header, lists in _lists_of(line).items()})
