"""Compiled core of the modular annealer, with its archive of undominated layouts.

The line is a row of places. Each place has a station and some configurations, and each task uses a configuration.
Broken precedences and rules are allowed at a price, so that whole configurations can pass one another.
"""

import numpy as np

from planner.studies.modular.kernel.cooling import anneal
from planner.studies.modular.kernel.records import ARCHIVED, Problem, State, state_for

__all__ = ["ARCHIVED", "Problem", "State", "anneal", "state_for", "warm_up"]


def warm_up() -> None:
    flat, square, cube = np.zeros(2, np.int64), np.zeros((0, 4), np.int64), np.zeros((1, 1, 1), np.int64)
    problem = Problem(
        cube, cube, square, flat, flat, flat, flat, flat, flat, square, square, flat[:1], 0, 1, False, True, True
    )
    anneal(problem, state_for(1, 1, 1, 0), 0, 1.0, 1.0, 1.0, 1.0)
