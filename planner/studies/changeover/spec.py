"""All that the rest of the program knows of this study."""

from planner.evaluation.figures import (
    CYCLE_TIME,
    MAX_MOVES,
    STATIONS,
    TOTAL_MOVES,
    Figure,
)
from planner.evaluation.moves import current_stations, tasks_leaving
from planner.evaluation.spec import NumberFormat, StudySpec
from planner.model.traits import Traits
from planner.studies.changeover import solve
from planner.studies.changeover.options import Options

_FROM_TODAY = Figure(
    "moves_from_today",
    "Moves from today",
    "count",
    lambda facts: len(tasks_leaving(facts.line, facts.plan)),
    lambda facts: current_stations(facts.line),
    meaning="Tasks that leave today's station, for any product.",
)


def _traits(options: Options) -> Traits:
    in_cycle = options.order != "unknown"
    return Traits(parks_tasks=True, products_in_cycle=in_cycle, fills_stations=in_cycle and not options.allow_empty)


def _objective(options: Options) -> str:
    return "max_moves" if options.order == "unknown" else "total_moves"


def _scenario_name(options: Options, _: NumberFormat) -> str:
    return "Fewest moves" + {"given": ", listed order", "best": ", best order"}.get(options.order, "")


SPEC = StudySpec(
    name="changeover",
    title="Changeover",
    question="How few tasks move between products?",
    options=Options,
    solve=solve,
    figures=(MAX_MOVES, TOTAL_MOVES, STATIONS, CYCLE_TIME, _FROM_TODAY),
    headline=("max_moves", "total_moves", "stations", "moves_from_today"),
    axes=lambda options: ("cycle_time" if options.vary == "cycle_time" else "stations", _objective(options)),
    objective=_objective,
    traits=_traits,
    rank=2,
    kernels={
        "planner.solving.stations.kernel": True,
        "planner.solving.search.kernel": True,
        "planner.studies.changeover.constructive_kernel": False,
    },
    suits=lambda line: 2 if len(line.product_names) > 1 and any(item.cycle_time for item in line.products) else 0,
    scenario_name=_scenario_name,
    view="Configurations",
    station_keys=lambda at: {"parked": list(at.planned.parked)},
)
