"""How many stations, how fast, and what must change?"""

from planner.studies.balance.study import solve

__all__ = ["solve"]
