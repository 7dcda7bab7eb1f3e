"""The exact model, for small lines."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from planner.engines.linear import LinearModel, Row, Solution, combine, times, total
from planner.engines.run import Run
from planner.engines.solvers import minimise
from planner.model.numbers import counted, listed
from planner.model.problems import error
from planner.solving.assignment import Assignment
from planner.solving.instance import ancestors
from planner.solving.sequencing import StationSequence
from planner.studies.transfer.data import Sequences, Transfer


class ExactModel:
    def __init__(
        self, data: Transfer, capacities: np.ndarray, most_machines: int | None = None, explain: bool = False
    ) -> None:
        self._data, instance = data, data.instance
        self.linear = model = LinearModel(run=data.instance.run)
        # Every station in use has a machine.
        count = min(data.stations, most_machines or data.stations) if data.has_alike_stations else data.stations
        self._assignment = assignment = Assignment(
            model, instance, data.product, data.tasks, instance.can[0], explain, count
        )
        assignment.keep_order(0)
        assignment.keep_rules()
        earlier = ancestors(len(instance.tasks), instance.arcs[0])
        self._sequences = [StationSequence(assignment, station, earlier, cyclic=True) for station in range(count)]
        self._works = [
            combine(assignment.load(s, instance.time[0]), sequence.adjustment)
            for s, sequence in enumerate(self._sequences)
        ]
        # Station -> variable -> the number of machines that it stands for.
        self._sizes = [{model.boolean("machines"): size for size in range(1, len(capacities))} for _ in range(count)]
        limit = error(
            f"A station has at most {counted(len(capacities) - 1, 'machine')} for its work.",
            data.line.setting_place("Max machines per station"),
        )
        for station, sizes in enumerate(self._sizes):
            model.at_most(total(sizes), 1)
            model.at_most(
                self._works[station] | {variable: -int(capacities[size]) for variable, size in sizes.items()}, 0, limit
            )
            for held in assignment.holds[station].values():
                model.at_most(total(sizes, -1) | {held: 1}, 0)
            if station and data.has_alike_stations:
                model.at_most(total(sizes) | total(self._sizes[station - 1], -1), 0)
            self._share_position(station)
        self._machines = combine(*self._sizes)

    def _share_position(self, station: int) -> None:
        data, model = self._data, self.linear
        positions = [model.boolean("position") for _ in range(data.position_count)]
        model.equal(total(positions), 1)
        for task, held in self._assignment.holds[station].items():
            record = data.line.tasks[task]
            if record.positions:
                reason = error(
                    f"{record.id} needs position {listed(record.positions)}.",
                    data.line.task_place(record.id, "Positions"),
                )
                model.at_most(
                    total((v for bit, v in enumerate(positions) if data.positions[task] >> bit & 1), -1) | {held: 1},
                    0,
                    reason,
                )

    def _reader(self, found: Callable[[Sequences], object]) -> Callable[[Sequence[int]], object]:
        return lambda values: found([sequence.read(values) for sequence in self._sequences])

    def fewest_machines(self, run: Run, found: Callable[[Sequences], object], least: int = 0) -> Solution:
        return minimise(
            self.linear.with_rows(Row(self._machines, least, None)), self._machines, run, found=self._reader(found)
        )

    def shortest_cycle(self, machines: int, run: Run, found: Callable[[Sequences, Fraction], object]) -> Solution:
        """On so many machines. The pace counts in parts of a tick that every station size divides."""
        data, model = self._data, self.linear
        parts = math.lcm(*self._sizes[0].values())
        pace = model.integer("pace", 0, data.horizon * parts)
        for work, sizes in zip(self._works, self._sizes):
            for variable, size in sizes.items():
                slack = data.horizon * parts // size
                model.at_most(times(work, parts // size) | {pace: -1, variable: slack}, slack)
        model.at_most(self._machines, machines)

        def read(values: Sequence[int]) -> None:
            found(
                [sequence.read(values) for sequence in self._sequences],
                data.instance.scale.value(max(1, values[pace])) / parts,
            )

        return minimise(model, {pace: 1}, run, found=read)
