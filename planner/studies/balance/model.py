"""The line as a linear model, for proofs and for naming the rules that clash."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from planner.constraints import machine_types
from planner.engines import solvers
from planner.engines.linear import LinearModel, Solution, Terms, combine, times, total
from planner.engines.run import Run
from planner.model.numbers import counted
from planner.model.problems import error
from planner.solving.assignment import Assignment
from planner.solving.causes import cycle_reason
from planner.solving.instance import Flags, Ints, ancestors
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.goal import Figure, Goal
from planner.solving.sequencing import StationSequence
from planner.solving.work_table import CANNOT
from planner.studies.balance.data import Balance
from planner.studies.balance.staffing import crews_of
from planner.studies.balance.tuning import TUNING

# On a large model, probing would use up the time before the search begins.
_LEAN: dict[str, Any] = {"cp_model_probing_level": 0, "symmetry_level": 0, "max_presolve_iterations": 1}


class BalanceModel:
    """On some of the line's `places`, here numbered in turn. `_staffs[station][crew]` is 1 where that crew works.

    `in_turn` says of each station that it is just like the one before, and so is used only after it.
    """

    def __init__(self, data: Balance, goal: Goal, places: Ints, in_turn: Flags, explain: bool = False) -> None:
        self._data, self._mixed, self._places, self._crews = data, data.mixed, places, crews_of(data)
        self._stations = data.places.station_at[places]
        self._room = data.mixed.room(goal.cycle, goal.is_strict)
        self._kinds = data.mixed.kinds_at(np.arange(data.count)[:, None], places)
        self.linear = model = LinearModel(run=data.instance.run)
        instance, can = data.instance.along(self._stations.tolist()), self._kinds != CANNOT
        if not explain:
            for graph, most in zip(data.graphs, self._room[-1].tolist()):
                can &= graph.windows(max(most, 1), len(places))[data.group_of]
        self._tasks = Assignment(model, instance, instance.products[0], range(data.count), can, explain)
        for product in data.products:
            self._tasks.keep_order(product)
        self._tasks.keep_rules()
        self._types = machine_types.add_types(self._tasks)
        self._staffs = [[model.boolean("crew") for _ in self._crews] for _ in places]
        self._staff_stations_in_use(in_turn)
        self._sequences = self._add_sequences()
        self._reason = cycle_reason(data.line, data.settings) if explain else None
        if data.mixed.people.names:
            self._fit_people()
        else:
            self._fit_crews()
        self._keep_counts(goal)

    def _staff_stations_in_use(self, in_turn: Flags) -> None:
        model = self.linear
        for held, staffs in zip(self._tasks.holds, self._staffs):
            model.at_most(total(staffs), 1)
            model.at_most(total(staffs) | total(held.values(), -1), 0)
            model.at_most(total(held.values()) | total(staffs, -len(held)), 0)
        for (earlier, later), follows in zip(pairwise(self._staffs), in_turn[1:]):
            if follows:
                model.at_least(total(earlier) | total(later, -1), 0)

    def _add_sequences(self) -> list[list[StationSequence]]:
        """[product][station]"""
        ways, instance, sequences = self._mixed.ways, self._data.instance, []
        if ways is None:
            return []
        backs = [partial(ways.between, station, is_back=True) for station in self._stations]
        for p in self._data.products:
            earlier = ancestors(self._data.count, instance.arcs[p])
            own = partial(StationSequence, self._tasks, earlier=earlier, cyclic=True, is_done=instance.has[p])
            sequences.append([own(station, way_back=back) for station, back in enumerate(backs)])
        return sequences

    def _load(self, station: int, row: int, skill: int) -> Terms:
        ticks = self._mixed.times[self._kinds[:, station], skill, row].tolist()
        work = {variable: ticks[task] for task, variable in self._tasks.holds[station].items()}
        ways = [own[station].adjustment for own in self._sequences]
        if row < len(ways):
            return work | ways[row]
        return combine(work, *map(times, ways, self._mixed.shares))

    def _pacing_rows(self) -> list[int]:
        return [number for number, row in enumerate(self._mixed.rows) if row.pace]

    def _fit_crews(self) -> None:
        for station, staffs in enumerate(self._staffs):
            for row in self._pacing_rows():
                spare = {variable: -most for variable, most in zip(staffs, self._room[1:, row].tolist())}
                self.linear.at_most({**self._load(station, row, skill=0), **spare}, 0, self._reason)

    def _fit_people(self) -> None:
        """Who does each task is a variable of its own, since each person's load then needs no station."""
        mixed, model = self._mixed, self.linear
        does = [[model.boolean("does") for _ in self._tasks.at] for _ in self._crews]
        for task in self._tasks.at:
            model.equal(total(own[task] for own in does), 1)
        for person, own in enumerate(does):
            skill = mixed.people.skill_of[person]
            is_able, least = mixed.can_do[:, skill].tolist(), mixed.least_by_skill[:, skill].tolist()
            model.at_most(total(staffs[person] for staffs in self._staffs), 1)
            unable = (variable for variable, can in zip(own, is_able) if not can)
            model.at_most(total(unable), 0, error("People do only the tasks that they can."))
            for row in self._pacing_rows():
                load = {variable: ticks[row] for variable, ticks, can in zip(own, least, is_able) if can}
                model.at_most(load, self._room[1, row], self._reason)
            for station, held in enumerate(self._tasks.holds):
                stands = self._staffs[station][person]
                for task, variable in held.items():
                    model.at_most({stands: 1, variable: 1, own[task]: -1}, 1)
                    model.at_most({stands: 1, own[task]: 1, variable: -1}, 1)
                if mixed.varies_by_station or mixed.ways:
                    self._fit_at_station(person, station)

    def _fit_at_station(self, person: int, station: int) -> None:
        skill, stands = self._mixed.people.skill_of[person], self._staffs[station][person]
        for task, variable in self._tasks.holds[station].items():
            if self._mixed.is_unable[self._kinds[task, station], skill]:
                self.linear.at_most({stands: 1, variable: 1}, 1, error("People do only the tasks that they can."))
        for row in self._pacing_rows():
            most = int(self._room[1, row])
            load = {variable: min(ticks, most + 1) for variable, ticks in self._load(station, row, skill).items()}
            slack = sum(load.values())
            self.linear.at_most(load | {stands: slack}, most + slack, self._reason)

    def _keep_counts(self, goal: Goal) -> None:
        place = self._data.line.setting_place("Stations")
        for figure, most in goal.most.items():
            noun = figure.removesuffix("s")
            reason = error(f"The line has at most {counted(most, noun)}.", place)
            self.linear.at_most(self.terms(figure), most, reason if figure in ("stations", "operators") else None)
        if goal.least_stations > 1:
            reason = error(f"The line needs {counted(goal.least_stations, 'station')} at least, each with a task.")
            self.linear.at_least(self.terms("stations"), goal.least_stations, reason)

    def terms(self, figure: Figure) -> Terms:
        """For any figure but the cycle, which is sought by asking for ever shorter ones."""
        if figure == "machines":
            return self._machines()
        is_new, seats = self._data.places.is_new[self._stations].tolist(), self._mixed.seats.tolist()
        holders = {seat: person for person, seat in enumerate(seats)}
        person_cost = self._data.instance.person_move_cost
        terms = self._task_moves() if figure == "moves" else {}
        for station, (place, staffs) in enumerate(zip(self._places.tolist(), self._staffs)):
            for variable, crew in zip(staffs, self._crews):
                weights = {
                    "stations": 1,
                    "operators": crew.heads,
                    "opened": is_new[station],
                    "shared": crew.heads > 1,
                    "unseated": holders.get(place, crew.person) != crew.person,
                    "moves": person_cost * bool(seats and 0 <= seats[crew.person] != place),
                }
                terms[variable] = int(weights[figure])
        return terms

    def _task_moves(self) -> dict[int, int]:
        homes, costs, places = self._mixed.home.tolist(), self._data.instance.move_costs.tolist(), self._places.tolist()
        choices = ((task, places[station], v) for task, at in self._tasks.at.items() for station, v in at.items())
        return {variable: costs[task] for task, place, variable in choices if 0 <= homes[task] != place}

    def _machines(self) -> Terms:
        model, most, counts = self.linear, self._crews[-1].heads, list[int]()
        for staffs, types in zip(self._staffs, self._types):
            heads = {variable: crew.heads for variable, crew in zip(staffs, self._crews)}
            for needed in types:
                counts.append(count := model.integer("machines", 0, most))
                model.at_most(heads | {needed: most, count: -1}, most)
                model.at_most({needed: 1, count: -1}, 0)
        return total(counts)

    def _read(self, values: Sequence[int]) -> Arrangement:
        found = Arrangement.unstaffed(self._mixed, self._places[self._tasks.read(values)])
        for place, staffs in zip(self._places, self._staffs):
            for crew in (crew for variable, crew in zip(staffs, self._crews) if values[variable]):
                found.heads[place] = crew.heads
                found.persons[place] = crew.person if self._mixed.people.names else found.persons[place]
        orders = [np.array([task for at in own for task in at.read(values)], np.int64) for own in self._sequences]
        return Arrangement(self._mixed, found.at, found.heads, found.persons, orders or None)

    def minimise(self, objective: Terms, run: Run, found: Callable[[Arrangement], object]) -> Solution:
        size = len(self.linear.bounds)
        parameters = _LEAN if size > TUNING.large_model_variables else {}
        run = run.part(threads=1) if size < TUNING.one_worker_variables else run
        return solvers.minimise(
            self.linear, objective, run, found=lambda values: found(self._read(values)), **parameters
        )
