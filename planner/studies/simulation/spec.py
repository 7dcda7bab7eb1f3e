"""All that the rest of the program knows of this study."""

from typing import Any

from planner import constraints
from planner.constraints import adjustments, parallel_work, peak_limit, return_times
from planner.evaluation.spec import AtStation, NumberFormat, Remark, StudySpec
from planner.model import Line
from planner.model.numbers import counted
from planner.model.traits import Traits
from planner.studies.simulation import figures, solve
from planner.studies.simulation.options import Options

_USUAL_VARIATION = 15


def _station_keys(at: AtStation) -> dict[str, Any]:
    unused = dict.fromkeys(("buffer", *figures.STATES), 0)
    return dict(at.plan.measured["stations"].get(at.planned.station, unused)) if at.plan.measured else {}


def _station_remarks(at: AtStation) -> list[Remark]:
    places = _station_keys(at).get("buffer")
    remarks = {
        f"{at.load.servers} side by side": at.load.servers > 1,
        f"{counted(places or 0, 'place')} after": places,
        "true bottleneck": at.plan.measured.get("bottleneck") == at.planned.station,
    }
    return [(text, False) for text, applies in remarks.items() if applies]


def _first_question(line: Line) -> tuple[dict[str, Any], str]:
    if line.time_distribution or any(task.deviation is not None for task in line.tasks):
        return {}, ""
    return {"variation": _USUAL_VARIATION}, ""


def _scenario_name(options: Options, number: NumberFormat) -> str:
    name = "Buffers against output" if options.front else "Under variation"
    return name + (f", {number(options.variation)} % assumed" if options.variation else "")


SPEC = StudySpec(
    name="simulate",
    title="Simulate",
    question="What will the line really make, and where do buffers pay?",
    options=Options,
    solve=solve,
    figures=figures.FIGURES,
    headline=("output_per_hour", "output_margin", "nominal_output", "demand_chance", "buffer_places", "cycle_time"),
    axes=lambda _: ("buffer_places", "output_per_hour"),
    objective=lambda _: "output_per_hour",
    traits=lambda options: Traits(
        one_configuration=True,
        closes_loop=None,
        mean_fits=None,
        takt="shown",
        station_limit="none",
        counts_operators=True,
        gives_front=options.front,
    ),
    constraints=(
        *constraints.COMMON,
        *constraints.PEOPLE_AND_MACHINES,
        adjustments.CONSTRAINT,
        return_times.CONSTRAINT,
        parallel_work.CONSTRAINT,
        peak_limit.CONSTRAINT,
    ),
    rank=6,
    kernels={"planner.studies.simulation.kernel": True},
    what_if=lambda _: None,
    suits=lambda line: (
        4 * (any(at.mtbf or at.buffer for at in line.stations) and any(t.current_station for t in line.tasks))
    ),
    first_question=_first_question,
    scenario_name=_scenario_name,
    takes_plan=True,
    station_shares=figures.STATES,
    station_keys=_station_keys,
    station_remarks=_station_remarks,
    station_columns=lambda at: {name.capitalize(): value for name, value in _station_keys(at).items()},
)
