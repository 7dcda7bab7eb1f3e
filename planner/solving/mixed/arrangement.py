"""A plan of a mixed line as arrays, with its figures in exact numbers."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from planner.constraints.parallel_operators import crew_today
from planner.model import Plan, StationPlan
from planner.solving.brief import NOBODY, NOWHERE
from planner.solving.instance import Ints
from planner.solving.mixed.line import MixedLine
from planner.solving.work_table import CANNOT


@dataclass(frozen=True, eq=False)
class Arrangement:
    """`at` is each task's place; `heads` and `persons` are by place.

    `orders` lists each product's tasks in an order that holds within every station. Without it, that of the rows does.
    """

    line: MixedLine
    at: Ints
    heads: Ints
    persons: Ints
    orders: list[Ints] | None = None

    @classmethod
    def unstaffed(cls, line: MixedLine, at: Ints) -> "Arrangement":
        """With one operator at each place, and nobody named."""
        places = len(line.places)
        return cls(line, np.where(line.is_placed, at, NOWHERE), np.ones(places, np.int64), np.full(places, NOBODY))

    @classmethod
    def of_today(cls, line: MixedLine) -> "Arrangement":
        """A task that has no station yet joins the last of its predecessors, or else the task in the row above."""
        at, leaders = line.home.copy(), [list[int]() for _ in line.home]
        for before, after in {arc for arcs in line.instance.arcs for arc in arcs}:
            leaders[after].append(before)
        for task in dict.fromkeys([*np.concatenate(line.working_orders).tolist(), *range(len(at))]):
            if at[task] == NOWHERE:
                neighbours = at[leaders[task] or slice(max(0, task - 1), task)]
                at[task] = max(neighbours.max(initial=NOWHERE), line.home[line.home >= 0].min())
        today, names = cls.unstaffed(line, at), line.places.stations
        today.heads[line.places.place_of] = [crew_today(line.line, line.settings, name) for name in names]
        today.persons[line.seats[line.seats >= 0]] = np.flatnonzero(line.seats >= 0)
        return replace(today, heads=np.minimum(today.heads, line.most_heads))

    @classmethod
    def of_plan(cls, line: MixedLine, plan: Plan) -> "Arrangement":
        """Its tasks and their order, on stations that the line has."""
        instance, at = line.instance, np.zeros(len(line.is_placed), np.int64)
        orders = []
        for product in instance.products:
            stations = plan.stations_of(product)
            orders.append(np.array([line.line.task_index[task] for task in stations], np.int64))
            at[orders[-1]] = line.places.place_of[[instance.station_index[name] for name in stations.values()]]
        return replace(cls.unstaffed(line, at), orders=orders)

    @cached_property
    def _tasks(self) -> Ints:
        return np.flatnonzero(self.line.is_placed)

    @cached_property
    def used(self) -> Ints:
        """The places with a task, in line order."""
        return np.unique(self.at[self._tasks])

    @cached_property
    def _kinds(self) -> Ints:
        return self.line.kinds_at(self._tasks, self.at[self._tasks])

    @property
    def can_stand(self) -> bool:
        """Whether every task is at a place that it may go to. The figures need that."""
        return bool(self.used[-1] < len(self.heads) and (self._kinds != CANNOT).all())

    def in_line_order(self, p: int) -> Ints:
        tasks = (self.orders or self.line.working_orders)[p]
        return tasks[np.argsort(self.at[tasks], kind="stable")]

    @cached_property
    def loads(self) -> Ints:
        """[place, row]"""
        line, places = self.line, self.at[self._tasks]
        skills = np.append(line.people.skill_of, 0)[self.persons[places]]
        loads = np.zeros((len(self.heads), len(line.rows)), np.int64)
        np.add.at(loads, places, line.times[self._kinds, skills])
        if line.ways:
            ways = np.column_stack([self.ways_of(p) for p in line.products])
            loads[:, : len(line.products)] += ways
            loads[:, len(line.products) :] += (ways @ np.array(line.shares))[:, None]
        return loads

    def ways_of(self, p: int) -> Ints:
        """By place. The way to a station's first task comes from its last."""
        tasks, ways, found = self.in_line_order(p), self.line.ways, np.zeros(len(self.heads), np.int64)
        places, before = self.at[tasks], np.roll(tasks, 1)
        is_first = np.diff(places, prepend=NOWHERE) != 0
        before[is_first] = tasks[np.roll(is_first, -1)]
        if ways:
            stations = self.line.places.station_at[places]
            ticks = ways.between(stations, before, tasks, is_back=is_first & ways.closes_loop)
            np.add.at(found, places, ticks * (~is_first | ways.closes_loop))
        return found

    def fits(self, room: Ints) -> bool:
        return bool((self.loads[self.used] <= room[self.heads[self.used]]).all())

    def with_least_crews(self, room: Ints) -> "Arrangement":
        """The room must be one that it fits."""
        by_row = [np.searchsorted(room[1:, row], self.loads[:, row]) for row in range(room.shape[1])]
        return replace(self, heads=np.max(by_row, axis=0) + 1)

    @cached_property
    def cycle(self) -> Fraction:
        heads, loads, rows = self.heads[self.used], self.loads[self.used], self.line.rows
        heaviest = ((count, loads[heads == count].max(axis=0).tolist()) for count in set(heads.tolist()))
        return max(load * row.pace / count for count, own in heaviest for load, row in zip(own, rows))

    @property
    def stations(self) -> int:
        return len(self.used)

    @property
    def operators(self) -> int:
        return int(self.heads[self.used].sum())

    @property
    def opened(self) -> int:
        places = self.line.places
        return int(places.is_new[places.station_at[self.used]].sum())

    @cached_property
    def moves_by_place(self) -> Ints:
        """What it costs that its tasks and its person have come from elsewhere, in ticks of move cost."""
        line, moves = self.line, np.zeros(len(self.heads), np.int64)
        away = np.flatnonzero((line.home != NOWHERE) & (self.at != line.home))
        np.add.at(moves, self.at[away], line.instance.move_costs[away])
        seats = np.append(line.seats, NOWHERE)[self.persons[self.used]]
        moves[self.used[(seats != NOWHERE) & (seats != self.used)]] += line.instance.person_move_cost
        return moves

    @property
    def moves(self) -> int:
        return int(self.moves_by_place.sum())

    @property
    def unseated(self) -> int:
        """People whose station is now someone else's."""
        seats = self.line.seats
        return int((np.isin(seats, self.used) & (self.persons[seats] != np.arange(len(seats)))).sum())

    @cached_property
    def machines(self) -> int:
        machine_of, names = self.line.line.machine_of, self.line.instance.tasks
        needs = {(place, machine_of.get(name)) for name, place in zip(names, self.at.tolist())} if machine_of else ()
        return sum(int(self.heads[place]) for place, machine in needs if machine and place != NOWHERE)

    @property
    def shared(self) -> int:
        return int((self.heads[self.used] > 1).sum())

    @cached_property
    def _works(self) -> np.ndarray:
        return self.loads[self.used] @ np.array([float(row.unit) for row in self.line.rows]) / len(self.line.rows)

    @property
    def work(self) -> float:
        """With the ways between tasks."""
        return round(float(self._works.sum()), 6)

    @property
    def roughness(self) -> float:
        return float((self._works**2 / self.heads[self.used]).sum())

    def plan(self, **asked: object) -> Plan:
        """Only stations with a task are listed."""
        line, instance, used = self.line, self.line.instance, self.used.tolist()
        people = [*line.people.names, ""]
        crews = self.heads.tolist() if line.settings.traits.counts_operators else [1] * len(self.heads)
        empty = [
            StationPlan(name, operators=crews[place], operator=people[self.persons[place]])
            for name, place in zip(line.places.names_of(used), used)
        ]
        layouts = {}
        for p, product in enumerate(instance.products):
            tasks = self.in_line_order(p)
            names, ends = (
                [instance.tasks[task] for task in tasks],
                np.searchsorted(self.at[tasks], used, "right").tolist(),
            )
            layouts[product] = tuple(replace(at, tasks=tuple(names[a:b])) for at, a, b in zip(empty, [0, *ends], ends))
        return Plan(layouts, asked)
