"""The figures of this study, as the judge works them out."""

from fractions import Fraction
from functools import cached_property

from planner.evaluation import limits
from planner.evaluation.figures import (
    CYCLE_TIME,
    EFFICIENCY,
    STATIONS,
    Facts,
    Figure,
)
from planner.model.loads import StationLoad
from planner.model.numbers import ZERO


class TransferFacts(Facts):
    @cached_property
    def stations(self) -> tuple[StationLoad, ...]:
        return next(iter(self.loads.values()))

    def machines(self) -> int:
        return sum(at.machines for at in self.stations)

    def efficiency(self) -> Fraction:
        """The share of the machines' time that goes to cutting."""
        cycle = limits.cycle_limit(self.line, self.settings, next(iter(self.loads))) or self.slowest()
        cutting = sum((at.load - at.adjustment for at in self.stations), ZERO)
        return cutting / (self.machines() * cycle) if self.machines() and cycle else Fraction(1)


FIGURES = (
    Figure("machines", "Machines", "count", TransferFacts.machines),
    STATIONS.by(lambda facts: sum(1 for at in facts.stations if at.steps)),
    CYCLE_TIME,
    Figure("setup_time", "Setup time", "time", lambda facts: sum(at.adjustment for at in facts.stations)),
    EFFICIENCY.by(TransferFacts.efficiency),
)
