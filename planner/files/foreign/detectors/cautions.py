"""What the user should check in a reading that is otherwise settled."""

import re
import statistics
from collections import Counter
from collections.abc import Iterator

from planner.files import vocabulary
from planner.files.foreign.choices import LISTS, row_ranges
from planner.files.foreign.claims import CAUTION, Claim, Stage, Strength
from planner.files.foreign.columns import SAMPLE, loosely, mark_in
from planner.files.foreign.detectors.registry import detector
from planner.files.foreign.layout import Layout
from planner.files.vocabulary import UNITS, unit_in
from planner.model.numbers import listed

# Half of a list that repeats the other half is seldom one product.
_FEWEST_FOR_REPEATS, _MOST_DISTINCT = 5, 0.6
# A product with less than this share of the usual number of rows may be a slip in typing.
_FEW_ROWS = 0.4


def _caution(remark: str, *columns: int) -> Claim:
    return Claim(CAUTION, columns, Strength.WEAK, evidence="", remark=remark)


@detector(Stage.CAUTIONS)
def frequencies(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    if any(block.has(vocabulary.FINAL_TIME, column) for column in layout.times):
        return
    for column in (column for column in block.headers if block.has(vocabulary.FREQUENCY, column)):
        if set(block.amounts(column)) - {None, 1}:
            yield _caution(f'The times were read as they stand, without regard to "{block.key(column)}".', column)


@detector(Stage.CAUTIONS)
def days(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    for column in layout.times[:1]:
        written = [layout.choices.unit or block.headers[column], *block.texts(column)[:SAMPLE]]
        if any(unit_in(text) == UNITS["days"] for text in written):
            yield _caution(
                "A day was read as 24 hours. If these are working days, give the takt in the same way.", column
            )


@detector(Stage.CAUTIONS)
def one_time_for_several_tasks(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    if not block.merged_from:
        return
    for column in layout.times:
        rows = [block.rows[i] for i in layout.kept if (block.rows[i], column) in block.merged_from]
        if rows and not layout.having(*LISTS, "product"):
            remark = f"A time is merged over several tasks, first in row {rows[0] + 1}. Each was given the whole of it."
            yield _caution(remark, column)


@detector(Stage.CAUTIONS)
def tasks_of_no_model(layout: Layout) -> Iterator[Claim]:
    block, marks = layout.block, layout.having("model-mark")
    if len(marks) < 2:
        return
    bare = [block.rows[i] + 1 for i in layout.kept if all(mark_in(block.texts(c)[i]) is False for c in marks)]
    if bare:
        yield _caution(f"No model is marked in row {listed(row_ranges(bare))}, so all were given the task.", marks[0])


@detector(Stage.CAUTIONS)
def many_repeats(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    if layout.products:
        return
    for column in layout.having("description"):
        keys = block.texts(layout.labels[0])
        # The further links of a task repeat its identifier too, and are not added up.
        rows = {keys[i] if layout.having(*LISTS) else i: i for i in layout.kept}.values()
        names = [loosely(block.texts(column)[index]) for index in rows]
        if len(names) > _FEWEST_FOR_REPEATS and all(names) and len(set(names)) <= len(names) * _MOST_DISTINCT:
            yield _caution(
                "Many tasks are listed more than once, and all were added up. "
                "If they are for several products, say which column names the product."
            )


@detector(Stage.CAUTIONS)
def times_for_many_pieces(layout: Layout) -> Iterator[Claim]:
    for column in layout.times:
        if found := re.search(r"(?i)(?:[a-z]\s*/|\b(?:per|je|pro|pour|por))\s*(10+)\b", layout.block.headers[column]):
            yield _caution(f"The times seem to be for {found[1]} pieces, and were read as they stand.", column)


@detector(Stage.CAUTIONS)
def fixed_nowhere(layout: Layout) -> Iterator[Claim]:
    has_stations = layout.stations or layout.having("station", "station-time")
    for column in layout.having("fixed-station"):
        if layout.block.holds_marks(column) and not has_stations:
            yield _caution("Tasks are ticked as fixed, but no column says at which station they stand.", column)


@detector(Stage.CAUTIONS)
def product_with_hardly_a_row(layout: Layout) -> Iterator[Claim]:
    if not layout.products or layout.having("operation"):
        return
    counts = Counter(layout.products[index] for index in layout.kept)
    usual = statistics.median_high(counts.values() or [0])
    if few := [f'"{name}"' for name, count in counts.items() if count < _FEW_ROWS * usual]:
        remark = f"The product {listed(few)} has far fewer rows than the others. Check its spelling."
        yield _caution(remark, *layout.having("product"))
