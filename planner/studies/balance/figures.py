"""The figures of this study, as the judge works them out."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property

from planner.evaluation import limits
from planner.evaluation.figures import (
    CYCLE_TIME,
    EFFICIENCY,
    IDLE_TIME,
    STATIONS,
    Facts,
    Figure,
)
from planner.evaluation.moves import current_stations, moves_between, total_cost, whole_configuration
from planner.evaluation.rules import mean_loads
from planner.model import Problem
from planner.model.numbers import ZERO, counted, exact
from planner.model.problems import error
from planner.studies.balance.options import Options


class BalanceFacts(Facts):
    @cached_property
    def means(self) -> list[Fraction]:
        """Each station's demand-weighted load."""
        return list(mean_loads(self.line, self.loads).values())

    @cached_property
    def cycle(self) -> Fraction:
        return max(self.means, default=ZERO) if limits.mean_fits(self.settings) else self.slowest()

    @cached_property
    def takt(self) -> Fraction | None:
        cycles = (limits.cycle_limit(self.line, self.settings, product) for product in self.loads)
        return min(filter(None, cycles), default=None) if self.means else None

    def efficiency_at(self, cycle: Fraction) -> Fraction:
        return sum(self.means, ZERO) / (len(self.means) * cycle) if cycle else Fraction(1)

    def smoothness(self) -> Fraction:
        heaviest = max(self.means, default=ZERO)
        return exact(math.sqrt(sum((heaviest - load) ** 2 for load in self.means)))

    def moves(self) -> Fraction:
        return total_cost(moves_between(self.line, current_stations(self.line), whole_configuration(self.plan)))


FIGURES = (
    STATIONS.by(lambda facts: len(facts.means)),
    CYCLE_TIME.by(lambda facts: facts.cycle),
    EFFICIENCY.by(lambda facts: facts.efficiency_at(facts.cycle)),
    IDLE_TIME.by(lambda facts: len(facts.means) * facts.cycle - sum(facts.means)),
    Figure("smoothness", "Smoothness", "", BalanceFacts.smoothness),
    Figure("output_per_hour", "Parts an hour", "", lambda facts: facts.per_hour(facts.cycle), higher_is_better=True),
    Figure("takt", "Takt", "time", lambda facts: facts.takt, lambda facts: facts.takt),
    Figure(
        "takt_efficiency",
        "Efficiency at takt",
        "percent",
        lambda facts: facts.efficiency_at(facts.takt),
        lambda facts: facts.takt,
        higher_is_better=True,
    ),
    Figure("peak_load", "Peak load", "time", Facts.slowest, lambda facts: len(facts.loads) > 1),
    Figure("moves", "Moves", "count", BalanceFacts.moves, lambda facts: current_stations(facts.line)),
)


def faults(facts: BalanceFacts, _: Mapping[str, Fraction | None]) -> Iterator[Problem]:
    options = facts.settings.typed(Options)
    if options.objective == "efficiency" and len(facts.means) < (options.min_stations or 0):
        yield error(f"The plan uses {counted(len(facts.means), 'station')}; it needs {options.min_stations} at least.")
