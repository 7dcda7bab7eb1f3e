"""The JSON that the commands print. Its keys are a promise: add, but never rename or drop."""

from collections.abc import Iterable
from typing import Any

from planner.evaluation import evaluate
from planner.evaluation.spec import AtStation, spec_of, stations_of
from planner.model import Line, Plan, Problem, Result, Settings
from planner.model.numbers import ZERO, tidy

_ASKED = ("cycle_time", "stations", "operators", "reposition")


def problems_json(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    return [
        {"severity": p.severity, "message": p.message, "sheet": p.place.sheet, "cell": p.place.cell} for p in problems
    ]


def check_json(line: Line, problems: Iterable[Problem]) -> dict[str, Any]:
    products = {
        name: {"total_time": tidy(sum(tasks.values(), ZERO)), "tasks": len(tasks)}
        for name, tasks in line.tasks_of.items()
    }
    takts = {line.takt(name) for name in line.product_names}
    return {
        "tasks": len(line.tasks),
        "arcs": len(line.all_arcs),
        "stations": len(line.stations) or line.station_count or len(line.known_stations),
        "time_unit": line.time_unit,
        "cycle_time": tidy(takts.pop() or 0) or None if len(takts) == 1 else line.cycle_time,
        "products": products if line.tasks else {},
        "problems": problems_json(problems),
    }


def result_json(line: Line, settings: Settings, result: Result) -> dict[str, Any]:
    return {
        "study": result.study,
        "status": result.status,
        "seconds": result.seconds,
        "bound": result.bound,
        **({"floor": [list(point) for point in result.floor]} if result.floor else {}),
        "plans": [_plan(line, settings, plan) for plan in result.plans],
        **({"nearest": {"broken": []} | _plan(line, settings, result.nearest)} if result.nearest else {}),
        "problems": problems_json(result.problems),
    }


def _plan(line: Line, settings: Settings, plan: Plan) -> dict[str, Any]:
    evaluation = evaluate(line, plan, settings)
    own_keys = spec_of(settings).station_keys
    products = {
        product: [{**_station(at), **own_keys(at)} for at in stations_of(line, plan, evaluation.loads, product)]
        for product in evaluation.loads
    }
    extra = {
        "weights": list(plan.weights),
        "order": list(plan.products) if settings.traits.products_in_cycle else None,
        "asked": {name: plan.asked[name] for name in _ASKED if plan.asked.get(name)},
        "broken": problems_json(evaluation.broken),
    }
    return {"metrics": evaluation.metrics, "products": products} | {key: value for key, value in extra.items() if value}


def _station(at: AtStation) -> dict[str, Any]:
    return {"station": at.planned.station, "tasks": list(at.planned.tasks), "load": tidy(at.load.load)}
