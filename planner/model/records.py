"""One class for each kind of row in the workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, field

RULE_KINDS = ("together", "apart", "not next")


@dataclass(frozen=True)
class Task:
    id: str
    time: float | None = None
    predecessors: tuple[str, ...] = ()
    description: str = ""
    type: str = ""
    # A product named here has a column of its own, which replaces the common one. None: it lacks the task.
    product_times: Mapping[str, float | None] = field(default_factory=dict)
    product_predecessors: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    current_station: str = ""
    allowed_stations: tuple[str, ...] = ()
    move_cost: float = 1
    space: float = 0
    positions: tuple[str, ...] = ()
    modules: tuple[str, ...] = ()


@dataclass(frozen=True)
class Product:
    name: str
    cycle_time: float | None = None
    demand: float | None = None


@dataclass(frozen=True)
class Station:
    name: str
    area: str = "main"
    alternative_group: str = ""
    cost_per_second: float | None = None
    investment: float | None = None
    depreciation_years: float | None = None
    operators: float | None = None
    hourly_cost: float | None = None
    oee: float | None = None
    parallel_work: bool = False
    exchange_time: float = 0
    module_effort: float = 1


@dataclass(frozen=True)
class TaskTime:
    """A row of `Times`. A blank station, product or configuration stands for all."""

    task: str
    station: str = ""
    product: str = ""
    configuration: str = ""
    time: float | None = None
    operator_time: float | None = None
    machine_time: float | None = None


@dataclass(frozen=True)
class Rule:
    """`not next` is one-way: `other` may not come straight after `task`. A station limits the rule to that station."""

    kind: str
    task: str
    other: str
    station: str = ""

    def __str__(self) -> str:
        where = f" at station {self.station}" if self.station else ""
        if self.kind == "not next":
            return f"{self.other} may not come straight after {self.task}{where}"
        return f"{self.task} and {self.other} must be {self.kind}{where}"


@dataclass(frozen=True)
class Configuration:
    name: str
    machine: str = ""
    modules: tuple[str, ...] = ()
    station: str = ""
