"""Columns that name or describe each task."""

import statistics
from collections.abc import Iterator
from enum import IntEnum, auto

from planner.files import cells, vocabulary
from planner.files.foreign.blocks import Block
from planner.files.foreign.claims import ANY_NAME, Claim, Stage, Strength
from planner.files.foreign.columns import LARGEST_CREW, NAMING_SHARE, counts_up, is_given, is_wordy
from planner.files.foreign.detectors.registry import detector
from planner.files.foreign.layout import Layout
from planner.files.records import choice_in
from planner.files.vocabulary import ARTICLE, NOT_A_TASK, PRODUCT, STEP, words
from planner.model.records import VALUE_CLASSES

_BY_HEADER, _NAMING = "its header says so", ("task", "description")
# A column with fewer different names than this share of another's names groups of tasks, such as jobs.
_COARSE = 0.7


class _Merit(IntEnum):
    """Where two claims want one column, or one role. Shares of different values, below 1, decide within a step."""

    ANY_NAME = auto()
    TYPE = auto()
    STEP_TYPE = auto()
    PERSON = auto()
    TOOL = auto()
    MACHINE = auto()
    VALUE = auto()
    STATION = auto()
    FIXED_STATION = auto()
    GROUP_NAME = auto()
    WORDY_TASK = auto()
    DESCRIPTION = auto()
    TASK = auto()


def _variety(layout: Layout) -> dict[int, float]:
    """For each free column that may name the tasks: its different values, as a share of the timed rows."""
    block, free = layout.block, layout.free
    timed = (*layout.having("time", "product-time", "reading"), *layout.rivals)
    rows = max(map(block.given_count, timed), default=0) or len(block.rows)
    others = {
        c for c in free if not block.has(STEP, c) and any(block.has(p, c) for p in (PRODUCT, NOT_A_TASK, ARTICLE))
    }
    # "Item" and "Part" may head the tasks themselves, if nothing else does.
    is_last_resort = not any(said in ("task", "description") for c, said in free.items() if c not in others)
    naming = (c for c in free if c not in others or (is_last_resort and block.has(ARTICLE, c)))
    return {c: min(block.distinct_share(c, rows), 1) for c in naming if free[c] in ("", "task", "description", "type")}


@detector(Stage.LABELS)
def names_of_tasks(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    varieties = _variety(layout)
    described = (own for c, own in varieties.items() if block.said[c] in _NAMING and is_wordy(block.columns[c]))
    finest = max(described, default=0)
    for column, variety in varieties.items():
        said, has_words, about = block.said[column], is_wordy(block.columns[column]), (column,)
        is_varied = variety > NAMING_SHARE
        if said == "task" and not has_words:
            yield Claim("task", about, Strength.STRONG, _BY_HEADER, _Merit.TASK + round(variety, 1) / 2)
        elif said in _NAMING and variety < _COARSE * finest:
            yield Claim("description", about, Strength.STRONG, _BY_HEADER, _Merit.GROUP_NAME)
        elif said in _NAMING:
            rank = _Merit.DESCRIPTION if said == "description" else _Merit.WORDY_TASK
            yield Claim("description", about, Strength.STRONG, _BY_HEADER, rank)
        elif said == "type" and block.has(STEP, column) and has_words and variety > NAMING_SHARE / 3:
            yield Claim("description", about, Strength.WEAK, "most tasks differ in it", _Merit.STEP_TYPE)
        elif not said and is_varied and has_words:
            yield Claim("description", about, Strength.WEAK, "it holds words that differ by row", _Merit.DESCRIPTION)
        elif not said and is_varied and column == min(block.headers):
            yield Claim("task", about, Strength.WEAK, "it comes first, and differs by row", _Merit.TASK)
        elif not said and is_varied and (column not in block.numeric or counts_up(block.columns[column])):
            yield Claim(ANY_NAME, about, Strength.WEAK, "nothing else names the tasks", _Merit.ANY_NAME)


@detector(Stage.LABELS)
def types(layout: Layout) -> Iterator[Claim]:
    """The claim is weak, as a column called "Type" may turn out to hold machines or value classes."""
    for column in (column for column, said in layout.free.items() if said == "type"):
        yield Claim("type", (column,), Strength.WEAK, _BY_HEADER, _Merit.TYPE)


@detector(Stage.LABELS)
def stations(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    for column, said in layout.free.items():
        says_only_fixed = vocabulary.FIXED.fullmatch(words(block.headers[column]))
        if says_only_fixed or (
            block.has(vocabulary.FIXED, column) and (said == "station" or block.holds_marks(column))
        ):
            yield Claim("fixed-station", (column,), Strength.STRONG, _BY_HEADER, _Merit.FIXED_STATION)
        elif said == "station" and not block.has(vocabulary.RESOURCE, column):
            yield Claim("station", (column,), Strength.STRONG, _BY_HEADER, _Merit.STATION)
        elif block.has(vocabulary.PERSON, column) and column not in block.numeric and not layout.having("station-time"):
            yield Claim("station", (column,), Strength.WEAK, "each worker stands at one station", _Merit.PERSON)


@detector(Stage.LABELS)
def tools_and_value_classes(layout: Layout) -> Iterator[Claim]:
    """A column that the user calls the type may be one of these too."""
    block = layout.block
    for column in (c for c in (*layout.free, *layout.having("type")) if c in block.said and c not in block.numeric):
        if block.holds_marks(column):
            continue
        if _are_value_classes(block, column):
            yield Claim("value", (column,), Strength.STRONG, "it holds value classes", _Merit.VALUE)
        elif block.has(vocabulary.MACHINE, column):
            yield Claim("tool", (column,), Strength.STRONG, _BY_HEADER, _Merit.MACHINE)
        elif block.has(vocabulary.TOOL, column):
            yield Claim("tool", (column,), Strength.STRONG, _BY_HEADER, _Merit.TOOL)


def _are_value_classes(block: Block, column: int) -> bool:
    try:
        return all(choice_in(text, VALUE_CLASSES) for text in set(block.texts(column)) if text and is_given(text))
    except cells.CellError:
        return False


@detector(Stage.LABELS)
def units_by_row(layout: Layout) -> Iterator[Claim]:
    """An ERP list has one after each kind of time, so the nearest to the right counts."""
    block, times = layout.block, layout.having("time", "product-time")
    for column in (column for column in layout.free if times and block.has(vocabulary.UNIT_LABEL, column)):
        if any(words(text) in vocabulary.UNITS for text in set(block.texts(column))):
            distance = column - times[0] if column > times[0] else len(block.headers)
            yield Claim("unit", (column,), Strength.STRONG, "it gives each time's unit", -distance)


@detector(Stage.LABELS)
def deviations_and_crews(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    for column in (column for column in layout.free if column in block.numeric):
        if block.has(vocabulary.DEVIATION, column) and "%" not in block.headers[column] and len(layout.times) == 1:
            yield Claim("deviation", (column,), Strength.STRONG, _BY_HEADER)
        elif block.has(vocabulary.HEAD_COUNT, column) and _are_crews(block, column):
            yield Claim("crew", (column,), Strength.STRONG, _BY_HEADER)


def _are_crews(block: Block, column: int) -> bool:
    """The median is asked, since a total may stand among them."""
    counts = list(filter(None, block.amounts(column)))
    return bool(counts) and all(count % 1 == 0 for count in counts) and statistics.median(counts) <= LARGEST_CREW
