"""A line with one configuration for all its products, in whole numbers. Cycles are fractions of its ticks."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from planner.engines.run import Run
from planner.evaluation import limits
from planner.model import Line, Settings
from planner.model.numbers import ZERO, Scale
from planner.model.precedence import working_order
from planner.solving.brief import NOWHERE, Bands, Brief, Row, today_of
from planner.solving.instance import Flags, Instance, Ints
from planner.solving.mixed.people import People
from planner.solving.mixed.places import Places
from planner.solving.ways import Ways, adjustment_values, order_matters
from planner.solving.work_table import CANNOT

# Sums of times, each weighted by its demand, stay so far within 64 bits that the solvers can still add them up.
_MOST_MEAN_TICKS = 2**55
NO_LIMIT = 2**60


class MixedLine:
    """`times` is [kind, skill, row]. A kind of work is a task or, where its time depends on it, a task at a station.

    The rows are what must fit the cycle: products, and then their weighted mean.
    """

    def __init__(self, line: Line, settings: Settings, places: Places, run: Run, most_heads: int = 1) -> None:
        self.line, self.settings, self.places, self.most_heads = line, settings, places, most_heads
        self.people, has_order = People(line, settings, run), order_matters(line, settings)
        other_times = [*self.people.times(), *(adjustment_values(line) if has_order else ())]
        self.instance = instance = Instance(line, settings, places.stations, other_times, run)
        self.ways = Ways(instance) if has_order else None
        self.is_placed: Flags = np.asarray(instance.has.any(axis=0))
        self.bands, self.task_of_kind, by_product, self.is_unable = self._read_work()
        self._choose_rows(by_product)
        today = today_of(instance)
        # By task and by person: their place of today, or NOWHERE.
        self.home: Ints = np.where((today == NOWHERE) | ~self.is_placed, NOWHERE, places.place_of[today])
        seats = (instance.station_index.get(line.seats.get(name, "")) for name in self.people.names)
        self.seats: Ints = np.array([NOWHERE if at is None else places.place_of[at] for at in seats], np.int64)

    def _read_work(self) -> tuple[Bands, Ints, Ints, Flags]:
        """The bands, each kind's task, [kind, skill, product] its ticks, and [kind, skill] who cannot do it."""
        instance, work = self.instance, self.instance.work
        first, last, stride = work.first.max(axis=0), work.last.min(axis=0), work.stride.max(axis=0)
        sizes = np.maximum(1, stride * (last - first) + 1)
        offset, tasks = np.cumsum(sizes) - sizes, np.repeat(np.arange(len(sizes)), sizes)
        stations = first[tasks] + np.arange(len(tasks)) - offset[tasks]
        steps = np.clip(stations - work.first[:, tasks], 0, work.sizes.reshape(work.offset.shape)[:, tasks] - 1)
        ticks = work.total[work.offset[:, tasks] + steps]
        is_open, kinds = (ticks != CANNOT).all(axis=0) & (stations <= last[tasks]), np.arange(len(tasks))
        self.varies_by_station = work.varies_by_station or self.people.differ_by_station
        if not self.varies_by_station:
            kinds, tasks, ticks = tasks, np.arange(len(sizes)), work.least
        bands = Bands(first[None], last[None], offset[None], stride[None], kinds=np.where(is_open, kinds, CANNOT))
        if not self.people.names:
            return bands, tasks, np.maximum(ticks, 0).T[:, None, :], np.zeros((len(tasks), 1), np.bool_)
        names = [instance.stations[station] for station in stations] if self.varies_by_station else [""] * len(tasks)
        return bands, tasks, *self.people.ticks(instance, tasks, names)

    def _choose_rows(self, by_product: Ints) -> None:
        line, settings, instance = self.line, self.settings, self.instance
        slowest = np.zeros((len(instance.tasks), len(instance.products)), np.int64)
        np.maximum.at(slowest, self.task_of_kind, by_product.max(axis=1))
        self.horizon = int(slowest.sum(axis=0).max()) + (self.ways.longest * len(slowest) if self.ways else 0) + 1
        cycles = [limits.cycle_limit(line, settings, product) for product in instance.products]
        takts = [None if cycle is None else cycle * instance.scale.factor for cycle in cycles]
        peak, has_mean = limits.peak_share(line, settings), limits.mean_fits(line, settings)
        shares = [line.demand_shares[product] for product in instance.products] if has_mean else []
        self.share_scale = Scale.fitting(shares, max(1, _MOST_MEAN_TICKS // self.horizon // len(takts)))
        self.shares = [self.share_scale.need(share) for share in shares] or [0] * len(takts)
        # The products that have a row of their own.
        self.products = list(range(len(takts)))
        if not self.ways:
            self.products = _not_covered(by_product, takts) if peak else []
        self.rows = [Row(pace=1 / peak if peak else ZERO, share=self.shares[p]) for p in self.products]
        self.takts = [takts[p] for p in self.products]
        self.times: Ints = by_product[:, :, self.products]
        if has_mean:
            self.rows.append(Row(unit=1 / self.share_scale.factor, pace=1 / self.share_scale.factor))
            self.takts.append(min(filter(None, takts), default=None))
            self.times = np.concatenate([self.times, (by_product @ np.array(self.shares))[:, :, None]], axis=2)

    @property
    def scales(self) -> tuple[Scale, ...]:
        return self.instance.scale, self.instance.space_scale, self.share_scale

    def time_of(self, cycle: Fraction) -> Fraction:
        return cycle / self.instance.scale.factor

    def whose(self, row: int) -> str:
        """For a sentence about a row's time."""
        if len(self.instance.products) == 1:
            return ""
        return f" for {self.instance.products[self.products[row]]}" if row < len(self.products) else " on average"

    def room(self, cycle: Fraction | None = None, is_strict: bool = False) -> Ints:
        """[heads, row]: the time that fits the takt, and a cycle of at most, or strictly under, `cycle`."""

        def holds(row: Row, takt: Fraction | None, heads: int) -> int:
            most = math.ceil(self.horizon / row.unit) + self.horizon * len(self.shares)
            if row.pace and takt is not None:
                most = min(most, math.floor(takt * heads / row.pace))
            if row.pace and cycle is not None:
                own = cycle * heads / row.pace
                most = min(most, math.ceil(own) - 1 if is_strict else math.floor(own))
            return most

        sizes = range(self.most_heads + 1)
        return np.array(
            [[holds(row, takt, heads) for row, takt in zip(self.rows, self.takts)] for heads in sizes], np.int64
        )

    def kinds_at(self, tasks: Ints, places: Ints) -> Ints:
        """CANNOT where the task may not stand at the place."""
        first, last, offset, stride = (part[0, tasks] for part in self.bands[:4])
        stations = self.places.station_at[places]
        is_inside = (first <= stations) & (stations <= last)
        return np.where(is_inside, self.bands.kinds[offset + is_inside * stride * (stations - first)], CANNOT)

    @cached_property
    def _is_possible(self) -> Flags:
        """[kind, skill]"""
        is_open = np.zeros(len(self.times), np.bool_)
        is_open[self.bands.kinds[self.bands.kinds != CANNOT]] = True
        return is_open[:, None] & ~self.is_unable

    @cached_property
    def can_do(self) -> Flags:
        """[task, skill]: at some station."""
        can = np.zeros((len(self.is_placed), self.people.skills), np.bool_)
        np.logical_or.at(can, self.task_of_kind, self._is_possible)
        return can

    @cached_property
    def least_by_skill(self) -> Ints:
        """[task, skill, row], at the fastest station; NO_LIMIT where the skill cannot do it."""
        least = np.full((len(self.is_placed), *self.times.shape[1:]), NO_LIMIT, np.int64)
        np.minimum.at(least, self.task_of_kind, np.where(self._is_possible[:, :, None], self.times, NO_LIMIT))
        return least

    @cached_property
    def most_by_skill(self) -> Ints:
        """[task, skill, row], at the slowest station that the skill can do it at."""
        most = np.zeros_like(self.least_by_skill)
        np.maximum.at(most, self.task_of_kind, self.times * self._is_possible[:, :, None])
        return most

    @cached_property
    def least(self) -> Ints:
        """[task, row], by the quickest person at the fastest station."""
        return np.asarray(self.least_by_skill.min(axis=1) * self.can_do.any(axis=1, keepdims=True))

    @cached_property
    def working_orders(self) -> list[Ints]:
        """Each product's tasks, as near to row order as its precedences allow."""
        instance = self.instance
        return [np.array(working_order(instance.own_tasks(p), arcs), np.int64) for p, arcs in enumerate(instance.arcs)]

    @cached_property
    def brief(self) -> Brief:
        places = self.places
        return Brief(
            instance=self.instance,
            teams=[list(range(len(self.instance.products)))],
            is_placed=self.is_placed[None],
            bands=self.bands,
            times=self.times,
            task_of_kind=self.task_of_kind,
            rows=self.rows,
            places=len(places),
            place_of=places.place_of,
            first_place_of=np.unique(places.station_at, return_index=True)[1],
            ways=self.ways,
            is_new=places.is_new,
            opens_stations=True,
            most_heads=self.most_heads,
            is_unable=self.is_unable,
            skill_of=self.people.skill_of,
            seats=self.seats,
        )


def _not_covered(times: Ints, takts: Sequence[Fraction | None]) -> list[int]:
    """The products that can bind: no other takes as long for every task, within as short a takt."""

    def covers(a: int, b: int) -> bool:
        return (takts[a] or math.inf) <= (takts[b] or math.inf) and bool((times[:, :, a] >= times[:, :, b]).all())

    products = range(len(takts))
    return [b for b in products if not any(covers(a, b) and (a < b or not covers(b, a)) for a in products if a != b)]
