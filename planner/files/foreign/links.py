"""Finds the lists of predecessors or successors, and the identifiers that they point to."""

import contextlib
import re

from planner.files import cells
from planner.files.foreign.blocks import Block
from planner.files.foreign.layout import LISTS, NAMING_SHARE, SAMPLE, Layout, distinct_share, given, is_numeric
from planner.files.names import Names
from planner.files.vocabulary import (
    NOT_A_TIME,
    words,
)
from planner.model.line import natural_order
from planner.model.problems import warning

# A column is a list of tasks if this share of what it mentions are tasks.
_KNOWN_SHARE = 0.8
# On a wide sheet only the first so many columns are tried.
_MOST_IDENTIFIERS, _MOST_LISTS = 12, 30


def _mentions(block: Block, lists: int, identifiers: int, names: Names) -> tuple[float, list[tuple[int, int]], bool]:
    """The share of mentions that are identifiers, the (row, mentioned row) pairs, and if any cell lists several."""
    owners = block.columns[identifiers]
    count, pairs, several = 0, [], False
    for cell, owner in [pair for pair in zip(block.columns[lists], owners) if pair[0] is not None][:SAMPLE]:
        with contextlib.suppress(cells.CellError):
            mentions = names.several(cell)
            found = [names.order[name] for name in mentions.names if name in names.order]
            count += len(mentions.names)
            several |= len(found) > 1 and not mentions.warning and not re.fullmatch(r"\d+,\d+", cells.text(cell))
            pairs += [(names.order.get(cells.text(owner), -1), row) for row in found]
    return (len(pairs) / count if count else 0), pairs, several


def find_identifier(layout: Layout, said: dict[int, str]) -> None:
    """The identifier is the column that the lists point to, whatever it is called."""
    block = layout.block
    rows = max((len(given(column)) for column in block.columns.values()), default=0)
    options = layout.having("task") or [
        column for column, hint in said.items()
        if hint not in ("time", "statistic", *LISTS) and distinct_share(block.columns[column], rows) > NAMING_SHARE
    ][:_MOST_IDENTIFIERS]  # fmt: skip
    names = {column: Names(map(cells.text, block.columns[column])) for column in options}
    if lists := layout.having(*LISTS):
        fit = {
            option: max(_mentions(block, column, option, names[option])[0] for column in lists) for option in options
        }
        best = max(options, key=lambda option: (round(fit[option], 1), said.get(option) == "task"), default=None)
        if best is not None and fit[best]:
            layout.roles[best] = "task"
            # A list may run on into columns with no header.
            for column in (
                column for column in said if not block.headers[column] and layout.roles.get(column - 1) in LISTS
            ):
                if _mentions(block, column, best, names[best])[0] > _KNOWN_SHARE:
                    layout.roles[column] = layout.roles[column - 1]
        return
    for option in sorted(options, key=lambda option: said.get(option) != "task"):
        for column in [
            column
            for column, hint in said.items()
            if hint in ("", "task") and column != option and not NOT_A_TIME.search(words(block.headers[column]))
        ][:_MOST_LISTS]:
            if role := _unnamed_list(block, column, option, names[option]):
                layout.roles |= {option: "task", column: role}
                message = f'Column "{block.key(column)}" names other tasks, and was read as their {role}.'
                layout.problems.append(warning(message, block.sheet.place(max(block.top, 0), column)))
                return


def _unnamed_list(block: Block, column: int, identifiers: int, names: Names) -> str:
    """Small numbers such as a crew size match task numbers by chance, so they need more evidence than names do."""
    share, pairs, several = _mentions(block, column, identifiers, names)
    if share < _KNOWN_SHARE or len(pairs) < 2 or any(row == other for row, other in pairs):
        return ""
    backwards = sum(other < row for row, other in pairs) / len(pairs)
    by_chance = not several and is_numeric(block.columns[column])
    if by_chance and (0 < backwards < 1 or len({other for _, other in pairs}) < max(3, 0.5 * len(pairs))):
        return ""
    # Tasks are numbered along the process, so falling numbers mean that the list starts from the end.
    order = list(names.order)
    is_upside_down = any(map(str.isdigit, order[0])) and order == sorted(order, key=natural_order, reverse=True)
    return "predecessors" if (backwards >= 0.5) != is_upside_down else "successors"
