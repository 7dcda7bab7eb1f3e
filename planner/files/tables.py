"""The data as tables of cells. Faulty cells and the user's own columns stay in them, so nothing is lost."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from planner.files import schema
from planner.files.grid import Cell, cell_name
from planner.model import InputError, Line, Place
from planner.model.checks import MOST_TASKS
from planner.model.numbers import tidy
from planner.model.problems import error

Row = tuple[Cell, ...]
Origin = Callable[[int, int], Place | None]


class Placement(NamedTuple):
    """Where a table stands in a file that can be changed in place. `header_row` is -1 where there is none."""

    sheet: str
    header_row: int
    total_rows: tuple[int, ...] = ()


@dataclass(frozen=True)
class Table:
    name: str
    headers: tuple[str, ...]
    rows: tuple[Row, ...] = ()
    # Where a cell stood in the file that it came from; row -1 is the header.
    origin: Origin | None = field(default=None, compare=False, repr=False)
    decimal_mark: str = field(default="", compare=False)
    # A table with a placement keeps its cells as they are written, and knows the file's row and column for each of
    # its own; None for those that were added since.
    placement: Placement | None = field(default=None, compare=False)
    sheet_rows: tuple[int | None, ...] = field(default=(), compare=False, repr=False)
    sheet_columns: tuple[int | None, ...] = field(default=(), compare=False, repr=False)
    # Columns or, on the Line sheet, settings that bear a name of the format but are the user's own.
    own: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        for name, count in (("sheet_rows", len(self.rows)), ("sheet_columns", len(self.headers))):
            if len(known := getattr(self, name)) != count:
                object.__setattr__(self, name, (*known[:count], *[None] * (count - len(known))))

    @classmethod
    def blank(cls, name: str) -> "Table":
        return cls(name, tuple(column.header for column in schema.TABLES[name]))

    @property
    def is_matrix(self) -> bool:
        return self.headers[:1] == (schema.MATRIX_CORNER,)

    @cached_property
    def headings(self) -> tuple[schema.Heading | None, ...]:
        found = (None if self.is_matrix else schema.heading(self.name, header) for header in self.headers)
        return tuple(None if item and item.column.header in self.own else item for item in found)

    def column(self, header: str) -> int | None:
        return next((index for index, item in enumerate(self.headings) if item and item.canonical == header), None)

    def cells(self, header: str) -> list[Cell]:
        column = self.column(header)
        return [] if column is None else [row[column] for row in self.rows]

    def place(self, row: int, column: int) -> Place:
        source = (self.origin and self.origin(row, column)) or Place(self.name, cell_name(row + 1, column))
        return Place(source.sheet, source.cell, (self.name, row, column))


Tables = Mapping[str, Table]


def refuse_too_many(tasks: int, place: Place) -> None:
    if tasks > MOST_TASKS:
        raise InputError(error(f"There are {tasks:,} tasks; Linewright reads up to {MOST_TASKS:,}.", place))


class TableBuilder:
    """Collects rows from anywhere in a file, remembering where each cell came from."""

    def __init__(self, name: str, *headers: str) -> None:
        self.name = name
        self.rows: list[dict[str, Cell]] = []
        self._headers = dict.fromkeys(headers)
        self._places: list[Callable[[str], Place]] = []

    def add(self, cells: Mapping[str, Cell], place: Place | Callable[[str], Place]) -> None:
        self._headers |= dict.fromkeys(cells)
        self.rows.append(dict(cells))
        self._places.append(place if callable(place) else lambda _: place)

    def arrange(self, key: Callable[[str], int]) -> None:
        """Sort the columns that there are so far."""
        self._headers = dict.fromkeys(sorted(self._headers, key=key))

    def expand(self, rows_for: Callable[[dict[str, Cell]], list[dict[str, Cell]]]) -> None:
        """Replace each row by none, one or several."""
        pairs = [(new, place) for row, place in zip(self.rows, self._places) for new in rows_for(row)]
        self.rows, self._places = [row for row, _ in pairs], [place for _, place in pairs]

    def build(self, decimal_mark: str = "") -> Table:
        headers = tuple(dict.fromkeys([*self._headers, *(header for row in self.rows for header in row)]))
        rows = tuple(tuple(row.get(header) for header in headers) for row in self.rows)

        def origin(row: int, column: int) -> Place | None:
            if not self._places:
                return None
            return self._places[row](headers[column]) if row >= 0 else Place(self._places[0](headers[column]).sheet)

        return Table(self.name, headers, rows, origin, decimal_mark)


def to_cell(value: object) -> Cell:
    if isinstance(value, tuple):
        return ", ".join(value) or None
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str | int | float) and value != "" else None


def setting_cell(setting: schema.Column, value: object) -> Cell:
    """A peak limit is written in percent, as people say it."""
    if setting.kind == "peak" and isinstance(value, int | float):
        return tidy(round(100 * value, 10))
    return to_cell(value)


def tabulate(line: Line) -> dict[str, Table]:
    """The tables that read back as this line."""
    given = [(item.header, setting_cell(item, getattr(line, item.field, None))) for item in schema.SETTINGS]
    plain: dict[str, Iterable[Row]] = {
        "Line": (row for row in given if row[1] is not None),
        "Module times": ((module, station or None, time) for (module, station), time in line.module_times.items()),
        "Handling": ((*pair, time) for pair, time in line.handling.items()),
    }
    tables = {name: Table(name, Table.blank(name).headers, tuple(rows)) for name, rows in plain.items()}
    tables["Adjustments"] = _adjustments_table(line)
    for name in ("Products", "Tasks", "Stations", "Times", "Rules", "Configurations", "Operators"):
        tables[name] = _records_table(name, getattr(line, name.lower()), line)
    return {name: tables[name] for name in schema.TABLES if tables[name].rows or name == "Tasks"}


def _adjustments_table(line: Line) -> Table:
    onward, back = (
        {
            (first, then, station or None): time
            for station, rows in times.items()
            for first, row in rows.items()
            for then, time in row.items()
        }
        for times in (line.adjustments, line.return_times)
    )
    headers = ("From", "To", "Station", "Time", *(["Return time"] if back else []))
    rows = ((*key, onward.get(key), back.get(key))[: len(headers)] for key in onward | back)
    return Table("Adjustments", headers, tuple(rows))


def _records_table(name: str, records: Sequence[object], line: Line) -> Table:
    """Columns that hold nothing but defaults are left out."""
    columns: dict[str, list[Cell]] = {}
    for column in schema.TABLES[name]:
        values = [getattr(record, column.field) for record in records]
        default = getattr(type(records[0]), column.field, None) if records else None
        if column.required or any(value != default for value in values):
            columns[column.header] = [to_cell(value) for value in values]
        if column.per_product:
            own = [task.product_times if column.header == "Time" else task.product_predecessors for task in line.tasks]
            for product in (product for product in line.product_names if any(product in item for item in own)):
                columns[f"{column.header}: {product}"] = [
                    to_cell(item.get(product, value)) for item, value in zip(own, values)
                ]
    return Table(name, tuple(columns), tuple(zip(*columns.values())))
