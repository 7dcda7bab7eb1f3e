"""Lists of predecessors or successors, and the identifiers that they point to."""

import contextlib
import datetime as dt
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from planner.files import cells, vocabulary
from planner.files.foreign.blocks import Block
from planner.files.foreign.choices import LISTS
from planner.files.foreign.claims import Claim, Stage, Strength
from planner.files.foreign.columns import NAMING_SHARE, SAMPLE, sample_of
from planner.files.foreign.detectors.registry import detector
from planner.files.foreign.layout import Layout
from planner.files.names import Names
from planner.model.line import natural_order
from planner.model.precedence import working_order

# A column is a list of tasks if this share of what it mentions are tasks.
_KNOWN_SHARE = 0.8
# On a wide sheet only the first so many columns are tried.
_MOST_IDENTIFIERS, _MOST_LISTS = 12, 30
# Real links point at many different tasks. A crew size or a bin number points at the same few.
_DIFFERENT_SHARE = 0.4
# A header with one of these words holds something else, whatever its numbers happen to match.
_OTHER_THINGS = (
    vocabulary.NOT_A_TIME,
    vocabulary.NOT_A_TASK,
    vocabulary.ARTICLE,
    vocabulary.PRODUCT,
    vocabulary.MACHINE,
    vocabulary.TOOL,
    vocabulary.REMARK,
)


class _Mentions(NamedTuple):
    # Of all that the column mentions, the share that are identifiers.
    share: float
    # (task, mentioned task), by their places in the list.
    pairs: list[tuple[int, int]]
    has_lists: bool


def _mentions(block: Block, column: int, identifiers: int, names: Names) -> _Mentions:
    count, pairs, has_lists = 0, [], False
    rows = (pair for pair in zip(block.columns[column], block.columns[identifiers]) if pair[0] is not None)
    for cell, owner in islice(rows, SAMPLE):
        with contextlib.suppress(cells.CellError):
            mentions = names.several(cell)
            found = [names.order[name] for name in mentions.names if name in names.order]
            count += len(mentions.names)
            # 2,5 may be a number, and 3/5 a fraction or two work centres.
            is_list = len(found) > 1 and not mentions.warning and not re.fullmatch(r"\d+[,/]\d+", cells.text(cell))
            has_lists |= is_list
            pairs += [(names.order.get(cells.text(owner), -1), other) for other in found]
    return _Mentions(len(pairs) / count if count else 0, pairs, has_lists)


def _has_clocks(block: Block, column: int) -> bool:
    sample = sample_of(block.columns[column])
    clocks = (isinstance(c, dt.timedelta) or re.fullmatch(r"\d+:\d\d(:\d\d)?", cells.text(c)) for c in sample)
    return sum(map(bool, clocks)) * 2 > len(sample)


def _identifier_options(layout: Layout) -> dict[int, Names]:
    block = layout.block
    rows = max(map(block.given_count, block.said), default=0)
    possible = (c for c, said in layout.free.items() if said not in ("time", "statistic", *LISTS))
    varied = [c for c in possible if block.distinct_share(c, rows) > NAMING_SHARE and not _has_clocks(block, c)]
    return {column: block.names(column) for column in layout.having("task") or varied[:_MOST_IDENTIFIERS]}


@detector(Stage.LISTS)
def headed_lists(layout: Layout) -> Iterator[Claim]:
    """ "Next station" lists tasks only where the tasks themselves are called stations."""
    block = layout.block
    has_task_header = "task" in block.said.values()
    for column, said in layout.free.items():
        names_stations = block.has(vocabulary.STATION, column) and has_task_header
        if said in LISTS and not names_stations and not _has_clocks(block, column):
            yield Claim(said, (column,), Strength.STRONG, "its header says so")


@detector(Stage.IDENTIFIER)
def column_that_lists_point_to(layout: Layout) -> Iterator[Claim]:
    """The identifier is that column, whatever it is called."""
    block, lists = layout.block, layout.having(*LISTS)
    if not lists:
        return
    for option, names in _identifier_options(layout).items():
        fit = max(_mentions(block, column, option, names).share for column in lists)
        if fit:
            # The fit counts in tenths, and a header that says "task" decides within one.
            merit = round(10 * fit) + (block.said.get(option) == "task") / 2
            yield Claim("task", (option,), Strength.PROVEN, "the links point to it", merit)
        if fit and (spill := _spill(layout, option, names)):
            role = layout.roles[spill[0] - 1]
            yield Claim(role, spill, Strength.STRONG, "the list to its left runs on into it", points_to=option)


def _spill(layout: Layout, identifiers: int, names: Names) -> tuple[int, ...]:
    """A list may run on into columns with no header."""
    block, found = layout.block, list[int]()
    for column in (column for column in layout.free if not block.headers[column]):
        is_beside = found[-1] == column - 1 if found else layout.roles.get(column - 1) in LISTS
        if is_beside and _mentions(block, column, identifiers, names).share > _KNOWN_SHARE:
            found.append(column)
    return tuple(found)


@detector(Stage.IDENTIFIER)
def unheaded_lists(layout: Layout) -> Iterator[Claim]:
    """In a language that Linewright lacks, a list shows only by what it holds."""
    block = layout.block
    unknown = [c for c, said in layout.free.items() if said in ("", "task") and not _has_clocks(block, c)]
    columns = [c for c in unknown if not any(block.has(pattern, c) for pattern in _OTHER_THINGS)][:_MOST_LISTS]
    if layout.having(*LISTS) or not columns:
        return
    for option, names in _identifier_options(layout).items():
        for column in (column for column in columns if column != option):
            mentions = _mentions(block, column, option, names)
            if _can_be_links(mentions):
                yield _list_claim(block, column, option, names, mentions)


def _can_be_links(mentions: _Mentions) -> bool:
    tasks = sorted({task for pair in mentions.pairs for task in pair})
    mentioned = {other for _, other in mentions.pairs}
    is_spread = len(mentioned) >= max(2, _DIFFERENT_SHARE * len(mentions.pairs))
    if mentions.share < _KNOWN_SHARE or not is_spread or any(task == other for task, other in mentions.pairs):
        return False
    return len(working_order(tasks, set(mentions.pairs))) == len(tasks)


def _list_claim(block: Block, column: int, identifiers: int, names: Names, mentions: _Mentions) -> Claim:
    """Single numbers or letters match those of tasks by chance, which lists of them and longer names do not."""
    backwards = sum(other < task for task, other in mentions.pairs) / len(mentions.pairs)
    order = list(names.order)
    # Tasks are numbered along the process, so falling numbers mean that the list starts from the end.
    is_upside_down = any(map(str.isdigit, order[0])) and order == sorted(order, key=natural_order, reverse=True)
    role = "predecessors" if (backwards >= 0.5) != is_upside_down else "successors"
    has_names = identifiers not in block.numeric and any(len(name) > 1 for name in order)
    key, merit = block.key(column), block.said.get(identifiers) == "task"
    if mentions.has_lists or has_names:
        remark = f'Column "{key}" names other tasks, and was read as their {role}.'
        return Claim(role, (column,), Strength.STRONG, "it names other tasks", merit, identifiers, remark=remark)
    remark = f'The values in "{key}" could be those of tasks, and were not read as links. If they are {role}, say so.'
    is_one_way = backwards in (0, 1)
    return Claim(role, (column,), Strength.WEAK, "its values are those of tasks", remark=remark if is_one_way else "")
