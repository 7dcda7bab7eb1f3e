"""Whether a list under Linewright's own headers is laid out as the format wants it, one row for each task."""

from collections import Counter
from itertools import pairwise

from planner.files import cells
from planner.files.grid import Cell
from planner.files.tables import Table
from planner.files.totals import amount
from planner.files.vocabulary import ARTICLE, HAND_WORK, NO, PRODUCT, PROPERTY, TICKS, YES, words


def is_tidy(tasks: Table) -> bool:
    """False for the habits of a plant's list: sections, several rows for a task, ticks under models."""
    has_hand_work = any(HAND_WORK.fullmatch(words(cells.text(cell))) for cell in tasks.cells("Machine"))
    return not (has_hand_work or _has_sections(tasks) or _repeats_tasks(tasks) or _has_ticks(tasks))


def _texts(tasks: Table, header: str) -> list[str]:
    return [cells.text(cell) for cell in tasks.cells(header)]


def _own_columns(tasks: Table) -> dict[str, list[Cell]]:
    """Those that the format does not know."""
    unknown = (column for column, heading in enumerate(tasks.headings) if not heading)
    return {words(tasks.headers[column]): [row[column] for row in tasks.rows] for column in unknown}


def _has_sections(tasks: Table) -> bool:
    """A row with no identifier, with words where the others have numbers, or with a title and nothing else."""
    names = _texts(tasks, "Task")
    is_numbered = sum(any(map(str.isdigit, name)) for name in names) * 2 > len(names)
    has_outline = any(then.startswith(f"{first}.") for first, then in pairwise(names))
    for name, row in zip(names, tasks.rows):
        filled = [cell for cell in row if cell is not None]
        is_title = len(name) > 2 and (len(filled) == 1 or (is_numbered and not any(map(str.isdigit, name))))
        if (is_title and not name.isdigit()) or (not name and any(amount(cell) is None for cell in filled)):
            return True
    return has_outline


def _repeats_tasks(tasks: Table) -> bool:
    """For each of its predecessors, or for each product. Any other repeat is a fault, and is reported as one."""
    names, descriptions = _texts(tasks, "Task"), list(filter(None, _texts(tasks, "Description")))
    has_repeats = len(set(names)) < len(names)
    if any(PRODUCT.search(header) or ARTICLE.search(header) for header in _own_columns(tasks)):
        return has_repeats or len(set(descriptions)) < len(descriptions)
    links = Counter(name for name, _ in set(zip(names, _texts(tasks, "Predecessors"))))
    return max(links.values(), default=0) > 1


def _has_ticks(tasks: Table) -> bool:
    def is_ticked(column: list[Cell]) -> bool:
        written = {cells.text(cell).casefold() for cell in column} - {"", "-"}
        return bool(written) and written <= YES | NO | TICKS

    return sum(is_ticked(column) for header, column in _own_columns(tasks).items() if not PROPERTY.search(header)) > 1
