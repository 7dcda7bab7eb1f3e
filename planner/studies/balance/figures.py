"""The figures of this study, as the judge works them out."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property, partial

from planner.constraints.parallel_operators import helpers_today, most_at_station
from planner.evaluation import limits
from planner.evaluation.breakdowns import has_values, machines_needed, work_by_value
from planner.evaluation.figures import (
    CYCLE_TIME,
    EFFICIENCY,
    IDLE_TIME,
    STATIONS,
    Facts,
    Figure,
)
from planner.evaluation.moves import current_stations, moves_between, people_moved, total_cost, whole_configuration
from planner.model import Problem
from planner.model.numbers import ZERO, counted, exact
from planner.model.problems import error
from planner.model.records import VALUE_CLASSES
from planner.studies.balance.options import Options


class BalanceFacts(Facts):
    @cached_property
    def takt(self) -> Fraction | None:
        cycles = (limits.cycle_limit(self.line, self.settings, product) for product in self.loads)
        return min(filter(None, cycles), default=None) if self.means else None

    def efficiency_at(self, cycle: Fraction) -> Fraction:
        return self.work / (self.operators * cycle) if cycle and self.operators else Fraction(1)

    @cached_property
    def crews(self) -> dict[str, int]:
        return {at.station: at.operators for stations in self.loads.values() for at in stations}

    @cached_property
    def operators(self) -> int:
        standing = next(iter(self.plan.products.values())) if self.settings.is_as_it_stands else ()
        return sum(self.crews.values()) + sum(helpers_today(self.line, at) for at in standing)

    @cached_property
    def work(self) -> Fraction:
        return sum((mean * heads for mean, heads in zip(self.means, self.crews.values())), ZERO)

    def machines(self) -> int:
        return sum(machines_needed(self.line, self.plan).values())

    def share_of(self, value: str) -> Fraction | None:
        works = work_by_value(self.line, self.loads)
        return sum((own[value] for own in works.values()), ZERO) / self.work if self.work else None

    def smoothness(self) -> Fraction:
        heaviest = max(self.means, default=ZERO)
        return exact(math.sqrt(sum((heaviest - load) ** 2 for load in self.means)))

    def moves(self) -> Fraction:
        tasks = moves_between(self.line, current_stations(self.line), whole_configuration(self.plan))
        return total_cost(tasks) + len(people_moved(self.line, self.plan))

    def new_stations(self) -> int:
        return len(self.crews.keys() - set(self.line.known_stations))

    def walking(self) -> Fraction:
        shares = self.line.demand_shares
        return sum((shares[product] * at.adjustment for product, own in self.loads.items() for at in own), ZERO)


FIGURES = (
    STATIONS.by(lambda facts: len(facts.means)),
    Figure("operators", "Operators", "count", lambda facts: facts.operators, repeats="stations"),
    CYCLE_TIME,
    EFFICIENCY.by(lambda facts: facts.efficiency_at(facts.cycle)),
    IDLE_TIME.by(lambda facts: facts.operators * facts.cycle - facts.work),
    Figure("smoothness", "Smoothness", "", BalanceFacts.smoothness),
    Figure(
        "output_per_hour", "Parts an hour", "", lambda facts: facts.line.per_hour(facts.cycle), higher_is_better=True
    ),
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
    Figure(
        "people_moved",
        "People who move",
        "count",
        lambda facts: len(people_moved(facts.line, facts.plan)),
        lambda facts: facts.line.seats,
    ),
    Figure("new_stations", "New stations", "count", BalanceFacts.new_stations, lambda facts: facts.line.known_stations),
    Figure(
        "walking_time",
        "Walking and setups",
        "time",
        BalanceFacts.walking,
        lambda facts: (facts.line.adjustments or facts.line.return_times) and facts.settings.traits.plans_order,
    ),
    Figure("machines", "Machines", "count", BalanceFacts.machines, lambda facts: facts.line.machine_of),
    Figure(
        "shared_stations",
        "Shared stations",
        "count",
        lambda facts: sum(heads > 1 for heads in facts.crews.values()),
        lambda facts: most_at_station(facts.line, facts.settings) > 1,
    ),
    *(
        Figure(
            value.replace("-", "_"),
            value.capitalize(),
            "percent",
            partial(BalanceFacts.share_of, value=value),
            lambda facts: has_values(facts.line),
            higher_is_better=value == VALUE_CLASSES[0],
        )
        for value in VALUE_CLASSES
    ),
)


def faults(facts: BalanceFacts, _: Mapping[str, Fraction | None]) -> Iterator[Problem]:
    options = facts.settings.typed(Options)
    if options.objective == "efficiency" and len(facts.means) < (options.min_stations or 0):
        yield error(f"The plan uses {counted(len(facts.means), 'station')}; it needs {options.min_stations} at least.")
