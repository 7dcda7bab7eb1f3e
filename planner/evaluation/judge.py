"""Puts loads, figures and broken rules together."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from planner.evaluation import limits
from planner.evaluation.figures import Figures
from planner.evaluation.loads import station_load
from planner.evaluation.rules import broken_rules
from planner.evaluation.spec import spec_of
from planner.model import Line, Plan, Problem, Settings
from planner.model.loads import Loads
from planner.model.numbers import tidy
from planner.model.problems import error


@dataclass(frozen=True)
class Evaluation:
    # Product -> each station's time, in line order.
    loads: Loads
    # The study's figures by their keys in JSON, exactly.
    figures: Figures
    # The rules that the plan breaks.
    broken: tuple[Problem, ...]
    # By product: the cycle time that loads are compared with.
    takt: Mapping[str, Fraction | None]
    # The (product, station) pairs that set each product's pace.
    bottlenecks: frozenset[tuple[str, str]]

    @cached_property
    def metrics(self) -> dict[str, float | None]:
        """The exact `figures` as ordinary numbers."""
        return {name: None if value is None else tidy(value) for name, value in self.figures.items()}


def evaluate(line: Line, plan: Plan, settings: Settings) -> Evaluation:
    """Judge a plan. It may be out of date or made by hand, so nothing in it is taken for granted."""
    asked = plan.settings_from(settings)
    settings = asked.subject.settings if asked.subject else asked
    line = line.in_order(settings.task_order)
    takt = {name: limits.takt(line, settings, name) for name in plan.products if name in line.tasks_of}
    if not takt:
        return Evaluation({}, {}, (error("The plan is for products that the line no longer has."),), {}, frozenset())
    loads = {
        product: tuple(station_load(line, settings, product, at, takt[product]) for at in plan.products[product])
        for product in takt
    }
    spec = spec_of(asked)
    facts = spec.facts(line, asked, plan, loads)
    values = {figure.name: figure.formula(facts) for figure in spec.figures if figure.applies(facts)}
    figures = {name: None if value is None else Fraction(value) for name, value in values.items()}
    broken = [*broken_rules(line, settings, plan, loads), *spec.faults(facts, figures)]
    return Evaluation(loads, figures, tuple(broken), takt, _bottlenecks(settings, loads))


def _bottlenecks(settings: Settings, loads: Loads) -> frozenset[tuple[str, str]]:
    """The (product, station) pairs that set each product's pace."""
    found = set()
    for product, stations in loads.items():
        pacing = [at for at in stations if at.steps and not (at.preparation and settings.traits.buffered_preparation)]
        slowest = max((at.pace for at in pacing), default=None)
        found |= {(product, at.station) for at in pacing if at.pace == slowest}
    return frozenset(found)
