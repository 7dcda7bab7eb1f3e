"""Labels with their values, as they stand in a title block."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from planner.files import cells, vocabulary
from planner.files.foreign.blocks import Block
from planner.files.grid import Cell, Sheet
from planner.files.totals import amount, is_total_label
from planner.files.vocabulary import TIME, words
from planner.model import Place

_TITLE_ROWS, _MOST_CELLS_IN_A_ROW, _LONGEST_LABEL = 60, 12, 48


class Fact(NamedTuple):
    """A label, its value, and what stands after that, which may be a unit."""

    label: str
    value: Cell
    after: Cell
    row: int
    place: Place


def facts_on(sheet: Sheet, taken: Collection[int]) -> Iterator[Fact]:
    """The value stands in the same cell after a colon, or in the next cell, which may lie beyond a merged one."""
    merged_ends = {first: last[1] for first, last in sheet.merged}
    for row in range(min(len(sheet.rows), _TITLE_ROWS)):
        for column in sheet.filled(row) if row not in taken and len(sheet.filled(row)) <= _MOST_CELLS_IN_A_ROW else ():
            label, beside = sheet.at(row, column), merged_ends.get((row, column), column) + 1
            if not isinstance(label, str) or len(label) > _LONGEST_LABEL:
                continue
            beside += sheet.at(row, beside) is None and label.rstrip().endswith(":")
            if joined := re.fullmatch(r"([^\d:=]+)[:=]\s*(\d.*)", label):
                yield Fact(joined[1].strip(), joined[2], None, row, sheet.place(row, column))
            elif (value := sheet.at(row, beside)) is not None:
                yield Fact(cells.text(label), value, sheet.at(row, beside + 1), row, sheet.place(row, beside))


def stated_totals(block: Block) -> list[tuple[str, float, Place]]:
    """(label with any unit, value, place) for each total of work above the table."""
    facts = facts_on(block.sheet, range(max(block.top, 0), len(block.sheet.rows)))
    totals = (fact for fact in facts if is_total_label(fact.label) and TIME.search(words(fact.label)))
    work = (fact for fact in totals if not vocabulary.AVAILABLE_TIME.search(words(fact.label)))
    return [(f"{fact.label} {unit_after(fact)}", total, fact.place) for fact in work if (total := amount(fact.value))]


def unit_after(fact: Fact) -> str:
    """The next label, such as "Shift min", is not this value's unit."""
    said = words(cells.text(fact.after)).split()
    return said[0] if said and said[0] in vocabulary.UNITS and len(said) <= 3 else ""
