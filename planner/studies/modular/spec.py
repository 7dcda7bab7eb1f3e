"""All that the rest of the program knows of this study."""

from collections.abc import Mapping
from fractions import Fraction

from planner import constraints
from planner.constraints import (
    configurations,
    handling,
)
from planner.evaluation.spec import AtStation, Remark, StudySpec
from planner.model.traits import Traits
from planner.studies.modular import figures, solve
from planner.studies.modular.options import STRATEGY_NAMES, Options


def _traits(options: Options) -> Traits:
    gives_front = options.objective == "front" or options.reposition == "compare"
    return Traits(one_product=True, stations_move=True, takt="none", station_limit="listed", gives_front=gives_front)


def _places(at: AtStation, origin: str) -> list[Remark]:
    """The station's place in the line, then its configurations. `origin` is a pattern for where one came from."""
    known, place = at.line.known_stations, at.place + 1
    today = known.index(at.planned.station) + 1 if at.planned.station in known else place
    moved = figures.moved_configurations(at.line, at.planned)
    pairs = [
        (str(place), str(today) if today != place else ""),
        *((name, moved.get(name, "")) for name in at.planned.configurations),
    ]
    return [(name + (origin.format(before) if before else ""), bool(before)) for name, before in pairs]


def _remarks(at: AtStation) -> list[Remark]:
    (place, has_moved), *held = _places(at, " ← {}")
    return [(f"place {place}", has_moved), *held]


def _columns(at: AtStation) -> dict[str, str]:
    place, *held = (text for text, _ in _places(at, " (from {})"))
    return {"Place in line": place, "Configurations": ", ".join(held)}


def _is_late(values: Mapping[str, Fraction | None]) -> bool | None:
    satisfaction = values.get("satisfaction_index")
    return None if satisfaction is None else satisfaction < 1


SPEC = StudySpec(
    name="modular",
    title="Modular machines",
    question="Where do stations and machine configurations go?",
    options=Options,
    solve=solve,
    figures=figures.FIGURES,
    headline=("total_time", "efficiency_index", "satisfaction_index"),
    axes=lambda _: ("total_time", "efficiency_index"),
    objective=lambda options: "efficiency_index" if options.objective == "efficiency" else "total_time",
    traits=_traits,
    constraints=(*constraints.COMMON, configurations.CONSTRAINT, handling.CONSTRAINT),
    facts=figures.ModularFacts,
    faults=figures.faults,
    rank=5,
    kernels={"planner.studies.modular.kernel": True},
    what_if=lambda _: None,
    suits=lambda line: 5 if line.configurations else 0,
    scenario_name=lambda options, _: STRATEGY_NAMES.get(options.reposition, "Four strategies"),
    station_keys=lambda at: {"configurations": list(at.planned.configurations), "uses": list(at.planned.uses)},
    station_remarks=_remarks,
    station_columns=_columns,
    series=lambda plan: STRATEGY_NAMES.get(plan.asked.get("reposition", ""), ""),
    is_late=_is_late,
    time_terms=("processing_time", "reconfiguration_time", "module_adjustment_time", "idle_time"),
)
