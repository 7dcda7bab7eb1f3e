"""All that the rest of the program may ask of a study. Each study's folder declares one `StudySpec`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from planner import constraints
from planner.constraints import Constraint, precedences
from planner.constraints.parallel_operators import most_at_station
from planner.evaluation.figures import Facts, Figure
from planner.model import Line, Plan, Problem, Result, Settings, StationPlan, catalogue
from planner.model.loads import Loads, StationLoad
from planner.model.options import Option, declared_in
from planner.model.traits import Traits

NumberFormat = Callable[[float], str]
# A short remark, and whether it tells of something that moved.
Remark = tuple[str, bool]


class AtStation(NamedTuple):
    """One station of a plan, for one product."""

    line: Line
    plan: Plan
    # Its place in the plan, from 0.
    place: int
    planned: StationPlan
    load: StationLoad


@dataclass(frozen=True)
class StudySpec:
    """Functions that take `options` get an instance of the class in that field."""

    # The command, and the key in JSON and in saved scenarios. The manual's page and the icon have this name too.
    name: str
    title: str
    question: str
    # A frozen dataclass whose fields come from `planner.model.options`, in the order of the form.
    options: type
    # Gets a `Findings` and returns its result. It imports the searches, so that declaring a study stays cheap.
    solve: Callable[[Any], Result]
    figures: tuple[Figure, ...]
    # Names of the figures that matter most; and from the options, the two that plans trade and the one made best.
    headline: tuple[str, ...]
    axes: Callable[[Any], tuple[str, str]]
    objective: Callable[[Any], str]
    traits: Callable[[Any], Traits] = lambda _: Traits()
    constraints: tuple[Constraint, ...] = constraints.COMMON
    # What the figures' formulas get: `Facts`, or a subclass that works shared steps out once.
    facts: type[Facts] = Facts
    # Faults of a plan that only this study knows, from the facts and the figures.
    faults: Callable[[Any, Mapping[str, Fraction | None]], Iterable[Problem]] = lambda _facts, _figures: ()

    # Its place in the menus.
    rank: int = 100
    seconds: float = 20.0
    # Its compiled searches: module -> whether the default method needs it.
    kernels: Mapping[str, bool] = field(default_factory=dict)
    # Settings that follow from others, where they are left blank.
    implied: Callable[[Settings], Mapping[str, Any]] = lambda _: {}
    # What a what-if sweep changes besides the value that it varies. None if it cannot vary that.
    what_if: Callable[[Any], Mapping[str, Any] | None] = lambda _: {}
    # Writes its linear model to a file.
    export_model: Callable[[Line, Settings, Path], None] | None = None
    # How well a file suits it. The best suited study is on show when the file opens.
    suits: Callable[[Line], int] = lambda _: 0
    # The options that the window starts from for a file, and a remark if one of them is a guess.
    first_question: Callable[[Line], tuple[Mapping[str, Any], str]] = lambda _: ({}, "")
    scenario_name: Callable[[Any, NumberFormat], str] | None = None
    # For a result that another question would better: why, what to call the change, and that question.
    remedy: Callable[[Line, Settings, Result], tuple[str, str, Settings] | None] = lambda *_: None
    # Why a trade-off has shrunk to one plan, and what to try.
    why_one_plan: Callable[[Any], str] = lambda _: "One plan is best in both figures, so there is nothing to trade."
    # The title of the view that answers it, unless the answer is a front.
    view: str = "Loads"

    # A station's keys in JSON beyond its name, tasks and load; remarks beside it; and its columns in Excel.
    station_keys: Callable[[AtStation], Mapping[str, Any]] = lambda _: {}
    station_remarks: Callable[[AtStation], list[Remark]] = lambda _: []
    station_columns: Callable[[AtStation], Mapping[str, Any]] = lambda _: {}
    # Where a result compares several kinds of plan, this plan's kind.
    series: Callable[[Plan], str] = lambda _: ""
    # Whether a plan is late, from its figures; None if nothing is due.
    is_late: Callable[[Mapping[str, Fraction | None]], bool | None] = lambda _: None
    # Whether it examines a plan, given in `Settings.subject`, rather than making one.
    takes_plan: bool = False
    # Those of its station keys that are shares of the station's time, which charts stack.
    station_shares: tuple[str, ...] = ()
    # Figures that add up to a part's time, which charts stack.
    time_terms: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if unknown := [item for item in self.constraints if item not in constraints.ALL]:
            raise ValueError(f"{self.name} honours a constraint that is not in planner.constraints: {unknown[0]}")

    @cached_property
    def declared(self) -> tuple[Option, ...]:
        return declared_in(self.options)


def specs() -> Mapping[str, StudySpec]:
    return catalogue.specs()


def spec_of(settings: Settings) -> StudySpec:
    spec: StudySpec = catalogue.spec_named(settings.study)
    return spec


def options_of(settings: Settings) -> Any:
    return settings.typed(spec_of(settings).options)


def bounded_figure(line: Line, settings: Settings) -> Figure:
    """The one that a result's bound is for."""
    spec = spec_of(settings)
    name = spec.objective(options_of(settings))
    name = "operators" if name == "stations" and most_at_station(line, settings) > 1 else name
    return next(figure for figure in spec.figures if figure.name == name)


def honoured(settings: Settings) -> list[Constraint]:
    ignored = precedences.CONSTRAINT if settings.ignore_precedences else None
    listed = (constraint for constraint in spec_of(settings).constraints if constraint is not ignored)
    return [constraint for constraint in listed if settings.traits.plans_order or not constraint.is_about_order]


def honours(settings: Settings, constraint: Constraint) -> bool:
    return any(constraint is item for item in honoured(settings))


def likely_study(line: Line) -> str:
    """The question that the data is best fit to answer."""
    return max(specs().values(), key=lambda spec: spec.suits(line)).name


def closes_loop(line: Line, settings: Settings) -> bool:
    if settings.traits.closes_loop is not None:
        return settings.traits.closes_loop
    if line.return_times:
        return True
    if "_closes_loop" not in vars(line):
        planning = (spec for spec in specs().values() if not spec.takes_plan)
        vars(line)["_closes_loop"] = Settings(max(planning, key=lambda spec: spec.suits(line)).name).traits.closes_loop
    return bool(vars(line)["_closes_loop"])


def stations_of(line: Line, plan: Plan, loads: Loads, product: str) -> list[AtStation]:
    pairs = zip(plan.products[product], loads[product])
    return [AtStation(line, plan, place, planned, load) for place, (planned, load) in enumerate(pairs)]
