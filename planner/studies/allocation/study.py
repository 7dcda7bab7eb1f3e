"""The four modes of the allocation study."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from planner.evaluation import evaluate
from planner.evaluation.editing import current_plan
from planner.model import InputError, Line, Plan, Problem, Result, Settings
from planner.model.checks import scattered_groups
from planner.model.numbers import listed
from planner.model.problems import error, errors_in, note
from planner.solving import causes
from planner.solving.findings import Findings, front_of
from planner.studies.allocation import weights
from planner.studies.allocation.costs import rate_problems
from planner.studies.allocation.course import Course
from planner.studies.allocation.data import Allocation
from planner.studies.allocation.exact.model import AllocationModel
from planner.studies.allocation.heuristic.layout import Layout
from planner.studies.allocation.options import Options


def solve(findings: Findings) -> Result:
    options = findings.settings.typed(Options)
    line, settings = findings.line, findings.settings
    findings.problems += rate_problems(line)
    if faults := errors_in(findings.problems):
        raise InputError(*faults)
    if options.mode == "current":
        return _current_line(findings)
    data = Allocation(line, settings, findings.run)
    findings.counts_in(data.instance.scale, data.instance.space_scale, data.rate_scale)
    if options.max_moves:
        findings.counts_in(data.instance.move_scale)
    findings.ranking = front_of("cycle_time", "cost")
    if plain_causes := causes.homeless_tasks(data.instance):
        return findings.impossible(plain_causes)
    status = Course(data, findings).follow()
    if status == "infeasible":
        result = causes.explained(findings, lambda: AllocationModel(data, {}, data.longest_cycle, explain=True).linear)
        misplaced = (replace(problem, severity="error") for problem in scattered_groups(line))
        return replace(result, problems=(*result.problems, *misplaced))
    plans = weights.labelled(findings.archive.entries, weights.asked_by(options))
    kept = tuple(plan for plan in plans if plan.weights or options.mode == "front")
    findings.problems += _overrunning_preparation(data, kept)
    return replace(findings.result(status == "optimal"), plans=kept)


def _overrunning_preparation(data: Allocation, plans: Sequence[Plan]) -> list[Problem]:
    """A buffer evens out single parts, but over a shift such a station needs longer hours than the line."""
    overrunning = []
    for plan in () if all(data.sets_pace) else plans:
        layout = Layout.from_sequences(data, data.sequences_of(plan))
        overrunning += [data.stations[s].name for s in layout.chosen[(layout.loads > layout.cycle).any(axis=0)]]
    message = (
        f"In some plans {listed(dict.fromkeys(overrunning))} takes longer than the cycle. It is paid for all of its "
        "time, and must run longer hours to keep the buffer filled."
    )
    return [note(message)] if overrunning else []


def _current_line(findings: Findings) -> Result:
    line = findings.line
    today = current_plan(line, findings.settings)
    if today is None:
        task = next(task.id for task in line.tasks if not task.current_station)
        message = f'To evaluate the current line, every task needs a "Current station"; {task} has none.'
        raise InputError(error(message, line.task_place(task, "Current station")))
    broken = evaluate(line, today, findings.settings).broken
    return Result(
        findings.settings.study,
        "infeasible" if broken else "feasible",
        (today,),
        problems=(*broken, *findings.problems),
    )


def export_model(line: Line, settings: Settings, path: Path) -> None:
    from planner.engines import milp

    data = Allocation(line, settings)
    model = AllocationModel(data, {}, data.longest_cycle)
    objective, tick = (model.cost, data.cost(1)) if settings.cycle_time else (model.cycle, data.instance.scale.value(1))
    milp.export(model.linear, objective, float(tick), path)
