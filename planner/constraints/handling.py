"""Carrying a part from one station to the next takes time."""

from planner.constraints.base import Constraint

CONSTRAINT = Constraint(
    "Handling",
    lambda line: line.handling,
)
