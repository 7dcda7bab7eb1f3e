"""Khan's random search, as the baseline for the modular study. It is compiled, so that the comparison is fair."""

import time

import numba
import numpy as np

from planner.engines.pareto import ParetoArchive
from planner.model import Line, Plan, Settings
from planner.model.precedence import working_order
from planner.studies.modular.data import Layout, Modular


@numba.njit(nogil=True)
def _draw(costs, processing, handling, sequence, arcs, order, homes, uses):
    """Places stations and configurations at random; each task takes a random configuration at an early station."""
    stations = len(order)
    order[:] = np.random.permutation(stations)
    homes[:] = np.random.randint(0, stations, len(homes))
    homes[np.random.permutation(len(homes))[:stations]] = order
    places, earliest, loads = np.argsort(order), np.zeros(len(uses), np.int64), np.zeros(stations, np.int64)
    cost, spread = 0, np.random.random() * stations
    for task in sequence:
        best = np.inf
        for use in range(len(homes)):
            lot = places[homes[use]] + spread * np.random.random()
            if costs[task, use, homes[use]] >= 0 and places[homes[use]] >= earliest[task] and lot < best:
                best, uses[task] = lot, use
        if best == np.inf:
            return -1, 0, 0
        home = homes[uses[task]]
        cost += costs[task, uses[task], home]
        loads[places[home]] += processing[task, uses[task], home]
        for before, after in arcs:
            if before == task:
                earliest[after] = max(earliest[after], places[home])
    idle = np.abs(np.diff(loads)).sum()
    return (
        cost + idle,
        loads.sum(),
        idle + sum([handling[order[place - 1], order[place]] for place in range(1, stations)]),
    )


def random_search(line: Line, seconds: float) -> tuple[list[Plan], int]:
    """The undominated plans, with stations and configurations both free, and the number of draws."""
    data, front, draws = Modular(line, Settings("modular")), ParetoArchive(), 0
    sequence = np.array(working_order(range(len(data.tasks)), data.arcs.tolist()))
    layout = Layout(*(np.zeros(size, np.int64) for size in (data.stations, len(data.configurations), len(data.tasks))))
    arguments = (data.costs, data.processing, data.handling, sequence, data.arcs, *layout)
    _draw(*arguments)
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        total, work, waste = _draw(*arguments)
        draws += 1
        if total >= 0 and not front.covers(point := (total, -work / max(waste, 1e-9))):
            front.add(point, Layout(*(part.copy() for part in layout)))
    return [data.plan(layout) for layout in front.items], draws
