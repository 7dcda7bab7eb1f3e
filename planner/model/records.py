"""One class for each kind of row in the workbook."""

from collections.abc import Mapping
from dataclasses import dataclass, field

RULE_KINDS = ("together", "apart", "not next")
VALUE_CLASSES = ("value-adding", "necessary", "waste")


@dataclass(frozen=True)
class Task:
    # A name of its own.
    id: str
    # For every product, unless `product_times` or the line's `times` say otherwise.
    time: float | None = None
    # The tasks that must come first.
    predecessors: tuple[str, ...] = ()
    # What is done.
    description: str = ""
    # For example joining or screwing. It is only shown.
    type: str = ""
    # A product named here has a column of its own, which replaces the common one. None: it lacks the task.
    product_times: Mapping[str, float | None] = field(default_factory=dict)
    # Likewise.
    product_predecessors: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # Where it is done today.
    current_station: str = ""
    # Empty: any.
    allowed_stations: tuple[str, ...] = ()
    # The effort of moving it to another station.
    move_cost: float = 1
    # The room that its equipment takes.
    space: float = 0
    # Transfer lines: the fixture positions in which it can be machined. Empty: any.
    positions: tuple[str, ...] = ()
    # Modular machines: the modules that it needs.
    modules: tuple[str, ...] = ()
    # The type of machine that it needs. Blank: hand work.
    machine: str = ""
    # One of VALUE_CLASSES, or blank.
    value: str = ""
    # The standard deviation of its time.
    deviation: float | None = None


@dataclass(frozen=True)
class Operator:
    # A name of their own.
    name: str
    # 1 is the standard pace.
    efficiency: float = 1
    # The types of machine that they can run. Empty: all.
    machines: tuple[str, ...] = ()


@dataclass(frozen=True)
class Product:
    name: str
    cycle_time: float | None = None
    demand: float | None = None


@dataclass(frozen=True)
class Station:
    # A name of its own.
    name: str
    # "main" or "preparation".
    area: str = "main"
    # The stations of one group share a place, and one of them is chosen.
    alternative_group: str = ""
    # None: worked out from the next four.
    cost_per_second: float | None = None
    # Its purchase cost.
    investment: float | None = None
    # The years over which that is written off.
    depreciation_years: float | None = None
    # May be a fraction.
    operators: float | None = None
    # For each operator.
    hourly_cost: float | None = None
    # Overall equipment effectiveness, from 0 to 1.
    oee: float | None = None
    # Whether operator and machine work at the same time.
    parallel_work: bool = False
    # With parallel work: both wait while the part is exchanged.
    exchange_time: float = 0
    # Modular machines: a factor on module times.
    module_effort: float = 1
    # Places for parts after it.
    buffer: int = 0
    # Mean working time between failures.
    mtbf: float | None = None
    # Mean time to repair.
    mttr: float | None = None
    # Who works here today, where people are named.
    current_operator: str = ""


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
    # A task that is listed with operators can be done only by those.
    operator: str = ""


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
