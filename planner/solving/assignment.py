"""Tasks to stations under the rules common to all studies, as part of a linear model."""

from collections.abc import Iterable, Sequence

import numpy as np

from planner.engines.linear import LinearModel, Terms, combine, total
from planner.evaluation.spec import honoured
from planner.model import Problem
from planner.model.numbers import listed
from planner.model.problems import error
from planner.solving.instance import Flags, Instance


class Assignment:
    """One configuration: `at[task][station]` is 1 where the task is done.

    With `explain`, each rule carries its sentence, so that a conflict among them can be put to the user.
    """

    def __init__(
        self,
        model: LinearModel,
        instance: Instance,
        name: str,
        tasks: Iterable[int],
        can: Flags,
        explain: bool = False,
        stations: int | None = None,
    ) -> None:
        self.model, self.instance, self.name, self.explain = model, instance, name, explain
        self._ordered: set[tuple[int, int]] = set()
        self.at: dict[int, dict[int, int]] = {}
        self.holds: list[dict[int, int]] = [{} for _ in instance.stations[:stations]]
        can = np.broadcast_to(can[:, : len(self.holds)], (len(can), len(self.holds)))
        for task in tasks:
            options = range(len(self.holds)) if explain else np.flatnonzero(can[task]).tolist()
            self.at[task] = {
                s: model.boolean(f"do {name} {instance.tasks[task]} at {instance.stations[s]}") for s in options
            }
            model.equal(total(self.at[task].values()), 1)
            for station, variable in self.at[task].items():
                self.holds[station][task] = variable
            if explain and not can[task].all():
                barred = (variable for station, variable in self.at[task].items() if not can[task, station])
                model.equal(total(barred), 0, self._only_at(task, can[task]))

    def _only_at(self, task: int, can: Flags) -> Problem:
        line, name = self.instance.line, self.instance.tasks[task]
        stations = listed(self.instance.stations[s] for s in np.flatnonzero(can)) or "no station"
        pinned = any(pin.task == name for pin in self.instance.settings.pins)
        place = line.task_place(name, "Allowed stations")
        if name in line.times_of and not line.task(name).allowed_stations:
            place = line.time_place(self.name, name)
        return error(f"{name} {'is pinned to' if pinned else 'can only go to'} {stations}.", place, (name,))

    def station_of(self, task: int, factor: int = 1) -> dict[int, int]:
        return {variable: station * factor for station, variable in self.at[task].items()}

    def load(self, station: int, times: np.ndarray) -> dict[int, int]:
        spread = self.instance.at(times)
        return {variable: int(spread[task, station]) for task, variable in self.holds[station].items()}

    def order_reason(self, p: int, before: int, after: int) -> Problem | None:
        first, then = self.instance.tasks[before], self.instance.tasks[after]
        if not self.explain:
            return None
        return error(
            f"{first} must come before {then}.",
            self.instance.line.arc_place(self.instance.products[p], then),
            (first, then),
        )

    def keep_order(self, p: int, by_station: bool = False) -> None:
        """`by_station` writes a row per arc and station: a larger model with a tighter relaxation."""
        for before, after in self.instance.arcs[p]:
            if (before, after) in self._ordered:
                continue
            self._ordered.add((before, after))
            reason = self.order_reason(p, before, after)
            if not by_station:
                self.model.at_most(combine(self.station_of(before), self.station_of(after, -1)), 0, reason)
                continue
            for station in self.at[before]:
                if station > min(self.at[after], default=0):
                    late = total(v for s, v in self.at[before].items() if s >= station)
                    self.model.at_most(
                        late | total((v for s, v in self.at[after].items() if s >= station), -1), 0, reason
                    )

    def keep_rules(self) -> None:
        """The rows of every constraint that the study honours."""
        for constraint in honoured(self.instance.settings):
            constraint.add_rows(self)

    def keep_cycle(self, times: np.ndarray, ticks: int, reason: Problem | None = None) -> None:
        for station in range(len(self.holds)):
            self.model.at_most(self.load(station, times), ticks, reason)

    def read(self, values: Sequence[int]) -> list[int]:
        """Each task's station; 0 for tasks outside this configuration."""
        chosen = {task: station for task, at in self.at.items() for station, variable in at.items() if values[variable]}
        return [chosen.get(task, 0) for task in range(len(self.instance.tasks))]

    def start_from(self, stations: Sequence[int] | np.ndarray) -> Terms:
        return {v: int(station == stations[task]) for task, at in self.at.items() for station, v in at.items()}
