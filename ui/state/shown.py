"""One plan with all that a view needs to draw it."""

import threading
from collections import OrderedDict
from dataclasses import dataclass, replace
from functools import cached_property

from planner.evaluation import Evaluation, evaluate, proposal, wording
from planner.evaluation.decision import Decision
from planner.evaluation.editing import new_tasks
from planner.evaluation.spec import StudySpec, spec_of
from planner.model import Line, Pin, Plan, Scenario, Settings
from ui.basics.text import number

_REMEMBERED_TASKS = 300_000
_judged: OrderedDict[tuple[int, int, Settings], tuple[Line, Plan, Evaluation]] = OrderedDict()
_lock = threading.Lock()


def judged(line: Line, plan: Plan, settings: Settings) -> Evaluation:
    """Remembered by identity, so that a solve's thread can do the judging for the window's."""
    key = (id(line), id(plan), settings)
    with _lock:
        if key in _judged:
            _judged.move_to_end(key)
            return _judged[key][2]
    evaluation = evaluate(line, plan, settings)
    with _lock:
        # The entry holds the line and the plan, so their identities cannot be used again while it lasts.
        _judged[key] = (line, plan, evaluation)
        while len(_judged) > max(30, min(1000, _REMEMBERED_TASKS // (1 + len(line.tasks) * len(plan.products)))):
            _judged.popitem(last=False)
    return evaluation


@dataclass(frozen=True)
class Shown:
    line: Line
    scenario: Scenario
    plan: Plan
    pins: tuple[Pin, ...] = ()

    @cached_property
    def settings(self) -> Settings:
        return self.plan.settings_from(self.scenario.settings)

    @property
    def spec(self) -> StudySpec:
        return spec_of(self.settings)

    @property
    def is_nearest(self) -> bool:
        """The scenario has no plan that holds, and this is the one that comes closest."""
        return self.plan is self.scenario.result.nearest

    @cached_property
    def evaluation(self) -> Evaluation:
        evaluation = judged(self.line, self.plan, self.scenario.settings)
        if not self.settings.is_as_it_stands or self.plan.edited or not (new := set(new_tasks(self.line))):
            return evaluation
        # That a new task has no station yet is no fault of today's line.
        broken = (fault for fault in evaluation.broken if not fault.tasks or not new.issuperset(fault.tasks))
        return replace(evaluation, broken=tuple(broken))

    @cached_property
    def decision(self) -> Decision | None:
        return (
            None
            if self.is_nearest
            else Decision.of(self.line, self.scenario.settings, self.plan, number, self.evaluation)
        )

    @cached_property
    def reason(self) -> str:
        evaluations = [judged(self.line, plan, self.scenario.settings) for plan in self.scenario.result.plans]
        return proposal.reason(self.line, self.scenario, evaluations, number)

    @cached_property
    def products(self) -> list[str]:
        return list(self.evaluation.loads)

    @cached_property
    def stations(self) -> list[str]:
        return list(dict.fromkeys(at.station for loads in self.evaluation.loads.values() for at in loads))

    @cached_property
    def moved(self) -> dict[str, dict[str, str]]:
        return wording.moved_from(self.line, self.settings, self.plan)

    @cached_property
    def troubled(self) -> set[tuple[str, str]]:
        """(product, task) for each task in a broken rule. A rule of one product starts with its name."""
        found = set()
        for problem in self.evaluation.broken:
            named = [product for product in self.products if problem.message.startswith(f"{product}: ")]
            found |= {(product, task) for product in named or self.products for task in problem.tasks}
        return found

    @cached_property
    def pinned(self) -> set[tuple[str, str]]:
        everywhere = self.settings.traits.one_configuration
        return {(of, pin.task) for pin in self.pins for of in self.products if everywhere or pin.product in ("", of)}

    def time(self, value: float) -> str:
        return self.line.with_unit(number(value, 2))

    def about(self, product: str, task: str, station: str) -> list[str]:
        """The lines of a task's tooltip."""
        record, work = self.line.task(task), self.line.work(task, product, station)
        person = next((at.operator for at in self.plan.products.get(product, ()) if at.station == station), "")
        work = self.line.work_by(person, task, product, station) if person else work
        lines = [f"{task}  {record.description}".strip(), *filter(None, [record.machine])]
        if task not in self.line.tasks_of[product]:
            lines.append(f"{product} lacks this task; its equipment is parked at station {station}")
        elif work:
            split = f" (operator {number(work.operator)}, machine {number(work.machine)})" if work.machine else ""
            lines.append(f"{self.time(float(work.total))}{split} at station {station}")
        if origin := self.moved[product].get(task):
            lines.append(f"Moved from station {origin}")
        if (product, task) in self.pinned:
            lines.append("Pinned")
        return lines + [problem.message for problem in self.evaluation.broken if task in problem.tasks][:4]
