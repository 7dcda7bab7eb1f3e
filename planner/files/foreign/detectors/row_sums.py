"""Rows that add up others. That a time equals some others is chance, unless the row also differs from the tasks."""

import math
import statistics
from collections.abc import Iterator, Sequence
from itertools import accumulate, takewhile

from planner.files import cells
from planner.files.foreign import arithmetic
from planner.files.foreign.claims import SUBTOTAL, Claim, Stage, Strength
from planner.files.foreign.detectors.registry import detector
from planner.files.foreign.layout import Layout
from planner.files.foreign.row_facts import RowFacts
from planner.files.totals import SUM_TOLERANCE, is_plain_total_label, is_sum, is_total_label

# In a shorter list, one task may well equal all the others.
_FEWEST_IN_ONE_SUM = 5
# Rows like any other are worth a question if chance would make them add up in fewer lists than this.
_RARE = 0.025
_EQUALS_SECTION = "it is laid out unlike the tasks, and equals its section"


@detector(Stage.ROWS)
def sum_formulas(layout: Layout) -> Iterator[Claim]:
    """A task's time may be written as =C3+C4, so that only counts in a row unlike the tasks'."""
    block, rows = layout.block, layout.rows
    for index, row in enumerate(block.rows if block.sheet.formulas else ()):
        columns = [column for column in layout.times if (row, column) in block.sheet.formulas]
        is_added = rows.odd[index] and any(arithmetic.adds_rows(block, row, column) for column in columns)
        if rows.timed[index] and (is_added or any(arithmetic.is_sum_formula(block, row, c) for c in columns)):
            yield Claim(SUBTOTAL, (index,), Strength.PROVEN, "its formula adds up other rows")


def _says_total(rows: RowFacts, index: int) -> bool:
    """Beside a number, only the bare word counts: "Total leak test" is a task."""
    is_like_a_task = rows.in_sequence[index] and (len(rows.names[index]) > 1 or not rows.numbered[index])
    is_label = is_plain_total_label if is_like_a_task else is_total_label
    return any(map(is_label, rows.names[index]))


def _is_total(rows: RowFacts, index: int) -> bool:
    return any(map(is_plain_total_label, rows.names[index]))


def _section(rows: RowFacts, index: int, step: int, suspects: set[int], as_tasks: set[int]) -> list[int]:
    """The whole sections next to a row, upwards or downwards, that add up to it; nothing if none do."""
    found, total, own = list[int](), 0.0, rows.work[index]
    for other in range(index + step, len(rows.work) if step > 0 else -1, step):
        is_task = other in as_tasks or not (other in suspects or rows.odd[other])
        is_border = not is_task or rows.follows_gap(max(other, other - step))
        if is_border and is_sum(own, total):
            return found
        if is_task:
            found.append(other)
            total += rows.work[other]
        if total > own * (1 + SUM_TOLERANCE):
            return []
    return found if is_sum(own, total) else []


def _sums_among(rows: RowFacts, suspects: set[int]) -> dict[int, list[int]]:
    """Each suspect that equals its section, with that section. One that does not may be a task in another's."""
    sums: dict[int, list[int]] = {}
    for may_count_suspects in (False, True):
        as_tasks = suspects - sums.keys() if may_count_suspects else set()
        for index in suspects - sums.keys():
            sections = (_section(rows, index, step, suspects, as_tasks) for step in (-1, 1))
            if section := max(sections, key=len):
                sums[index] = section
    return sums


@detector(Stage.ROWS)
def unlike_rows_that_equal_their_sections(layout: Layout) -> Iterator[Claim]:
    """The more a row is like a task, the more of the list must fall into such sections."""
    rows = layout.rows
    suspects = {i for i in rows.indexes if rows.work[i] and (rows.odd[i] or _says_total(rows, i))}
    sums = _sums_among(rows, suspects)
    tasks = {index for index in rows.indexes if rows.work[index] and index not in suspects}
    of_several = [index for index, section in sums.items() if len(section) > 1]
    covered = {other for section in sums.values() for other in section}
    is_whole = tasks <= covered and bool(of_several)
    is_habit = sum(not rows.in_sequence[index] for index in of_several) > 1
    has_headings = any(rows.odd[i] and not rows.timed[i] and not rows.in_sequence[i] for i in rows.indexes)
    for index in sums:
        if _says_total(rows, index) and (index in of_several or is_whole):
            is_sure = True
        elif rows.in_sequence[index]:
            is_sure = is_whole and len(tasks) >= _FEWEST_IN_ONE_SUM and suspects <= sums.keys()
        else:
            may_be_unnumbered_task = rows.names[index] and not layout.block.texts(rows.key)[index] and not has_headings
            is_sure = is_whole or is_habit or (index in of_several and not may_be_unnumbered_task)
        remark = "This row equals the rows next to it, but may be a task, and was read as one. If it is a sum, skip it."
        if is_sure:
            yield Claim(SUBTOTAL, (index,), Strength.STRONG, _EQUALS_SECTION)
        else:
            yield Claim(SUBTOTAL, (index,), Strength.WEAK, _EQUALS_SECTION, remark=remark)


@detector(Stage.ROWS)
def heads_of_an_outline(layout: Layout) -> Iterator[Claim]:
    """Such as 2 over 2.1 and 2.2."""
    rows, keys = layout.rows, layout.block.texts(layout.rows.key)
    heads = {}
    for index, key in enumerate(keys if rows.has_numbers else ()):
        prefix = key.removesuffix(".0").rstrip(".") + "."
        below = list(takewhile(lambda other: keys[other].startswith(prefix), range(index + 1, len(keys))))  # noqa: B023
        parts = [other for other in below if "." not in keys[other][len(prefix) :].rstrip(".")]
        if is_sum(rows.work[index], sum(rows.work[other] for other in parts)):
            heads[index] = len(parts)
    if any(parts > 1 for parts in heads.values()):
        yield Claim(SUBTOTAL, tuple(heads), Strength.STRONG, "it equals the rows that are numbered under it")


@detector(Stage.ROWS)
def sections_without_a_sign(layout: Layout) -> Iterator[Claim]:
    """Rows like any other, though the whole list falls into sections that each have one as their sum."""
    rows = layout.rows
    timed = [index for index in rows.indexes if rows.work[index] and not (rows.odd[index] or _is_total(rows, index))]
    for ordered in (timed, timed[::-1]):
        heads = _heads([rows.work[index] for index in ordered])
        if len(heads) < 2 and not (heads and len(timed) > _FEWEST_IN_ONE_SUM):
            continue
        sums = tuple(sorted(ordered[place] for place in heads))
        claim = Claim(SUBTOTAL, sums, Strength.WEAK, "it equals the rows next to it")
        in_capitals = {index for index in timed if rows.names[index] and cells.text(rows.names[index][-1]).isupper()}
        stand_out = len(sums) > 1 and in_capitals == set(sums)
        if stand_out or _chance_of_a_sum([rows.work[index] for index in timed]) ** len(sums) < _RARE:
            yield claim._replace(question="Some rows equal the sum of the rows next to them. Are they subtotals?")
        else:
            yield claim._replace(remark="This row equals the rows next to it, and was read as a task all the same.")


def _heads(work: Sequence[float]) -> list[int]:
    """The places of the sums, if each is followed by its two or more parts, to the end of the list."""
    heads, place = [], 0
    while place < len(work):
        own = work[place]
        totals = takewhile((own * (1 + SUM_TOLERANCE)).__ge__, accumulate(work[i] for i in range(place + 1, len(work))))
        count = max((count for count, total in enumerate(totals, 1) if is_sum(own, total)), default=0)
        if count < 2:
            return []
        heads.append(place)
        place += 1 + count
    return heads


def _chance_of_a_sum(work: Sequence[float]) -> float:
    """That a running total hits a given figure: high for small round times, low for measured ones."""
    thousandths = [round(1000 * time) for time in work]
    return math.gcd(*thousandths) / max(statistics.median(thousandths), 1)
