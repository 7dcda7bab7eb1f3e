"""The user's say in how a sheet is read, and the question put to them when it could be read in two ways."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from planner.files.vocabulary import UNITS, words
from planner.model import InputError, Problem

ROLES = {
    "task": "Task identifier",
    "description": "Description",
    "time": "Time",
    "product-time": "Time of one product",
    "station-time": "Time at this station",
    "time-part": "Part of the time (added up)",
    "reading": "Stopwatch reading (averaged)",
    "unit": "Unit of the time",
    "product": "Product",
    "model-mark": "Model mark (has the task)",
    "operation": "Operation (units run down)",
    "predecessors": "Predecessors",
    "successors": "Successors",
    "station": "Current station",
    "fixed-station": "Fixed station",
    "tool": "Tool or machine",
    "type": "Type",
    "value": "Value class",
    "deviation": "Deviation of the time",
    "crew": "Operators side by side",
    "ignore": "Not used",
}
TIME_ROLES = ("time", "product-time", "station-time", "time-part", "reading", "operation")
LISTS = ("predecessors", "successors")
# Only one column can have each of these.
SINGLE_ROLES = (
    "task",
    "description",
    "product",
    "station",
    "fixed-station",
    "tool",
    "type",
    "value",
    "deviation",
    "crew",
    "unit",
)
_MOST_ROWS = 1_100_000


@dataclass(frozen=True)
class Choices:
    """`sheet` is a name, or Name!A5 for one of several tables. Several `time` columns are one product each.

    Rows count from 1, as in Excel. Whatever is left open is told from the sheet.
    """

    sheet: str = ""
    # (role, header or column letter)
    columns: tuple[tuple[str, str], ...] = ()
    # Put the question even where the reading seems clear, so that the user can correct it.
    review: bool = False
    # 0 where the table has no header.
    header_row: int | None = None
    first_row: int | None = None
    last_row: int | None = None
    # Rows that are no tasks, and rows that are tasks though they look like totals or headings.
    skip_rows: tuple[int, ...] = ()
    keep_rows: tuple[int, ...] = ()
    # Of the times, in place of any that the headers name.
    unit: str = ""
    # The tasks run across the sheet. All that is said of rows then holds for columns, and the reverse.
    across: bool = False
    # Further sheets or tables, each for a product or a station. The rows that are named above are those of `sheet`.
    more_sheets: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for role, _ in self.columns:
            if role not in ROLES:
                raise InputError(f'"{role}" is not a role for a column. Choose one of: {", ".join(ROLES)}.')
        if self.unit and words(self.unit) not in UNITS:
            raise InputError(f'"{self.unit}" is not a unit of time. Use s, min, h, cmin, TMU or days.')

    @property
    def places_table(self) -> bool:
        return self.across or (self.header_row, self.first_row, self.last_row) != (None, None, None)


def rows_in(text: str) -> tuple[int, ...]:
    """From a list such as "5, 9-11"."""
    rows: list[int] = []
    for part in filter(None, re.split(r"[,;\s]+", re.sub(r"\s*([-–:])\s*", "-", text))):
        if not (ends := re.fullmatch(r"(\d+)(?:-(\d+))?", part)) or int(ends[2] or ends[1]) > _MOST_ROWS:
            raise InputError(f'"{part}" is not a row or a range of rows, such as 5 or 9-11.')
        rows += range(int(ends[1]), int(ends[2] or ends[1]) + 1)
    return tuple(rows)


def row_ranges(rows: Iterable[int]) -> list[str]:
    runs = ([row for _, row in run] for _, run in groupby(enumerate(sorted(rows)), lambda pair: pair[1] - pair[0]))
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


@dataclass(frozen=True)
class Preview:
    """A table that could be the task list, with the role that each column seems to have."""

    sheet: str
    headers: tuple[str, ...]
    # What to call each column in `Choices`.
    keys: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    roles: tuple[str, ...]


@dataclass
class Reading:
    """What became of each row and column of the task table. They count from 0, along the table if it runs across."""

    sheet: str
    across: bool
    header_rows: tuple[int, ...]
    headers: dict[int, str]
    roles: dict[int, str]
    task_rows: list[int] = field(default_factory=list)
    # Row -> why it is no task.
    skipped: dict[int, str] = field(default_factory=dict)
    # What each role and each skipped row rests on, to complete "because …".
    column_evidence: dict[int, str] = field(default_factory=dict)
    row_evidence: dict[int, str] = field(default_factory=dict)
    # This table and those that were read with it, as `Choices` names them.
    tables: tuple[str, ...] = ()
    # Headers said it all, and every row is a task, so that there is nothing for the user to check.
    is_plain: bool = False


class NoTaskTable(InputError):
    """Nothing looks like a task list, but `Choices` can still say where one is."""

    # Of the table that was refused for what it is.
    reading: Reading | None = None


class AmbiguousLayout(InputError):
    """`suggestion` is the likeliest answer, where one stands out. `doubted` are the columns in question, from 0."""

    def __init__(
        self,
        problem: Problem,
        question: str,
        previews: tuple[Preview, ...],
        suggestion: Choices | None = None,
        doubted: tuple[int, ...] = (),
    ) -> None:
        super().__init__(problem)
        self.question, self.previews, self.suggestion, self.doubted = question, previews, suggestion, doubted
        # How the first of the tables would be read as things stand.
        self.reading: Reading | None = None

    @property
    def layout(self) -> str:
        """The same for every file with these sheets and headers."""
        return layout_key([(preview.sheet, preview.headers) for preview in self.previews])


def layout_key(tables: Sequence[tuple[str, tuple[str, ...]]]) -> str:
    """From each table's sheet and headers. The sheet's name counts only among several."""
    shape = [(sheet if len(tables) > 1 else "", headers) for sheet, headers in tables]
    return hashlib.sha256(repr(shape).encode("utf-8", "replace")).hexdigest()[:16]
