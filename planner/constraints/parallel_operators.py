"""A station has at most so many operators side by side."""

import math
from collections.abc import Iterator

from planner.constraints.base import Constraint, Judged, OwnColumn
from planner.model import Line, Problem, Settings, StationPlan
from planner.model.columns import Column
from planner.model.problems import error

SETTING = "Max operators per station"
# The searches and the simulation keep a table with a row for each.
MOST_AT_A_STATION = 1000


def most_at_station(line: Line, settings: Settings) -> int:
    stated = settings.max_operators or line.max_operators_per_station or 1
    return stated if settings.traits.counts_operators else 1


def crew_today(line: Line, settings: Settings, station: str) -> int:
    """By the Operators column of the Stations sheet, where a station may have several."""
    return math.ceil(line.station(station).operators or 1) if most_at_station(line, settings) > 1 else 1


def helpers_today(line: Line, at: StationPlan) -> int:
    """Those whom the Stations sheet has at a station of today's line, beyond the ones who work side by side."""
    return max(0, math.ceil(line.station(at.station).operators or 1) - at.operators)


def _faults(judged: Judged) -> Iterator[Problem]:
    most = most_at_station(judged.line, judged.settings)
    for at in (at for at in judged.layout if not 1 <= at.operators <= most):
        message = f"Station {at.station} has {at.operators} operators; it may have 1 to {most}."
        yield error(message, judged.line.setting_place(SETTING))


_HINT = "Each does all of the station's tasks, on a share of the parts. Blank: 1."
CONSTRAINT = Constraint(
    SETTING,
    lambda line: (line.max_operators_per_station or 1) > 1,
    columns=(OwnColumn("settings", "Task order", Column(SETTING, "count", _HINT, since=2)),),
    faults=_faults,
    is_about_line=True,
)
