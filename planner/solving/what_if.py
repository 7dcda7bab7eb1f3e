"""The same question for several station counts or cycle times."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from planner.engines.run import Run
from planner.evaluation.spec import options_of, spec_of
from planner.model import InputError, Plan, Problem, Result, Settings, Status
from planner.model.numbers import counted, shown, tidy
from planner.model.problems import errors_in, warning
from planner.solving.findings import Listener


def sweep(
    settings: Settings, run: Run, listener: Listener | None, solve_once: Callable[[Settings, Run], Result]
) -> Result:
    """One plan for each value that has one. The time limit is shared out as it goes."""
    changes = spec_of(settings).what_if(options_of(settings))
    if changes is None or "vary" not in vars(options_of(settings)):
        raise InputError("This study has no such what-if sweep: its stations come from the Stations sheet.")
    if settings.vary == "operators" and not settings.traits.counts_operators:
        raise InputError("This study does not count operators. The balance study does.")
    plans: list[Plan] = []
    problems: dict[Problem, None] = {}
    statuses: list[Status] = []
    for index, value in enumerate(settings.values):
        asked = {**_question(settings, value), **changes}
        result = solve_once(replace(settings, **asked), run.part(run.remaining / (len(settings.values) - index)))
        statuses.append(result.status)
        if result.plans:
            plans.append(replace(result.plans[-1], asked={**asked, **result.plans[-1].asked}))
            problems |= dict.fromkeys(result.problems)
        else:
            tried = (
                f"a cycle of {shown(value)}"
                if settings.vary == "cycle_time"
                else counted(int(value), settings.vary[:-1])
            )
            causes = " ".join(cause.message for cause in errors_in(result.problems)[:4])
            problems[warning(f"With {tried}: {causes or 'no plan was found in time.'}")] = None
        if listener and plans:
            listener(Result(settings.study, "feasible", tuple(plans), None, run.elapsed, tuple(problems)))
        if run.interrupted:
            break
    settled = len(statuses) == len(settings.values) and set(statuses) <= {"optimal", "infeasible"}
    status: Status = ("optimal" if settled else "feasible") if plans else ("infeasible" if settled else "unknown")
    return Result(settings.study, status, tuple(plans), None, round(run.elapsed, 3), tuple(problems))


def _question(settings: Settings, value: float) -> dict[str, Any]:
    asked: dict[str, Any] = {"vary": "", "values": (), "front": False}
    asked[settings.vary] = tidy(value) if settings.vary == "cycle_time" else int(value)
    return asked
