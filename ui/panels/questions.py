"""Each study's question and settings in the plant's words."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from planner.evaluation.wording import STRATEGIES
from planner.model import Line, Settings
from planner.model.numbers import counted
from ui.text import number

Answers = Mapping[str, Any]


@dataclass(frozen=True)
class Field:
    """`name` is that of the setting. `kind` is choice, number, count, flag, weight or numbers."""

    name: str
    label: str
    kind: str
    choices: tuple[tuple[str, Any], ...] = ()
    applies: Callable[[Answers], object] = lambda _: True
    is_advanced: bool = False
    tip: str = ""


@dataclass(frozen=True)
class Study:
    title: str
    question: str
    fields: tuple[Field, ...]


def _choice(name: str, label: str, choices: Mapping[str, str], **more: Any) -> Field:
    return Field(name, label, "choice", tuple((text, value) for value, text in choices.items()), **more)


def _cycle(applies: Callable[[Answers], object] = lambda _: True, label: str = "Cycle time") -> Field:
    tip = "For this run only. Blank: as in the workbook."
    return Field("cycle_time", label, "number", applies=lambda a: applies(a) and a.get("vary") != "cycle_time", tip=tip)


def _stations(applies: Callable[[Answers], object] = lambda _: True, label: str = "Stations") -> Field:
    tip = "For this run only. Blank: as in the workbook."
    return Field("stations", label, "count", applies=lambda a: applies(a) and a.get("vary") != "stations", tip=tip)


def _what_if(*varied: str, applies: Callable[[Answers], object] = lambda _: True) -> tuple[Field, Field]:
    names = {"": "No sweep", "cycle_time": "Other cycle times", "stations": "Other station counts"}
    return (
        _choice("vary", "What if", {name: names[name] for name in ("", *varied)}, applies=applies),
        Field("values", "Try", "numbers", applies=lambda a: a.get("vary"), tip="Numbers with a space between them."),
    )


def _advanced(*fields: Field) -> tuple[Field, ...]:
    common = (
        Field("time_limit", "Time limit (s)", "number"),
        Field("seed", "Seed", "count"),
        Field("threads", "Threads", "count"),
    )
    return tuple(replace(item, is_advanced=True) for item in (*fields, *common))


_ENGINES = {"cp-sat": "CP-SAT", "cbc": "MILP on CBC", "cplex": "MILP on CPLEX", "gurobi": "MILP on Gurobi"}
_AUTO = {"auto": "Automatic"}
_MODES = {"front": "The whole trade-off", "weight": "One compromise", "sweep": "A range of compromises"}
_ORDERS = {"unknown": "Any order", "given": "As listed", "best": "Find the best order"}
_AIMS = {
    "stations": "Fewest stations",
    "cycle-time": "Shortest cycle",
    "efficiency": "Best efficiency",
    "moves": "Fewest moves from today",
}
_METHODS = {"milp": "Published MILP", "constructive": "Constructive", "halt-and-fix": "Halt-and-Fix"}

STUDIES = {
    "allocate": Study(
        "Resources and cost",
        "Which resources, and what does speed cost?",
        (
            _choice("mode", "Find", _MODES | {"current": "Today's figures"}),
            Field("weight", "Aim", "weight", applies=lambda a: a["mode"] == "weight"),
            _choice("cost_basis", "Pay for", {"worked": "Time worked", "paced": "The whole cycle"}),
            _cycle(lambda a: a["mode"] != "current", "Cycle at most"),
            Field(
                "max_moves",
                "Moves at most",
                "number",
                applies=lambda a: a["mode"] != "current" and a["products"] > 1,
                tip="Tasks that may move between any two products. 0: one configuration for all.",
            ),
            Field(
                "buffered_preparation", "Preparation has a buffer", "flag", tip="It then does not set the cycle time."
            ),
            *_what_if("cycle_time", applies=lambda a: a["mode"] != "current"),
            *_advanced(_choice("engine", "Solver", _ENGINES)),
        ),
    ),
    "changeover": Study(
        "Changeover",
        "How few tasks move between products?",
        (
            _choice("order", "Products run in", _ORDERS),
            _stations(),
            _cycle(),
            Field("allow_empty", "Stations may stand empty", "flag", applies=lambda a: a["order"] != "unknown"),
            *_what_if("stations", "cycle_time"),
            *_advanced(
                _choice("method", "Method", _AUTO | _METHODS),
                _choice(
                    "engine",
                    "Solver",
                    {"cbc": _ENGINES["cbc"]} | _ENGINES,
                    applies=lambda a: a["method"] in ("milp", "halt-and-fix"),
                ),
            ),
        ),
    ),
    "balance": Study(
        "Balance",
        "How many stations, how fast, and what must change?",
        (
            _choice("objective", "Find", _AIMS),
            Field("front", "For every cycle time", "flag", applies=lambda a: a["objective"] == "moves"),
            _cycle(lambda a: a["objective"] != "cycle-time" and not a.get("front")),
            Field("min_stations", "Stations at least", "count", applies=lambda a: a["objective"] == "efficiency"),
            _stations(lambda a: a["objective"] != "stations", "Stations at most"),
            _choice(
                "mixed",
                "Must fit",
                {"each": "Every product", "mean": "The average mix"},
                applies=lambda a: a["products"] > 1,
            ),
            *_what_if("cycle_time", "stations", applies=lambda a: not a.get("front")),
            *_advanced(
                Field("smooth", "Even out the loads", "flag"), _choice("method", "Method", _AUTO | {"cp-sat": "CP-SAT"})
            ),
        ),
    ),
    "transfer": Study(
        "Transfer line",
        "How few CNC machines will do?",
        (
            Field("front", "For every cycle time", "flag"),
            _cycle(lambda a: not a["front"]),
            _stations(label="Stations at most"),
            *_what_if("cycle_time", "stations", applies=lambda a: not a["front"]),
            *_advanced(_choice("method", "Method", _AUTO | {"split": "Published split", "exact": "Exact model"})),
        ),
    ),
    "modular": Study(
        "Modular machines",
        "Where do stations and machine configurations go?",
        (
            _choice(
                "objective",
                "Find",
                {"front": "The whole trade-off", "time": "Shortest total time", "efficiency": "Best efficiency"},
            ),
            _choice(
                "reposition",
                "What may move",
                {
                    "both": "Everything",
                    "stations": "Stations",
                    "configurations": "Configurations",
                    "none": "Nothing",
                    "compare": "Compare all four",
                },
            ),
            Field("ignore_precedences", "Tasks in any order", "flag"),
            *_advanced(),
        ),
    ),
}


def likely_study(line: Line) -> str:
    """The question that the data is best fit to answer."""
    if line.configurations:
        return "modular"
    if line.max_machines_per_station or any(task.positions for task in line.tasks):
        return "transfer"
    has_costs = any(at.cost_per_second is not None or at.investment or at.operators for at in line.stations)
    if has_costs or any(row.station for row in line.times):
        return "allocate"
    has_own_cycles = any(product.cycle_time for product in line.products)
    return "changeover" if len(line.product_names) > 1 and has_own_cycles else "balance"


def first_guess_cycle(line: Line) -> float | None:
    """For a bare task list: a round cycle time that the longest task fits, with a few tasks to each station."""
    times = [float(time) for tasks in line.tasks_of.values() for time in tasks.values()]
    if not any(times):
        return None
    wanted = max(max(times), 3 * sum(times) / len(times))
    step = 10 ** math.floor(math.log10(wanted)) / 2
    return round(math.ceil(wanted / step) * step, 9)


def scenario_name(line: Line, settings: Settings) -> str:
    cycle = f" at {line.with_unit(number(settings.cycle_time))}" if settings.cycle_time else ""
    details = cycle + (f", {counted(settings.stations, 'station')}" if settings.stations else "")
    if settings.vary:
        return f"What if: {settings.vary.replace('_', ' ')}"
    modes = {
        "front": "Trade-off",
        "weight": f"Weight {number(settings.weight)}",
        "sweep": "Compromises",
        "current": "Today",
    }
    names = {
        "allocate": modes.get(settings.mode),
        "changeover": "Fewest moves" + {"given": ", listed order", "best": ", best order"}.get(settings.order, ""),
        "balance": "Moves against cycle"
        if settings.front
        else _AIMS.get(settings.objective, "").removesuffix(" from today"),
        "transfer": "Machines against cycle" if settings.front else "Fewest machines",
        "modular": STRATEGIES.get(settings.reposition, "Four strategies"),
    }
    return f"{names[settings.study]}{details}"
