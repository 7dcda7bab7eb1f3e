"""Compiled core of the changeover annealer.

A step shifts a task, or swaps two, in one product or in all that share its station, and pushes blocking predecessors
or successors along. Overload and broken side rules are allowed at a price that rises while they last.
"""

import numpy as np

from planner.studies.changeover.kernel.cooling import anneal, restart
from planner.studies.changeover.kernel.records import BEST_PEAK, BEST_TOTAL, OVERLOAD, TOTAL, Problem, State, state_for

__all__ = [
    "BEST_PEAK",
    "BEST_TOTAL",
    "OVERLOAD",
    "TOTAL",
    "Problem",
    "State",
    "anneal",
    "restart",
    "state_for",
    "warm_up",
]


def warm_up() -> None:
    one, starts, square = np.ones(2, np.int64), np.zeros(5, np.int64), np.ones((2, 2), np.int64)
    cube = np.ones((2, 2, 2), np.int64)
    problem = Problem(
        cube, one, one, cube > 0, one, starts, one, starts, one, starts, one, square, one, 1, 0, 1, False, square, 0.0
    )
    state = state_for(2, 2, 2, 0)
    restart(problem, state)
    anneal(problem, state, 0, 1.0, 1.0, 1.0, 1.0, 1.0)
