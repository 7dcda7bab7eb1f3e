"""Plans as rows of text, the same in the window and in the report."""

from typing import NamedTuple

from planner.evaluation import Evaluation, wording
from planner.evaluation.spec import spec_of
from planner.evaluation.today import Today, assumptions, basis
from planner.model import Line, Scenario
from ui.basics.text import number
from ui.state.shown import Shown, judged


class Rows(NamedTuple):
    headers: list[str]
    rows: list[list[str]]


def plans_table(line: Line, scenario: Scenario) -> Rows:
    settings, plans = scenario.settings, scenario.result.plans
    evaluations = [judged(line, plan, settings) for plan in plans]
    figures = wording.table_figures(settings)
    repeated = {figure.name: figure.repeats for figure in spec_of(settings).figures if figure.name not in figures[:2]}
    names = [
        name
        for name in figures
        if any(own.metrics.get(name, "") != own.metrics.get(repeated.get(name, ""), "") for own in evaluations)
    ][:3]
    rows = [
        [
            str(index),
            *(wording.value_text(name, evaluation.metrics.get(name), number) for name in names),
            wording.plan_remark(settings, plan, evaluation, number),
        ]
        for index, (plan, evaluation) in enumerate(zip(plans, evaluations), 1)
    ]
    return Rows(["Plan", *(wording.title_of(line, name) for name in names), "Remark"], rows)


def figures_table(shown: Shown) -> Rows:
    metrics = shown.evaluation.metrics.items()
    return Rows(
        ["Figure", "Value"], [[wording.title_of(shown.line, n), wording.value_text(n, v, number)] for n, v in metrics]
    )


def today_on_front(line: Line, scenario: Scenario, today: Scenario | None) -> Evaluation | None:
    """`today` is the one beside this scenario. A simulated front has figures that it lacks."""
    if not today or not today.plan or scenario.settings.is_as_it_stands or spec_of(scenario.settings).takes_plan:
        return None
    return judged(line, today.plan, today.settings)


def bases_text(first: Shown, second: Shown) -> str:
    own = [" ".join(basis(shown.line, shown.settings, number)) for shown in (first, second)]
    sentences = [f"A and B are not measured alike. A: {own[0]} B: {own[1]}" if own[0] != own[1] else own[0]]
    for shown in (shown for shown in (first, second) if shown.settings.is_as_it_stands and not shown.plan.edited):
        sentences += [f"{unplaced}." for unplaced in filter(None, [wording.unplaced_text(shown.line)])]
        sentences += assumptions(shown.line, Today(shown.settings, shown.plan))
    return " ".join(filter(None, sentences))


def figure_differences(first: Shown, second: Shown) -> list[list[str]]:
    """Within one study, both plans' costs are counted as the second scenario counts them."""
    alike = judged(first.line, first.plan, second.settings) if first.spec is second.spec else first.evaluation
    money = {name: value for name, value in alike.metrics.items() if wording.figure(name).unit == "money"}
    rows, metrics = [], (first.evaluation.metrics | money, second.evaluation.metrics)
    for name in metrics[0] | metrics[1]:
        values = [own.get(name) for own in metrics]
        texts = [wording.value_text(name, value, number) if name in own else "–" for own, value in zip(metrics, values)]
        change = ""
        if values[0] is not None and values[1] is not None and abs(difference := values[1] - values[0]) > 1e-9:
            change = ("+" if difference > 0 else "−") + wording.value_text(name, abs(difference), number)
        basis = ", on B's basis" if metrics[0].get(name) != first.evaluation.metrics.get(name) else ""
        rows.append([wording.title_of(first.line, name) + basis, *texts, change])
    return [*rows, ["Broken rules", *(str(len(shown.evaluation.broken)) for shown in (first, second)), ""]]


def task_differences(first: Shown, second: Shown) -> list[tuple[str, str, str, str]]:
    """(product, task, its station in the first plan, in the second), for the products that both plan."""
    found = []
    for product in (product for product in first.products if product in second.products):
        here, there = first.plan.stations_of(product), second.plan.stations_of(product)
        pairs = ((task, here.get(task, "–"), there.get(task, "–")) for task in first.line.tasks_of[product])
        found += [(product, task, a, b) for task, a, b in pairs if a != b]
    return found
