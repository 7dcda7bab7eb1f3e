"""A table with a role for each column, and what can be told of a column by its cells."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, field

from planner.files import cells
from planner.files.foreign.blocks import Block
from planner.files.foreign.choices import TIME_ROLES, Choices, Reading
from planner.files.foreign.rows import amount, is_placeholder, is_total_label
from planner.files.grid import Cell, Unreadable
from planner.files.vocabulary import TIME, header_role, words
from planner.model import Place, Problem
from planner.model.problems import warning

SAMPLE = 200
LISTS = ("predecessors", "successors")


# Shares of a column's cells: of numbers for it to be numeric, and of different values for it to name things.
_NUMERIC_SHARE, NAMING_SHARE = 0.6, 0.5
# How sure it is that a table lists tasks.
NO_HINT, HINTED, CERTAIN = range(3)


@dataclass
class Layout:
    block: Block
    roles: dict[int, str] = field(default_factory=dict)
    # Time columns among which only the user can choose, and the likeliest roles for them, if any stand out.
    rivals: list[int] = field(default_factory=list)
    likely: dict[int, str] = field(default_factory=dict)
    # Stopwatch readings, whether or not the times are taken from them.
    readings: list[int] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # The rows are tasks, though no column names them.
    is_unnamed: bool = False
    choices: Choices = field(default_factory=Choices)

    def having(self, *roles: str) -> list[int]:
        return [column for column in self.block.headers if self.roles.get(column) in roles]

    @property
    def times(self) -> list[int]:
        return self.having(*TIME_ROLES)

    @property
    def is_task_table(self) -> bool:
        return bool((self.having("task", "description") or self.is_unnamed) and (self.times or self.rivals))

    @property
    def evidence(self) -> int:
        """CERTAIN where headers or lists leave no doubt that these are tasks, HINTED where one header hints at it."""
        said = {header_role(self.block.headers[column]) for column in (*self.roles, *self.rivals)}
        is_patterned = len(self.times) > 1 and not self.rivals
        timed = "time" in said or is_patterned or bool(TIME.search(words(self.block.sheet.name)))
        named = bool(said & {"task", "description"})
        return CERTAIN if (timed and named) or self.having(*LISTS) else HINTED if timed or named else NO_HINT

    def reading(self) -> Reading:
        block = self.block
        return Reading(block.sheet.name, block.sheet.turned, block.header_rows, dict(block.headers), dict(self.roles))

    def tell(self, message: str, column: int | None = None, report: Callable[[str, Place], Problem] = warning) -> None:
        block = self.block
        self.problems.append(
            report(message, block.place if column is None else block.sheet.place(max(block.top, 0), column))
        )


def given(column: list[Cell]) -> list[Cell]:
    return [cell for cell in column if cell is not None and not cells.is_nothing(cell) and not is_placeholder(cell)]


def distinct_share(column: list[Cell], rows: int) -> float:
    return len({cells.text(cell) for cell in given(column)}) / max(rows, 1)


def is_numeric(column: list[Cell]) -> bool:
    sample = given(column[: SAMPLE * 5])[:SAMPLE] or given(column)[:SAMPLE]
    return bool(sample) and sum(
        cells.is_quantity(cell) or isinstance(cell, Unreadable) for cell in sample
    ) >= _NUMERIC_SHARE * len(sample)


def counts_up(column: list[Cell]) -> bool:
    values = [amount(cell) for cell in given(column)[:SAMPLE] if not is_total_label(cell)]
    steps = {(then or 0) - (first or 0) for first, then in itertools.pairwise(values)}
    return len(values) > 2 and None not in values and steps in ({1}, {10}, {-1})
