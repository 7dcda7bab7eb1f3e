"""Every set of tasks that a station could take, each in its quickest order.

Sequencing is the hard part of the model and the same at every point of the front, so it is done once, here.
"""

from typing import NamedTuple

import numpy as np

from planner.solving.sequencing import adjustment_ticks
from planner.solving.ways import barred_neighbours
from planner.studies.allocation.data import Allocation

# Past this many partial orders, the solver sequences the station itself.
MOST_WORKLOADS = 4000


class Workload(NamedTuple):
    tasks: tuple[int, ...]
    ticks: int


def station_workloads(data: Allocation, p: int, station: int) -> list[Workload] | None:
    """Held-Karp over the sets that precedence allows; None if they are too many."""
    instance = data.instance
    tasks = [task for task in instance.own_tasks(p) if data.can[p, task, station]]
    if len(tasks) > 60:
        return None
    ticks = adjustment_ticks(instance, instance.stations[station], tasks).tolist()
    barred = barred_neighbours(instance, station)
    earlier = data.earlier[p]
    before = [_mask(earlier[task, tasks]) for task in tasks]
    after = [_mask(earlier[tasks, task]) for task in tasks]
    bound_here = _mask(data.can[p][tasks].sum(axis=1) == 1)
    # Set of tasks -> last task -> (adjustment time, order).
    layer: dict[int, dict[int, tuple[int, tuple[int, ...]]]] = {0: {-1: (0, ())}}
    workloads, visited = [], 0
    while layer:
        longer: dict[int, dict[int, tuple[int, tuple[int, ...]]]] = {}
        for held, endings in layer.items():
            adjustment, order = min(endings.values())
            if not bound_here & ~held:
                workloads.append(Workload(order, _station_ticks(data, p, station, order, adjustment)))
            behind = 0
            for index in range(len(tasks)):
                behind |= after[index] if held >> index & 1 else 0
            for index, task in enumerate(tasks):
                # A task that must lie between two of the station's tasks cannot be left out.
                if held >> index & 1 or after[index] & held or before[index] & (behind | bound_here) & ~held:
                    continue
                options = [
                    (spent + (ticks[last][index] if last >= 0 else 0), (*path, task))
                    for last, (spent, path) in endings.items()
                    if last < 0 or (tasks[last], task) not in barred
                ]
                if options:
                    longer.setdefault(held | 1 << index, {})[index] = min(options)
            if visited + len(longer) > MOST_WORKLOADS:
                return None
        visited += len(longer)
        layer = longer
    return workloads


def _mask(flags: np.ndarray) -> int:
    return sum(1 << index for index, flag in enumerate(flags) if flag)


def _station_ticks(data: Allocation, p: int, station: int, order: tuple[int, ...], adjustment: int) -> int:
    if not order:
        return 0
    sides = (sum(int(times[p, task, station]) for task in order) for times in data.sides)
    return max(sides) + adjustment + data.exchange[station]
