"""The allocation model, the same for CP-SAT and for PuLP."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from planner.engines.linear import LinearModel, Terms, combine, times, total
from planner.model.numbers import listed
from planner.model.problems import error
from planner.solving.assignment import Assignment
from planner.solving.causes import cycle_reason
from planner.solving.sequencing import StationSequence
from planner.studies.allocation.data import Allocation, Sequences
from planner.studies.allocation.exact.moves import Moves
from planner.studies.allocation.exact.workloads import Workload

# (product, station) -> its workloads, for the stations that have few enough.
Workloads = Mapping[tuple[int, int], list[Workload]]
Reader = Callable[[Sequence[int]], list[int]]


class AllocationModel:
    """`cycle` and `cost` are the two objectives. No station that sets the pace may pass `cycle_limit`."""

    def __init__(self, data: Allocation, workloads: Workloads, cycle_limit: int, explain: bool = False) -> None:
        self.data, self._cycle_limit = data, cycle_limit
        self.linear = LinearModel(run=data.instance.run)
        self._cycle = self.linear.integer("cycle", 0, data.horizon if explain else cycle_limit)
        self._chosen = [self.linear.boolean(f"choose {station.name}") for station in data.stations]
        self._readers: list[list[Reader]] = []
        self.cycle: Terms = {self._cycle: 1}
        self.cost: dict[int, int] = {}
        if explain:
            self.linear.at_most(self.cycle, cycle_limit, cycle_reason(data.line, data.settings))
        self._choose_one_alternative()
        self._assignments: list[Assignment] = []
        for p, product in enumerate(data.instance.products):
            can = data.instance.can[p] if explain else data.can[p]
            assignment = Assignment(self.linear, data.instance, product, data.instance.own_tasks(p), can, explain)
            assignment.keep_order(p, by_station=True)
            assignment.keep_rules()
            self._assignments.append(assignment)
            self._readers.append([])
            for station in range(len(data.stations)):
                self._add_station(assignment, p, station, workloads.get((p, station)))

        if data.most_moves is not None:
            _ = self.moves

    @cached_property
    def moves(self) -> Moves:
        """Added to the model at their first use."""
        return Moves(self.data, self.linear, self._assignments)

    def _choose_one_alternative(self) -> None:
        groups = defaultdict(list)
        for index, station in enumerate(self.data.stations):
            if station.alternative_group:
                groups[station.alternative_group].append(index)
        line = self.data.line
        for group, members in groups.items():
            names = [self.data.stations[index].name for index in members]
            place = line.place("Stations", line.known_stations.index(names[0]), "Alternative group")
            reason = error(f'Only one of {listed(names)} can stand at "{group}".', place)
            self.linear.at_most(total(self._chosen[index] for index in members), 1, reason)

    def _add_station(self, assignment: Assignment, p: int, station: int, workloads: list[Workload] | None) -> None:
        if workloads is None:
            load = self._sequence(assignment, p, station)
        else:
            load = self._pick_workload(assignment, station, workloads)
        if self.data.sets_pace[station]:
            self.linear.at_most(combine(load, {self._cycle: -1}), 0)
        if self.data.options.cost_basis == "paced":
            load = self._paid_time(station, load)
        self.cost.update(times(load, self.data.rates[station]))

    def _pick_workload(self, assignment: Assignment, station: int, workloads: list[Workload]) -> Terms:
        limit = self._cycle_limit if self.data.sets_pace[station] else self.data.horizon
        name = f"workload {assignment.name} {self.data.stations[station].name}"
        picks = {self.linear.boolean(name): workload for workload in workloads if workload.ticks <= limit}
        self.linear.equal(total(picks), 1)
        self.linear.at_most(
            total(v for v, workload in picks.items() if workload.tasks) | {self._chosen[station]: -1}, 0
        )
        picks_with = defaultdict(list)
        for variable, workload in picks.items():
            for task in workload.tasks:
                picks_with[task].append(variable)
        for task, held in assignment.holds[station].items():
            self.linear.equal(total(picks_with[task]) | {held: -1}, 0)
        self._readers[-1].append(lambda values: next(list(picks[v].tasks) for v in picks if values[v]))
        return {variable: workload.ticks for variable, workload in picks.items()}

    def _sequence(self, assignment: Assignment, p: int, station: int) -> Terms:
        data, name = self.data, f"{assignment.name} {self.data.stations[station].name}"
        sequence = StationSequence(assignment, station, data.earlier[p])
        self._readers[-1].append(sequence.read)
        busy = self.linear.boolean(f"busy {name}")
        self.linear.at_most({busy: 1, self._chosen[station]: -1}, 0)
        for held in assignment.holds[station].values():
            self.linear.at_most({held: 1, busy: -1}, 0)
        work: Terms = assignment.load(station, data.sides[0][p])
        if data.stations[station].parallel_work:
            longer_side = self.linear.integer(f"work {name}", 0, data.horizon)
            for side in (work, assignment.load(station, data.sides[1][p])):
                self.linear.at_most({**side, longer_side: -1}, 0)
            work = {longer_side: 1, busy: data.exchange[station]}
        return combine(work, sequence.adjustment)

    def _paid_time(self, station: int, load: Terms) -> Terms:
        limit = self._cycle_limit
        paid = self.linear.integer(f"paid {self.data.stations[station].name}", 0, self.data.horizon)
        self.linear.at_most(combine(load, {paid: -1}), 0)
        self.linear.at_most({self._cycle: 1, self._chosen[station]: limit, paid: -1}, limit)
        return {paid: 1}

    def read(self, values: Sequence[int]) -> Sequences:
        return [[read(values) for read in readers] for readers in self._readers]
