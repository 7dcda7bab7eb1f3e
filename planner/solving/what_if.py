"""The same question for several station counts or cycle times."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from planner.engines.run import Run
from planner.evaluation import evaluate
from planner.evaluation.spec import bounded_figure, options_of, spec_of
from planner.model import InputError, Line, Plan, Problem, Result, Settings, Status
from planner.model.numbers import counted, shown, tidy
from planner.model.problems import errors_in, warning
from planner.solving.findings import Listener


class _Answer(NamedTuple):
    value: float
    asked: dict[str, Any]
    result: Result


def sweep(
    line: Line, settings: Settings, run: Run, listener: Listener | None, solve_once: Callable[[Settings, Run], Result]
) -> Result:
    """One plan for each value that has one. The time limit is shared out as it goes."""
    changes = spec_of(settings).what_if(options_of(settings))
    if changes is None or "vary" not in vars(options_of(settings)):
        raise InputError("This study has no such what-if sweep: its stations come from the Stations sheet.")
    if settings.vary == "operators" and not settings.traits.counts_operators:
        raise InputError("This study does not count operators. The balance study does.")
    answers: list[_Answer] = []
    for index, value in enumerate(settings.values):
        asked = {**_question(settings, value), **changes}
        result = solve_once(replace(settings, **asked), run.part(run.remaining / (len(settings.values) - index)))
        answers.append(_Answer(value, asked, replace(result, plans=result.plans[-1:])))
        if listener and (so_far := _joined(settings, answers, run)).plans:
            listener(replace(so_far, status="feasible"))
        if run.interrupted:
            break
    rising = sorted(range(len(answers)), key=lambda index: answers[index].value)
    for stricter, freer in pairwise(rising):
        answers[freer] = _no_worse_than(line, settings, answers[freer], answers[stricter])
    return _joined(settings, answers, run)


def _no_worse_than(line: Line, settings: Settings, answer: _Answer, stricter: _Answer) -> _Answer:
    """A search that ran out of time may have found less than the one for a stricter value did."""
    if answer.result.status in ("optimal", "infeasible") or not stricter.result.plans:
        return answer
    asked, borrowed = replace(settings, **answer.asked), stricter.result.plans[0]
    figure = bounded_figure(line, asked).name
    figure = spec_of(asked).axes(options_of(asked))[1] if figure == settings.vary else figure
    judged = evaluate(line, borrowed, asked)
    own = [evaluate(line, plan, asked).figures[figure] or 0 for plan in answer.result.plans]
    if judged.broken or any(value <= (judged.figures[figure] or 0) for value in own):
        return answer
    return answer._replace(result=replace(stricter.result, status="feasible"))


def _joined(settings: Settings, answers: list[_Answer], run: Run) -> Result:
    plans: list[Plan] = []
    problems: list[Problem] = []
    for value, asked, result in answers:
        plans += [replace(plan, asked={**asked, **plan.asked}) for plan in result.plans]
        problems += result.problems if result.plans else [_why_none(settings, value, result)]
    is_whole = len(answers) == len(settings.values)
    status: Status = "feasible" if plans else "unknown"
    if is_whole and all(answer.result.status in ("optimal", "infeasible") for answer in answers):
        status = "optimal" if plans else "infeasible"
    return Result(settings.study, status, tuple(plans), None, round(run.elapsed, 3), tuple(dict.fromkeys(problems)))


def _why_none(settings: Settings, value: float, result: Result) -> Problem:
    tried = f"a cycle of {shown(value)}" if settings.vary == "cycle_time" else counted(int(value), settings.vary[:-1])
    causes = " ".join(cause.message for cause in errors_in(result.problems)[:4])
    return warning(f"With {tried}: {causes or 'no plan was found in time.'}")


def _question(settings: Settings, value: float) -> dict[str, Any]:
    asked: dict[str, Any] = {"vary": "", "values": (), "front": False}
    asked[settings.vary] = tidy(value) if settings.vary == "cycle_time" else int(value)
    return asked
