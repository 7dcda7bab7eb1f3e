"""Figures in the plant's words, the same in the window, the terminal, Excel and the report."""

from collections.abc import Sequence

from planner.evaluation.breakdowns import machines_needed
from planner.evaluation.editing import new_tasks
from planner.evaluation.figures import Figure
from planner.evaluation.judge import Evaluation
from planner.evaluation.moves import Move, changeovers, current_stations, moves_between, whole_configuration
from planner.evaluation.spec import NumberFormat, bounded_figure, options_of, spec_of, specs
from planner.model import Line, Plan, Result, Settings
from planner.model.numbers import counted, listed, shown

TODAY = "Today"
NEAREST = "Nearest plan, which does not hold"
_DECIMALS = {"percent": 1, "whole": 0}


def figure(name: str) -> Figure:
    """A name means the same in every study that has it."""
    return next(item for spec in specs().values() for item in spec.figures if item.name == name)


def study_with(name: str) -> str:
    """The title of the study that works a figure out."""
    return next(spec.title for spec in specs().values() if any(item.name == name for item in spec.figures))


def unit_of(line: Line, name: str) -> str:
    return {"time": line.time_unit or "", "money": line.currency, "percent": "%"}.get(figure(name).unit, "")


def title_of(line: Line, name: str) -> str:
    unit = unit_of(line, name)
    return figure(name).label + (f" ({unit})" if unit else "")


def _decimals(unit: str, value: float) -> int:
    if unit == "money":
        return 4 if value < 1 else 3
    return _DECIMALS.get(unit, 1 if value >= 100 else 3 if value < 10 else 2)


def value_text(name: str, value: float | None, number: NumberFormat = shown) -> str:
    if value is None:
        return figure(name).without_value or "–"
    unit = figure(name).unit
    scaled = value * 100 if unit == "percent" else value
    return number(round(scaled, _decimals(unit, value)) if abs(scaled) >= 0.1 else scaled)


def with_unit(line: Line, name: str, value: float | None, number: NumberFormat = shown) -> str:
    return f"{value_text(name, value, number)} {unit_of(line, name)}".strip()


def headline(line: Line, study: str, evaluation: Evaluation, number: NumberFormat = shown) -> list[tuple[str, str]]:
    """(name, value with its unit) for the figures that matter most."""
    metrics = evaluation.metrics
    own = {item.name: item for item in specs()[study].figures}
    names = [n for n in specs()[study].headline if n in metrics and metrics[n] != metrics.get(own[n].repeats, "")]
    known = [name for name in names if metrics[name] is not None or figure(name).without_value]
    return [(figure(name).label, with_unit(line, name, metrics[name], number)) for name in known]


def trade_off_axes(settings: Settings) -> tuple[str, str]:
    """The two figures that a study's plans trade against each other."""
    return spec_of(settings).axes(options_of(settings))


def table_figures(settings: Settings) -> list[str]:
    """The columns of a table of plans."""
    return list(dict.fromkeys([*trade_off_axes(settings), *spec_of(settings).headline]))


def unplaced_text(line: Line, with_names: bool = False) -> str:
    if not (tasks := new_tasks(line)):
        return ""
    text = f"{counted(len(tasks), 'task')} {'has' if len(tasks) == 1 else 'have'} no station yet"
    return f"{text}: {listed(tasks)}" if with_names else text


def nearest_text(evaluation: Evaluation) -> str:
    return f"The nearest plan does not hold: it breaks {counted(len(evaluation.broken), 'rule')}."


def status_text(line: Line, settings: Settings, result: Result, number: NumberFormat = shown) -> str:
    if any(plan.edited for plan in result.plans):
        return "changed by hand"
    if settings.is_as_it_stands:
        return "; ".join(filter(None, ["the line as it stands", unplaced_text(line)]))
    if any(plan.measured for plan in result.plans):
        return "simulated"
    if result.status == "optimal":
        return "proven best" if len(result.plans) == 1 else "all proven best"
    if result.status != "feasible":
        return "proven impossible" if result.status == "infeasible" else "no plan found"
    if not result.bound:
        return "best found"
    objective = bounded_figure(line, settings)
    side = "above" if objective.higher_is_better else "below"
    bound = with_unit(line, objective.name, result.bound, number)
    return f"best found; {objective.label.lower()} cannot go {side} {bound}"


def scenario_name(line: Line, settings: Settings, number: NumberFormat = shown) -> str:
    if settings.vary:
        return f"What if: {settings.vary.replace('_', ' ')}"
    spec = spec_of(settings)
    name = spec.scenario_name(options_of(settings), number) if spec.scenario_name else spec.title
    cycle = f" at {line.with_unit(number(settings.cycle_time))}" if settings.cycle_time else ""
    cycle += f", {counted(settings.operators, 'operator')}" if settings.operators else ""
    return name + cycle + (f", {counted(settings.stations, 'station')}" if settings.stations else "")


def load_is_per(settings: Settings, plan: Plan) -> str:
    if settings.traits.parallel_machines:
        return " per machine"
    return " per operator" if any(at.operators > 1 for layout in plan.products.values() for at in layout) else ""


def machine_list(line: Line, settings: Settings, plan: Plan) -> str:
    needed = machines_needed(line, plan) if settings.traits.counts_operators else {}
    return f"Machines: {', '.join(f'{count} × {name}' for name, count in needed.items())}." if needed else ""


def gap_text(result: Result, points: Sequence[tuple[float, float]]) -> str:
    """How far a front, given as its points, may still be from the best."""
    if not result.floor or not result.bound or not points:
        return ""
    gaps = []
    for cycle, cost in points:
        # No plan within a longer cycle is cheaper than this, so none within a shorter one is.
        least = next((least for limit, least in result.floor if limit >= cycle), 0)
        gaps += [1 - least / cost] if least and cost else []
    faster = 1 - result.bound / (min(points)[0] or result.bound)
    speed = f"A plan could be at most {faster:.0%} faster than the fastest here"
    return (speed + (f", and at most {max(gaps):.0%} cheaper than any." if gaps else ".")).replace("%", " %")


def plan_remark(settings: Settings, plan: Plan, evaluation: Evaluation, number: NumberFormat = shown) -> str:
    """What sets a plan apart from the others in its result."""
    spec = spec_of(settings)
    parts = [series] if (series := spec.series(plan)) else []
    if plan.weights:
        ends = dict.fromkeys(map(number, (plan.weights[0], plan.weights[-1])))
        parts.append("weight " + " to ".join(ends))
    if "vary" in plan.asked and plan.asked.get("cycle_time"):
        parts.append(f"for a cycle of {number(plan.asked['cycle_time'])}")
    if (is_late := spec.is_late(evaluation.figures)) is not None:
        parts.append("late" if is_late else "on time")
    return ", ".join(
        [*parts, *(["changed by hand"] if plan.edited else []), *(["breaks rules"] if evaluation.broken else [])]
    )


def changeover_lists(line: Line, settings: Settings, plan: Plan) -> dict[tuple[str, str], list[Move]]:
    """What the setter does at each change of product, and once from today's line."""
    if settings.traits.one_configuration or settings.traits.one_product:
        today = current_stations(line)
        return {(TODAY, "New plan"): moves_between(line, today, whole_configuration(plan))} if today else {}
    stations = {product: plan.stations_of(product) for product in plan.products}
    pairs = changeovers(list(stations), settings.traits.products_in_cycle)
    if not settings.traits.products_in_cycle:
        pairs = [pair for first, second in pairs for pair in ((first, second), (second, first))]
    lists = {(first, second): moves_between(line, stations[first], stations[second]) for first, second in pairs}
    return lists | lists_from_today(line, plan)


def lists_from_today(line: Line, plan: Plan) -> dict[tuple[str, str], list[Move]]:
    """For each product that has tasks away from today's stations."""
    today = current_stations(line)
    lists = {(TODAY, product): moves_between(line, today, plan.stations_of(product)) for product in plan.products}
    return {pair: moves for pair, moves in lists.items() if moves}


def moved_from(line: Line, settings: Settings, plan: Plan) -> dict[str, dict[str, str]]:
    """Product -> moved task -> its station in the product before, or today where the plan has one configuration."""
    products = list(plan.products)
    stations = [plan.stations_of(product) for product in products]
    between_products = len(products) > 1 and not settings.traits.one_configuration
    earlier = [stations[index - 1] if between_products else current_stations(line) for index in range(len(products))]
    return {
        product: {move.task: move.origin for move in moves_between(line, before, after)}
        for product, before, after in zip(products, earlier, stations)
    }
