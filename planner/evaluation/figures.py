"""What a figure is, and those that several studies share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from planner.constraints.peak_limit import mean_fits, peak_share
from planner.evaluation.moves import changeovers, move_matrix
from planner.model import Line, Plan, Settings
from planner.model.loads import Loads, mean_loads
from planner.model.numbers import ZERO

Figures = dict[str, Fraction | None]


@dataclass(frozen=True)
class Facts:
    """What the formula of a figure works from."""

    line: Line
    settings: Settings
    plan: Plan
    loads: Loads

    def slowest(self, preparation: bool | None = None) -> Fraction:
        """Of all stations, or of those in or outside the preparation area."""
        stations = (at for own in self.loads.values() for at in own)
        return max((at.pace for at in stations if preparation in (None, at.preparation)), default=ZERO)

    @cached_property
    def means(self) -> list[Fraction]:
        """Each station's demand-weighted load."""
        return list(mean_loads(self.line, self.loads).values())

    @cached_property
    def cycle(self) -> Fraction:
        """The shortest takt that the plan keeps: that of its heaviest mean, or of its peak if that is limited."""
        settings = self.settings.subject.settings if self.settings.subject else self.settings
        peak = peak_share(self.line, settings)
        mean = max(self.means, default=ZERO) if mean_fits(self.line, settings) else ZERO
        return max(mean, self.slowest() / peak) if peak else mean

    @cached_property
    def changeover_moves(self) -> list[Fraction]:
        matrix = move_matrix(self.line, self.plan)
        return [matrix[pair] for pair in changeovers(list(self.plan.products), self.settings.traits.products_in_cycle)]


@dataclass(frozen=True)
class Figure:
    # Its key in JSON.
    name: str
    label: str
    # "count" has no halves on a chart, and "whole" is shown without decimals.
    unit: Literal["time", "money", "percent", "count", "whole", ""] = ""
    formula: Callable[[Any], Fraction | int | None] = lambda _: None
    # Whether the line has the data for it at all.
    applies: Callable[[Any], object] = lambda _: True
    higher_is_better: bool = False
    # How a value of None reads. With a word here, None means beyond all values rather than unknown.
    without_value: str = ""
    # The figure that it often equals. A headline then shows only that one.
    repeats: str = ""
    # In a sentence, where the label does not say it.
    meaning: str = ""

    def by(self, formula: Callable[[Any], Fraction | int | None]) -> "Figure":
        """The same figure, as another study works it out."""
        return replace(self, formula=formula)


CYCLE_TIME = Figure("cycle_time", "Cycle time", "time", lambda facts: facts.cycle)
STATIONS = Figure("stations", "Stations", "count", lambda facts: max(map(len, facts.loads.values())))
MAX_MOVES = Figure("max_moves", "Most moves", "count", lambda facts: max(facts.changeover_moves, default=ZERO))
TOTAL_MOVES = Figure("total_moves", "Total moves", "count", lambda facts: sum(facts.changeover_moves, ZERO))
EFFICIENCY = Figure("efficiency", "Efficiency", "percent", higher_is_better=True)
IDLE_TIME = Figure("idle_time", "Idle time", "time")
