"""Rows that are tasks, or are none, by what they say and how they are laid out."""

import contextlib
from collections.abc import Iterator

from planner.files import cells
from planner.files.foreign.choices import LISTS
from planner.files.foreign.claims import CONTINUED, HEADING, SUBTOTAL, TASK, TOTAL, UNUSED, Claim, Stage, Strength
from planner.files.foreign.detectors.registry import detector
from planner.files.foreign.layout import Layout
from planner.files.foreign.row_facts import shape_of
from planner.files.grid import Unreadable
from planner.files.totals import is_plain_total_label

# A total's label stands in one of the first so many cells of its row.
_LABEL_REACH = 3
# Among proven claims: a link makes a task of any row, but for one that is merged with the row above.
_LINKED, _MERGED = 1, 2


@detector(Stage.ROWS)
def linked_rows(layout: Layout) -> Iterator[Claim]:
    block, rows, lists = layout.block, layout.rows, layout.having(*LISTS)
    if not lists:
        return
    keys = block.texts(rows.key)
    names, mentioned = block.names(rows.key), set[str]()
    listing = set()
    for index, cell in (pair for column in lists for pair in enumerate(block.columns[column]) if pair[1] is not None):
        is_bare_figure = rows.work[index] and not rows.names[index]
        with contextlib.suppress(cells.CellError):
            own = names.several(cell).names
            mentioned.update(own)
            # Any words may stand in this column in a title's row.
            is_list = any(name in names.order for name in own) or (own and not rows.odd[index])
            if is_list and not is_bare_figure:
                listing.add(index)
    linked = tuple(index for index in rows.indexes if keys[index] in mentioned or index in listing)
    yield Claim(TASK, linked, Strength.PROVEN, "it takes part in a link", _LINKED)


@detector(Stage.ROWS)
def operations_merged_over_rows(layout: Layout) -> Iterator[Claim]:
    """As in a routing with a row for each resource of an operation."""
    block = layout.block

    def adds_nothing(row: int, column: int) -> bool:
        return (row, column) in block.merged_from or block.sheet.at(row, column) is None

    telling = (*layout.times, *layout.having(*LISTS, "task", "product"))
    for index, row in enumerate(block.rows if block.merged_from else ()):
        is_merged = any((row, column) in block.merged_from for column in layout.labels[:1])
        if index and is_merged and all(adds_nothing(row, column) for column in telling):
            yield Claim(CONTINUED, (index,), Strength.PROVEN, "its operation is merged with the row above", _MERGED)


@detector(Stage.ROWS)
def labelled_totals(layout: Layout) -> Iterator[Claim]:
    """In a row that is numbered and named as a task, the word may be a remark, or part of what the task is."""
    block, rows = layout.block, layout.rows
    margin = [column for column in block.headers if column < min(layout.labels, default=0)]
    for index, names in enumerate(rows.names):
        if rows.numbered[index] and len(names) > 1:
            continue
        if not names and not rows.in_sequence[index]:
            labels = rows.written[index][:_LABEL_REACH]
        elif rows.odd[index] and not rows.in_sequence[index]:
            labels = [*(block.columns[column][index] for column in margin), *names]
        else:
            labels = names
        if label := next(filter(is_plain_total_label, labels), None):
            yield Claim(TOTAL, (index,), Strength.PROVEN, f'it says "{cells.text(label)}"')


@detector(Stage.ROWS)
def rows_without_times(layout: Layout) -> Iterator[Claim]:
    block, rows, footer = layout.block, layout.rows, _footer_start(layout)
    merged_across = {first[0] for first, last in block.sheet.merged if last[1] > first[1]}
    last_timed = max((index for index in rows.indexes if rows.work[index] and not rows.odd[index]), default=-1)
    for index in (index for index in rows.indexes if not rows.work[index]):
        names, written = rows.names[index], rows.written[index]
        is_only_number = len(names) == 1 and shape_of(names[0]) == (rows.usual_shape or "")
        is_lone = len(written) == 1 and len(cells.text(written[0])) > 2 and shape_of(written[0]) != rows.usual_shape
        is_title = is_lone or (block.rows[index] in merged_across and len(names) < 2)
        if len(written) > 1 and len(set(map(cells.text, written))) == 1:
            yield Claim(HEADING, (index,), Strength.STRONG, "it repeats one text across the table")
        elif rows.timed[index] and index < footer:
            continue
        elif not names or (is_only_number and (rows.odd[index] or index > last_timed)):
            yield Claim(UNUSED, (index,), Strength.STRONG, "it has no description and no time")
        elif rows.odd[index] or index >= footer or is_title:
            yield Claim(HEADING, (index,), Strength.STRONG, "it has no time, and is laid out unlike the tasks")


def _footer_start(layout: Layout) -> int:
    """Where signatures and legends begin: after the first empty row that no time follows."""
    block, start = layout.block, len(layout.block.rows)
    for index in range(len(block.rows) - 1, 0, -1):
        written = [block.columns[column][index] for column in layout.times]
        if any(cells.is_quantity(cell) or isinstance(cell, Unreadable) for cell in written):
            break
        if layout.rows.follows_gap(index):
            start = index
    return start


@detector(Stage.SUMMARY)
def figures_under_the_last_total(layout: Layout) -> Iterator[Claim]:
    """In rows unlike the tasks', they sum up crew or machines."""
    kept, odd = layout.kept, layout.rows.odd
    last_task = max((index for index in kept if not odd[index]), default=len(odd))
    totals = [i for i, claim in layout.skipped.items() if i > last_task and claim.says in (TOTAL, SUBTOTAL)]
    if totals:
        below = tuple(index for index in kept if index > min(totals))
        yield Claim(HEADING, below, Strength.STRONG, "it stands under the total, and is laid out unlike the tasks")
