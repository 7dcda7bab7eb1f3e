"""Operator and machine work side by side, and both wait while the part is exchanged."""

from planner.constraints.base import Constraint, OwnColumn
from planner.model.columns import Column

CONSTRAINT = Constraint(
    "Parallel work",
    lambda line: any(at.parallel_work for at in line.stations),
    columns=(
        OwnColumn(
            "Stations",
            "OEE",
            Column(
                "Parallel work", "flag", "Yes if operator and machine work at the same time.", choices=("yes", "no")
            ),
        ),
        OwnColumn(
            "Stations",
            "Parallel work",
            Column("Exchange time", "time", "With parallel work: both wait while the part is exchanged."),
        ),
    ),
)
# Without parallel work there is no exchange, so no study applies that.
IDLE_EXCHANGE = Constraint(
    "Exchange time", lambda line: any(at.exchange_time and not at.parallel_work for at in line.stations)
)
