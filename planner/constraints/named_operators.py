"""Each person staffs at most one station. What they can do, and how fast, enters through the loads."""

from collections import Counter
from collections.abc import Iterator

from planner.constraints.base import Constraint, Judged, OwnColumn
from planner.model import Line, Problem, Settings
from planner.model.columns import Column
from planner.model.problems import error


def present(line: Line, settings: Settings) -> list[str]:
    return [name for name in line.people if name not in settings.absent]


def _faults(judged: Judged) -> Iterator[Problem]:
    """A plan that names nobody is judged at the standard times."""
    if not any(at.operator for at in judged.layout):
        return
    used = set(judged.used)
    staffed = [at for at in judged.layout if at.station in used]
    counts, here = Counter(at.operator for at in staffed), present(judged.line, judged.settings)
    for at in staffed:
        if not at.operator:
            yield error(f"Station {at.station} has no operator.")
        elif at.operator not in here:
            yield error(f"{at.operator}, at station {at.station}, is absent or not on the Operators sheet.")
        elif counts[at.operator] > 1:
            yield error(f"{at.operator} stands at more than one station.")
        elif at.operators > 1:
            yield error(f"Station {at.station} has {at.operators} operators, but names only {at.operator}.")


_HINT = "A task listed with operators can be done only by those."
CONSTRAINT = Constraint(
    "named operators (each task takes its quickest time)",
    lambda line: line.people,
    columns=(
        OwnColumn("Times", "Machine time", Column("Operator", "name", _HINT, "Operators", since=2)),
        OwnColumn(
            "Stations", "MTTR", Column("Current operator", "name", "Who works here today.", "Operators", since=3)
        ),
    ),
    faults=_faults,
    is_about_line=True,
)
