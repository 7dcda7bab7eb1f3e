"""Tasks and precedences, with what can be told about stations before any search."""

from bisect import bisect_right, insort
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.model.precedence import working_order
from planner.solving.instance import Flags, Ints, ancestors, row_sums

# Both need a square of all tasks by all tasks.
_MOST_TASKS_FOR_DOMINANCE, _MOST_TASKS_FOR_ANCESTORS = 2500, 4000
_MOST_TASKS_FOR_TWO_RULES = 2000


class TaskGraph:
    def __init__(self, times: Ints, arcs: Sequence[tuple[int, int]], earlier: Flags | None = None) -> None:
        self.times, self.arcs, self.count = times, list(arcs), len(times)
        self.earlier = earlier
        if earlier is None and self.count <= _MOST_TASKS_FOR_ANCESTORS:
            self.earlier = ancestors(self.count, arcs)
        self.order = working_order(range(self.count), arcs)
        self.leaders: list[list[int]] = [[] for _ in range(self.count)]
        self.followers: list[list[int]] = [[] for _ in range(self.count)]
        for before, after in arcs:
            self.leaders[after].append(before)
            self.followers[before].append(after)

    @cached_property
    def mirrored(self) -> "TaskGraph":
        """The same line, seen from its end."""
        later = None if self.earlier is None else self.earlier.T
        mirror = TaskGraph(self.times, [(after, before) for before, after in self.arcs], later)
        vars(mirror)["mirrored"] = self
        return mirror

    @cached_property
    def work_before(self) -> Ints:
        """That of all ancestors or, on a very long line, of the longest chain of them."""
        if self.earlier is not None:
            return row_sums(self.earlier, self.times)
        work, times = [0] * self.count, self.times.tolist()
        for task in self.order:
            work[task] = max((work[before] + times[before] for before in self.leaders[task]), default=0)
        return np.array(work, np.int64)

    @property
    def positional_weights(self) -> Ints:
        return self.times + self.mirrored.work_before

    def first_stations(self, cycle: int) -> Ints:
        """Each task's earliest station (from 0): its ancestors' work comes first, and no task straddles two."""
        done = [0] * self.count
        work_before, times = self.work_before.tolist(), self.times.tolist()
        for task in self.order:
            start = max([work_before[task], *(done[before] for before in self.leaders[task])])
            station_start = (start + times[task] - 1) // cycle * cycle
            done[task] = max(start, station_start) + times[task]
        return np.maximum(0, (np.array(done, np.int64) - 1) // cycle)

    def windows(self, cycle: int, stations: int) -> Flags:
        """[task, station] is false where no plan on that many stations can have the task."""
        numbers = np.arange(stations)
        last = stations - 1 - self.mirrored.first_stations(cycle)
        return (self.first_stations(cycle)[:, None] <= numbers) & (numbers <= last[:, None])

    @cached_property
    def dominates(self) -> Flags:
        """[i, j]: i is as long as j and leads to all that j does, so it may as well go first (Jackson's rule)."""
        if self.count > _MOST_TASKS_FOR_DOMINANCE or self.earlier is None:
            return np.zeros((0, 0), np.bool_)
        covers = np.ones((self.count, self.count), np.bool_)
        for task, followers in enumerate(self.followers):
            covers[task] = self.earlier[followers].all(axis=0)
        as_good = covers.T & (self.times[:, None] >= self.times)
        return as_good & (~as_good.T | np.triu(np.ones_like(as_good), 1))

    def greedy(self, cycle: int, priority: Ints) -> Ints:
        """Fill each station with the most urgent tasks that fit. Needing no compiling, it gives the first plan."""
        waiting = [len(leaders) for leaders in self.leaders]
        times, urgency = self.times.tolist(), priority.tolist()
        ready = sorted((task for task in range(self.count) if not waiting[task]), key=urgency.__getitem__)
        stations, station, room = np.zeros(self.count, np.int64), 0, cycle
        while ready:
            end = bisect_right(ready, room, key=times.__getitem__) if priority is self.times else len(ready)
            index = next((index for index in range(end - 1, -1, -1) if times[ready[index]] <= room), None)
            if index is None:
                station, room = station + 1, cycle
                continue
            task = ready.pop(index)
            stations[task], room = station, room - times[task]
            for follower in self.followers[task]:
                waiting[follower] -= 1
                if not waiting[follower]:
                    insort(ready, follower, key=urgency.__getitem__)
        return stations

    def quick_plan(self, cycle: int) -> Ints:
        """The best of a few priority rules, from both ends."""
        plans = []
        for graph in (self, self.mirrored):
            is_short = self.count <= _MOST_TASKS_FOR_TWO_RULES
            for priority in (graph.positional_weights, graph.times) if is_short else (graph.times,):
                stations = graph.greedy(cycle, priority)
                plans.append(stations if graph is self else stations.max() - stations)
        return min(plans, key=lambda stations: int(stations.max()))
