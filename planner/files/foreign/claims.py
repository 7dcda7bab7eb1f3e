"""What a detector says of some columns or rows, and how sure that is."""

from enum import Enum, IntEnum, auto
from typing import NamedTuple


class Strength(IntEnum):
    # It may be chance: numbers that add up, capitals, a blank cell, values that happen to be task numbers.
    WEAK = auto()
    # It is enough to act on: a known header, or a pattern that chance does not make.
    STRONG = auto()
    # The author said so, or the arithmetic holds row after row.
    PROVEN = auto()


class Stage(Enum):
    """The questions about a table, in the order in which they are settled. A detector sees the earlier answers."""

    SHAPE = auto()
    LISTS = auto()
    IDENTIFIER = auto()
    CANDIDATES = auto()
    ASIDES = auto()
    TIMES = auto()
    LABELS = auto()
    PRODUCTS = auto()
    KIND = auto()
    ROWS = auto()
    SUMMARY = auto()
    STATIONS = auto()
    CAUTIONS = auto()


# What a claim can say beside a column's role. Of columns:
NO_TIME, ANY_NAME = "no time", "any name"
# Of rows. These are also the reasons that the user is given.
TASK, TOTAL, SUBTOTAL, HEADING = "a task", "a total", "a subtotal", "a heading or remark"
UNUSED, CONTINUED, CHOSEN = "unused", "a part of the row above", "you chose"
# Of the table.
NO_TASK_LIST, CAUTION = "no task list", "caution"


class Claim(NamedTuple):
    says: str
    # Columns, or the indexes of rows in the block.
    about: tuple[int, ...]
    strength: Strength
    # Completes "This was read so because …".
    evidence: str
    # Decides among claims of one strength; the higher wins.
    merit: float = 0
    # The column that names the tasks, where the claim rests on one.
    points_to: int | None = None
    # The product or station of each row, where the claim gives one.
    names: tuple[str, ...] = ()
    # For the user: a note if the claim is proven, otherwise a warning.
    remark: str = ""
    # Put to the user where the claim is weak, and the figures hang on it.
    question: str = ""
