"""What the user wrote beside a result, carried over when its sheet is written anew."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from planner.files import cells
from planner.files.grid import Cell, Sheet

# The columns that tell what a row is about, the first of them least.
_KEYS = ("Plan", "Product", "Task")
_COMMENTS = "Comments"


def _bare(header: str) -> str:
    return re.sub(r"\s*\(.*\)$", "", header)


class Notes:
    """The cells in the user's own columns of a result sheet, and its comments, by the task or station of their row."""

    def __init__(self, old: Sheet, own_headers: Collection[str]) -> None:
        found = [cells.text(cell) for cell in old.rows[0]] if old.rows else []
        own = set(map(_bare, own_headers))
        width = max(map(len, old.rows), default=0)
        found += [""] * (width - len(found))
        self._keys = [name for name in _KEYS if name in found] or found[:1]
        self._columns = [
            c
            for c, header in enumerate(found)
            if _bare(header) not in own and any(old.at(r, c) is not None for r in range(len(old.rows)))
        ]
        self.headers = [found[column] for column in self._columns] + [_COMMENTS] * bool(old.comments)
        comments: dict[int, list[str]] = defaultdict(list)
        for (row, _), text in sorted(old.comments.items()):
            comments[row].append(text)
        self._old, self._waiting = old, defaultdict[tuple[str, ...], list[tuple[int, list[Cell]]]](list)
        self._key_columns = [found.index(name) for name in self._keys]
        for row in range(1, len(old.rows)) if self.headers else ():
            values = [old.formulas.get((row, column)) or old.at(row, column) for column in self._columns]
            values += ["\n".join(comments[row]) or None] * bool(old.comments)
            self._waiting[tuple(cells.text(old.at(row, column)) for column in self._key_columns)].append((row, values))

    @property
    def count(self) -> int:
        return sum(value is not None for rows in self._waiting.values() for _, values in rows for value in values)

    def source_column(self, index: int) -> int:
        return self._columns[index] if index < len(self._columns) else -1

    def take(self, headers: Sequence[str], values: Sequence[object]) -> tuple[int, list[Cell]]:
        """The old row and the notes for a row that is being written."""
        given = dict(zip(headers, values))
        key = tuple("" if given.get(name) is None else str(given[name]) for name in self._keys)
        return self._waiting[key].pop(0) if self._waiting.get(key) else (-1, [])

    def left_over(self) -> list[tuple[dict[str, str], list[Cell]]]:
        """Notes whose row is gone, each with what that row was about."""
        rows = ((key, values) for key, waiting in self._waiting.items() for _, values in waiting)
        left = [(dict(zip(self._keys, key)), values) for key, values in rows if any(v is not None for v in values)]
        self._waiting.clear()
        return left
