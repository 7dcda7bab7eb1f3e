"""The staffed line as a linear model."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from planner.constraints import machine_types
from planner.engines import solvers
from planner.engines.linear import LinearModel, Solution, Terms, combine, times, total
from planner.engines.run import Run
from planner.model.numbers import counted
from planner.model.problems import error
from planner.solving.assignment import Assignment
from planner.solving.causes import cycle_reason
from planner.solving.instance import Ints
from planner.studies.balance.people.data import BEYOND, Staffed, Staffing


class StaffingModel:
    """`staffs[station][crew]` is 1 where that crew works. `room` is as in `Staffing.room`."""

    def __init__(
        self, data: Staffing, room: Ints, heads: int, stations: int, most_used: int | None, explain: bool = False
    ) -> None:
        self._data, instance = data, data.instance
        self.linear = model = LinearModel(run=instance.run)
        can = instance.can_in_all(data.balance.products)
        self._tasks = tasks = Assignment(model, instance, "all", range(len(instance.tasks)), can, explain, stations)
        for product in data.balance.products:
            tasks.keep_order(product)
        tasks.keep_rules()
        self._types = machine_types.add_types(tasks)
        self._staffs = [[model.boolean(f"crew {c} at {s}") for c in data.crews] for s in range(len(tasks.holds))]
        self.heads = combine(*map(self._heads_at, range(len(tasks.holds))))
        model.at_most(self.heads, heads, error(f"The line has at most {counted(heads, 'operator')}."))
        if most_used:
            in_use = total(variable for own in self._staffs for variable in own)
            model.at_most(in_use, most_used, error(f"The line has at most {counted(most_used, 'station')}."))
        self._staff_stations_in_use()
        self._reason = cycle_reason(data.line, data.settings) if explain else None
        self._fit_people(room) if data.names else self._fit_crews(room)

    def _heads_at(self, station: int) -> dict[int, int]:
        return {variable: crew.heads for variable, crew in zip(self._staffs[station], self._data.crews)}

    def _staff_stations_in_use(self) -> None:
        model = self.linear
        for held, staffs in zip(self._tasks.holds, self._staffs):
            model.at_most(total(staffs), 1)
            model.at_most(total(staffs) | total(held.values(), -1), 0)
            for variable in held.values():
                model.at_least(total(staffs) | {variable: -1}, 0)
        first_alike = self._data.balance.first_alike
        for earlier, later in pairwise(self._staffs[first_alike:]):
            model.at_least(total(earlier) | total(later, -1), 0)

    def _load(self, table: int, person: int, station: int) -> dict[int, int]:
        own = self._data.times[table, :, person, min(station, self._data.times.shape[3] - 1)].tolist()
        return {variable: own[task] for task, variable in self._tasks.holds[station].items()}

    def _fit_crews(self, room: Ints) -> None:
        for station, staffs in enumerate(self._staffs):
            for table, holds in enumerate(room.tolist()):
                spare = {variable: -most for variable, most in zip(staffs, holds)}
                self.linear.at_most(self._load(table, 0, station) | spare, 0, self._reason)

    def _fit_people(self, room: Ints) -> None:
        """Who does each task is a variable of its own, since each person's load then needs no station."""
        data, model, least = self._data, self.linear, self._data.times.min(axis=3)
        does = [[model.boolean(f"{name} does {task}") for task in self._tasks.at] for name in data.names]
        for task in self._tasks.at:
            model.equal(total(own[task] for own in does), 1)
        for person, own in enumerate(does):
            model.at_most(total(staffs[person] for staffs in self._staffs), 1)
            unable = np.flatnonzero((least[:, :, person] >= BEYOND).any(axis=0)).tolist()
            model.at_most(total(own[task] for task in unable), 0, error("People do only the tasks that they can."))
            for table, most in enumerate(room[:, person].tolist()):
                load = {v: time for v, time in zip(own, least[table, :, person].tolist()) if time < BEYOND}
                model.at_most(load, most, self._reason)
            for station, held in enumerate(self._tasks.holds):
                stands = self._staffs[station][person]
                for task, variable in held.items():
                    model.at_most({stands: 1, variable: 1, own[task]: -1}, 1)
                    model.at_most({stands: 1, own[task]: 1, variable: -1}, 1)
                if data.times.shape[3] > 1:
                    self._fit_at_station(room, person, station)

    def _fit_at_station(self, room: Ints, person: int, station: int) -> None:
        for table, most in enumerate(room[:, person].tolist()):
            load = {variable: min(time, most + 1) for variable, time in self._load(table, person, station).items()}
            slack = sum(load.values())
            self.linear.at_most(load | {self._staffs[station][person]: slack}, most + slack, self._reason)

    def machines(self) -> Terms:
        model, most, counts = self.linear, self._data.crews[-1].heads, list[int]()
        for station, types in enumerate(self._types):
            for needed in types:
                counts.append(count := model.integer(f"machines {len(counts)}", 0, most))
                model.at_most(self._heads_at(station) | {needed: most, count: -1}, most)
                model.at_most({needed: 1, count: -1}, 0)
        return total(counts)

    def shared_stations(self) -> Terms:
        return total(v for staffs in self._staffs for v, crew in zip(staffs, self._data.crews) if crew.heads > 1)

    def moves(self) -> Terms:
        today, costs = self._data.balance.today.tolist(), self._data.instance.move_costs.tolist()
        away = ((task, v) for task, at in self._tasks.at.items() for s, v in at.items() if 0 <= today[task] != s)
        return {variable: costs[task] for task, variable in away}

    def in_turn(self, *aims: Terms) -> Terms:
        """One objective in which each aim outweighs all that follow it."""
        combined: Terms = {}
        for aim in reversed(aims):
            weight = 1 + sum(factor * self.linear.bounds[variable][1] for variable, factor in combined.items())
            combined = combine(combined, times(aim, weight))
        return combined

    def read(self, values: Sequence[int]) -> Staffed:
        crews = {s: crew for s, own in enumerate(self._staffs) for v, crew in zip(own, self._data.crews) if values[v]}
        return Staffed(np.array(self._tasks.read(values), np.int64), crews)

    def minimise(self, aim: Terms, run: Run, start: Staffed | None, found: Callable[[Staffed], object]) -> Solution:
        hint = dict(self._tasks.start_from(start.stations)) if start else {}
        for station, own in enumerate(self._staffs if start and start.crews else ()):
            hint |= {v: int(bool(start and start.crews.get(station) == crew)) for v, crew in zip(own, self._data.crews)}
        return solvers.minimise(self.linear, aim, run, start=hint, found=lambda values: found(self.read(values)))
