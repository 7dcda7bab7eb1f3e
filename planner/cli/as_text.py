"""Results as plain tables for a terminal."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from planner.evaluation import Evaluation, changes, evaluate, wording
from planner.evaluation.moves import tasks_leaving
from planner.evaluation.proposal import natural_choice, reason
from planner.evaluation.spec import spec_of, stations_of
from planner.model import Line, Plan, Problem, Result, Scenario, Settings
from planner.model.numbers import counted, listed, shown


def printable(text: str) -> str:
    """Names come from the user's file, and must not steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def problem_line(problem: Problem) -> str:
    return printable(f"{problem.severity}: {problem}")


def table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = [
        "  ".join([*(cell.ljust(width) for cell, width in zip(row[:-1], widths)), row[-1]]).rstrip() for row in rows
    ]
    return "\n".join(lines)


def result_text(line: Line, settings: Settings, result: Result) -> str:
    evaluations = [evaluate(line, plan, settings) for plan in result.plans]
    status = wording.status_text(line, settings, result)
    parts = [
        f"{result.study}: {counted(len(result.plans), 'plan')}, {status} ({result.status}, {result.seconds:.1f} s)"
    ]
    if len(evaluations) == 1:
        parts += _plan(line, settings, result.plans[0], evaluations[0])
    elif evaluations:
        figures = [name for name in wording.table_figures(settings) if name in evaluations[0].metrics]
        rows = [["Plan", *(wording.title_of(line, name) for name in figures), ""]]
        for number, (plan, evaluation) in enumerate(zip(result.plans, evaluations), 1):
            values = [wording.value_text(name, evaluation.metrics[name]) for name in figures]
            rows.append([str(number), *values, wording.plan_remark(settings, plan, evaluation)])
        axes = wording.trade_off_axes(settings)
        points = [(item.metrics[axes[0]] or 0, item.metrics[axes[1]] or 0) for item in evaluations]
        parts += [table(rows), *filter(None, [wording.gap_text(result, points)])]
        scenario = Scenario("", settings, result)
        parts += [reason(line, replace(scenario, chosen=natural_choice(line, scenario, evaluations)), evaluations)]
        parts += ["For each plan's stations, add --json or -o OUT.xlsx."]
    elif result.nearest:
        nearest = evaluate(line, result.nearest, settings)
        parts += ["\n".join([wording.nearest_text(nearest), *(f"  {fault}" for fault in nearest.broken)])]
        parts += [f"{wording.NEAREST}:", *_plan(line, settings, result.nearest, nearest)]
    return printable("\n\n".join(parts))


def _plan(line: Line, settings: Settings, plan: Plan, evaluation: Evaluation) -> Iterator[str]:
    if metrics := evaluation.metrics.items():
        yield table([(wording.title_of(line, name), wording.value_text(name, value)) for name, value in metrics])
    yield from _stations(line, settings, plan, evaluation)
    yield from filter(None, [wording.machine_list(line, settings, plan)])
    yield from changes.new_task_places(line, plan)
    # With several configurations, "from" above is the product before.
    if len(plan.products) > 1 and not settings.traits.one_configuration and (leaving := tasks_leaving(line, plan)):
        yield f"Away from today's stations: {counted(len(leaving), 'task')} ({listed(leaving, 30)})."


def _stations(line: Line, settings: Settings, plan: Plan, evaluation: Evaluation) -> Iterator[str]:
    moved = wording.moved_from(line, settings, plan)
    for product in evaluation.loads:
        rows = [("Station", "Load", "", "Tasks")]
        for at in stations_of(line, plan, evaluation.loads, product):
            station, origins = at.planned.station, moved[product]
            remarks = [text for text, _ in spec_of(settings).station_remarks(at)]
            remarks += ["bottleneck"] if (product, station) in evaluation.bottlenecks else []
            tasks = [task + (f" (from {origins[task]})" if task in origins else "") for task in at.planned.tasks]
            tasks += [f"[{task}]" for task in at.planned.parked]
            rows.append((station, shown(at.load.load), ", ".join(remarks), ", ".join(tasks)))
        yield (f"{product}\n" if len(evaluation.loads) > 1 else "") + table(rows)
