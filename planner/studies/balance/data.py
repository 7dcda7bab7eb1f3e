"""The balancing problem in whole numbers. A solution is each task's station number."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from planner.evaluation import limits
from planner.model import Line, Plan, Settings
from planner.model.numbers import Scale
from planner.solving.filling import task_groups
from planner.solving.instance import ANY_STATION, Instance, Ints
from planner.solving.stations import TaskGraph

# For each of `Balance.times`, the most that a station may take; None for no limit.
Caps = Sequence[int | None]


class Balance:
    """`times` holds what must fit the cycle: one table per product, or one for their weighted mean."""

    def __init__(self, line: Line, settings: Settings) -> None:
        self.line, self.settings = line, settings
        self.limit = limits.station_limit(line, settings)
        named = {task.id for task in line.tasks if task.allowed_stations} | {pin.task for pin in settings.pins}
        named |= {task for task, rows in line.times_of.items() if all(station for station, _, _ in rows)}
        is_named = (
            bool(named or line.times or any(rule.station for rule in line.rules)) or settings.objective == "moves"
        )
        pinned = [int(pin.station) for pin in settings.pins if pin.station.isdecimal() and len(pin.station) < 4]
        # Stations from this one on are all alike, so a plan may as well use them in turn.
        self.first_alike = max([len(line.known_stations), *pinned, *self._ruled_numbers()]) if is_named else 0
        more = len(line.tasks) - len(named)
        offered = (
            max(self.first_alike, min(self.limit, self.first_alike + more))
            if self.limit and not self.may_grow
            else self.first_alike + more
        )
        self.instance = instance = Instance(line, settings, line.station_names(offered))
        self.products, self.count = range(len(instance.products)), len(instance.tasks)
        self.share_scale = Scale.fitting(line.demand_shares.values() if limits.mean_fits(settings) else [], 10**6)
        self.times, self.caps = self._what_must_fit()
        self.groups, self._group_arcs = task_groups(instance, self.products, range(self.count))
        self.group_of: Ints = np.zeros(self.count, np.int64)
        for index, group in enumerate(self.groups):
            self.group_of[group] = index

    def _ruled_numbers(self) -> list[int]:
        return [
            int(rule.station) for rule in self.line.rules if rule.station.isdecimal() and not self.line.known_stations
        ]

    @property
    def may_grow(self) -> bool:
        """Rebalancing adds stations where the takt needs them, unless their number is stated."""
        return self.settings.objective == "moves" and not (
            self.settings.stations or self.line.station_count or self.settings.front
        )

    def _what_must_fit(self) -> tuple[list[Ints], list[int | None]]:
        instance = self.instance
        cycles = [limits.cycle_limit(self.line, self.settings, product) for product in instance.products]
        if limits.mean_fits(self.settings):
            shares = [self.share_scale.need(self.line.demand_shares[product]) for product in instance.products]
            tables, cycles = [np.tensordot(shares, instance.time, 1)], [min(filter(None, cycles), default=None)]
        else:
            tables = list(instance.time)
        caps = [
            None if cycle is None else min(math.floor(cycle / self.time_of(1)), int(table.max(axis=1).sum()) + 1)
            for table, cycle in zip(tables, cycles)
        ]

        def covers(a: int, b: int) -> bool:
            """Whatever fits product a fits product b."""
            return bool((tables[a] >= tables[b]).all()) and (cycles[a] or math.inf) <= (cycles[b] or math.inf)

        kept = [
            b
            for b in range(len(tables))
            if not any(covers(a, b) and (a < b or not covers(b, a)) for a in range(len(tables)) if a != b)
        ]
        return [tables[index] for index in kept], [caps[index] for index in kept]

    def time_of(self, ticks: int) -> Fraction:
        return self.instance.scale.value(ticks) / self.share_scale.factor

    def caps_within(self, cycle: int) -> list[int]:
        return [cycle if cap is None else min(cap, cycle) for cap in self.caps]

    @cached_property
    def horizon(self) -> int:
        return max(int(table.max(axis=1).sum()) for table in self.times)

    @cached_property
    def is_plain(self) -> bool:
        """The station search alone answers it, with tasks that must be together merged."""
        instance = self.instance
        has_rules = any(rule.kind == "apart" or rule.station != ANY_STATION for rule in instance.placement_rules())
        return (
            len(self.times) == 1
            and instance.has_alike_stations
            and not instance.has_limits
            and not has_rules
            and self.settings.method == "auto"
        )

    @cached_property
    def graphs(self) -> list[TaskGraph]:
        """For each table, the plain problem over groups at their fastest: exact if `is_plain`, else a relaxation."""
        can = self.instance.can.all(axis=0)
        graphs: list[TaskGraph] = []
        for table in self.times:
            spread, open_ = np.broadcast_arrays(table, can)
            times = np.zeros(len(self.groups), np.int64)
            np.add.at(times, self.group_of, np.where(open_, spread, table.max()).min(axis=1))
            graphs.append(TaskGraph(times, sorted(self._group_arcs), graphs[0].earlier if graphs else None))
        return graphs

    def loads(self, stations: Ints) -> Ints:
        """[table, station]"""
        loads = np.zeros((len(self.times), int(stations.max()) + 1), np.int64)
        for row, table in zip(loads, self.times):
            np.add.at(row, stations, table[np.arange(self.count), np.minimum(stations, table.shape[1] - 1)])
        return loads

    def cycle_of(self, stations: Ints) -> int:
        return int(self.loads(stations).max())

    def plan(self, stations: Ints, /, **asked: int) -> Plan:
        """Only stations with a task are listed."""
        used = np.unique(stations).tolist()
        layouts = (self.instance.lay_out(p, stations.tolist(), used[-1] + 1) for p in self.products)
        return Plan(
            {name: tuple(layout[station] for station in used) for name, layout in zip(self.instance.products, layouts)},
            asked,
        )


def stations_used(stations: Ints) -> int:
    return len(np.unique(stations))
