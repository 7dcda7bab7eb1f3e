"""Finds the tables on a sheet: under titles, stacked, side by side, with one header row or two."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

from planner.files import cells, schema
from planner.files.foreign.columns import SAMPLE, filled_down, is_given, is_numeric, mark_in, spelled_alike
from planner.files.grid import Cell, Picture, Sheet, Spot, Unreadable, column_letter
from planner.files.names import Names
from planner.files.totals import amount
from planner.files.vocabulary import UNITS, header_role, words
from planner.model import Place
from planner.model.numbers import listed

_NAMING = {"task", "description"}
# Columns of the format that have no role in a plant's list, and pass into the Tasks table as they are.
_PASSING = ("allowed_stations", "move_cost", "space", "positions", "modules")


Found = TypeVar("Found")


def _kept_by_column(work_out: Callable[["Block", int], Found]) -> Callable[["Block", int], Found]:
    """Many detectors ask the same of a column. The answers stay with their block, and go when it does."""

    def kept(block: "Block", column: int) -> Found:
        key = (work_out, column)
        if key not in block.answers:
            block.answers[key] = work_out(block, column)
        return block.answers[key]

    return kept


@dataclass(frozen=True)
class Block:
    sheet: Sheet
    top: int
    rows: tuple[int, ...]
    headers: dict[int, str]
    # For a column under a heading that spans several: that heading, and the column's own name.
    groups: dict[int, tuple[str, str]]

    @cached_property
    def answers(self) -> dict[object, Any]:
        return {}

    @cached_property
    def merged_from(self) -> dict[Spot, int]:
        """For each cell under the first of a range that is merged down the rows: the row that holds its value."""
        return {
            (row, left): top
            for (top, left), (bottom, _) in self.sheet.merged
            for row in range(top + 1, min(bottom + 1, len(self.sheet.rows)))
        }

    @cached_property
    def columns(self) -> dict[int, list[Cell]]:
        """A cell merged down the rows holds for each of them; one merged across is a heading."""
        at, merged = self.sheet.at, self.merged_from
        return {column: [at(merged.get((row, column), row), column) for row in self.rows] for column in self.headers}

    @cached_property
    def said(self) -> dict[int, str]:
        """The role that its header names, or "", for each column that holds anything."""

        def role_of(column: int) -> str:
            heading = self.groups[column][0] if column in self.groups else ""
            return header_role(heading) or header_role(self.headers[column])

        def passes(column: int) -> bool:
            heading = schema.heading("Tasks", self.headers[column])
            return heading is not None and heading.column.field in _PASSING

        return {c: role_of(c) for c, column in self.columns.items() if any(map(is_given, column)) and not passes(c)}

    @cached_property
    def numeric(self) -> frozenset[int]:
        return frozenset(column for column in self.said if is_numeric(self.columns[column]))

    def has(self, pattern: re.Pattern[str], column: int) -> bool:
        """Whether the column's header has one of these words."""
        return bool(pattern.search(words(self.headers[column])))

    @_kept_by_column
    def texts(self, column: int) -> list[str]:
        return list(map(cells.text, self.columns[column]))

    @_kept_by_column
    def names(self, column: int) -> Names:
        """The column's values, as lists may mention them."""
        return Names(self.texts(column))

    @_kept_by_column
    def owners(self, column: int) -> list[str]:
        """The name that each row stands under, as in a column of products."""
        return spelled_alike(filled_down(self.texts(column)))

    @_kept_by_column
    def holds_marks(self, column: int) -> bool:
        """Nothing but ticks, blanks and noes."""
        return all(mark_in(text) is not None for text in set(self.texts(column)))

    def distinct_share(self, column: int, rows: int) -> float:
        """The column's different values, as a share of so many rows."""
        values = set(self.columns[column])
        # Among many, the few blanks and dashes make no difference.
        count = len(values) if len(values) > SAMPLE else len({cells.text(cell) for cell in values if is_given(cell)})
        return count / max(min(rows, len(self.rows) - self.continued_count(column)), 1)

    @_kept_by_column
    def continued_count(self, column: int) -> int:
        """How many of its cells only continue a merged one."""
        return sum((row, column) in self.merged_from for row in self.rows) if self.merged_from else 0

    @_kept_by_column
    def given_count(self, column: int) -> int:
        """How many of its cells hold anything."""
        counts = Counter(self.columns[column])
        if len(counts) > SAMPLE:
            return counts.total() - counts[None]
        return sum(count for cell, count in counts.items() if is_given(cell))

    @_kept_by_column
    def amounts(self, column: int) -> list[float | None]:
        """The column's numbers, with clock times in seconds."""
        return [None if cell is None else amount(cell) for cell in self.columns[column]]

    @cached_property
    def pictures(self) -> dict[int, Picture]:
        return self.sheet.pictures_by_row()

    @property
    def header_rows(self) -> tuple[int, ...]:
        has_two = self.top >= 0 and self.top + 1 not in self.rows and _is_second_header(self.sheet, self.top)
        return (self.top, self.top + 1)[: (self.top >= 0) + has_two]

    @property
    def place(self) -> Place:
        return self.sheet.place(max(self.top, 0), min(self.headers))

    def key(self, column: int) -> str:
        """The header, or the column's letter where the header is blank or stands twice."""
        header = self.headers[column]
        return header if header and list(self.headers.values()).count(header) == 1 else column_letter(column)

    def quoted(self, columns: Iterable[int]) -> str:
        return listed(f'"{self.key(column)}"' for column in columns)

    def header_place(self, column: int) -> Place:
        return self.sheet.place(max(self.top, 0), column)

    @cached_property
    def repeated_headers(self) -> list[int]:
        """The rows in which the header stands again."""
        own = set(self.rows)
        between = range(self.rows[0], self.rows[-1]) if self.rows and self.top >= 0 else ()
        return [row for row in between if row not in own and _repeats(self.sheet, row, self.top)]

    def only(self, columns: list[int]) -> "Block":
        rows = tuple(row for row in self.rows if any(self.sheet.at(row, column) is not None for column in columns))
        return replace(self, rows=rows, headers={column: self.headers[column] for column in columns})

    def bands(self) -> list[list[int]]:
        """Runs of columns with no empty column between."""
        bands: list[list[int]] = []
        for column in self.headers:
            if bands and column == bands[-1][-1] + 1:
                bands[-1].append(column)
            else:
                bands.append([column])
        return bands


def find_blocks(sheet: Sheet) -> list[Block]:
    filled = [row for row in range(len(sheet.rows)) if sheet.rows[row] and sheet.filled(row)]
    starts: list[int] = []
    is_settled = lists_tasks = False
    for index, row in enumerate(filled):
        # Nearly all rows of a long list are of this kind, so they are told first.
        if lists_tasks and filled[index - 1] == row - 1 and _has_quantity(sheet, row):
            continue
        following = filled[index + 1 : index + 4]
        if starts and _belongs_to_header(sheet, row, following, starts[-1]):
            continue
        if _starts_table(sheet, row, following, starts[-1] if starts else None, is_settled):
            starts.append(row)
            is_settled = len(_roles(sheet, row)) >= 2
            lists_tasks = is_settled and bool(_roles(sheet, row) & _NAMING)
    # Rows above the first header may be a table with no header at all.
    bounds = list(zip([-1, *starts], [*starts, len(sheet.rows)]))
    blocks = (_block(sheet, top, [row for row in filled if top < row < end]) for top, end in bounds)
    return [block for block in blocks if block.rows]


def block_at(sheet: Sheet, top: int, first: int | None, last: int | None) -> Block:
    """The table under a header row that the user has named, -1 for none; down to the next header or to `last`."""
    later = (block.top for block in find_blocks(sheet) if block.top > top + 1 and len(_roles(sheet, block.top)) > 1)
    end = next(later, len(sheet.rows)) if last is None else min(last + 1, len(sheet.rows))
    return _block(sheet, top, [row for row in range(max(top + 1, first or 0), end) if sheet.filled(row)])


def _texts(sheet: Sheet, row: int) -> list[str]:
    return [cells.text(sheet.at(row, column)) for column in sheet.filled(row)]


def _belongs_to_header(sheet: Sheet, row: int, following: list[int], header: int) -> bool:
    """As its second row, or where a printed list has its title and header again on each page."""
    if (row == header + 1 and _is_second_header(sheet, header)) or _repeats(sheet, row, header):
        return True
    titles = (_texts(sheet, above)[:1] for above in range(max(header - 3, 0), header))
    return any(_repeats(sheet, other, header) for other in following) and _texts(sheet, row)[:1] in titles


def _repeats(sheet: Sheet, row: int, header: int) -> bool:
    column = sheet.filled(header)[0]
    first = sheet.at(row, column)
    if not isinstance(first, str) or words(first) != words(cells.text(sheet.at(header, column))):
        return False
    return list(map(words, _texts(sheet, row))) == list(map(words, _texts(sheet, header)))


def _roles(sheet: Sheet, row: int) -> set[str]:
    """The roles that a row's short texts name. "Task 5" and "Station 2" are values, and "12 sec" is a time."""
    texts = [
        cell
        for cell in sheet.rows[row][:300]
        if isinstance(cell, str) and len(cell) < 60 and not cells.is_quantity(cell)
    ]
    roles = ((header_role(text), any(map(str.isdigit, text))) for text in texts)
    return {role for role, numbered in roles if role and (not numbered or role == "time")}


def _has_quantity(sheet: Sheet, row: int) -> bool:
    return any(cells.is_quantity(cell) or isinstance(cell, Unreadable) for cell in sheet.rows[row] if cell is not None)


def _is_like_neighbours(sheet: Sheet, row: int, header: int) -> bool:
    """Such as a task called "Fit element", whose word for a task does not make it a header."""

    def numbers(row: int) -> list[int]:
        return [column for column in sheet.filled(row) if cells.is_quantity(sheet.at(row, column))]

    is_under_header = set(sheet.filled(row)) <= set(sheet.filled(header)) and bool(sheet.filled(row - 1))
    return is_under_header and numbers(row) == numbers(row - 1 if row - 1 > header else row + 1)


def _starts_table(sheet: Sheet, row: int, following: list[int], current: int | None, is_settled: bool) -> bool:
    """`current` is the header row in force; it is settled if it names two roles."""
    columns = sheet.filled(row)
    if len(columns) < 2 or not following:
        return False
    after_gap = current is None or not sheet.filled(row - 1)
    if _has_quantity(sheet, row):
        if current is not None and _is_like_neighbours(sheet, row, current):
            return False
        # Numbers in a header name products or, over a matrix, tasks.
        if _roles(sheet, row) & _NAMING and current is not None and not _roles(sheet, current) & _NAMING:
            return (
                len(columns) > 2
                and not cells.is_quantity(sheet.at(row, columns[1]))
                and len(sheet.filled(following[0])) > 0
            )
        if is_settled and not after_gap:
            return False
        below = {
            cells.text(sheet.at(other, columns[0])) or cells.text(sheet.at(other, columns[0] - 1))
            for other in following
        }
        is_matrix = len(columns) > 3 and len(below) > 2 and below <= set(_texts(sheet, row)[:5]) and current is not None
        return is_matrix or (
            not is_settled and len(_roles(sheet, row)) >= 2 and all(len(sheet.filled(other)) > 1 for other in following)
        )
    roles = _roles(sheet, row)
    # A row of labels just above the header, such as "Unit | secs | Station", names no tasks.
    outdoes = current == row - 1 and bool(roles & _NAMING) and not _roles(sheet, row - 1) & _NAMING
    if outdoes or (len(roles) >= 2 and (not is_settled or after_gap or "time" in roles)):
        return True
    if not any(cells.is_quantity(sheet.at(other, column)) for other in following for column in columns):
        return after_gap and not is_settled and len(columns) > 2
    if current is None or (not is_settled and len(columns) > len(sheet.filled(current))):
        return True
    # A task whose time is a word must not pass for the header of another table.
    like_a_task = set(columns) <= set(sheet.filled(current)) and any(char.isdigit() for char in _texts(sheet, row)[0])
    return after_gap and not like_a_task


def _is_second_header(sheet: Sheet, top: int) -> bool:
    """A row of units, or of names under headings that span several columns."""
    below = sheet.filled(top + 1)
    if not below:
        return False
    said = [words(text) for text in _texts(sheet, top + 1) if words(text)]
    names_tasks_first = header_role(cells.text(sheet.at(top + 1, below[0]))) in _NAMING and not _has_quantity(
        sheet, top + 1
    )
    if names_tasks_first and not _roles(sheet, top) & _NAMING:
        return False  # It is the header itself, under a row of labels.
    if said and all(text.removeprefix("in ") in UNITS or text == "mm ss" for text in said):
        return True
    under = {column: header_role(cells.text(sheet.at(top, column))) for column in below}
    is_indented = below[0] > sheet.filled(top)[0]
    has_unit = any(
        role == "time" and words(cells.text(sheet.at(top + 1, c))).removeprefix("in ") in UNITS
        for c, role in under.items()
    )
    counts_readings = (
        len(said) > 1 and said == [str(n) for n in range(1, len(said) + 1)] and sheet.at(top, below[1]) is None
    )
    if is_indented and (counts_readings or (has_unit and not _has_quantity(sheet, top + 1))):
        return True
    spanning = {left for (row, left), (_, right) in sheet.merged if row == top and right > left}
    starts_late = below[0] > sheet.filled(top)[0] and header_role(cells.text(sheet.at(top, below[0]))) in (
        "time",
        "predecessors",
    )
    unheaded = any(sheet.at(top, column) is None for column in below)
    return unheaded and (starts_late or (bool(spanning & set(below)) and not _has_quantity(sheet, top + 1)))


def _block(sheet: Sheet, top: int, rows: list[int]) -> Block:
    two_rows = top >= 0 and _is_second_header(sheet, top)
    if top >= 0:
        rows = [row for row in rows if not (two_rows and row == top + 1) and not _repeats(sheet, row, top)]
    columns = sorted({column for row in (top, *([top + 1] if two_rows else []), *rows) for column in sheet.filled(row)})
    headers = {column: cells.text(sheet.at(top, column)) for column in columns}
    groups = {}
    # The heading is this header row if a second follows, or else a merged cell just above it.
    spans = (
        {
            column: cells.text(sheet.at(row, left))
            for (row, left), (_, right) in sheet.merged
            if row == top - 1 and left > columns[0]
            for column in range(left, right + 1)
        }
        if columns
        else {}
    )
    heading = ""
    for column in columns:
        own = cells.text(sheet.at(top + 1, column)) if two_rows else headers[column]
        own = own if words(own) or not two_rows else ""
        heading = (headers[column] or heading) if two_rows else spans.get(column, "")
        if own and heading and (two_rows or header_role(heading) == "time"):
            is_unit = words(own).removeprefix("in ") in UNITS or words(own) == "mm ss"
            headers[column] = f"{heading} ({own.strip('()[]')})" if is_unit else f"{heading} {own}"
            if not is_unit:
                groups[column] = (heading, own)
        elif own:
            headers[column] = own
    return Block(
        sheet, top, tuple(rows), {column: " ".join(header.split()) for column, header in headers.items()}, groups
    )
