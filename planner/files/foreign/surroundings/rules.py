"""A table of tasks that must stand together or apart."""

import re
from itertools import combinations, pairwise

from planner.files.foreign.blocks import Block
from planner.files.foreign.builder.draft import Draft
from planner.files.foreign.columns import mark_in
from planner.files.vocabulary import APART, NEGATION, REMARK, STEP, TOGETHER, words
from planner.model.problems import error, note, warning

# Headers of the two sides of a rule, and of a column that only numbers the rules.
_SIDES = r"|other|with|and|first|second|from|to|mit|und|avec|et|con|[ab12]"
_OWN_NUMBER = r"(rule |regel |regle )?(no|nr|id|number)"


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
    switches = [c for c in block.said if _is_switch(block, c) and not block.has(REMARK, c) and c not in columns]
    for index in range(len(block.rows)):
        kind = for_all if kinds is None else _kind_in(block.texts(kinds)[index])
        if denying := [column for column in switches if mark_in(block.texts(column)[index]) is False]:
            message = f'This rule was not read, since "{block.key(denying[0])}" does not say yes.'
            draft.problems.append(warning(message, block.sheet.place(block.rows[index], denying[0])))
        else:
            _add_row(block, index, kind, columns, draft)
    draft.problems.append(note("This table was read as rules between tasks.", block.place))
    return True


def _names_tasks(block: Block, column: int, draft: Draft) -> bool:
    """Numbers match those of tasks by chance, so their header must say that they are tasks."""
    header, written = block.headers[column], list(filter(None, block.texts(column)))
    is_headed = block.has(STEP, column) or re.fullmatch(_SIDES, words(header)) or _kind_in(header)
    is_own_number = re.fullmatch(_OWN_NUMBER, words(header))
    if column in block.numeric and not (is_headed or (block.said[column] == "task" and not is_own_number)):
        return False
    firsts = (draft.task_named(text) or draft.task_named(re.split(r"[,;+&]", text)[0].strip()) for text in written)
    return not _is_switch(block, column) and 2 * sum(map(bool, firsts)) > len(written)


def _is_switch(block: Block, column: int) -> bool:
    """Such as "Active" or "Same station?", with yes or no in each row."""
    return block.holds_marks(column) and not block.has(STEP, column) and block.said[column] != "task"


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
