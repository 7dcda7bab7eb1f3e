"""The settled reading, which is all that the builder is given: each task, and the rows that it comes from."""

from dataclasses import dataclass, field

from planner.files.foreign.layout import Layout
from planner.files.grid import Cell
from planner.model import Place, Problem


@dataclass
class Entry:
    """A task as one table lists it, for one product or for all."""

    layout: Layout
    # In the block: its own row, then any that add further links.
    indexes: list[int]
    product: str = ""
    # Today's, where no cell in its own row gives it.
    station: str = ""

    def cell(self, column: int) -> Cell:
        return self.layout.block.columns[column][self.indexes[0]]

    def text(self, column: int) -> str:
        return self.layout.block.texts(column)[self.indexes[0]]

    def place(self, column: int) -> Place:
        block = self.layout.block
        return block.sheet.place(block.rows[self.indexes[0]], column)

    @property
    def todays_station(self) -> str:
        return self.station or next(map(self.text, self.layout.having("station")), "")

    @property
    def key(self) -> str:
        """What the links of its own table call it."""
        return self.text(self.layout.rows.key)


@dataclass
class ListedTask:
    identifier: Cell
    # One for each product that has it, or one for all.
    entries: list[Entry]


@dataclass
class TaskList:
    layouts: list[Layout]
    tasks: list[ListedTask]
    # Those that have rows of their own, as opposed to columns.
    products: list[str] = field(default_factory=list)
    # The tasks have new identifiers, so that links go by each table's or product's own.
    is_renumbered: bool = False
    problems: list[Problem] = field(default_factory=list)
