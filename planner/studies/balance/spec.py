"""All that the rest of the program knows of this study."""

from typing import Any

from planner import constraints
from planner.constraints import adjustments, not_next, peak_limit, return_times
from planner.evaluation import limits
from planner.evaluation.spec import AtStation, NumberFormat, Remark, StudySpec
from planner.model import Line, Settings
from planner.model.traits import Traits
from planner.studies.balance import advice, figures, solve
from planner.studies.balance.options import AIMS, Options


def _traits(options: Options) -> Traits:
    return Traits(
        one_configuration=True,
        mean_fits={"each": False, "mean": True}.get(options.mixed),
        plans_order=options.adjustments == "on",
        closes_loop=options.adjustments == "on",
        opens_anywhere=options.objective == "moves",
        takt="shown" if options.objective == "cycle-time" or options.front else "held",
        station_limit="none" if options.objective == "stations" else "known",
        counts_operators=True,
        gives_front=options.front,
    )


def _axes(options: Options) -> tuple[str, str]:
    if options.vary == "operators":
        return "operators", "moves" if options.objective == "moves" else "output_per_hour"
    if options.objective != "moves":
        return "cycle_time", "stations"
    return "stations" if options.vary == "stations" else "cycle_time", "moves"


def _implied(settings: Settings) -> dict[str, Any]:
    only_stations = not settings.objective and (settings.stations or settings.operators) and not settings.cycle_time
    implied = {"objective": "cycle-time"} if only_stations else {}
    return implied | {"mixed": "mean"} if settings.peak else implied


def _what_if(options: Options) -> dict[str, Any]:
    if options.objective == "moves":
        return {}
    if options.vary in ("stations", "operators"):
        return {"objective": "cycle-time", "cycle_time": None}
    return {"objective": "stations", "stations": None}


def _first_question(line: Line) -> tuple[dict[str, Any], str]:
    mix: dict[str, Any] = {"mixed": "mean"} if line.peak_limit else {}
    if line.takt(line.product_names[0]):
        return mix, ""
    if line.station_count or line.known_stations or line.people or line.machine_of:
        return mix | {"objective": "cycle-time"}, ""
    guess = {"cycle_time": limits.first_guess_cycle(line)}
    return mix | guess, "The file gives no cycle time; the one above is a first guess."


def _scenario_name(options: Options, _: NumberFormat) -> str:
    return "Moves against cycle" if options.front else AIMS[options.objective].removesuffix(" from today")


def _machines(at: AtStation) -> list[str]:
    if not at.line.machine_of:
        return []
    tasks = (
        task for layout in at.plan.products.values() for own in layout[at.place : at.place + 1] for task in own.tasks
    )
    return list(dict.fromkeys(filter(None, map(at.line.machine_of.get, tasks))))


def _station_keys(at: AtStation) -> dict[str, Any]:
    keys: dict[str, Any] = {"operators": at.planned.operators}
    keys |= {"operator": at.planned.operator} if at.planned.operator else {}
    return keys | ({"machine_types": _machines(at)} if at.line.machine_of else {})


def _station_remarks(at: AtStation) -> list[Remark]:
    crew = at.planned.operator or (f"{at.planned.operators} people" if at.planned.operators > 1 else "")
    return [(text, False) for text in (crew, *_machines(at)) if text]


def _station_columns(at: AtStation) -> dict[str, Any]:
    line, layout = at.line, next(iter(at.plan.products.values()))
    columns = {
        "Operator": (line.people, at.planned.operator),
        "Operators": (any(own.operators > 1 for own in layout), at.planned.operators),
        "Machines": (line.machine_of, ", ".join(_machines(at))),
    }
    return {name: value for name, (applies, value) in columns.items() if applies}


SPEC = StudySpec(
    name="balance",
    title="Balance",
    question="How many stations, how fast, and what must change?",
    options=Options,
    solve=solve,
    figures=figures.FIGURES,
    constraints=(
        *constraints.COMMON,
        *constraints.PEOPLE_AND_MACHINES,
        adjustments.CONSTRAINT,
        return_times.CONSTRAINT,
        not_next.CONSTRAINT,
        peak_limit.CONSTRAINT,
    ),
    headline=("stations", "operators", "cycle_time", "efficiency", "output_per_hour", "machines", "moves"),
    axes=_axes,
    objective=lambda options: "cycle_time" if options.front else options.objective.replace("-", "_"),
    traits=_traits,
    facts=figures.BalanceFacts,
    faults=figures.faults,
    rank=3,
    kernels={
        "planner.solving.stations.kernel": True,
        "planner.solving.search.kernel": True,
        "planner.studies.balance.beam.kernel": False,
    },
    implied=_implied,
    what_if=_what_if,
    suits=lambda _: 1,
    first_question=_first_question,
    scenario_name=_scenario_name,
    remedy=advice.remedy,
    station_keys=_station_keys,
    station_remarks=_station_remarks,
    station_columns=_station_columns,
)
