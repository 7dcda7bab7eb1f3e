"""The sheet's own total, where it has one, confirms the reading or casts doubt on it."""

import math

from planner.files import cells
from planner.files.foreign.claims import SUBTOTAL, TOTAL
from planner.files.foreign.facts import stated_totals
from planner.files.foreign.layout import Layout
from planner.files.vocabulary import MEAN_TIME, unit_in, words
from planner.model import Place, Problem
from planner.model.numbers import shown
from planner.model.problems import note, warning

# A stated total is often rounded to two or three digits.
_TOLERANCE = 0.01


def total_problems(layout: Layout, tasks: list[int]) -> list[Problem]:
    """`tasks` has the first row of each."""
    if len(layout.times) != 1 or layout.products or not tasks:
        return []
    work = sum(layout.rows.work[index] for index in tasks)
    totals = _totals_above(layout) + _totals_below(layout, last_task=max(tasks))
    if any(math.isclose(total, work, rel_tol=_TOLERANCE) for total, _ in totals):
        return [note(f"The tasks add up to the sheet's own total, {shown(work)}.", layout.block.place)]
    message = "The sheet gives a total of {}, but the tasks that were read add up to {}. Check the reading."
    return [warning(message.format(shown(total), shown(work)), place) for total, place in totals[:1]]


def _totals_above(layout: Layout) -> list[tuple[float, Place]]:
    """In the unit of the tasks' times."""
    block, column, totals = layout.block, layout.times[0], []
    for label, total, place in stated_totals(block):
        is_clock = any(":" in text and cells.is_quantity(text) for text in block.texts(column))
        stated, own = unit_in(label), 1 if is_clock else unit_in(block.headers[column])
        totals.append((total * float(stated / own) if stated and own else total, place))
    return totals


def _totals_below(layout: Layout, last_task: int) -> list[tuple[float, Place]]:
    """In a list with sections, the first sum under the last task is that of the last section."""
    block, rows = layout.block, layout.rows
    sums = sorted(index for index, claim in layout.skipped.items() if claim.says in (TOTAL, SUBTOTAL))
    has_sections = bool(sums) and sums[0] < last_task

    def is_mean(index: int) -> bool:
        return any(MEAN_TIME.search(words(cells.text(cell))) for cell in rows.written[index])

    below = [index for index in sums if index > last_task and rows.work[index] and not is_mean(index)]
    return [(rows.work[i], block.sheet.place(block.rows[i], layout.times[0])) for i in below[has_sections:]]
