"""What to say when there is no plan: why, the nearest one, and what would help."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.evaluation import evaluate
from planner.model import Line, Plan, Problem, Result, Settings
from planner.model.numbers import counted, listed, shown
from planner.model.problems import note, warning
from planner.solving.findings import Findings
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.incumbent import Incumbent
from planner.studies.balance.advice import cycle_that_holds
from planner.studies.balance.causes import proven_causes
from planner.studies.balance.course import Course
from planner.studies.balance.data import Balance
from planner.studies.balance.tuning import TUNING

# Answers another question in so many seconds.
Retry = Callable[[Line, Settings, float], Plan | None]
_MOST_FAULTS_TOLD = 3


class Ending(NamedTuple):
    """A search that has no plan. `causes` are known without any search."""

    incumbent: Incumbent
    causes: Sequence[Problem] = ()


def without_plan(data: Balance, course: Course, findings: Findings, ending: Ending, retry: Retry) -> Result:
    run, incumbent = findings.run, ending.incumbent
    seconds = min(TUNING.remedy_seconds, run.seconds * TUNING.remedy_share)
    near = course.come_near(incumbent, run.part(max(seconds, run.remaining / 4)))
    nearest = data.plan(near)
    result = findings.impossible(ending.causes) if ending.causes else findings.result(incumbent.is_impossible)
    reasons = [] if ending.causes or result.status != "infeasible" else proven_causes(data, incumbent, run)
    broken = evaluate(data.line, nearest, data.settings).broken
    if not broken:
        # Times that were rounded to the safe side can rule out a plan that holds.
        return replace(
            result,
            status="feasible",
            plans=(nearest,),
            bound=None,
            problems=tuple(p for p in result.problems if p.severity == "note"),
        )
    seconds = max(seconds, min(run.remaining / 3, TUNING.remedy_seconds_if_spare))
    remedies = [] if run.interrupted else list(_remedies(data, nearest, retry, seconds))
    suspects = _fixed_round_overload(data, near, incumbent) if result.status == "unknown" else []
    problems = (*reasons, *result.problems, _what_it_breaks(broken), *suspects, *remedies)
    return replace(result, nearest=nearest, problems=problems)


def _what_it_breaks(broken: Sequence[Problem]) -> Problem:
    told = " ".join(fault.message for fault in broken[:_MOST_FAULTS_TOLD])
    more = f" And {len(broken) - _MOST_FAULTS_TOLD} more." if len(broken) > _MOST_FAULTS_TOLD else ""
    return warning(f"The nearest plan breaks {counted(len(broken), 'rule')}. {told}{more}")


def _fixed_round_overload(data: Balance, near: Arrangement, incumbent: Incumbent) -> list[Problem]:
    """Where no cause is proven."""
    line, pinned = data.line, {pin.task for pin in data.settings.pins}
    if not near.can_stand:
        return []
    is_over = (near.loads[near.used] > incumbent.room[near.heads[near.used]]).any(axis=1)
    places = near.used[np.convolve(is_over, [1, 1, 1])[1:-1] > 0]
    tasks = (line.tasks[task] for task in np.flatnonzero(np.isin(near.at, places)))
    fixed = tuple(task.id for task in tasks if task.id in pinned or task.allowed_stations)
    message = f"These tasks are fixed at or beside the overloaded stations, and may be what clashes: {listed(fixed)}."
    return [Problem("note", message, line.task_place(fixed[0], "Allowed stations"), fixed)] if fixed else []


def _remedies(data: Balance, nearest: Plan, retry: Retry, seconds: float) -> Iterator[Problem]:
    """Each has a plan behind it."""
    if not data.has_takt:
        return
    line, longer = data.line, cycle_that_holds(data.line, data.settings, nearest)
    if longer:
        yield note(f"The nearest plan holds at a cycle time of {line.with_unit(shown(longer))}.")
    if longer and data.station_limit and data.options.objective != "efficiency":
        yield from _shorter_cycle(data, longer, retry, seconds / 2)
    yield from _larger_line(data, retry, seconds / 2)


def _shorter_cycle(data: Balance, longer: float, retry: Retry, seconds: float) -> Iterator[Problem]:
    line, heads = data.line, data.operator_limit or (data.operators_today if data.has_crews else None)
    settings = replace(data.settings, objective="cycle-time", cycle_time=None, operators=heads or None, smooth=False)
    plan = retry(line, settings, seconds)
    cycle = plan and cycle_that_holds(line, replace(data.settings, stations=data.station_limit), plan)
    if cycle and cycle < longer:
        yield note(f"Another plan of that size holds at {line.with_unit(shown(cycle))}.")


def _larger_line(data: Balance, retry: Retry, seconds: float) -> Iterator[Problem]:
    """The fewest stations without the limit or, where fixed tasks leave too little room, with some opened between."""
    line, objective = replace(data.line, station_count=None), data.options.objective
    unlimited = replace(data.settings, stations=None, operators=None, min_stations=None, smooth=False)
    is_new = {"stations": data.is_size_stated or objective == "efficiency", "moves": data.today and not data.may_grow}
    for other in (other for other, is_worth_it in is_new.items() if is_worth_it):
        if plan := retry(line, replace(unlimited, objective=other), seconds):
            layout = next(iter(plan.products.values()))
            heads = sum(at.operators for at in layout)
            opened = [at.station for at in layout if at.station not in line.known_stations]
            size = counted(len(layout), "station") + (f" and {heads} operators" if heads > len(layout) else "")
            how = f": Fewest moves from today opens {listed(opened)}" if other == "moves" and opened else ""
            yield note(f"There is a plan with {size}{how}.")
            return
