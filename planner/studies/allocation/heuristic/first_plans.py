"""Plans that need no compiled code: fill the stations, or cut the list, at the shortest cycle that works."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import numpy as np

from planner.engines.run import Run
from planner.solving.filling import Filler
from planner.solving.groups import GroupRules
from planner.solving.work_table import CANNOT
from planner.solving.workload import Workload
from planner.studies.allocation.data import Allocation, Sequences

# The search for the shortest cycle ends this near to it. On a long line each try takes a noticeable time.
_PRECISION = 0.002
_ATTEMPTS_FOR_ANY_PLAN = 6


class StationWork(Workload):
    """With adjustments, barred neighbours and parallel work."""

    def __init__(self, data: Allocation, products: Sequence[int]) -> None:
        self._data = data
        self._operator, self._machine = (side.tolist() for side in data.instance.work.sides)
        self._ranks = {p: {task: rank for rank, task in enumerate(data.working_orders[p])} for p in products}
        super().__init__(data.instance, products, [data.horizon] * len(products))

    def open(self, station: int) -> None:
        super().open(station)
        # For each product: the operator's, the machine's and the adjustments' ticks, and the last task.
        self._sums = [(0, 0, 0, -1)] * len(self.products)

    def in_order(self, p: int, group: list[int]) -> list[int]:
        """Those of the group that the product has."""
        ranks = self._ranks[p]
        return sorted(filter(ranks.__contains__, group), key=ranks.__getitem__)

    def _take_work(self, tasks: list[int]) -> bool:
        data, sums, loads = self._data, [], []
        for p, (operator, machine, adjusting, last) in zip(self.products, self._sums):
            for task in self.in_order(p, tasks):
                cell = self.instance.work.cell(p, task, self.station)
                between = 0 if last < 0 else data.adjustments.after(self.station, last, task)
                if cell == CANNOT or between is None:
                    return False
                operator, machine = operator + self._operator[cell], machine + self._machine[cell]
                adjusting, last = adjusting + between, task
            sums.append((operator, machine, adjusting, last))
            loads.append(max(operator, machine) + adjusting + data.exchange[self.station] if last >= 0 else 0)
        if data.sets_pace[self.station] and self.room(loads) < 0:
            return False
        self._sums, self.loads = sums, loads
        return True


def _abilities(data: Allocation) -> np.ndarray:
    """By station: for how many tasks it is named as able, where a task that is tied to few stations counts more."""
    work = data.instance.work
    is_named = np.repeat((work.first > 0) | (work.last < len(data.stations) - 1) | (work.stride > 0), work.sizes)
    weights = is_named * (work.total != CANNOT) / np.repeat(work.sizes, work.sizes) ** 2
    return np.bincount(work.station_of_cell, weights, len(data.stations))


def _choices(data: Allocation, run: Run) -> Iterator[frozenset[int]]:
    """Sets of stations to leave out: first all but the ablest of each group, then ever more at random."""
    abilities, random = _abilities(data), np.random.default_rng(run.seed)
    groups = [place for place in data.places if len(place) > 1]
    for attempt in range(min(200, 4 ** len(groups))):
        scores = (abilities + 1e-9) * (random.random(len(abilities)) ** min(attempt / 4, 6))
        kept = {max(group, key=scores.__getitem__) for group in groups}
        yield frozenset(station for group in groups for station in group if station not in kept)


class _Builder:
    """For products that share one configuration: one alone, or all."""

    def __init__(self, data: Allocation, products: Sequence[int], closed: frozenset[int], run: Run) -> None:
        tasks = np.flatnonzero(data.instance.has[list(products)].any(axis=0)).tolist()
        self._data, self._run, self._work = data, run, StationWork(data, products)
        self._rules = GroupRules(data.instance, products, tasks, closed)
        pacing = sum(data.sets_pace[place[0]] for place in data.places)
        times = data.instance.fastest[list(products)]
        self.even_cycle = max(1, math.ceil(times.sum(axis=1).max() / max(1, pacing)), int(times.max()))

    def _filler(self, cycle: int) -> Filler:
        self._work.cycles = [max(1, cycle)] * len(self._work.products)
        return Filler(self._rules, self._work, self._run)

    def sequences(self, stations: list[list[int]]) -> Sequences:
        """For each of its products."""
        group_of = {task: number for number, group in enumerate(self._rules.groups) for task in group}
        grouped = [[list(group) for _, group in groupby(tasks, group_of.__getitem__)] for tasks in stations]
        grouped += [[] for _ in self._data.stations[len(stations) :]]
        return [
            [[task for group in groups for task in self._work.in_order(p, group)] for groups in grouped]
            for p in self._work.products
        ]

    def cut(self, cycle: int) -> list[list[int]] | None:
        return self._filler(cycle).cut_in_row_order()

    def fill(self, cycle: int) -> list[list[int]] | None:
        return next(self._filler(cycle).attempts())

    def any_plan(self) -> list[list[int]] | None:
        if (self._rules.last < 0).any():
            return None
        roomy = self.cut(2 * self.even_cycle)
        return roomy or self._filler(self._data.horizon).shortest(_ATTEMPTS_FOR_ANY_PLAN)


Build = Callable[[_Builder, int], list[list[int]] | None]


class FirstPlans:
    def __init__(self, data: Allocation, run: Run, offer: Callable[[Sequences], int]) -> None:
        """`offer` returns the plan's cycle."""
        self._data, self._run, self._offer = data, run, offer

    def build(self) -> None:
        """With a limit on moves all products share one configuration, which keeps any limit."""
        data = self._data
        teams = [[p] for p in range(data.products)] if data.most_moves is None else [list(range(data.products))]
        for closed in dict.fromkeys(_choices(data, self._run)):
            builders = [_Builder(data, team, closed, self._run) for team in teams]
            if (cycle := self._try(builders, lambda builder, _: builder.any_plan(), 0)) is not None:
                for build in (_Builder.cut, _Builder.fill):
                    cycle = self._shorten(builders, build, cycle)
                return
            if self._run.over:
                return

    def _try(self, builders: list[_Builder], build: Build, cycle: int) -> int | None:
        sequences: Sequences = []
        for builder in builders:
            if (stations := build(builder, cycle)) is None:
                return None
            sequences += builder.sequences(stations)
        return self._offer(sequences)

    def _shorten(self, builders: list[_Builder], build: Build, cycle: int) -> int:
        low = max(builder.even_cycle for builder in builders)
        while cycle - low > _PRECISION * cycle and not self._run.over:
            middle = min((low + cycle) // 2, low + low // 3)
            reached = self._try(builders, build, middle)
            low, cycle = (middle + 1, cycle) if reached is None else (low, reached)
        return cycle
