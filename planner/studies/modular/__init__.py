"""Where do stations and machine configurations go? After Khan, 2022."""

from planner.studies.modular.study import solve

__all__ = ["solve"]
