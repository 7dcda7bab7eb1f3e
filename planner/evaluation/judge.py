"""Puts loads, figures and broken rules together."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from planner.evaluation import limits
from planner.evaluation.figures import Figures, study_figures
from planner.evaluation.loads import station_load
from planner.evaluation.modular import layout_faults
from planner.evaluation.rules import Loads, broken_limits, broken_rules
from planner.model import Line, Plan, Problem, Settings
from planner.model.numbers import tidy
from planner.model.problems import error


@dataclass(frozen=True)
class Evaluation:
    loads: Loads
    figures: Figures
    broken: tuple[Problem, ...]
    takt: Mapping[str, Fraction | None]
    bottlenecks: frozenset[tuple[str, str]]

    @cached_property
    def metrics(self) -> dict[str, float | None]:
        """The exact `figures` as ordinary numbers."""
        return {name: None if value is None else tidy(value) for name, value in self.figures.items()}


def evaluate(line: Line, plan: Plan, settings: Settings) -> Evaluation:
    """Judge a plan. It may be out of date or made by hand, so nothing in it is taken for granted."""
    settings = plan.settings_from(settings)
    takt = {name: limits.takt(line, settings, name) for name in plan.products if name in line.tasks_of}
    if not takt:
        return Evaluation({}, {}, (error("The plan is for products that the line no longer has."),), {}, frozenset())
    loads = {
        product: tuple(station_load(line, settings, product, at, takt[product]) for at in plan.products[product])
        for product in takt
    }
    broken = broken_rules(line, settings, plan, loads)
    if settings.study == "modular":
        broken += layout_faults(line, settings, plan.products[next(iter(loads))])
    figures = study_figures(line, settings, plan, loads)
    broken += broken_limits(settings, figures)
    return Evaluation(loads, figures, tuple(broken), takt, _bottlenecks(settings, loads))


def _bottlenecks(settings: Settings, loads: Loads) -> frozenset[tuple[str, str]]:
    """The (product, station) pairs that set each product's pace."""
    found = set()
    for product, stations in loads.items():
        pacing = [at for at in stations if at.steps and not (at.preparation and settings.buffered_preparation)]
        slowest = max((at.pace for at in pacing), default=None)
        found |= {(product, at.station) for at in pacing if at.pace == slowest}
    return frozenset(found)
