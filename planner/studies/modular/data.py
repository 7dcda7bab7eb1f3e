"""The line of modular machines in whole numbers."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from planner.evaluation.editing import lay_out
from planner.evaluation.modular import module_adjustment_time, reconfiguration_time
from planner.model import InputError, Line, Plan, Settings, StationPlan
from planner.model.numbers import Scale, counted, exact
from planner.model.problems import error
from planner.solving.instance import Instance, Ints

IMPOSSIBLE = -1


class Layout(NamedTuple):
    """The station at each place in the line, the station of each configuration, and the configuration of each task."""

    order: Ints
    homes: Ints
    uses: Ints


class Freedom(NamedTuple):
    stations: bool
    configurations: bool


STRATEGIES = {
    "none": Freedom(False, False),
    "stations": Freedom(True, False),
    "configurations": Freedom(False, True),
    "both": Freedom(True, True),
}


class Modular:
    """`processing` and `costs` are [task, configuration, station]; a cost is all of a task's time terms."""

    def __init__(self, line: Line, settings: Settings) -> None:
        _require_inputs(line)
        self.line, self.settings = line, settings
        self.instance = instance = Instance(line, settings, line.known_stations)
        self.product, self.tasks = instance.products[0], instance.own_tasks(0)
        self.configurations = [item.name for item in line.configurations]
        self.stations = len(instance.stations)
        self.today: Ints = np.array(
            [instance.station_index.get(item.station, IMPOSSIBLE) for item in line.configurations], np.int64
        )
        self._read_times()
        local = {task: index for index, task in enumerate(self.tasks)}
        self.arcs: Ints = np.array([(local[a], local[b]) for a, b in instance.arcs[0]], np.int64).reshape(-1, 2)
        rules = [rule for rule in instance.placement_rules() if rule.task in local and rule.other in local]
        self.rules: Ints = np.array(
            [(local[r.task], local[r.other], r.station, r.kind == "together") for r in rules], np.int64
        ).reshape(-1, 4)
        self.space: Ints = instance.space[self.tasks]

    def _read_times(self) -> None:
        line, instance = self.line, self.instance
        can, times = instance.at(instance.can[0]), dict[tuple[int, int, int], tuple[Fraction, Fraction]]()
        for t, task in enumerate(instance.tasks[task] for task in self.tasks):
            adjusting = [module_adjustment_time(line, task, station) for station in instance.stations]
            for c, configuration in enumerate(self.configurations):
                changing = reconfiguration_time(line, task, configuration)
                for s, station in enumerate(instance.stations):
                    if can[self.tasks[t], s] and (work := line.work(task, self.product, station, configuration)):
                        times[t, c, s] = (work.total, work.total + changing + adjusting[s])
        handling = [
            [exact(line.handling.get((start, end), 0)) for end in instance.stations] for start in instance.stations
        ]
        self.scale = Scale.fitting(
            [*(time for pair in times.values() for time in pair), *(time for row in handling for time in row)], 10**10
        )
        self.handling: Ints = np.array([[self.scale.need(time) for time in row] for row in handling], np.int64)
        self.processing: Ints = np.full(
            (len(self.tasks), len(self.configurations), self.stations), IMPOSSIBLE, np.int64
        )
        self.costs = self.processing.copy()
        for key, (processing, cost) in times.items():
            self.processing[key], self.costs[key] = self.scale.need(processing), self.scale.need(cost)

    def possible(self, freedom: Freedom) -> np.ndarray:
        """[task, configuration, station]"""
        reachable = np.arange(self.stations) == self.today[:, None]
        return (self.costs != IMPOSSIBLE) & (reachable | freedom.configurations)

    def total_time(self, ticks: int) -> Fraction:
        return self.scale.value(ticks) * exact(self.line.batch_size or 1)

    def plan(self, layout: Layout) -> Plan:
        names, tasks = self.instance.stations, [self.instance.tasks[task] for task in self.tasks]
        uses = {task: self.configurations[use] for task, use in zip(tasks, layout.uses)}
        stations = {task: names[layout.homes[use]] for task, use in zip(tasks, layout.uses)}
        placed = lay_out(self.line, self.settings, self.product, [names[station] for station in layout.order], stations)
        held = [
            tuple(name for name, home in zip(self.configurations, layout.homes) if home == station)
            for station in layout.order
        ]
        return Plan(
            {
                self.product: tuple(
                    StationPlan(at.station, at.tasks, (), own, tuple(uses[t] for t in at.tasks))
                    for at, own in zip(placed, held)
                )
            }
        )


def _require_inputs(line: Line) -> None:
    if not line.configurations:
        raise InputError(
            error(
                "This study needs the machine configurations: list them on the Configurations sheet.",
                line.place("Configurations", -1, "Configuration"),
            )
        )
    if not line.known_stations:
        raise InputError(
            error(
                "This study needs the stations: list them on the Stations sheet.", line.place("Stations", -1, "Station")
            )
        )
    if not line.tasks_of[line.product_names[0]]:
        raise InputError(f"This study plans the first product, {line.product_names[0]}, and it has no tasks.")
    if len(line.configurations) < len(line.known_stations):
        message = (
            f"Every station must hold a configuration, but there are {len(line.known_stations)} stations and only "
            f"{counted(len(line.configurations), 'configuration')}. Add configurations or remove stations."
        )
        place = (
            line.place("Stations", len(line.configurations), "Station")
            if line.stations
            else line.place("Configurations", len(line.configurations) - 1, "Configuration")
        )
        raise InputError(error(message, place))
