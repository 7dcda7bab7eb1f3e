"""What tests ask of a result."""

from planner.evaluation import evaluate
from planner.model import Settings
from planner.solving.findings import CONTRADICTION
from planner.studies import solve


def answer(line, study, **asked):
    """The result, and the exact figures of each plan. No plan may break a rule."""
    settings = Settings.of(study, **{"time_limit": 60, "threads": 2} | asked)
    result = solve(line, settings)
    judged = [evaluate(line, plan, settings) for plan in result.plans]
    assert [fault for evaluation in judged for fault in evaluation.broken] == []
    assert CONTRADICTION not in messages(result.problems)
    return result, [evaluation.figures for evaluation in judged]


def messages(problems):
    return " ".join(map(str, problems))
