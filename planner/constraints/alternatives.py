"""The stations of a group share one place, and all products together use one of them at most."""

from collections import defaultdict
from collections.abc import Iterator

from planner.constraints.base import Constraint, Judged, OwnColumn
from planner.model import Problem
from planner.model.columns import Column
from planner.model.numbers import listed
from planner.model.problems import error


def _faults(judged: Judged) -> Iterator[Problem]:
    groups = defaultdict(list)
    for name in judged.used:
        groups[judged.line.station(name).alternative_group].append(name)
    for group, members in groups.items():
        if group and len(members) > 1:
            yield error(f'{listed(members)} are alternatives for "{group}": only one can be used.')


CONSTRAINT = Constraint(
    "Alternative group",
    lambda line: any(at.alternative_group for at in line.stations),
    columns=(
        OwnColumn(
            "Stations",
            "Area",
            Column("Alternative group", "text", "Stations of one group share a place; one of them is chosen."),
        ),
    ),
    faults=_faults,
    is_about_line=True,
)
