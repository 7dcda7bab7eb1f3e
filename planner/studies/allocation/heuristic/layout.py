"""A plan as arrays, with its figures in ticks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.solving.instance import Flags, Ints
from planner.studies.allocation.data import NO_STATION, Allocation, Sequences


@dataclass(frozen=True, eq=False)
class Layout:
    """`chosen` is each place's station. `at` is [product, task]: its place, or -1 where the product lacks it.

    A row of `sequence` starts with the product's tasks, in an order that keeps both the precedences and the working
    order at each station.
    """

    data: Allocation
    chosen: Ints
    at: Ints
    sequence: Ints

    @classmethod
    def from_sequences(cls, data: Allocation, sequences: Sequences) -> "Layout":
        chosen = np.array([place[0] for place in data.places], np.int64)
        at, sequence = (
            np.full((data.products, data.tasks), -1, np.int64),
            np.zeros((data.products, data.tasks), np.int64),
        )
        for p, stations in enumerate(sequences):
            ordered = [task for tasks in stations for task in tasks]
            sequence[p, : len(ordered)] = ordered
            for station in (station for station, tasks in enumerate(stations) if tasks):
                at[p, stations[station]], chosen[data.place_of[station]] = data.place_of[station], station
        return cls(data, chosen, at, sequence)

    def _in_line_order(self, p: int) -> Ints:
        tasks = self.sequence[p, : len(self.data.working_orders[p])]
        return tasks[np.argsort(self.at[p, tasks], kind="stable")]

    def sequences(self) -> Sequences:
        sequences: Sequences = [[[] for _ in self.data.stations] for _ in self.at]
        for p, own in enumerate(sequences):
            tasks = self._in_line_order(p)
            for task, station in zip(tasks.tolist(), self.chosen[self.at[p, tasks]].tolist()):
                own[station].append(task)
        return sequences

    @cached_property
    def loads(self) -> Ints:
        """[product, place]"""
        data, work = self.data, self.data.instance.work
        operator, machine, adjusting, busy = np.zeros((4, data.products, len(self.chosen)), np.int64)
        for p in range(data.products):
            tasks = self._in_line_order(p)
            places = self.at[p, tasks]
            cells = work.offset[p, tasks] + work.stride[p, tasks] * (self.chosen[places] - work.first[p, tasks])
            np.add.at(operator[p], places, work.sides[0][cells])
            np.add.at(machine[p], places, work.sides[1][cells])
            between = data.adjustments.between(self.chosen[places[1:]], tasks[:-1], tasks[1:])
            np.add.at(adjusting[p], places[1:], between * (places[1:] == places[:-1]))
            busy[p, places] = 1
        return np.maximum(operator, machine) + adjusting + busy * np.array(data.exchange)[self.chosen]

    @cached_property
    def is_used(self) -> Flags:
        """By place."""
        return np.bincount(self.at[self.at >= 0], minlength=len(self.chosen)) > 0

    @cached_property
    def cycles(self) -> Ints:
        """By product."""
        return np.asarray((self.loads * np.array(self.data.sets_pace)[self.chosen]).max(axis=1))

    @cached_property
    def cycle(self) -> int:
        return int(self.cycles.max())

    @cached_property
    def costs(self) -> Ints:
        """By product."""
        paid = np.maximum(self.loads, self.cycle) * self.is_used if self.data.is_paced else self.loads
        return np.asarray(paid @ np.array(self.data.rates)[self.chosen])

    @cached_property
    def point(self) -> tuple[int, int]:
        return self.cycle, int(self.costs.sum())

    @cached_property
    def moves(self) -> tuple[int, int, int]:
        """The most between two products, their sum over all pairs, and those from today's stations."""
        data, has, costs = self.data, self.data.instance.has, self.data.instance.move_costs
        between = np.array([((self.at != own) & has & (own >= 0)) @ costs for own in self.at])
        from_today = has & (data.today != NO_STATION) & (self.chosen[self.at] != data.today)
        return int(between.max()), int(between.sum()) // 2, int((from_today @ costs).sum())

    def with_products_of(self, other: "Layout", taken: Flags) -> "Layout":
        rows = taken[:, None]
        at, sequence = np.where(rows, other.at, self.at), np.where(rows, other.sequence, self.sequence)
        return Layout(self.data, self.chosen, at, sequence)

    def with_twins_alike(self) -> "Layout":
        """Products that are the same all take the configuration of the cheapest, which costs nothing."""
        source = np.arange(self.data.products)
        for twins in self.data.twins:
            source[twins] = min(twins, key=lambda p: (self.costs[p], self.cycles[p]))
        return Layout(self.data, self.chosen, self.at[source], self.sequence[source]) if self.data.twins else self

    def with_all_at(self, places: Ints) -> "Layout":
        """Each task at the given place in every product, unless that is -1. Only a start: it may break any rule."""
        at = np.where((self.at >= 0) & (places >= 0), places, self.at)
        return Layout(self.data, self.chosen, at, self.sequence)
