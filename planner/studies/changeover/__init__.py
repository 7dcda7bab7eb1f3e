"""How few tasks move between products? After Yelles-Chaouche and others, 2020, and Tremblet and others, 2023."""

from planner.studies.changeover.study import solve

__all__ = ["solve"]
