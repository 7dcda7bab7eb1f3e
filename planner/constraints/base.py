"""What a constraint is made of."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from planner.model import Line, Problem, Settings, StationPlan
from planner.model.columns import Column
from planner.model.loads import StationLoad


class Judged(NamedTuple):
    """One product's part of a plan, as a constraint's check sees it."""

    line: Line
    settings: Settings
    product: str
    layout: tuple[StationPlan, ...]
    loads: tuple[StationLoad, ...]
    # Task -> station. Where the products share a configuration, it holds the tasks of all.
    stations: Mapping[str, str]
    # The stations at which any product has a task.
    used: Sequence[str]


class Rows(Protocol):
    """One configuration in the linear model; see `planner.solving.assignment`."""

    model: Any
    instance: Any
    # Task -> station -> variable, and the same by station.
    at: dict[int, dict[int, int]]
    holds: list[dict[int, int]]


class OwnColumn(NamedTuple):
    """`sheet` may be "settings", for the Line sheet. The column stands after the one headed `after`."""

    sheet: str
    after: str
    column: Column


@dataclass(frozen=True)
class Constraint:
    # What studies list, and how the remark "This study does not apply" calls it.
    name: str
    # Whether the workbook has any of it.
    is_used: Callable[[Line], object]
    columns: tuple[OwnColumn, ...] = ()
    # The judge's check, with a sentence for each fault. One that only changes loads needs none.
    faults: Callable[[Judged], Iterable[Problem]] = lambda _: ()
    # Whether a fault is about where tasks stand, and so the same for all products of one configuration.
    is_about_placement: bool = False
    # Whether a fault is about the line as a whole, and names no product.
    is_about_line: bool = False
    # Its rows in the linear model, unless they need variables that only one study's model has.
    add_rows: Callable[[Rows], object] = lambda _: None
    # Whether it is about the order of a station's tasks, which a question may leave out.
    is_about_order: bool = False
