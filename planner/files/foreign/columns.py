"""What can be told of a column by its cells alone."""

import itertools
import re
import unicodedata
from collections import Counter

from planner.files import cells
from planner.files.grid import Cell, Unreadable
from planner.files.totals import amount, is_total_label
from planner.files.vocabulary import NO, TICKS, YES, squeezed

# A column is judged by its first so many values.
SAMPLE = 200
# Shares of a column's cells: of numbers for it to be numeric, and of different values for it to name things.
_NUMERIC_SHARE, NAMING_SHARE = 0.6, 0.5
# With this share of different values, each row is a thing of its own.
UNIQUE_SHARE = 0.9
# A larger number under "Operators" is no crew of one station.
LARGEST_CREW = 12
_PLACEHOLDER = re.compile(r"<\s*[^\W\d][^<>]{2,}>|\[[^\W\d]+ [^\[\]]*\]|[.…?_\-–— ]+")


def is_placeholder(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_PLACEHOLDER.fullmatch(cell.strip()))


def is_given(cell: Cell) -> bool:
    return cell is not None and (cell in TICKS or not (cells.is_nothing(cell) or is_placeholder(cell)))


def sample_of(column: list[Cell]) -> list[Cell]:
    return list(itertools.islice(filter(is_given, column), SAMPLE))


def is_numeric(column: list[Cell]) -> bool:
    sample = sample_of(column)
    numbers = sum(cells.is_quantity(cell) or isinstance(cell, Unreadable) for cell in sample)
    return bool(sample) and numbers >= _NUMERIC_SHARE * len(sample)


def is_wordy(column: list[Cell]) -> bool:
    """As descriptions are, and identifiers are not."""

    def has_words(text: str) -> bool:
        return " " in text or (not any(map(str.isdigit, text)) and len(text) > 3) or not text.isascii()

    sample = sample_of(column)
    return sum(has_words(cells.text(cell)) for cell in sample) > len(sample) / 2


def counts_up(column: list[Cell]) -> bool:
    values = [amount(cell) for cell in sample_of(column) if not is_total_label(cell)]
    steps = {(then or 0) - (first or 0) for first, then in itertools.pairwise(values)}
    return len(values) > 2 and None not in values and steps in ({1}, {10}, {-1})


def filled_down(texts: list[str]) -> list[str]:
    """A name that is written once holds for the blank cells below it."""
    current = ""
    return [current := text or current for text in texts]


def runs_in(names: list[str]) -> int:
    return sum(1 for _ in itertools.groupby(names))


def loosely(name: str) -> str:
    """The same for two spellings of a description."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def spelled_alike(names: list[str]) -> list[str]:
    """Each as it is most often written, so that "lamp" and "Lamp." are no products beside "Lamp"."""
    usual = {loosely(name): name for name, _ in reversed(Counter(names).most_common())}
    spelling = {name: usual[loosely(name)] for name in set(names)}
    return [spelling[name] for name in names]


def mark_in(text: str) -> bool | None:
    """Whether a cell's text is a tick; None if it is neither that nor a blank or a no."""
    if text in TICKS or squeezed(text) in YES:
        return True
    return False if not is_given(text) or squeezed(text) in NO else None
