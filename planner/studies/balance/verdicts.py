"""What to say when there is no plan: why, the nearest one, and what would help."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from planner.evaluation import evaluate
from planner.model import InputError, Line, Plan, Problem, Result, Settings
from planner.model.numbers import counted, listed, shown
from planner.model.problems import note, warning
from planner.solving.findings import Findings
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
    nearest = data.plan(course.come_near(incumbent, run.part(max(seconds, run.remaining / 4))))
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
    remedies = [] if run.interrupted else list(_remedies(data, nearest, retry, seconds))
    problems = (*reasons, *result.problems, *_what_it_breaks(data, nearest, broken), *remedies)
    return replace(result, nearest=nearest, problems=problems)


def _what_it_breaks(data: Balance, nearest: Plan, broken: Sequence[Problem]) -> Iterator[Problem]:
    told = " ".join(fault.message for fault in broken[:_MOST_FAULTS_TOLD])
    more = f" And {len(broken) - _MOST_FAULTS_TOLD} more." if len(broken) > _MOST_FAULTS_TOLD else ""
    yield warning(f"The nearest plan breaks {counted(len(broken), 'rule')}. {told}{more}")
    if fixed := _fixed_tasks_round_overload(data, nearest):
        message = (
            f"These tasks are fixed at or beside the overloaded stations, and may be what clashes: {listed(fixed)}."
        )
        yield Problem("note", message, data.line.task_place(fixed[0], "Allowed stations"), tuple(fixed))


def _fixed_tasks_round_overload(data: Balance, nearest: Plan) -> list[str]:
    line, pinned = data.line, {pin.task for pin in data.settings.pins}
    judged = evaluate(line, nearest, data.settings)
    takt = min(filter(None, judged.takt.values()), default=None) if data.has_takt else None
    columns = list(zip(*judged.loads.values()))
    heaviest = [max(at.pace for at in own) for own in columns]
    worst = sorted((n for n, pace in enumerate(heaviest) if takt and pace > takt), key=lambda n: -heaviest[n])
    near = (own for number in worst[:_MOST_FAULTS_TOLD] for own in columns[max(0, number - 1) : number + 2])
    tasks = dict.fromkeys(step.task for own in near for at in own for step in at.steps)
    return [task for task in tasks if task in pinned or line.task(task).allowed_stations]


def _remedies(data: Balance, nearest: Plan, retry: Retry, seconds: float) -> Iterator[Problem]:
    """Each has a plan behind it."""
    line, settings = data.line, data.settings
    if longer := cycle_that_holds(line, settings, nearest):
        yield note(f"The nearest plan holds at a cycle time of {line.with_unit(shown(longer))}.")
    objective = "stations" if data.today is None else "moves"
    is_freer = data.is_size_stated or objective != data.options.objective
    if not data.has_takt or not is_freer:
        return
    unlimited = replace(settings, objective=objective, stations=None, operators=None, min_stations=None, smooth=False)
    try:
        plan = retry(replace(line, station_count=None), unlimited, seconds)
    except InputError:
        return
    if plan:
        layout = next(iter(plan.products.values()))
        heads, opened = (
            sum(at.operators for at in layout),
            [at.station for at in layout if at.station not in line.known_stations],
        )
        size = counted(len(layout), "station") + (f" and {heads} operators" if heads > len(layout) else "")
        how = f": Fewest moves from today opens {listed(opened)}" if objective == "moves" and opened else ""
        yield note(f"There is a plan with {size}{how}.")
