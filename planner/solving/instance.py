"""The line as arrays of whole numbers, indexed by product, task and station."""

import math
from collections.abc import Iterable, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engines.run import Run
from planner.evaluation import limits
from planner.evaluation.editing import lay_out
from planner.model import Line, Settings, StationPlan
from planner.model.numbers import Scale, exact
from planner.model.precedence import working_order
from planner.solving.work_table import CANNOT, WorkTable

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
ANY_STATION = -1
# Searches copy a table a few times, and together they should stay well under 2 GB.
MOST_TABLE_BYTES = 150 * 2**20


class PairRule(NamedTuple):
    kind: str
    task: int
    other: int
    station: int
    row: int


class Instance:
    """`time` and `can` are [product, task, station], with one station for all unless they differ; `at` spreads it.

    They are made at their first use. Where a line `is_huge`, only `work` is affordable.
    """

    def __init__(
        self,
        line: Line,
        settings: Settings,
        stations: Sequence[str],
        extra: Iterable[Fraction] = (),
        run: Run | None = None,
    ) -> None:
        self.line, self.settings, self.stations = line, settings, tuple(stations)
        self.run = run or Run(math.inf)
        self.products = limits.products_planned(line, settings)
        self.tasks = tuple(task.id for task in line.tasks)
        self.station_index = {name: index for index, name in enumerate(self.stations)}
        self.has: Flags = np.array([[task in line.tasks_of[of] for task in self.tasks] for of in self.products])
        self.work = WorkTable(line, settings, self.products, self.stations, extra, self.run)
        self.scale = self.work.scale
        self.known_groups: dict[object, tuple[list[list[int]], set[tuple[int, int]]]] = {}
        index = line.task_index
        self.arcs = [
            [] if settings.ignore_precedences else [(index[a], index[b]) for a, b in line.arcs_of[product]]
            for product in self.products
        ]
        self.rules = [
            PairRule(
                rule.kind, index[rule.task], index[rule.other], self.station_index.get(rule.station, ANY_STATION), row
            )
            for row, rule in enumerate(line.rules)
            if not rule.station or rule.station in self.station_index
        ]
        self.max_tasks = min(line.max_tasks_per_station or len(self.tasks), len(self.tasks))
        spaces = [exact(task.space if line.space_per_station is not None else 0) for task in line.tasks]
        self.space_scale = Scale.fitting(spaces)
        self.space: Ints = np.array([self.space_scale.need(space) for space in spaces], np.int64)
        self.space_limit = min(self.space_scale.room(exact(line.space_per_station or 0)), int(self.space.sum()))

    @cached_property
    def fastest(self) -> Ints:
        """[product, task]"""
        return self.work.least

    @cached_property
    def time(self) -> Ints:
        if not self.work.varies_by_station:
            return self.fastest[:, :, None].copy()
        times = self.work.spread(self.work.total, CANNOT)
        np.copyto(times, self.fastest[:, :, None], where=times == CANNOT)
        return times

    @cached_property
    def can(self) -> Flags:
        if self.work.is_open_everywhere:
            return np.ones((*self.has.shape, 1), np.bool_)
        return self.work.spread(self.work.total != CANNOT, False)

    @property
    def is_huge(self) -> bool:
        cell_bytes = (8 if self.work.varies_by_station else 0) + (0 if self.work.is_open_everywhere else 1)
        return self.has.size * len(self.stations) * cell_bytes > MOST_TABLE_BYTES

    def along(self, stations: Sequence[int]) -> "Instance":
        """Its names and rules for another row of its stations, for a model that is given its times."""
        other, numbers = copy(self), {station: number for number, station in enumerate(stations)}
        other.stations = tuple(self.stations[station] for station in stations)
        other.station_index = {name: index for index, name in enumerate(other.stations)}
        kept = (rule for rule in self.rules if rule.station in numbers or rule.station == ANY_STATION)
        other.rules = [rule._replace(station=numbers.get(rule.station, ANY_STATION)) for rule in kept]
        return other

    def at(self, table: NDArray) -> NDArray:
        return np.broadcast_to(table, (*table.shape[:-1], len(self.stations)))

    @cached_property
    def move_scale(self) -> Scale:
        of_a_person = [Fraction(1)] if self.line.seats else []
        return Scale.fitting([*(exact(task.move_cost) for task in self.line.tasks), *of_a_person], 10**6)

    @cached_property
    def move_costs(self) -> Ints:
        return np.array([self.move_scale.need(exact(task.move_cost)) for task in self.line.tasks], np.int64)

    @property
    def person_move_cost(self) -> int:
        return self.move_scale.need(Fraction(1))

    def cycle_ticks(self, p: int) -> int | None:
        cycle = limits.cycle_limit(self.line, self.settings, self.products[p])
        return None if cycle is None else min(self.scale.room(cycle), 2**50)

    def can_in_all(self, products: Iterable[int]) -> Flags:
        """[task, station]: where a task may stand in every one of these products."""
        return np.asarray(self.can[list(products)].all(axis=0))

    def open_stations(self, products: Iterable[int], task: int) -> Flags:
        """One row of `can_in_all`, which is affordable on any line."""
        return np.all([self.work.open_stations(p, task) for p in products], axis=0)

    def own_tasks(self, p: int) -> list[int]:
        return np.flatnonzero(self.has[p]).tolist()

    def placement_rules(self) -> list[PairRule]:
        return [rule for rule in self.rules if rule.kind != "not next"]

    @cached_property
    def has_limits(self) -> bool:
        return bool(self.max_tasks < len(self.tasks) or self.space_limit < self.space.sum())

    @cached_property
    def has_alike_stations(self) -> bool:
        return self.work.is_open_everywhere and not self.work.varies_by_station

    @cached_property
    def is_plain(self) -> bool:
        """Nothing but times and precedences matters."""
        return self.has_alike_stations and not self.has_limits and not self.placement_rules()

    def lay_out(self, p: int, stations: Iterable[int], count: int | None = None) -> tuple[StationPlan, ...]:
        """A product's plan from each task's station number, where working order costs nothing."""
        names = {task: self.stations[station] for task, station in zip(self.tasks, stations)}
        return lay_out(self.line, self.settings, self.products[p], self.stations[:count], names)


def ancestors(count: int, arcs: Sequence[tuple[int, int]]) -> Flags:
    """[i, j] is true where task j must come before task i."""
    earlier = np.zeros((count, count), np.bool_)
    leaders: list[list[int]] = [[] for _ in range(count)]
    for before, after in arcs:
        leaders[after].append(before)
    for task in working_order(range(count), arcs):
        for before in leaders[task]:
            earlier[task] |= earlier[before]
            earlier[task, before] = True
    return earlier


def row_sums(flags: Flags, values: Ints) -> Ints:
    """flags @ values, a few rows at a time so that a large matrix is never widened whole."""
    return np.concatenate([flags[start : start + 256] @ values for start in range(0, len(flags), 256)])


def adjacency(count: int, pairs: Iterable[tuple[int, int]]) -> tuple[Ints, Ints]:
    """Lists in one array, for kernels: the partners of i are `partners[starts[i]:starts[i + 1]]`."""
    table = np.array(sorted(pairs), np.int64).reshape(-1, 2)
    return np.searchsorted(table[:, 0], np.arange(count + 1)).astype(np.int64), table[:, 1].copy()
