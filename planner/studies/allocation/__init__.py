"""Which resources, and what does speed cost? After Stief and others, 2023."""

from planner.studies.allocation.study import export_model, solve

__all__ = ["export_model", "solve"]
