"""The four modes of the allocation study."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from planner.evaluation import evaluate
from planner.evaluation.costs import rate_problems
from planner.evaluation.editing import current_plan
from planner.model import InputError, Line, Result, Settings
from planner.model.problems import error, errors_in
from planner.solving import causes
from planner.solving.findings import Findings, front_of
from planner.studies.allocation import weights
from planner.studies.allocation.data import Allocation
from planner.studies.allocation.model import AllocationModel
from planner.studies.allocation.search import Optimum, Search


def solve(findings: Findings) -> Result:
    line, settings = findings.line, findings.settings
    findings.problems += rate_problems(line)
    if faults := errors_in(findings.problems):
        raise InputError(*faults)
    if settings.mode == "current":
        return _current_line(findings)
    data = Allocation(line, settings)
    findings.counts_in(data.instance.scale, data.instance.space_scale, data.rate_scale)
    findings.ranking = front_of("cycle_time", "cost")
    if plain_causes := causes.homeless_tasks(data.instance):
        return findings.impossible(plain_causes)
    if today := current_plan(line, settings):
        findings.offer(today, trusted=False)
    search = Search(data, findings)
    cheapest, fastest = search.extremes()
    if "infeasible" in (cheapest.status, fastest.status):
        return causes.explained(findings, lambda: AllocationModel(data, {}, search.longest_cycle, explain=True).linear)
    if fastest.status == "optimal":
        findings.raise_bound(data.instance.scale.value(fastest.cycle))
    asked = (settings.weight,) if settings.mode == "weight" else weights.SWEEP
    if settings.mode == "front":
        longest = cheapest.cycle if cheapest.status == "optimal" else search.longest_cycle
        proven = search.complete_front(fastest.cycle, min(longest, search.longest_cycle))
    else:
        proven = _solve_weights(search, asked, cheapest, fastest)
    plans = weights.labelled(findings.archive.entries, asked)
    kept = tuple(plan for plan in plans if plan.weights or settings.mode == "front")
    return replace(findings.result(proven), plans=kept)


def _current_line(findings: Findings) -> Result:
    line = findings.line
    today = current_plan(line, findings.settings)
    if today is None:
        task = next(task.id for task in line.tasks if not task.current_station)
        message = f'To evaluate the current line, every task needs a "Current station"; {task} has none.'
        raise InputError(error(message, line.task_place(task, "Current station")))
    broken = evaluate(line, today, findings.settings).broken
    return Result("allocate", "infeasible" if broken else "feasible", (today,), problems=(*broken, *findings.problems))


def _solve_weights(search: Search, asked: Sequence[float], cheapest: Optimum, fastest: Optimum) -> bool:
    """Every plan met on the way enters the archive, from which each weight then picks its point."""
    if cheapest.status != "optimal" or fastest.status != "optimal":
        return search.complete_front(0, search.longest_cycle)
    # A weight of 1 or 0 must still give the best plan in the other respect, and a zero ideal needs the other end.
    # The cheapest of the fastest plans also narrows the cycles that any other weight need try.
    if any(asked) or not cheapest.cost:
        fastest = search.optimise(0, 1, fastest.cycle)
    if 0 in asked or not fastest.cycle:
        cheapest = search.optimise(1, 0, cheapest.cycle, cheapest.cost)
    if fastest.status != "optimal" or cheapest.status != "optimal":
        return False
    statuses = []
    for weight in (weight for weight in asked if 0 < weight < 1):
        per_cycle, per_cost = weights.prices(weight, (fastest.cycle, cheapest.cost), (cheapest.cycle, fastest.cost))
        ratio = Fraction(per_cycle / per_cost)
        if ratio.denominator * (fastest.cost + 1) * len(search.data.stations) ** 2 > 2**50:
            return search.complete_front(fastest.cycle, cheapest.cycle)  # The weights do not fit whole numbers.
        # No cycle so long can win: its extra time alone outweighs all that could be saved.
        worthwhile = fastest.cycle + math.floor((fastest.cost - cheapest.cost) / ratio)
        statuses.append(search.optimise(ratio.numerator, ratio.denominator, min(cheapest.cycle, worthwhile)).status)
    return all(status == "optimal" for status in statuses)


def export_model(line: Line, settings: Settings, path: Path) -> None:
    """Write the model as .lp or .mps. It minimises cost within `settings.cycle_time`, or else the cycle time."""
    from planner.engines import milp

    data = Allocation(line, settings)
    model = AllocationModel(data, {}, min(data.instance.cycle_ticks(0) or data.horizon, data.horizon))
    objective, tick = (model.cost, data.cost(1)) if settings.cycle_time else (model.cycle, data.instance.scale.value(1))
    milp.export(model.linear, objective, float(tick), path)
