"""A station's time for one product, as the judge works it out."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from planner.model.line import Line, Work
from planner.model.numbers import ZERO


class Step(NamedTuple):
    """A task at its station. `adjustment` comes before it; `possible` is false where the station cannot do it."""

    task: str
    work: Work
    adjustment: Fraction
    possible: bool


@dataclass(frozen=True)
class StationLoad:
    station: str
    steps: tuple[Step, ...]
    load: Fraction
    adjustment: Fraction = ZERO
    exchange: Fraction = ZERO
    # With parallel work, how long the quicker of operator and machine waits for the other.
    waiting: Fraction = ZERO
    parallel: bool = False
    preparation: bool = False
    machines: int = 1
    positions: tuple[str, ...] | None = None
    operators: int = 1

    @property
    def servers(self) -> int:
        """The machines or operators that share the parts."""
        return max(self.machines, self.operators, 1)

    @property
    def pace(self) -> Fraction:
        """Time between two parts leaving the station."""
        return self.load / self.servers if self.servers > 1 else self.load


# Product -> its stations in line order.
Loads = Mapping[str, tuple[StationLoad, ...]]


def stations_in_use(loads: Loads) -> list[str]:
    """Those at which any product has a task."""
    return list(dict.fromkeys(at.station for stations in loads.values() for at in stations if at.steps))


def mean_loads(line: Line, loads: Loads) -> dict[str, Fraction]:
    """Each station's demand-weighted load, for one of its operators."""
    means: dict[str, Fraction] = defaultdict(Fraction)
    for product, stations in loads.items():
        for at in stations:
            means[at.station] += line.demand_shares[product] * at.load / max(at.operators, 1)
    return means
