"""A first layout with no search: everything stands where it does today, and each task goes as early as it can."""

import numpy as np

from planner.model.precedence import working_order
from planner.studies.modular.data import IMPOSSIBLE, Layout, Modular


def first_layout(data: Modular) -> Layout | None:
    """It keeps the precedences. Whether it keeps the other rules is for the judge to say."""
    homes = data.today
    if set(homes.tolist()) != set(range(data.stations)):
        homes = np.arange(len(homes)) * data.stations // len(homes)
    costs = data.costs[:, np.arange(len(homes)), homes]
    leaders: list[list[int]] = [[] for _ in data.tasks]
    for before, after in data.arcs.tolist():
        leaders[after].append(before)
    uses, stations = np.zeros(len(data.tasks), np.int64), [0] * len(data.tasks)
    for task in working_order(range(len(data.tasks)), data.arcs.tolist()):
        earliest = max((stations[before] for before in leaders[task]), default=0)
        able = np.flatnonzero((costs[task] != IMPOSSIBLE) & (homes >= earliest)).tolist()
        if not able:
            return None
        stations[task], _, uses[task] = min((homes[c], costs[task, c], c) for c in able)
    return Layout(np.arange(data.stations), homes, uses)
