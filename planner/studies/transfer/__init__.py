"""How few CNC machines? After Lahrichi and others, 2019."""

from planner.studies.transfer.study import solve

__all__ = ["solve"]
