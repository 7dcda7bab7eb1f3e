"""A station belongs to the main line, or to a preparation area that may have a buffer."""

from planner.constraints.base import Constraint, OwnColumn
from planner.model.columns import Column

CONSTRAINT = Constraint(
    "Area",
    lambda line: any(at.area != "main" for at in line.stations),
    columns=(
        OwnColumn(
            "Stations", "Station", Column("Area", "choice", "Blank: main line.", choices=("main", "preparation"))
        ),
    ),
)
