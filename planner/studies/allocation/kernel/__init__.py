"""Compiled core of the allocation annealer.

The line is a row of places, each with one chosen station or none. A step shifts a task, swaps two, or reorders a
station. Overload and broken rules are allowed at a price that rises while they last.
"""

import numpy as np

from planner.studies.allocation.kernel.cooling import anneal, restart
from planner.studies.allocation.kernel.records import NO_PLAN, Aim, Problem, State, state_for

__all__ = ["NO_PLAN", "Aim", "Problem", "State", "anneal", "restart", "state_for", "warm_up"]


def warm_up() -> None:
    flat, square, flags = np.zeros(2, np.int64), np.zeros((1, 1), np.int64), np.zeros(1, np.bool_)
    problem = Problem(
        square, square, square, square, flat, flat, flat, flat, flags, flat, False, np.zeros((1, 1, 1), np.int64), flat,
        flat, flat, flat, flat, flat, flat, flat, flat, flat, np.zeros((0, 4), np.int64), flat, 0, 0, flat, flat, 1.0,
    )  # fmt: skip
    state = state_for(1, 1, 1, 0)
    restart(problem, state, Aim())
    anneal(problem, state, Aim(), 0, 0.0, 1.0)
