"""For studies whose search knows nothing of today's line: takes out the moves from it that buy nothing."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from planner.engines.run import Run
from planner.evaluation.editing import current_plan, move_task
from planner.evaluation.moves import current_stations
from planner.model import Plan
from planner.solving.findings import Findings

# Each try goes through the judge, so this is a short courtesy and no search.
_SHARE, _MOST_SECONDS = 0.05, 1.0


def _seconds(findings: Findings) -> float:
    return min(_MOST_SECONDS, findings.run.seconds * _SHARE) if current_stations(findings.line) else 0.0


def before_homing(findings: Findings) -> Run:
    return findings.run.part(findings.run.remaining - _seconds(findings))


def keep_tasks_at_home(findings: Findings) -> None:
    """Offers today's line, then the best plan with one or two tasks back at today's stations."""
    line, run = findings.line, findings.run.part(_seconds(findings))
    if today := current_plan(line, findings.settings):
        findings.offer(today, trusted=False)
    best = None
    while findings.plans and findings.plans[0] is not best and not run.over:
        best = findings.plans[0]
        for plan in _nearer_plans(findings, best):
            findings.offer(plan, trusted=False)
            if findings.plans[0] is not best or run.over:
                break


def _nearer_plans(findings: Findings, plan: Plan) -> Iterator[Plan]:
    today = current_stations(findings.line)
    listed = {at.station for layout in plan.products.values() for at in layout}
    placed = (pair for product in plan.products for pair in plan.stations_of(product).items())
    away = list({task: None for task, at in placed if today.get(task, at) != at and today[task] in listed})
    for tasks in (*zip(away), *combinations(away[:40], 2)):
        nearer = plan
        for task in tasks:
            for product in plan.products:
                nearer = move_task(findings.line, findings.settings, nearer, product, task, today[task])
        if nearer.products != plan.products:
            yield replace(nearer, asked=plan.asked)
