"""Why there is no plan, in the plant's words."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from planner.engines.linear import LinearModel
from planner.engines.run import OutOfTime
from planner.evaluation import limits
from planner.model import Line, Problem, Result, Settings
from planner.model.numbers import listed, shown
from planner.model.problems import error, note
from planner.solving.findings import Findings
from planner.solving.instance import Instance

EXPLAIN_SECONDS = 5.0


def homeless_tasks(instance: Instance) -> list[Problem]:
    """Tasks that no station on offer may do."""
    line, causes = instance.line, {}
    for p, product in enumerate(instance.products):
        for task in np.flatnonzero(instance.has[p] & (instance.work.last[p] < 0)).tolist():
            name = instance.tasks[task]
            restricted = name in limits.allowed_stations(line, instance.settings, product)
            place = line.task_place(name, "Allowed stations") if restricted else line.time_place(product, name)
            message = (
                f"None of the stations {listed(instance.stations, 6)} may do {name}. "
                "Check its allowed stations, its pin and its rows on the Times sheet."
            )
            causes[name] = error(message, place, (name,))
    return list(causes.values())


def overlong_tasks(line: Line, settings: Settings, machines: int = 1, noun: str = "machines") -> list[Problem]:
    """Tasks that alone overrun the cycle, with the shortest cycle that would hold them all."""
    products, causes = limits.products_planned(line, settings), []
    cycles = {product: limits.cycle_limit(line, settings, product) for product in products}
    checks = [(f" of {name}" if len(products) > 1 else "", line.tasks_of[name], cycles[name]) for name in products]
    if limits.mean_fits(line, settings):
        shares = line.demand_shares.items()
        means = {
            task: sum((share * line.tasks_of[of].get(task, 0) for of, share in shares), Fraction(0))
            for task in line.task_index
        }
        checks = [(" on average", means, min(filter(None, cycles.values()), default=None))]
    longest = max(max(times.values(), default=Fraction(0)) for _, times, _ in checks)
    workable = line.with_unit(shown(Fraction(math.ceil(longest / machines * 1000), 1000)))
    for product, (which, times, cycle) in zip(products, checks):
        for task, time in times.items():
            if cycle and time > cycle * machines:
                message = (
                    f"Task {task}{which} takes {line.with_unit(shown(time))}, longer than the cycle time of "
                    f"{line.with_unit(shown(cycle))}{f' on {machines} {noun}' if machines > 1 else ''}. "
                    f"{'Allow more operators a station, split' if settings.traits.counts_operators else 'Split'} it, "
                    f"or use a cycle of at least {workable}."
                )
                causes.append(error(message, line.time_place(product, task), (task,)))
    return causes


def cycle_reason(line: Line, settings: Settings, product: str = "") -> Problem:
    cycle = line.with_unit(shown(limits.cycle_limit(line, settings, product or line.product_names[0]) or 0))
    of_product = f" for {product}" if product and len(line.product_names) > 1 else ""
    return error(f"Each station must fit the cycle time of {cycle}{of_product}.", line.setting_place("Cycle time"))


def clashing(reasons: list[Problem], context: str = "") -> list[Problem]:
    heading = f"No plan{context} can meet all of the following at once. Drop or ease one of them."
    return [error(heading), *dict.fromkeys(reasons)]


def explained(findings: Findings, build: Callable[[], LinearModel], context: str = "") -> Result:
    """The result for a model that was proven to have no solution, with a small set of rules that clash."""
    from planner.engines import cpsat

    result = findings.result(proven=True)
    if result.status != "infeasible":
        return result
    try:
        reasons = cpsat.conflict(build(), findings.run.part(EXPLAIN_SECONDS))
    except OutOfTime:
        reasons = None
    if reasons:
        return findings.impossible(clashing(reasons, context))
    return findings.impossible(
        [error(f"No plan{context} meets the rules. Add stations, lengthen the cycle or drop a rule.")]
    )


def too_large_to_search() -> Problem:
    return note("This line is too large for the full search, so its stations were filled by simple rules.")


def still_compiling(was_missed: bool) -> list[Problem]:
    message = (
        "The fast search is prepared once, at its first use, and was not ready in time. Run again for a better plan."
    )
    return [note(message)] if was_missed else []


def lacking_setting(line: Line, setting: str, what: str) -> Problem:
    message = f'This study needs {what}: set it for this run, or give "{setting}" on the Line sheet.'
    return error(message, line.setting_place(setting))
