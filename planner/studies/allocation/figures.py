"""The figures of this study, as the judge works them out."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property

from planner.evaluation.figures import (
    CYCLE_TIME,
    MAX_MOVES,
    STATIONS,
    TOTAL_MOVES,
    Facts,
    Figure,
)
from planner.model import Problem
from planner.model.numbers import ZERO, exact, shown
from planner.model.problems import error
from planner.studies.allocation.costs import product_costs
from planner.studies.allocation.options import Options


class AllocationFacts(Facts):
    @cached_property
    def options(self) -> Options:
        return self.settings.typed(Options)

    @cached_property
    def cycle(self) -> Fraction:
        return self.slowest(False if self.options.buffered_preparation else None)

    @cached_property
    def costs(self) -> dict[str, dict[str, Fraction]]:
        """Product -> chosen station -> cost."""
        return product_costs(self.line, self.options.cost_basis == "paced", self.loads, self.cycle)

    @cached_property
    def oee(self) -> dict[str, Fraction]:
        """By chosen station."""
        return {name: exact(self.line.station(name).oee or 1) for name in next(iter(self.costs.values()))}

    def cost(self) -> Fraction:
        return sum((cost for stations in self.costs.values() for cost in stations.values()), ZERO)

    def cost_per_part(self) -> Fraction:
        mean = ZERO
        for product, stations in self.costs.items():
            mean += self.line.demand_shares[product] * sum(cost / self.oee[name] for name, cost in stations.items())
        return mean

    def has_preparation(self) -> bool:
        return any(station.area == "preparation" for station in self.line.stations)

    def yearly_output(self) -> Fraction | None:
        return self.line.per_year(self.cycle, self.oee)


_F = AllocationFacts
FIGURES = (
    CYCLE_TIME.by(lambda facts: facts.cycle),
    Figure("cost", "Cost", "money", _F.cost, meaning="For one part of each product together, before OEE."),
    STATIONS.by(lambda facts: len(facts.oee)),
    Figure("cost_per_part", "Cost per part", "money", _F.cost_per_part, meaning="The mean by demand, with OEE."),
    MAX_MOVES,
    TOTAL_MOVES,
    Figure("main_cycle_time", "Main line", "time", lambda facts: facts.slowest(False), _F.has_preparation),
    Figure("preparation_cycle_time", "Preparation", "time", lambda facts: facts.slowest(True), _F.has_preparation),
    Figure("yearly_output", "Parts a year", "whole", _F.yearly_output, _F.yearly_output, higher_is_better=True),
)


def faults(facts: AllocationFacts, figures: Mapping[str, Fraction | None]) -> Iterator[Problem]:
    moves, most = figures["max_moves"] or ZERO, facts.options.max_moves
    if most is not None and moves > exact(most):
        yield error(f"A changeover takes {shown(moves)} moves; the limit is {shown(most)}.")
