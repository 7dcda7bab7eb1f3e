"""The balancing problem in whole numbers. A solution is each task's station number."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from planner.engines.run import Run
from planner.evaluation import limits
from planner.model import Line, Plan, Settings
from planner.model.numbers import Scale
from planner.solving.groups import GroupRules, task_groups
from planner.solving.instance import ANY_STATION, Instance, Ints
from planner.solving.stations import TaskGraph
from planner.solving.workload import Workload
from planner.studies.balance.options import Options

# For each of `Balance.times`, the most that a station may take; None for no limit.
Caps = Sequence[int | None]


class Balance:
    """`times` holds what must fit the cycle: one table per product, or one for their weighted mean."""

    def __init__(self, line: Line, settings: Settings, run: Run, names_matter: bool = False) -> None:
        """`names_matter` where today's stations are to be told apart, though they do the same."""
        self.line, self.settings = line, settings
        self.options = self.settings.typed(Options)
        self.limit = limits.station_limit(line, settings)
        named = {task.id for task in line.tasks if task.allowed_stations} | {pin.task for pin in settings.pins}
        named |= {task for task, rows in line.times_of.items() if all(station for station, _, _ in rows)}
        is_named = (
            bool(names_matter or named or line.times or any(rule.station for rule in line.rules))
            or self.options.objective == "moves"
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
        if self.limit and (line.people or settings.operators) and not (settings.stations or line.station_count):
            offered = self.first_alike + min(self.limit, more)  # It counts people, who may leave a station empty.
        elif self.limit and line.people and not self.may_grow:
            offered = max(offered, min(settings.stations or line.station_count or 0, self.first_alike + more))
        self.instance = instance = Instance(line, settings, line.station_names(offered), run=run)
        self.products, self.count = range(len(instance.products)), len(instance.tasks)
        self.share_scale = Scale.fitting(line.demand_shares.values() if limits.mean_fits(line, settings) else [], 10**6)
        self.shares = [self.share_scale.need(line.demand_shares[name]) for name in instance.products]
        self.least_stations = (self.options.objective == "efficiency" and self.options.min_stations) or 1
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
        return self.options.objective == "moves" and not (
            self.settings.stations or self.line.station_count or self.options.front
        )

    def _what_must_fit(self) -> tuple[list[Ints], list[int | None]]:
        instance = self.instance
        cycles = [limits.cycle_limit(self.line, self.settings, product) for product in instance.products]
        # On a huge line the tables only serve for bounds, so the fastest times do.
        times = instance.fastest[:, :, None] if instance.is_huge else instance.time
        tables, slowest = list(times), instance.work.most.sum(axis=1).tolist()
        if limits.mean_fits(self.line, self.settings):
            tables, cycles = [np.tensordot(self.shares, times, 1)], [min(filter(None, cycles), default=None)]
            slowest = [int(np.dot(self.shares, slowest))]
        self.horizon = max(slowest)
        self._all_caps = caps = [
            None if cycle is None else min(math.floor(cycle / self.time_of(1)), most + 1)
            for cycle, most in zip(cycles, slowest)
        ]

        def covers(a: int, b: int) -> bool:
            """Whatever fits product a fits product b."""
            is_longer = not instance.is_huge and bool((tables[a] >= tables[b]).all())
            return is_longer and (cycles[a] or math.inf) <= (cycles[b] or math.inf)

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

    def workload(self, cycle: int) -> Workload:
        caps = [cycle if cap is None else min(cap, cycle) for cap in self._all_caps]
        return Workload(
            self.instance, self.products, caps, self.shares if limits.mean_fits(self.line, self.settings) else ()
        )

    @cached_property
    def rules(self) -> GroupRules:
        return GroupRules(self.instance, self.products, range(self.count))

    @cached_property
    def counts_gaps(self) -> bool:
        """A line that grows keeps all its stations, so its length runs to the last one in use."""
        return self.may_grow and any(self.caps)

    def length(self, stations: Ints) -> int:
        return int(stations.max()) + 1 if self.counts_gaps else stations_used(stations)

    def spread(self, stations: Ints) -> Ints | None:
        """On the least number of stations that the question asks for, where splitting stations gets there."""
        if stations_used(stations) >= self.least_stations:
            return stations
        has_local_rules = any(rule.station != ANY_STATION for rule in self.instance.rules)
        if not self.instance.has_alike_stations or has_local_rules or len(self.groups) < self.least_stations:
            return None
        at = np.unique(stations[[group[0] for group in self.groups]], return_inverse=True)[1]
        while at.max() + 1 < self.least_stations:
            crowded = np.bincount(at).argmax()
            members = np.flatnonzero(at == crowded)
            at[at > crowded] += 1
            at[members[len(members) // 2 :]] += 1
        return at[self.group_of]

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
            and self.options.method == "auto"
        )

    @cached_property
    def graphs(self) -> list[TaskGraph]:
        """For each table, the plain problem over groups at their fastest: exact if `is_plain`, else a relaxation."""
        can = np.ones((1, 1), np.bool_) if self.instance.is_huge else self.instance.can.all(axis=0)
        graphs: list[TaskGraph] = []
        for table in self.times:
            fastest = table[:, 0] if table.shape[1] == 1 else np.where(can, table, table.max()).min(axis=1)
            times = np.zeros(len(self.groups), np.int64)
            np.add.at(times, self.group_of, fastest)
            graphs.append(TaskGraph(times, sorted(self._group_arcs), graphs[0].earlier if graphs else None))
        return graphs

    def can_stand(self, stations: Ints) -> bool:
        work = self.instance.work
        return bool(((work.first <= stations) & (stations <= work.last)).all())

    def cycle_of(self, stations: Ints) -> int:
        work = self.instance.work
        loads = np.zeros((len(self.products), int(stations.max()) + 1), np.int64)
        for row, times in zip(loads, work.total[work.cells_at(stations)]):
            np.add.at(row, stations, times)
        return int((np.dot(self.shares, loads) if limits.mean_fits(self.line, self.settings) else loads).max())

    @cached_property
    def today(self) -> Ints:
        """Each task's station of today; -1 where it has none on offer."""
        return np.array([self.instance.station_index.get(task.current_station, -1) for task in self.line.tasks])

    def moves_of(self, stations: Ints) -> int:
        return int(((stations != self.today) & (self.today >= 0)) @ self.instance.move_costs)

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
