"""Figures in the plant's words, the same in the window, the terminal, Excel and the report."""

from collections.abc import Callable, Sequence

from planner.evaluation.judge import Evaluation
from planner.evaluation.moves import Move, changeovers, current_stations, moves_between, whole_configuration
from planner.model import Line, Plan, Result, Settings
from planner.model.numbers import shown

NumberFormat = Callable[[float], str]
TODAY = "Today"
STRATEGIES = {
    "both": "Everything moves",
    "none": "Nothing moves",
    "stations": "Stations move",
    "configurations": "Configurations move",
}
# Figure -> its name and the kind of its unit.
FIGURES = {
    "cycle_time": ("Cycle time", "time"),
    "cost": ("Cost", "money"),
    "stations": ("Stations", ""),
    "cost_per_part": ("Cost per part", "money"),
    "main_cycle_time": ("Main line", "time"),
    "preparation_cycle_time": ("Preparation", "time"),
    "yearly_output": ("Parts a year", "whole"),
    "max_moves": ("Most moves", ""),
    "total_moves": ("Total moves", ""),
    "efficiency": ("Efficiency", "percent"),
    "idle_time": ("Idle time", "time"),
    "smoothness": ("Smoothness", ""),
    "output_per_hour": ("Parts an hour", ""),
    "takt": ("Takt", "time"),
    "takt_efficiency": ("Efficiency at takt", "percent"),
    "peak_load": ("Peak load", "time"),
    "moves": ("Moves", ""),
    "machines": ("Machines", ""),
    "setup_time": ("Setup time", "time"),
    "total_time": ("Total time", "time"),
    "efficiency_index": ("Efficiency index", ""),
    "satisfaction_index": ("Satisfaction index", ""),
    "processing_time": ("Processing", "time"),
    "reconfiguration_time": ("Reconfiguration", "time"),
    "module_adjustment_time": ("Module adjustment", "time"),
    "handling_time": ("Handling", "time"),
}
TIME_TERMS = ("processing_time", "reconfiguration_time", "module_adjustment_time", "idle_time")
HEADLINES = {
    "allocate": ("cycle_time", "cost", "max_moves", "stations", "main_cycle_time", "preparation_cycle_time"),
    "changeover": ("max_moves", "total_moves", "stations"),
    "balance": ("stations", "cycle_time", "efficiency", "output_per_hour", "moves"),
    "transfer": ("machines", "stations", "cycle_time", "efficiency"),
    "modular": ("total_time", "efficiency_index", "satisfaction_index"),
}


def unit_of(line: Line, figure: str) -> str:
    return {"time": line.time_unit or "", "money": line.currency, "percent": "%"}.get(FIGURES[figure][1], "")


def title_of(line: Line, figure: str) -> str:
    unit = unit_of(line, figure)
    return FIGURES[figure][0] + (f" ({unit})" if unit else "")


def value_text(figure: str, value: float | None, number: NumberFormat = shown) -> str:
    if value is None:
        return "unbounded" if figure == "efficiency_index" else "–"
    kind = FIGURES[figure][1]
    decimals = {"percent": 1, "whole": 0, "money": 4 if value < 1 else 3}.get(
        kind, 1 if value >= 100 else 3 if value < 10 else 2
    )
    return number(
        round(value * 100 if kind == "percent" else value, decimals)
        if abs(value) >= 0.1
        else value * (100 if kind == "percent" else 1)
    )


def headline(line: Line, study: str, evaluation: Evaluation, number: NumberFormat = shown) -> list[tuple[str, str]]:
    """(name, value with its unit) for the figures that matter most."""
    metrics = evaluation.metrics
    figures = [
        name
        for name in HEADLINES[study]
        if metrics.get(name) is not None or (name == "efficiency_index" and name in metrics)
    ]
    return [
        (FIGURES[name][0], f"{value_text(name, metrics[name], number)} {unit_of(line, name)}".strip())
        for name in figures
    ]


def trade_off_axes(settings: Settings) -> tuple[str, str]:
    """The two figures that a study's plans trade against each other."""
    if settings.study == "changeover":
        return "cycle_time" if settings.vary == "cycle_time" else "stations", _first_objective(settings)
    if settings.study == "balance":
        moves = settings.objective == "moves"
        return "stations" if moves and settings.vary == "stations" else "cycle_time", "moves" if moves else "stations"
    return {
        "allocate": ("cycle_time", "cost"),
        "transfer": ("cycle_time", "machines"),
        "modular": ("total_time", "efficiency_index"),
    }[settings.study]


def _first_objective(settings: Settings) -> str:
    if settings.study == "changeover":
        return "max_moves" if settings.order == "unknown" else "total_moves"
    if settings.study == "balance":
        return settings.objective.replace("-", "_")
    if settings.study == "modular":
        return "efficiency_index" if settings.objective == "efficiency" else "total_time"
    return "machines" if settings.study == "transfer" else "cycle_time"


def status_text(line: Line, settings: Settings, result: Result, number: NumberFormat = shown) -> str:
    if any(plan.edited for plan in result.plans):
        return "changed by hand"
    if settings.mode == "current":
        return "the line as it stands"
    if result.status == "optimal":
        return "proven best" if len(result.plans) == 1 else "all proven best"
    if result.status != "feasible":
        return "proven impossible" if result.status == "infeasible" else "no plan found"
    if not result.bound:
        return "best found"
    figure = _first_objective(settings)
    side = "above" if figure in ("efficiency", "efficiency_index") else "below"
    bound = f"{value_text(figure, result.bound, number)} {unit_of(line, figure)}".strip()
    return f"best found; {FIGURES[figure][0].lower()} cannot go {side} {bound}"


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


def plan_remark(plan: Plan, evaluation: Evaluation, number: NumberFormat = shown) -> str:
    """What sets a plan apart from the others in its result."""
    parts = [STRATEGIES[plan.asked["reposition"]]] if "reposition" in plan.asked else []
    if plan.weights:
        ends = dict.fromkeys(map(number, (plan.weights[0], plan.weights[-1])))
        parts.append("weight " + " to ".join(ends))
    if "vary" in plan.asked and plan.asked.get("cycle_time"):
        parts.append(f"for a cycle of {number(plan.asked['cycle_time'])}")
    if (satisfaction := evaluation.figures.get("satisfaction_index")) is not None:
        parts.append("on time" if satisfaction >= 1 else "late")
    return ", ".join(
        [*parts, *(["changed by hand"] if plan.edited else []), *(["breaks rules"] if evaluation.broken else [])]
    )


def changeover_lists(line: Line, settings: Settings, plan: Plan) -> dict[tuple[str, str], list[Move]]:
    """What the setter does at each change of product or, when rebalancing, once from today's line."""
    if settings.study in ("balance", "transfer", "modular"):
        today = current_stations(line)
        return {(TODAY, "New plan"): moves_between(line, today, whole_configuration(plan))} if today else {}
    stations = {product: plan.stations_of(product) for product in plan.products}
    pairs = changeovers(list(stations), settings.order)
    if settings.order not in ("given", "best"):
        pairs = [pair for first, second in pairs for pair in ((first, second), (second, first))]
    return {(first, second): moves_between(line, stations[first], stations[second]) for first, second in pairs}


def moved_from(line: Line, settings: Settings, plan: Plan) -> dict[str, dict[str, str]]:
    """Product -> moved task -> its station in the product before, or today where the plan has one configuration."""
    products = list(plan.products)
    stations = [plan.stations_of(product) for product in products]
    between_products = len(products) > 1 and settings.study != "balance"
    earlier = [stations[index - 1] if between_products else current_stations(line) for index in range(len(products))]
    return {
        product: {move.task: move.origin for move in moves_between(line, before, after)}
        for product, before, after in zip(products, earlier, stations)
    }


def moved_configurations(line: Line, plan: Plan) -> dict[str, str]:
    """Modular machines: each configuration that left its station -> where it stands today."""
    today = {item.name: item.station for item in line.configurations if item.station}
    layout = next(iter(plan.products.values()))
    return {
        name: today[name] for at in layout for name in at.configurations if today.get(name, at.station) != at.station
    }
