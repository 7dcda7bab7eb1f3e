"""All that the rest of the program knows of this study."""

from typing import Any

from planner.evaluation import limits
from planner.evaluation.spec import NumberFormat, StudySpec
from planner.model import Line, Settings
from planner.model.traits import Traits
from planner.studies.balance import figures, solve
from planner.studies.balance.options import AIMS, Options


def _traits(options: Options) -> Traits:
    return Traits(
        one_configuration=True,
        mean_fits=options.mixed == "mean",
        takt="shown" if options.objective == "cycle-time" or options.front else "held",
        station_limit="none" if options.objective == "stations" else "known",
        gives_front=options.front,
    )


def _axes(options: Options) -> tuple[str, str]:
    if options.objective != "moves":
        return "cycle_time", "stations"
    return "stations" if options.vary == "stations" else "cycle_time", "moves"


def _implied(settings: Settings) -> dict[str, Any]:
    only_stations = not settings.objective and settings.stations and not settings.cycle_time
    return {"objective": "cycle-time"} if only_stations else {}


def _what_if(options: Options) -> dict[str, Any]:
    if options.objective == "moves":
        return {}
    if options.vary == "stations":
        return {"objective": "cycle-time", "cycle_time": None}
    return {"objective": "stations", "stations": None}


def _first_question(line: Line) -> tuple[dict[str, Any], str]:
    if line.takt(line.product_names[0]):
        return {}, ""
    if line.station_count or line.known_stations:
        return {"objective": "cycle-time"}, ""
    return {
        "cycle_time": limits.first_guess_cycle(line)
    }, "The file gives no cycle time; the one above is a first guess."


def _scenario_name(options: Options, _: NumberFormat) -> str:
    return "Moves against cycle" if options.front else AIMS[options.objective].removesuffix(" from today")


SPEC = StudySpec(
    name="balance",
    title="Balance",
    question="How many stations, how fast, and what must change?",
    options=Options,
    solve=solve,
    figures=figures.FIGURES,
    headline=("stations", "cycle_time", "efficiency", "output_per_hour", "moves"),
    axes=_axes,
    objective=lambda options: options.objective.replace("-", "_"),
    traits=_traits,
    facts=figures.BalanceFacts,
    faults=figures.faults,
    rank=3,
    kernels={"planner.solving.stations.kernel": True},
    implied=_implied,
    what_if=_what_if,
    suits=lambda _: 1,
    first_question=_first_question,
    scenario_name=_scenario_name,
)
