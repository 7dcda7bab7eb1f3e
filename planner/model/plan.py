"""Answers: where each task goes. A plan holds no figures; `planner.evaluation` works them out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, Literal

from planner.model.catalogue import spec_named
from planner.model.problems import Problem
from planner.model.settings import Settings, Subject

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class StationPlan:
    # Its name.
    station: str
    # In working order.
    tasks: tuple[str, ...] = ()
    # Tasks that this product lacks, but whose equipment stands here.
    parked: tuple[str, ...] = ()
    # Modular machines: those that stand here.
    configurations: tuple[str, ...] = ()
    # Modular machines: the configuration that does each of `tasks`.
    uses: tuple[str, ...] = ()
    # How many work here side by side.
    operators: int = 1
    # Who works here, where people are named.
    operator: str = ""


@dataclass(frozen=True)
class Plan:
    """Stations in line order for each product; the products stand in production order."""

    # Product -> its stations.
    products: Mapping[str, tuple[StationPlan, ...]]
    # Settings that hold for this plan alone, such as its cycle time on a front or in a sweep.
    asked: Mapping[str, Any] = field(default_factory=dict)
    # The weights on speed for which this plan of a trade-off is the best.
    weights: tuple[float, ...] = ()
    # Whether it was changed by hand.
    edited: bool = False
    # What a simulation of it gave, by figure; under "stations", each one's buffer and shares of time.
    measured: Mapping[str, Any] = field(default_factory=dict)

    def stations_of(self, product: str) -> dict[str, str]:
        """Task -> station, parked tasks included."""
        return {task: at.station for at in self.products[product] for task in (*at.tasks, *at.parked)}

    def as_subject(self, settings: Settings) -> Subject | None:
        """For a study that takes a plan. `settings` are its scenario's; today's line needs none."""
        if settings.is_as_it_stands or (
            spec_named(settings.study).takes_plan and not settings.subject and not self.edited
        ):
            return None
        own = settings.subject.settings if settings.subject else self.settings_from(settings)
        return Subject(own, tuple(self.products.items()))

    def settings_from(self, settings: Settings) -> Settings:
        return replace(settings, **self.asked) if self.asked else settings


@dataclass(frozen=True)
class Result:
    # The name of the study that answered.
    study: str
    # "optimal" and "infeasible" are proven; for a trade-off, "optimal" means complete. "unknown" has no plan.
    status: Status
    # One, or those of a trade-off or a sweep.
    plans: tuple[Plan, ...] = ()
    # What the first objective cannot beat, where that is known.
    bound: float | None = None
    # How long the solving took.
    seconds: float = 0.0
    # Remarks on the answer, or why there is none.
    problems: tuple[Problem, ...] = ()
    # For a trade-off that is not proven: (a cycle time, the least that any plan within it can cost).
    floor: tuple[tuple[float, float], ...] = ()
    # Tells which data it was worked out for.
    fingerprint: str = field(default="", compare=False)
    # Where there is no plan: the one that comes closest. It breaks rules, and is never among `plans`.
    nearest: Plan | None = None


@dataclass(frozen=True)
class Scenario:
    """A kept question with its answer. `fingerprint` tells which data the answer was worked out for."""

    name: str
    settings: Settings
    result: Result
    fingerprint: str = ""
    chosen: int = 0

    def __post_init__(self) -> None:
        if not self.fingerprint:
            object.__setattr__(self, "fingerprint", self.result.fingerprint)

    @property
    def plan(self) -> Plan | None:
        plans = self.result.plans
        return plans[min(self.chosen, len(plans) - 1)] if plans else None

    @property
    def plan_or_nearest(self) -> Plan | None:
        """For a view that says so when the plan does not hold."""
        return self.plan or self.result.nearest

    def with_edit(self, index: int, plan: Plan) -> "Scenario":
        """One plan replaced by hand, which ends any claim that the answer is the best."""
        plans = (
            *self.result.plans[:index],
            replace(plan, edited=True, weights=(), measured={}),
            *self.result.plans[index + 1 :],
        )
        return replace(self, result=replace(self.result, plans=plans, status="feasible"))


def free_scenario_name(wanted: str, scenarios: Iterable[Scenario]) -> str:
    taken = {scenario.name for scenario in scenarios}
    return next(name for copy in count(1) if (name := f"{wanted} {copy}" if copy > 1 else wanted) not in taken)
