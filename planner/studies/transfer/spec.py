"""All that the rest of the program knows of this study."""

from planner import constraints
from planner.constraints import (
    adjustments,
    machine_count,
    not_next,
    positions,
)
from planner.evaluation.spec import AtStation, Remark, StudySpec
from planner.model import Line
from planner.model.numbers import counted, tidy
from planner.model.traits import Traits
from planner.studies.transfer import figures, solve
from planner.studies.transfer.options import Options


def _traits(options: Options) -> Traits:
    return Traits(
        one_product=True, closes_loop=True, parallel_machines=True, station_limit="stated", gives_front=options.front
    )


def _suits(line: Line) -> int:
    """Assembly lists have positions too, so those alone say nothing."""
    has_fixtures = any(task.positions for task in line.tasks) and line.adjustments
    return 4 if line.max_machines_per_station or has_fixtures else 0


def _position(at: AtStation) -> str | None:
    return at.load.positions[0] if at.load.positions else None


def _remarks(at: AtStation) -> list[Remark]:
    texts = [counted(at.load.machines, "machine"), *([f"position {_position(at)}"] if _position(at) else [])]
    return [(text, False) for text in texts if at.load.steps]


SPEC = StudySpec(
    name="transfer",
    title="Transfer line",
    question="How few CNC machines will do?",
    options=Options,
    solve=solve,
    figures=figures.FIGURES,
    headline=("machines", "stations", "cycle_time", "efficiency"),
    axes=lambda _: ("cycle_time", "machines"),
    objective=lambda _: "machines",
    traits=_traits,
    constraints=(
        *constraints.COMMON,
        adjustments.CONSTRAINT,
        not_next.CONSTRAINT,
        positions.CONSTRAINT,
        machine_count.CONSTRAINT,
    ),
    facts=figures.TransferFacts,
    rank=4,
    kernels={
        "planner.studies.transfer.kernel": True,
        "planner.studies.transfer.repack_kernel": True,
        "planner.studies.transfer.split_kernel": False,
        "planner.solving.search.kernel": False,
    },
    suits=_suits,
    scenario_name=lambda options, _: "Machines against cycle" if options.front else "Fewest machines",
    station_keys=lambda at: {
        "machines": at.load.machines,
        "position": _position(at),
        "setup": tidy(at.load.adjustment),
    },
    station_remarks=_remarks,
    station_columns=lambda at: {"Machines": at.load.machines, "Position": _position(at) or ""},
)
