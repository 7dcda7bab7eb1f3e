"""The line of modular machines in whole numbers."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from planner.engines.run import Run
from planner.evaluation.editing import lay_out
from planner.model import InputError, Line, Plan, Settings, StationPlan, TaskTime
from planner.model.numbers import Scale, counted, exact
from planner.model.problems import error
from planner.solving.instance import Instance, Ints
from planner.studies.modular.figures import module_adjustment_time
from planner.studies.modular.options import Options

IMPOSSIBLE = -1
# Two tables of so many cells take about a gigabyte.
_MOST_CHOICES = 60_000_000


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

    def __init__(self, line: Line, settings: Settings, run: Run | None = None) -> None:
        _require_inputs(line)
        self.line, self.settings = line, settings
        self.options = self.settings.typed(Options)
        self.instance = instance = Instance(line, settings, line.known_stations, run=run)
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

    def _listed_work(self, task: str) -> dict[tuple[int, int | None], Fraction]:
        """(configuration, station or None for all) -> time. Only what the Times sheet names is looked up."""
        line, instance = self.line, self.instance
        instance.run.check()
        rows: Mapping[tuple[str, str, str], TaskTime | None] = line.times_of.get(task) or dict.fromkeys([("", "", "")])
        named = {configuration for _, _, configuration in rows}
        is_split = any(row and row.machine_time for row in rows.values())
        differs = is_split or any(station for station, _, _ in rows)
        stations = list(enumerate(instance.stations)) if differs else [(None, "")]
        able = [(c, name) for c, name in enumerate(self.configurations) if "" in named or name in named]
        works = (((c, s), line.work(task, self.product, at, name)) for c, name in able for s, at in stations)
        return {key: work.total for key, work in works if work}

    def _read_times(self) -> None:
        line, instance = self.line, self.instance
        names = [instance.tasks[task] for task in self.tasks]
        if len(names) * len(self.configurations) * self.stations > _MOST_CHOICES:
            raise InputError(f"Tasks x configurations x stations may come to {_MOST_CHOICES:,} at most in this study.")
        listed = [self._listed_work(task) for task in names]
        # Module times depend on a task only through its modules.
        examples = {line.task(task).modules: task for task in names}
        changing = {own: [line.reconfiguration(task, c) for c in self.configurations] for own, task in examples.items()}
        adjusting = {
            own: [module_adjustment_time(line, task, s) for s in instance.stations] for own, task in examples.items()
        }
        handling = [[exact(line.handling.get((a, b), 0)) for b in instance.stations] for a in instance.stations]
        rows = [*(work.values() for work in listed), *changing.values(), *adjusting.values(), *handling]
        distinct = {id(time): time for row in rows for time in row}
        self.scale = Scale.fitting(distinct.values(), 10**10)
        ticks = {key: self.scale.need(time) for key, time in distinct.items()}

        def table(times: Iterable[Iterable[Fraction]]) -> Ints:
            return np.array([[ticks[id(time)] for time in row] for row in times], np.int64)

        self.handling = table(handling)
        self.processing: Ints = np.full((len(names), len(self.configurations), self.stations), IMPOSSIBLE, np.int64)
        for t, work in enumerate(listed):
            for (c, s), time in work.items():
                self.processing[t, c, slice(None) if s is None else s] = ticks[id(time)]
        np.copyto(self.processing, IMPOSSIBLE, where=~instance.at(instance.can[0])[self.tasks, None, :])
        modules = [line.task(task).modules for task in names]
        self.costs = self.processing + table(map(changing.__getitem__, modules))[:, :, None]
        self.costs += table(map(adjusting.__getitem__, modules))[:, None, :]
        np.copyto(self.costs, IMPOSSIBLE, where=self.processing == IMPOSSIBLE)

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
