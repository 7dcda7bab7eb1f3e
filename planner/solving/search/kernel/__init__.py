"""The compiled search for lines.

The line is a row of places, each with one station or none, in one configuration for all products or in one for each.
A step shifts or swaps tasks, reorders a station, changes a crew, or opens, closes or slides a station.
"""

import numpy as np

from planner.engines.dice import dice
from planner.solving.search.kernel import records
from planner.solving.search.kernel.cooling import anneal
from planner.solving.search.kernel.records import NONE, Aim, Problem, State, state_for, table
from planner.solving.search.kernel.starting import restart

__all__ = ["Aim", "Problem", "State", "anneal", "restart", "state_for", "warm_up"]


def warm_up() -> None:
    """On a line of one task."""
    nobody, one = np.zeros(0, np.int64), np.zeros(1, np.int64)
    problem = Problem(
        tasks=1,
        places=1,
        configurations=1,
        nodes=table(records.Node, 1),
        links=nobody,
        listed=np.zeros((1, 1), np.int64),
        task_counts=one + 1,
        stations=table(records.Station, 1),
        rules=table(records.Rule, 0),
        kinds=one,
        needs=np.ones((1, 2), np.int64),
        skills=1,
        skill_of=nobody,
        seats=nobody,
        holders=one,
        person_move_cost=0,
        columns=table(records.Column, 2),
        rows=1,
        limits_end=2,
        machine_side=NONE,
        barred=NONE,
        ways=NONE,
        types=0,
        types_end=0,
        most_types=0,
        positions=0,
        positions_end=0,
        ordered_rows=0,
        jobs=table(records.Job, 0),
        way_table=np.zeros((1, 1, 1), np.int64),
        way_keys=nobody,
        way_ticks=nobody,
        closes_loop=False,
        opens_stations=False,
        fills_stations=False,
        most_heads=1,
        changeovers=np.zeros((1, 1), np.int64),
        typical=1.0,
    )
    state = state_for(problem, dice(0))
    state.spots["person"], state.spots["heads"] = NONE, 1
    restart(problem, state, Aim(), 1.0)
    anneal(problem, state, Aim(), 0, 0.0, 1.0)
