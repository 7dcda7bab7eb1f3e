"""The figures of this study, as the judge works them out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from planner.evaluation.figures import (
    IDLE_TIME,
    Facts,
    Figure,
)
from planner.model import Line, Problem, StationPlan
from planner.model.loads import StationLoad
from planner.model.numbers import ZERO, exact
from planner.model.problems import error
from planner.studies.modular.options import Options


def module_adjustment_time(line: Line, task: str, station: str) -> Fraction:
    modules, times = set(line.task(task).modules), line.module_times
    total = sum((exact(times.get((name, station), times.get((name, ""), 0))) for name in modules), ZERO)
    return exact(line.station(station).module_effort) * total


class ModularFacts(Facts):
    """The time terms of Khan 2022, each for one part."""

    @cached_property
    def stations(self) -> tuple[StationLoad, ...]:
        return next(iter(self.loads.values()))

    @cached_property
    def layout(self) -> tuple[StationPlan, ...]:
        return self.plan.products[next(iter(self.loads))]

    @cached_property
    def _work(self) -> list[tuple[str, str, str, int]]:
        """(station, a task, its configuration, how many tasks there have the same modules and configuration)"""
        alike = defaultdict(list)
        for at in self.layout:
            for task, use in zip(at.tasks, at.uses):
                if task in self.line.task_index:
                    alike[at.station, self.line.task(task).modules, use].append(task)
        return [(station, tasks[0], use, len(tasks)) for (station, _, use), tasks in alike.items()]

    @cached_property
    def processing(self) -> Fraction:
        return sum((at.load for at in self.stations), ZERO)

    @cached_property
    def reconfiguration(self) -> Fraction:
        return sum((self.line.reconfiguration(task, use) * count for _, task, use, count in self._work), ZERO)

    @cached_property
    def adjustment(self) -> Fraction:
        return sum((module_adjustment_time(self.line, task, at) * count for at, task, _, count in self._work), ZERO)

    @cached_property
    def idle(self) -> Fraction:
        return sum((abs(first.load - then.load) for first, then in pairwise(self.stations)), ZERO)

    @cached_property
    def handling(self) -> Fraction:
        steps = ((first.station, then.station) for first, then in pairwise(self.stations))
        return sum((exact(self.line.handling.get(step, 0)) for step in steps), ZERO)

    def total(self) -> Fraction:
        return exact(self.line.batch_size or 1) * (self.processing + self.reconfiguration + self.adjustment + self.idle)

    def efficiency_index(self) -> Fraction | None:
        waste = self.idle + self.handling
        return self.processing / waste if waste else None

    def satisfaction_index(self) -> Fraction | None:
        return exact(self.line.due_time) / self.total() if self.line.due_time and self.total() else None


FIGURES = (
    Figure("total_time", "Total time", "time", ModularFacts.total),
    Figure(
        "efficiency_index",
        "Efficiency index",
        "",
        ModularFacts.efficiency_index,
        higher_is_better=True,
        without_value="unbounded",
        meaning="Processing time over idle and handling time: higher is better.",
    ),
    Figure(
        "satisfaction_index",
        "Satisfaction index",
        "",
        ModularFacts.satisfaction_index,
        higher_is_better=True,
        meaning="Due time over total time: from 1 up, the batch is on time.",
    ),
    Figure("processing_time", "Processing", "time", lambda facts: facts.processing),
    Figure("reconfiguration_time", "Reconfiguration", "time", lambda facts: facts.reconfiguration),
    Figure("module_adjustment_time", "Module adjustment", "time", lambda facts: facts.adjustment),
    IDLE_TIME.by(lambda facts: facts.idle),
    Figure("handling_time", "Handling", "time", lambda facts: facts.handling),
)


def moved_configurations(line: Line, at: StationPlan) -> dict[str, str]:
    """Each configuration that came to this station -> where it stands today."""
    today = {item.name: item.station for item in line.configurations if item.station}
    return {name: today[name] for name in at.configurations if today.get(name, at.station) != at.station}


def faults(facts: ModularFacts, _: Mapping[str, Fraction | None]) -> Iterator[Problem]:
    line, reposition = facts.line, facts.settings.typed(Options).reposition
    order = tuple(at.station for at in facts.layout)
    if sorted(order) != sorted(line.known_stations):
        yield error("The layout must hold every station once.")
    elif order != line.known_stations and reposition in ("none", "configurations"):
        yield error("The stations have changed places, which this strategy does not allow.")
    today = {item.name: item.station for item in line.configurations}
    for at in facts.layout if reposition in ("none", "stations") else ():
        for name in (name for name in at.configurations if today.get(name) != at.station):
            yield error(f"Configuration {name} has left its station, which this strategy does not allow.")
