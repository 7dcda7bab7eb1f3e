"""Lahrichi's method whole: a start from inclusion groups, repair by merging stations, then insertion search."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from planner.engines.run import Run
from planner.model.precedence import working_order
from planner.studies.transfer.data import Sequences, Transfer

KERNEL = "planner.studies.transfer.split_kernel"
_MOST_TASKS_FOR_HELD_KARP, _SEEDS_BEFORE_SEARCH = 11, 5


class Split:
    def __init__(self, data: Transfer, cycle: Fraction, kernel: Any, seed: int = 0) -> None:
        self._data, self._kernel, self._line = data, kernel, data.arrays(cycle)
        self._random, self._dice = np.random.default_rng(seed), kernel.dice(seed)

    def _labels(self, length: int, stations: int) -> Any:
        return self._kernel.labels_for(length, stations, len(self._data.instance.tasks))

    def cut(self, sequence: list[int], stations: int, fewest_stations: bool = False) -> Sequences | None:
        """The cutting of the sequence with the fewest machines on at most `stations`, or None if there is none."""
        labels = self._labels(len(sequence), stations)
        labels.index_of[:] = -1
        self._kernel.split(self._line, np.array(sequence, np.int64), labels, self._data.has_alike_stations)
        ends = labels.machines[-1]
        used, end = int((ends < self._kernel.NO_PATH).argmax() if fewest_stations else ends.argmin()), len(sequence)
        if ends[used] >= self._kernel.NO_PATH:
            return None
        cuts: Sequences = []
        for station in range(used, 0, -1):
            start = int(labels.origins[end, station])
            cuts.insert(0, sequence[start:end])
            end = start
        return cuts

    def best_order(self, tasks: list[int]) -> list[int]:
        """`tasks` are in a valid order, which stands if they are too many to sequence exactly."""
        if not 1 < len(tasks) <= _MOST_TASKS_FOR_HELD_KARP:
            return tasks
        line = self._line
        leaders = (line.leaders[line.leader_starts[task] : line.leader_starts[task + 1]] for task in tasks)
        needs = np.array([sum(1 << tasks.index(other) for other in own if other in tasks) for own in leaders], np.int64)
        return [tasks[index] for index in self._kernel.held_karp(line.setups[0][np.ix_(tasks, tasks)], needs)]

    def _random_sequence(self, groups: Sequences) -> list[int]:
        order = working_order(self._random.permutation(len(groups)).tolist(), self._data.group_arcs)
        return [task for group in order for task in groups[group]]

    def _repair(self, stations: Sequences, run: Run) -> Sequences:
        """Merge two stations at random, at the place of either, until few enough are left."""
        arcs = np.array(self._data.instance.arcs[0], np.int64).reshape(-1, 2)
        station_of = np.zeros(len(self._data.instance.tasks), np.int64)
        failures = 0
        while len(stations) > self._data.stations and failures < 30 * len(stations) and not run.over:
            failures += 1
            kept, dropped = self._random.choice(len(stations), 2, replace=False).tolist()
            tasks = stations[min(kept, dropped)] + stations[max(kept, dropped)]
            if len(tasks) > self._line.most_tasks or not np.bitwise_and.reduce(self._line.positions[tasks]):
                continue
            for station, held in enumerate(stations):
                station_of[held] = kept if station == dropped else station
            if (station_of[arcs[:, 0]] <= station_of[arcs[:, 1]]).all() and self.cut(
                tasks := self.best_order(tasks), 1
            ):
                stations[kept], failures = tasks, 0
                del stations[dropped]
        return stations

    def _start(self, run: Run) -> list[int] | None:
        data, groups = self._data, [self.best_order(group) for group in self._data.groups]
        unlimited, attempts = len(groups) if data.has_alike_stations else data.stations, 0
        while not run.over:
            attempts += 1
            sequence = self._random_sequence(groups)
            weak = self.cut(sequence, unlimited)
            if weak:
                weak = self._repair(weak, run)
                sequence = [task for tasks in weak for task in tasks]
            if self.cut(sequence, data.stations):
                return sequence
            if attempts % _SEEDS_BEFORE_SEARCH == 0:
                order, labels = (
                    np.array(sequence, np.int64),
                    self._labels(len(sequence), len(weak) if weak else unlimited),
                )
                for _ in range(20 * attempts):
                    if run.over or self._search(order, labels, by_stations=True) <= data.stations:
                        break
                if self.cut(order.tolist(), data.stations):
                    return order.tolist()
        return None

    def _search(self, sequence: np.ndarray, labels: Any, by_stations: bool) -> int:
        steps = max(5, 100_000 // len(sequence) // (1 if self._data.has_alike_stations else self._data.stations))
        return self._kernel.insertion_search(
            self._line, sequence, labels, self._data.has_alike_stations, by_stations, steps, self._dice
        )

    def search(self, run: Run, found: Callable[[Sequences], object], enough: int) -> None:
        start = self._start(run)
        if start is None:
            return
        sequence, labels = np.array(start, np.int64), self._labels(len(start), self._data.stations)
        best, patience = self._kernel.NO_PATH, 0
        # A small line has run through its neighbours long before the time is up.
        while best > enough and patience < len(start) ** 2 and (not run.over or best == self._kernel.NO_PATH):
            cost, patience = self._search(sequence, labels, by_stations=False), patience + 1
            if cost < best:
                best, patience = cost, 0
                found(self.cut(sequence.tolist(), self._data.stations) or [])
