"""Tables that have names and numbers, and yet are no task lists."""

import datetime as dt
import re
from collections.abc import Iterator

from planner.files import cells, vocabulary
from planner.files.foreign.blocks import Block
from planner.files.foreign.choices import LISTS
from planner.files.foreign.claims import NO_TASK_LIST, Claim, Stage, Strength
from planner.files.foreign.columns import NAMING_SHARE, UNIQUE_SHARE, sample_of
from planner.files.foreign.detectors.registry import detector
from planner.files.foreign.layout import CERTAIN, Layout
from planner.files.vocabulary import STEP, header_role, words

# In a log, each name comes at least so many times on average.
_RECURRENCES = 5
# With more of its cells in other units or in words, a column is no column of times.
_MIXED_SHARE = 0.15
# A catalogue's headers speak of at least so many of these.
_FEWEST_PROPERTIES = 3
_PROPERTIES = (
    "price|preis|prix|precio",
    "weight|gewicht|poids|peso",
    "manufacturer|maker|hersteller|fabricant|supplier",
    "stock|bestand|inventory",
    "lead time|lieferzeit",
    "footprint|width|height|size|dimension|breite|largeur",
)


def _no_list(reason: str, merit: float = 0) -> Claim:
    """The reason completes "This table is no task list: …"."""
    return Claim(NO_TASK_LIST, (), Strength.STRONG, reason, merit)


def _names_tasks(layout: Layout) -> bool:
    """A header says that the rows are tasks, or they have links."""
    block = layout.block
    others = (vocabulary.PERSON, vocabulary.PRODUCT, vocabulary.WHOLE_ARTICLE)
    labels = [column for column, said in block.said.items() if said in ("task", "description")]
    is_said = any(block.has(STEP, c) or not any(block.has(pattern, c) for pattern in others) for c in labels)
    return is_said or bool(layout.having(*LISTS, "operation"))


def _row_names(block: Block, *patterns: re.Pattern[str], share: float) -> int | None:
    """The first column with such a header in which the rows differ."""
    headed = (c for c in block.said if block.said[c] != "time" and any(block.has(pattern, c) for pattern in patterns))
    named = (c for c in headed if c not in block.numeric or c == min(block.said))
    return next((column for column in named if block.distinct_share(column, len(block.rows)) > share), None)


@detector(Stage.KIND)
def rows_are_people(layout: Layout) -> Iterator[Claim]:
    column = _row_names(layout.block, vocabulary.PERSON, share=UNIQUE_SHARE)
    if column is not None and not _names_tasks(layout) and column <= min(layout.labels, default=column):
        yield _no_list(f'each row is a person ("{layout.block.key(column)}"), not a task')


@detector(Stage.KIND)
def rows_are_products(layout: Layout) -> Iterator[Claim]:
    column = _row_names(layout.block, vocabulary.MODEL, vocabulary.WHOLE_ARTICLE, share=NAMING_SHARE / 2)
    if column is not None and not _names_tasks(layout) and set(layout.labels) <= {column} and not layout.doubt:
        yield _no_list(f'each row is a whole product ("{layout.block.key(column)}"), not a task', merit=1)


@detector(Stage.KIND)
def rows_are_adjustments(layout: Layout) -> Iterator[Claim]:
    headers = [words(header) for header in layout.block.headers.values()]
    ends = ("from|von|de", "to|nach|a")
    has_ends = all(any(re.search(rf"\b({end})\b", text) for text in headers) for end in ends)
    if has_ends and not layout.is_task_table and any(map(vocabulary.ADJUSTMENT.search, headers)):
        yield _no_list("it holds adjustments, and no tasks. Open it in a workbook with its task list", merit=2)


@detector(Stage.KIND)
def rows_are_events(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    is_dated = not _names_tasks(layout) and any(_has_days(block, column) for column in block.said)
    if layout.having(*LISTS, "operation") or not (is_dated or any(_has_time_stamps(block, c) for c in block.said)):
        return
    names = [c for c in layout.labels if c not in block.numeric and not _has_time_stamps(block, c)]
    recur = all(block.distinct_share(column, len(block.rows)) * _RECURRENCES <= 1 for column in names)
    if recur and len(block.rows) > 2 * _RECURRENCES:
        yield _no_list(
            "it is a log, in which the same names come again with dates or time stamps. The rows are events", merit=2
        )


def _has_days(block: Block, column: int) -> bool:
    """Several, as opposed to the day of one study."""
    return block.has(vocabulary.DATE, column) and len(set(block.texts(column))) > 2


def _has_time_stamps(block: Block, column: int) -> bool:
    def is_stamp(cell: object) -> bool:
        if isinstance(cell, dt.datetime):
            return cell.time() != dt.time()
        return isinstance(cell, str) and bool(re.match(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T]+\d\d?:\d\d", cell))

    sample = sample_of(block.columns[column])
    return sum(map(is_stamp, sample)) > UNIQUE_SHARE * len(sample)


@detector(Stage.KIND)
def catalogue(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    if layout.evidence == CERTAIN:
        return
    above = (cell for row in block.sheet.rows[: block.top + 1] for cell in row if isinstance(cell, str))
    text = " ".join(map(words, above))
    if sum(bool(re.search(pattern, text)) for pattern in _PROPERTIES) >= _FEWEST_PROPERTIES:
        yield _no_list("it is a catalogue, with properties such as prices, weights and sizes", merit=2)


@detector(Stage.KIND)
def calculation(layout: Layout) -> Iterator[Claim]:
    """Parameters and results, one under the other, each in a unit of its own."""
    block = layout.block
    if layout.evidence == CERTAIN or _names_tasks(layout):
        return
    sample = [cell for column in (*layout.times, *layout.rivals) for cell in sample_of(block.columns[column])]
    mixed = [cell for cell in sample if not cells.is_quantity(cell) and any(map(str.isdigit, cells.text(cell)))]
    if len(mixed) > _MIXED_SHARE * len(sample) or block.has(vocabulary.PARAMETER, min(block.headers)):
        yield _no_list("it holds parameters or the steps of a calculation, in mixed units")


@detector(Stage.KIND)
def blank_form(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    empty = {header_role(header) for column, header in block.headers.items() if column not in block.said}
    if "time" in empty and empty & {"task", "description"} and block.numeric.issuperset(block.said):
        if not layout.times and not layout.rivals:
            yield _no_list("it is a form that has not been filled in", merit=2)
    elif layout.times and layout.evidence != CERTAIN and not any(any(block.amounts(c)) for c in layout.times):
        yield _no_list("it holds no time above 0")
