"""Columns that may hold the task times, and those among them that turn out to hold something else."""

import re
from collections.abc import Iterator

from planner.files import cells, vocabulary
from planner.files.foreign import arithmetic
from planner.files.foreign.arithmetic import MOST_COMPARED
from planner.files.foreign.blocks import Block
from planner.files.foreign.claims import NO_TIME, Claim, Stage, Strength
from planner.files.foreign.columns import counts_up
from planner.files.foreign.detectors.registry import detector
from planner.files.foreign.headers import is_code, names_product, names_station
from planner.files.foreign.layout import Layout
from planner.files.vocabulary import FINAL_TIME, PRODUCT, squeezed, unit_in, words


@detector(Stage.CANDIDATES)
def headed_as_time(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    for column, said in layout.free.items():
        if said == "time" and (column in block.numeric or any(map(cells.is_quantity, block.columns[column]))):
            yield Claim("time", (column,), Strength.STRONG, "its header says so")


@detector(Stage.CANDIDATES)
def other_numbers(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    # In a table of nothing but numbers, the first column numbers the tasks.
    has_names = bool(layout.having("task")) or not block.numeric.issuperset(layout.free)
    for column, said in layout.free.items():
        is_number_of_task = column == min(block.headers) and not has_names
        if said != "time" and column in block.numeric and not is_number_of_task and _may_be_time(block, column):
            yield Claim("time", (column,), Strength.WEAK, "it holds numbers")


def _may_be_time(block: Block, column: int) -> bool:
    if set(block.amounts(column)) <= {None, 0, 1}:
        return False
    if block.has(vocabulary.VALUE_CLASS, column):
        return True
    is_other = (block.said[column] and not block.has(PRODUCT, column)) or block.has(vocabulary.NOT_A_TIME, column)
    is_order = arithmetic.only_rises(block, column) and not is_code(block.headers[column])
    return not is_other and not counts_up(block.columns[column]) and not is_order


@detector(Stage.ASIDES)
def same_times_in_another_unit(layout: Layout) -> Iterator[Claim]:
    """The first counts, unless only the second names its unit."""
    block, options = layout.block, layout.options[:MOST_COMPARED]
    for place, column in enumerate(options):
        for first in (other for other in options[:place] if arithmetic.is_other_unit(block, column, other)):
            spare = column if unit_in(block.headers[first]) else first
            yield Claim(NO_TIME, (spare,), Strength.PROVEN, "it repeats the times in another unit")


@detector(Stage.ASIDES)
def working_copies(layout: Layout) -> Iterator[Claim]:
    """Such as "K2_" beside "K2", with the same times but for the options that were left out."""
    block, options = layout.block, layout.options[:MOST_COMPARED]
    copies = [column for column in options if re.search(r"\w[_*]$", block.headers[column])]
    originals = [column for column in options if column not in copies]
    named_alike = {squeezed(block.headers[c]) for c in copies} & {squeezed(block.headers[c]) for c in originals}
    if not named_alike:
        return
    for column in copies:
        if any(arithmetic.is_copy_with_gaps(block, column, other) for other in originals):
            yield Claim(NO_TIME, (column,), Strength.PROVEN, "it is a working copy of another column")


@detector(Stage.ASIDES)
def times_beside_the_work(layout: Layout) -> Iterator[Claim]:
    """Set-up, queues, extremes and a station's load. The claim is weak, as it may be the only time there is."""
    block = layout.block
    for column in layout.options:
        text = words(block.headers[column])
        if unit_in(block.headers[column]) == vocabulary.UNITS["min"]:
            text = re.sub(r" mins?\b", "", text)
        is_aside = vocabulary.ADJUSTMENT.search(text) or vocabulary.SIDE_TIME.search(text)
        is_load = block.has(vocabulary.STATION, column) and not names_station(block.headers[column])
        if (is_aside or is_load or block.has(vocabulary.COST, column)) and not names_product(block, column):
            yield Claim(NO_TIME, (column,), Strength.WEAK, "it is no part of the work on each unit")


@detector(Stage.ASIDES)
def stopwatch_readings(layout: Layout) -> Iterator[Claim]:
    """Of the columns beside the readings, only those that were worked out further stay candidates."""
    block, columns = layout.block, sorted(layout.candidates)
    readings = next((run for run in _numbered_runs(block, columns) if _are_readings(block, run, columns)), None)
    if readings is None:
        return
    yield Claim("reading", tuple(readings), Strength.PROVEN, "it is one of several timings of the same tasks")
    for column in (column for column in columns if column not in readings):
        is_final, is_headed = block.has(FINAL_TIME, column), layout.candidates[column] > Strength.WEAK
        is_step = arithmetic.is_sum_of(block, column, readings) or arithmetic.is_mean_of(block, column, readings)
        if is_step or not (is_final or (is_headed and not block.has(vocabulary.SIDE_TIME, column))):
            yield Claim(NO_TIME, (column,), Strength.PROVEN, "it only sums up the readings")
        else:
            yield Claim("time", (column,), Strength.STRONG, "it was worked out from the readings")


def _number_in(text: str) -> int | None:
    found = re.fullmatch(r"\D*(\d\d?)( [a-z]+)?", text)
    return int(found[1]) if found and not PRODUCT.search(text) else None


def _numbered_runs(block: Block, columns: list[int]) -> list[list[int]]:
    """Neighbouring columns that hold the same times again, under one heading or numbered."""
    runs: list[list[int]] = []
    for column in columns:
        text = words(block.headers[column])
        is_beside = bool(runs) and runs[-1][-1] == column - 1
        before = _number_in(words(block.headers[column - 1])) if is_beside else None
        goes_on = is_beside and (not text or _number_in(text) == (before or 1) + 1)
        if goes_on and arithmetic.are_alike(block, column, runs[-1][0]):
            runs[-1].append(column)
        elif _number_in(text) is not None or vocabulary.READING.search(text):
            runs.append([column])
    return [run for run in runs if len(run) > 1]


def _are_readings(block: Block, run: list[int], columns: list[int]) -> bool:
    has_mean = any(block.has(vocabulary.MEAN_TIME, c) and arithmetic.is_mean_of(block, c, run) for c in columns)
    return has_mean or block.has(vocabulary.READING, run[0])
