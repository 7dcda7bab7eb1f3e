"""Time is lost between two consecutive tasks of a station."""

from planner.constraints.base import Constraint

CONSTRAINT = Constraint(
    "Adjustments",
    lambda line: line.adjustments,
    is_about_order=True,
)
