"""How each row of a task table compares with the others. Rows go by their index in the block."""

import re
from collections import Counter
from functools import cached_property
from itertools import pairwise

from planner.files import cells
from planner.files.foreign.blocks import Block
from planner.files.foreign.choices import TIME_ROLES
from planner.files.foreign.columns import is_placeholder
from planner.files.grid import Cell, Unreadable
from planner.files.totals import amount


def shape_of(cell: Cell) -> str:
    """T7 and T12 have the same."""
    return "" if cells.is_quantity(cell) else re.sub(r"\d+[a-z]?|[\s._-]", "", cells.text(cell))


class RowFacts:
    def __init__(self, block: Block, roles: dict[int, str]) -> None:
        self._block, self._roles = block, roles
        self._times = [column for column, role in roles.items() if role in TIME_ROLES]
        self._labels = [c for wanted in ("task", "description") for c, role in roles.items() if role == wanted]
        self.indexes = range(len(block.rows))
        # The column that tells the rows apart.
        self.key = (self._labels or self._times)[0]
        self.has_numbers = "task" in roles.values()

    def _written(self, columns: list[int]) -> list[list[Cell]]:
        own = [self._block.columns[column] for column in columns]
        return [[column[index] for column in own if column[index] is not None] for index in self.indexes]

    @cached_property
    def names(self) -> list[list[Cell]]:
        """Each row's identifier and description, as far as it has them."""
        return [[cell for cell in row if not is_placeholder(cell)] for row in self._written(self._labels)]

    @cached_property
    def written(self) -> list[list[Cell]]:
        """All that each row holds, without a side table beyond an empty column."""
        return self._written([c for band in self._block.bands() if self._roles.keys() & band for c in band])

    @cached_property
    def work(self) -> list[float]:
        """Each row's times together. A sum of rows is a sum in these too."""
        return [sum(filter(None, row)) for row in zip(*map(self._block.amounts, self._times))]

    @cached_property
    def timed(self) -> list[bool]:
        """In a row with no description, a zero or an error is what a formula filled down leaves behind."""

        def is_time(cell: Cell, names: list[Cell]) -> bool:
            is_left_over = len(names) < len(self._labels) and (amount(cell) == 0 or isinstance(cell, Unreadable))
            return not is_placeholder(cell) and not is_left_over

        rows = zip(self._written(self._times), self.names)
        return [any(is_time(cell, names) for cell in times) for times, names in rows]

    @cached_property
    def _shapes(self) -> list[str | None]:
        return [None if cell is None else shape_of(cell) for cell in self._block.columns[self.key]]

    @cached_property
    def usual_shape(self) -> str | None:
        """Of the identifiers, if most timed rows share one."""
        shapes = Counter(shape for shape, is_timed in zip(self._shapes, self.timed) if is_timed and shape is not None)
        shared = (shape for shape, often in shapes.most_common(1) if often * 2 > shapes.total())
        return next(shared, None) if self.has_numbers else None

    @cached_property
    def numbered(self) -> list[bool]:
        """The row has an identifier like the tasks'."""
        usual, texts = self.usual_shape, self._block.texts(self.key)
        return [
            self.has_numbers and shape is not None and (usual in (None, shape) or len(text) <= 2)
            for shape, text in zip(self._shapes, texts)
        ]

    @cached_property
    def odd(self) -> list[bool]:
        """The row lacks a label that the tasks have, or has a name where they have a number."""
        counts = Counter(len(names) for names, is_timed in zip(self.names, self.timed) if is_timed)
        usual = max(counts, key=lambda count: (counts[count] * 3 > counts.total(), count), default=0)
        return [
            len(names) < usual or (self.has_numbers and shape is not None and not is_numbered)
            for names, shape, is_numbered in zip(self.names, self._shapes, self.numbered)
        ]

    @cached_property
    def in_sequence(self) -> list[bool]:
        """The row has a number, or the numbers of the rows round it leave one free for it."""
        endings = (re.search(r"(\d{1,9})$", text) for text in self._block.texts(self.key))
        numbers = [(i, int(found[1])) for i, found in enumerate(endings) if found and self.numbered[i]]
        steps = Counter(then - first for (_, first), (_, then) in pairwise(numbers) if then != first)
        found = list(self.numbered)
        for step, _ in steps.most_common(1):
            for (first, low), (last, high) in pairwise([(-1, 0), *numbers] if step > 0 else numbers):
                if high - low == step * (last - first):
                    for index in range(first + 1, last):
                        found[index] |= self._shapes[index] is None
        return found

    def follows_gap(self, index: int) -> bool:
        """An empty row, or the header again, stands above it."""
        return index > 0 and self._block.rows[index] > self._block.rows[index - 1] + 1
