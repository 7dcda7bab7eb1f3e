"""A table of tasks that must stand together or apart."""

import re
from itertools import combinations, pairwise

from planner.files.foreign.blocks import Block
from planner.files.foreign.builder.draft import Draft
from planner.files.vocabulary import APART, NEGATION, TOGETHER, words
from planner.model.problems import error, note, warning


def _kind_in(text: str) -> str:
    """ "Not at the same station" is apart. Other negations are not guessed at."""
    said = words(text)
    is_together, is_apart = bool(TOGETHER.search(said)), bool(APART.search(said))
    if re.search(r"\bnot next\b", said):
        return "not next"
    if is_together == is_apart:
        return ""
    if NEGATION.search(said):
        return "apart" if is_together else ""
    return "together" if is_together else "apart"


def add_rules(block: Block, draft: Draft) -> bool:
    """The kind stands in a column, or in the header or the sheet's name for all. Returns whether the table is one."""
    kinds = next((c for c in block.said if 2 * sum(map(bool, map(_kind_in, block.texts(c)))) >= len(block.rows)), None)
    for_all = _kind_in(" ".join(block.headers.values())) or _kind_in(block.sheet.name)
    if kinds is None and not for_all:
        return False
    columns = [column for column in block.said if column != kinds and _names_tasks(block, column, draft)]
    if not columns:
        return False
    for index in range(len(block.rows)):
        kind = for_all if kinds is None else _kind_in(block.texts(kinds)[index])
        _add_row(block, index, kind, columns, draft)
    draft.problems.append(note("This table was read as rules between tasks.", block.place))
    return True


def _names_tasks(block: Block, column: int, draft: Draft) -> bool:
    """A column that numbers the rules is told by its header, or by counting from 1."""
    written = list(filter(None, block.texts(column)))
    is_counted = len(written) > 2 and written == [str(number) for number in range(1, len(written) + 1)]
    is_number = column == min(block.headers) and re.fullmatch(
        r"(rule )?(no|nr|id|number|rule)", words(block.headers[column])
    )
    firsts = (draft.task_named(text) or draft.task_named(re.split(r"[,;+&]", text)[0].strip()) for text in written)
    return not is_counted and not is_number and 2 * sum(map(bool, firsts)) > len(written)


def _add_row(block: Block, index: int, kind: str, columns: list[int], draft: Draft) -> None:
    row, tasks = block.rows[index], []
    place = block.sheet.place(row, columns[0])
    for column in (column for column in columns if block.columns[column][index] is not None):
        own_place = block.sheet.place(row, column)
        for name in draft.mentioned(draft.names, block.columns[column][index], "", own_place):
            if task := draft.task_named(name):
                tasks.append(task)
            else:
                draft.problems.append(error(f'"{name}" is not a task of this line.', own_place))
    if not kind or len(tasks) < 2:
        message = 'This row was not read. A rule needs two tasks, and the word "together" or "apart".'
        draft.problems.append(warning(message, place))
        return
    pairs = combinations(tasks, 2) if kind == "apart" else pairwise(tasks)
    for first, other in pairs:
        draft.table("Rules").add({"Rule": kind, "Task": first, "Other task": other}, place)
