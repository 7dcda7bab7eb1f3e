"""Hoffmann's heuristic in plain Python, for tight lines while the compiled search is not ready."""

from collections.abc import Iterator
from itertools import count
from random import Random

import numpy as np

from planner.engines.run import Run
from planner.solving.instance import Ints
from planner.solving.stations.graph import TaskGraph

_STEPS_PER_STATION, _LONGEST_LOAD = 300, 200


def plans(graph: TaskGraph, cycle: int, run: Run) -> Iterator[Ints]:
    """Until the run is over: from either end in turn, with priorities that vary."""
    dice = Random(run.seed)
    for attempt in count():
        side = graph.mirrored if attempt % 2 else graph
        urgency = [time * dice.uniform(0.3, 1) for time in (side.times, side.positional_weights)[attempt // 2 % 2]]
        stations = _Filling(side, urgency).plan(cycle, run)
        if stations is None:
            return
        yield stations if side is graph else stations.max() - stations


class _Filling:
    def __init__(self, graph: TaskGraph, urgency: list[float]) -> None:
        self._followers, self._times, self._urgency = graph.followers, graph.times.tolist(), urgency
        self._waiting = [len(leaders) for leaders in graph.leaders]
        self._steps = 0

    def plan(self, cycle: int, run: Run) -> Ints | None:
        stations, station = np.zeros(len(self._times), np.int64), 0
        ready = [task for task, leaders in enumerate(self._waiting) if not leaders]
        while ready:
            if run.over:
                return None
            self._steps = _STEPS_PER_STATION
            _, load = self._fullest(sorted(ready, key=self._urgency.__getitem__, reverse=True), cycle, 0)
            for task in load:
                ready += self._release(task)
                ready.remove(task)
            stations[load], station = station, station + 1
        return stations

    def _release(self, task: int) -> list[int]:
        for follower in self._followers[task]:
            self._waiting[follower] -= 1
        return [follower for follower in self._followers[task] if not self._waiting[follower]]

    def _fullest(self, ready: list[int], room: int, depth: int) -> tuple[int, list[int]]:
        """The least room that can be left, and the tasks that leave it."""
        best: tuple[int, list[int]] = (room, [])
        for index, task in enumerate(ready if depth < _LONGEST_LOAD else ()):
            if best[1] and (self._steps <= 0 or not best[0]):
                break
            if self._times[task] <= room:
                self._steps -= 1
                left, rest = self._fullest(
                    ready[index + 1 :] + self._release(task), room - self._times[task], depth + 1
                )
                for follower in self._followers[task]:
                    self._waiting[follower] += 1
                if left < best[0] or not best[1]:
                    best = (left, [task, *rest])
        return best
