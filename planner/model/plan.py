"""Answers: where each task goes. A plan holds no figures; `planner.evaluation` works them out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, Literal

from planner.model.problems import Problem
from planner.model.settings import Settings

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class StationPlan:
    station: str
    tasks: tuple[str, ...] = ()
    parked: tuple[str, ...] = ()
    configurations: tuple[str, ...] = ()
    uses: tuple[str, ...] = ()


@dataclass(frozen=True)
class Plan:
    """Stations in line order for each product; the products stand in production order."""

    products: Mapping[str, tuple[StationPlan, ...]]
    # Settings that hold for this plan alone, such as its cycle time on a front or in a sweep.
    asked: Mapping[str, Any] = field(default_factory=dict)
    weights: tuple[float, ...] = ()
    edited: bool = False

    def stations_of(self, product: str) -> dict[str, str]:
        """Task -> station, parked tasks included."""
        return {task: at.station for at in self.products[product] for task in (*at.tasks, *at.parked)}

    def settings_from(self, settings: Settings) -> Settings:
        return replace(settings, **self.asked) if self.asked else settings


@dataclass(frozen=True)
class Result:
    study: str
    status: Status
    plans: tuple[Plan, ...] = ()
    bound: float | None = None
    seconds: float = 0.0
    problems: tuple[Problem, ...] = ()
    floor: tuple[tuple[float, float], ...] = ()
    fingerprint: str = field(default="", compare=False)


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

    def with_edit(self, index: int, plan: Plan) -> "Scenario":
        """One plan replaced by hand, which ends any claim that the answer is the best."""
        plans = (*self.result.plans[:index], replace(plan, edited=True, weights=()), *self.result.plans[index + 1 :])
        return replace(self, result=replace(self.result, plans=plans, status="feasible"))


def free_scenario_name(wanted: str, scenarios: Iterable[Scenario]) -> str:
    taken = {scenario.name for scenario in scenarios}
    return next(name for copy in count(1) if (name := f"{wanted} {copy}" if copy > 1 else wanted) not in taken)
