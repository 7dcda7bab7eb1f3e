"""What another question would gain: more operators at a station, or a freer order."""

import math
from dataclasses import replace
from fractions import Fraction

from planner.constraints.parallel_operators import most_at_station
from planner.evaluation import evaluate, limits
from planner.model import Line, Plan, Problem, Result, Settings
from planner.model.numbers import ZERO, counted, shown, tidy
from planner.model.problems import note


def _works(line: Line, settings: Settings) -> dict[str, Fraction]:
    works = {product: sum(times.values(), ZERO) for product, times in line.tasks_of.items()}
    mean = sum((works[product] * share for product, share in line.demand_shares.items()), ZERO)
    return dict.fromkeys(works, mean) if limits.mean_fits(line, settings) else works


def remedy(line: Line, settings: Settings, result: Result) -> tuple[str, str, Settings] | None:
    if found := more_operators(line, settings):
        return found
    longer = cycle_that_holds(line, settings, result.nearest) if result.nearest else None
    if not longer:
        return None
    cycle = line.with_unit(shown(longer))
    return (
        f"The nearest plan holds at a cycle time of {cycle}.",
        f"Run for {cycle}",
        replace(settings, cycle_time=longer),
    )


def cycle_that_holds(line: Line, settings: Settings, nearest: Plan) -> float | None:
    """The nearest plan's own cycle, rounded up, if it breaks nothing else."""
    cycle = evaluate(line, nearest, settings).figures.get("cycle_time")
    if not cycle or settings.traits.takt != "held":
        return None
    step = Fraction(10) ** (math.floor(math.log10(cycle)) - 2)
    longer = tidy(math.ceil(cycle / step) * step)
    return None if evaluate(line, nearest, replace(settings, cycle_time=longer)).broken else longer


def more_operators(line: Line, settings: Settings) -> tuple[str, str, Settings] | None:
    """Where one task is longer than its station may take, or than the crew's even share of the work."""
    heads, works, needs = limits.operator_limit(line, settings), _works(line, settings), [(0, "")]
    if line.people or settings.vary or settings.objective == "efficiency" or settings.front:
        return None
    for product, times in line.tasks_of.items():
        even_share = max(works.values()) / heads if heads and settings.operators else None
        if times and (cycle := limits.cycle_limit(line, settings, product) or even_share):
            task = max(times, key=times.__getitem__)
            needs.append((math.ceil(times[task] / cycle), task))
    needed, task = max(needs)
    if needed <= most_at_station(line, settings):
        return None
    why = f"Task {task} holds the line back. {needed} operators side by side could share it."
    return why, f"Allow {needed} operators a station", replace(settings, max_operators=needed)


def gain_of_free_order(line: Line, settings: Settings, figures: dict[str, Fraction | None]) -> list[Problem]:
    """No order can beat an even share of the work."""
    if line.task_order != "rows" or line.people or settings.objective not in ("stations", "cycle-time"):
        return []
    works, heads, cycle = _works(line, settings), figures["operators"] or 1, figures["cycle_time"] or 0
    if settings.objective == "stations":
        cycles = ((work, limits.cycle_limit(line, settings, product)) for product, work in works.items())
        least = max((math.ceil(work / takt) for work, takt in cycles if takt), default=1)
        gain = f"save up to {counted(int(heads - least), 'operator')}" if heads > least else ""
    else:
        even = max(works.values()) / (limits.operator_limit(line, settings) or heads)
        gain = f"shorten the cycle by up to {shown(100 * (1 - even / cycle), 1)} %" if cycle > even else ""
    advice = f"A freer order could {gain}; run with Task order on links only to see." if gain else ""
    return [note(f"The tasks keep their row order. {advice or 'A freer order would gain nothing.'}")]
