"""Evens out the loads by shifting and swapping tasks, without raising the heaviest or emptying a station.

A task goes back to its station of today wherever it can, and never leaves it for the sake of even loads.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np

from planner.engines.run import Run
from planner.solving.instance import ANY_STATION, Ints
from planner.studies.balance.data import Balance

# How many stations away a task may go, and how many changes are tried for it before the clock is read again.
_REACH, _MOST_CHANGES = 12, 2000
Change = list[tuple[int, int]]


class _Smoother:
    """Works on groups of tasks that must stay together."""

    def __init__(self, data: Balance, stations: Ints) -> None:
        instance, self.graph = data.instance, data.graphs[0]
        self.at = [int(stations[group[0]]) for group in data.groups]
        tables = [*data.times, np.ones((data.count, 1), np.int64), instance.space[:, None]]
        self.timed = len(data.times)
        self.rooms = [*data.caps_within(data.cycle_of(stations)), instance.max_tasks, instance.space_limit]
        self.needs = [[table[group].sum(axis=0).tolist() for table in tables] for group in data.groups]
        can = instance.at(instance.can_in_all(data.products))
        self.can = [np.asarray(can[group].all(axis=0)) for group in data.groups]
        # For each group: today's stations of its tasks -> what moving those tasks costs.
        self.homes = [Counter[int]() for _ in data.groups]
        for task, station in enumerate(data.today.tolist()):
            self.homes[data.group_of[task]][station] += int(instance.move_costs[task])
        self.evens_out = data.options.smooth
        self.members: dict[int, set[int]] = {station: set() for station in self.at}
        self.loads = {station: [0] * len(tables) for station in self.at}
        for group, station in enumerate(self.at):
            self._book(group, station, 1)
        self.rules = [
            (int(data.group_of[rule.task]), int(data.group_of[rule.other]), rule) for rule in instance.placement_rules()
        ]

    def _book(self, group: int, station: int, sign: int) -> None:
        (self.members[station].add if sign > 0 else self.members[station].remove)(group)
        for index, need in enumerate(self.needs[group]):
            self.loads[station][index] += sign * need[min(station, len(need) - 1)]

    def _apply(self, change: Change) -> Change:
        undo = [(group, self.at[group]) for group, _ in change]
        for group, station in change:
            self._book(group, self.at[group], -1)
            self._book(group, station, 1)
            self.at[group] = station
        return undo

    def _window(self, group: int) -> range:
        first = max([self.at[group] - _REACH, *(self.at[other] for other in self.graph.leaders[group])])
        return range(
            first, min([self.at[group] + _REACH, *(self.at[other] for other in self.graph.followers[group])]) + 1
        )

    def _changes(self, group: int) -> Iterator[Change]:
        origin = self.at[group]
        for target in self._window(group):
            if target != origin and target in self.members:
                yield [(group, target)]
                yield from ([(group, target), (other, origin)] for other in sorted(self.members[target]))

    def _holds(self, change: Change, touched: tuple[int, int]) -> bool:
        if not all(
            self.members[at] and all(load <= room for load, room in zip(self.loads[at], self.rooms)) for at in touched
        ):
            return False
        if not all(self.can[group][station] and station in self._window(group) for group, station in change):
            return False
        applying = (
            (self.at[a], self.at[b], rule)
            for a, b, rule in self.rules
            if rule.station in (ANY_STATION, self.at[a], self.at[b])
        )
        return all((first == second) == (rule.kind == "together") for first, second, rule in applying)

    def _badness(self, change: Change, touched: tuple[int, int]) -> tuple[int, int]:
        """Moves from today, then uneven loads."""
        staying = sum(self.homes[group][self.at[group]] for group, _ in change)
        roughness = sum(load**2 for station in touched for load in self.loads[station][: self.timed])
        return -staying, roughness if self.evens_out else 0

    def improve(self, group: int) -> bool:
        for change in islice(self._changes(group), _MOST_CHANGES):
            touched = (self.at[group], change[0][1])
            before = self._badness(change, touched)
            undo = self._apply(change)
            if self._badness(change, touched) < before and self._holds(change, touched):
                return True
            self._apply(undo)
        return False


def smoothed(data: Balance, stations: Ints, run: Run) -> Ints:
    if run.over or data.instance.is_huge:
        return stations
    smoother = _Smoother(data, stations)
    while sum(smoother.improve(group) for group in range(len(data.groups)) if not run.over):
        continue
    return np.array(smoother.at, np.int64)[data.group_of]
