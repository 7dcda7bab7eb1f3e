"""The staffed line in whole numbers."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.constraints.named_operators import present
from planner.constraints.parallel_operators import most_at_station
from planner.evaluation import limits
from planner.model import Plan
from planner.model.numbers import Scale
from planner.solving.instance import ANY_STATION, Ints
from planner.studies.balance.data import Balance

# The time of a task that a person cannot do. Sums of these stay within 64 bits.
BEYOND = 2**44


class Crew(NamedTuple):
    """One way to staff a station. `person` is 0 where nobody is named."""

    heads: int
    person: int


class Staffed(NamedTuple):
    """Each task's station, and the crew of each station in use."""

    stations: Ints
    crews: dict[int, Crew]

    @property
    def heads(self) -> int:
        return sum(crew.heads for crew in self.crews.values())


class Staffing:
    """`times` is [table, task, person, station], with a table for each product or one for their mean.

    It has one station for all unless they differ. Cycles are fractions of its ticks.
    """

    def __init__(self, balance: Balance) -> None:
        self.balance, self.instance = balance, balance.instance
        self.line, self.settings = line, settings = balance.line, balance.settings
        self.names = present(line, settings)
        self.most_heads = limits.operator_limit(line, settings) or (len(self.names) if self.names else None)
        side_by_side = min(most_at_station(line, settings), self.most_heads or math.inf)
        self.crews = [Crew(1, person) for person in range(len(self.names))]
        self.crews = self.crews or [Crew(heads, 0) for heads in range(1, int(side_by_side) + 1)]
        self.scale, self.times = self._personal_times() if self.names else self._standard_times()
        takts = [limits.cycle_limit(line, settings, product) for product in self.instance.products]
        if limits.mean_fits(line, settings):
            is_beyond = (self.times >= BEYOND).any(axis=0)
            mean = np.tensordot(balance.shares, np.where(self.times >= BEYOND, 0, self.times), 1)
            self.times, takts = np.where(is_beyond, BEYOND, mean)[None], [min(filter(None, takts), default=None)]
        self.ticks_per_time = self.scale.factor * balance.share_scale.factor
        self.horizon = Fraction(int(np.where(self.times >= BEYOND, 0, self.times).max(axis=(2, 3)).sum(axis=1).max()))
        self.takts = [self.horizon if takt is None else takt * self.ticks_per_time for takt in takts]

    def _standard_times(self) -> tuple[Scale, Ints]:
        return self.instance.scale, self.instance.time[:, :, None, :]

    def _personal_times(self) -> tuple[Scale, Ints]:
        line, instance = self.line, self.instance
        stations = instance.stations if any(row.station for row in line.times) else instance.stations[:1]
        times = np.zeros((len(instance.products), len(instance.tasks), len(self.names), len(stations)), np.int64)
        works = {}
        for p, task in np.argwhere(instance.has).tolist():
            instance.run.check()
            for person, name in enumerate(self.names):
                for s, station in enumerate(stations):
                    works[p, task, person, s] = line.work_by(name, instance.tasks[task], instance.products[p], station)
        scale = Scale.fitting((work.total for work in works.values() if work), 10**6)
        for spot, work in works.items():
            times[spot] = scale.need(work.total) if work else BEYOND
        return scale, times

    def room(self, cycle: Fraction | None = None, is_strict: bool = False) -> Ints:
        """[table, crew]: the work that fits the takt, and a cycle of at most, or strictly under, `cycle`."""

        def holds(takt: Fraction, heads: int) -> int:
            own = math.inf if cycle is None else math.ceil(cycle * heads) - 1 if is_strict else cycle * heads
            return math.floor(min(takt * heads, self.horizon, own))

        return np.array([[holds(takt, crew.heads) for crew in self.crews] for takt in self.takts], np.int64)

    @cached_property
    def group_times(self) -> Ints:
        """[table, group, person], at the slowest station that the person can do it at."""
        slowest = np.where(self.times >= BEYOND, -1, self.times).max(axis=3)
        found = np.zeros((len(self.times), len(self.balance.groups), self.times.shape[2]), np.int64)
        np.add.at(found.swapaxes(0, 1), self.balance.group_of, np.where(slowest < 0, BEYOND, slowest).swapaxes(0, 1))
        return np.minimum(found, BEYOND)

    @cached_property
    def group_machines(self) -> list[frozenset[str]]:
        tasks, machine_of = self.instance.tasks, self.line.machine_of
        return [frozenset(filter(None, (machine_of.get(tasks[t]) for t in group))) for group in self.balance.groups]

    @cached_property
    def has_alike_stations(self) -> bool:
        instance = self.instance
        is_local = any(rule.station != ANY_STATION for rule in instance.placement_rules())
        return instance.work.is_open_everywhere and self.times.shape[3] == 1 and not is_local

    @cached_property
    def _least_times(self) -> Ints:
        return self.times.min(axis=(2, 3))

    def fewest_heads(self) -> int:
        works = zip(self._least_times.sum(axis=1).tolist(), self.takts)
        return max([1, *(math.ceil(work / takt) for work, takt in works if work)])

    def shortest_cycle(self, heads: int) -> Fraction:
        longest = Fraction(int(self._least_times.max()), self.crews[-1].heads)
        return max(longest, Fraction(int(self._least_times.sum(axis=1).max()), heads))

    def cycle_of(self, staffed: Staffed) -> Fraction:
        stations, size = staffed.stations, int(staffed.stations.max()) + 1
        persons = np.zeros(size, np.int64)
        persons[list(staffed.crews)] = [crew.person for crew in staffed.crews.values()]
        own = self.times[:, np.arange(len(stations)), persons[stations], np.minimum(stations, self.times.shape[3] - 1)]
        loads = np.zeros((len(own), size), np.int64)
        np.add.at(loads.T, stations, own.T)
        heaviest = loads.max(axis=0).tolist()
        return max(Fraction(heaviest[station], crew.heads) for station, crew in staffed.crews.items())

    def from_loads(self, loads: list[tuple[list[int], Crew]], stations: list[int] | None = None) -> Staffed:
        """From each station's groups and crew. Without `stations`, they are in line order."""
        places = stations or range(len(loads))
        at = np.zeros(len(self.balance.groups), np.int64)
        for station, (groups, _) in zip(places, loads):
            at[groups] = station
        return Staffed(at[self.balance.group_of], {station: crew for station, (_, crew) in zip(places, loads)})

    def plan(self, staffed: Staffed, /, **asked: int) -> Plan:
        plan, crews = self.balance.plan(staffed.stations, **asked), [crew for _, crew in sorted(staffed.crews.items())]
        layouts = {
            product: tuple(
                replace(at, operators=crew.heads, operator=self.names[crew.person] if self.names else "")
                for at, crew in zip(layout, crews)
            )
            for product, layout in plan.products.items()
        }
        return replace(plan, products=layouts)
