"""All that the rest of the program knows of this study."""

from planner import constraints
from planner.constraints import (
    adjustments,
    alternatives,
    areas,
    not_next,
    parallel_work,
)
from planner.evaluation.spec import NumberFormat, StudySpec
from planner.model import Line
from planner.model.numbers import tidy
from planner.model.traits import Traits
from planner.studies.allocation import export_model, figures, solve
from planner.studies.allocation.options import Options


def _traits(options: Options) -> Traits:
    return Traits(
        chooses_stations=True,
        buffered_preparation=options.buffered_preparation,
        takt="shown",
        station_limit="listed",
        gives_front=options.mode in ("front", "sweep"),
    )


def _suits(line: Line) -> int:
    has_costs = any(at.cost_per_second is not None or at.investment or at.operators for at in line.stations)
    return 3 if has_costs or any(row.station for row in line.times) else 0


def _why_one_plan(options: Options) -> str:
    if options.cost_basis == "paced":
        return "The fastest plan is also the cheapest: no station saves more than the longer cycle would cost."
    return (
        "The fastest plan is also the cheapest. Only time worked is paid for, so with equal rates an idle station "
        "costs nothing. Under Pay for, try the whole cycle."
    )


def _scenario_name(options: Options, number: NumberFormat) -> str:
    names = {"front": "Trade-off", "weight": f"Weight {number(options.weight)}", "sweep": "Compromises"}
    moves = "" if options.max_moves is None else f", {number(options.max_moves)} moves at most"
    return names.get(options.mode, "Today") + moves


SPEC = StudySpec(
    name="allocate",
    title="Resources and cost",
    question="Which resources, and what does speed cost?",
    options=Options,
    solve=solve,
    figures=figures.FIGURES,
    headline=("cycle_time", "cost_per_part", "stations", "max_moves", "main_cycle_time", "preparation_cycle_time"),
    axes=lambda _: ("cycle_time", "cost"),
    objective=lambda _: "cycle_time",
    traits=_traits,
    constraints=(
        *constraints.COMMON,
        adjustments.CONSTRAINT,
        not_next.CONSTRAINT,
        alternatives.CONSTRAINT,
        parallel_work.CONSTRAINT,
        areas.CONSTRAINT,
    ),
    facts=figures.AllocationFacts,
    faults=figures.faults,
    rank=1,
    seconds=120.0,
    kernels={"planner.solving.search.kernel": True},
    what_if=lambda options: {"mode": "weight", "weight": 0.0} if options.vary == "cycle_time" else None,
    export_model=export_model,
    why_one_plan=_why_one_plan,
    suits=_suits,
    scenario_name=_scenario_name,
    station_keys=lambda at: {"adjustment": tidy(at.load.adjustment), "waiting": tidy(at.load.waiting)},
)
