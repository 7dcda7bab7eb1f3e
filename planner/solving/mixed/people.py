"""What the people who are present can do, and how fast. Those who work alike share one skill."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from planner.constraints.named_operators import present
from planner.engines.run import Run
from planner.evaluation import limits
from planner.model import Line, Settings, Work
from planner.model.numbers import exact
from planner.solving.instance import Flags, Instance, Ints


class People:
    """Where nobody is named there are no `names`, and one skill: the standard."""

    def __init__(self, line: Line, settings: Settings, run: Run) -> None:
        self._line, self._products = line, limits.products_planned(line, settings)
        self.names = present(line, settings) if settings.traits.counts_operators else []
        with_own_times = {row.operator for row in line.times}
        kinds: dict[object, str] = {}
        models = [kinds.setdefault(self._skill_key(name, with_own_times), name) for name in self.names]
        self._models = list(kinds.values())
        self.skills = max(1, len(kinds))
        self.skill_of: Ints = np.array(list(map(self._models.index, models)), np.int64)
        # For the tasks on the Times sheet: (task, product, station or "" for any other) -> the work of each skill.
        self._listed = dict(self._listed_works(run)) if self.names else {}

    def _skill_key(self, name: str, with_own_times: set[str]) -> object:
        person = self._line.people[name]
        return name if name in with_own_times else (person.efficiency, frozenset(map(str.casefold, person.machines)))

    def _listed_works(self, run: Run) -> Iterator[tuple[tuple[str, str, str], list[Work | None]]]:
        line = self._line
        parallel = [at.name for at in line.stations if at.parallel_work]
        for task, rows in line.times_of.items():
            run.check()
            for product in (product for product in self._products if task in line.tasks_of[product]):
                for station in {"", *parallel, *(station for station, _, _ in rows)}:
                    yield (
                        (task, product, station),
                        [line.work_by(name, task, product, station) for name in self._models],
                    )

    @property
    def differ_by_station(self) -> bool:
        return any(station for _, _, station in self._listed)

    def times(self) -> Iterator[Fraction]:
        """Every time that someone takes, for the instance's scale."""
        line = self._line
        yield from (work.total for works in self._listed.values() for work in works if work)
        paces = {exact(line.people[name].efficiency) for name in self._models}
        standard = {time for product in self._products for time in line.tasks_of[product].values()} if paces else ()
        yield from (time / pace for time in standard for pace in paces)

    def ticks(self, instance: Instance, tasks: Ints, stations: Sequence[str]) -> tuple[Ints, Flags]:
        """For each of these tasks at its station: [kind, skill, product] the ticks, and [kind, skill] who cannot."""
        line, need = self._line, instance.scale.need
        numbers: dict[Fraction, int] = {}
        by_task = [
            [line.tasks_of[product].get(task, Fraction(0)) for product in self._products] for task in instance.tasks
        ]
        standard = np.array([[numbers.setdefault(time, len(numbers)) for time in own] for own in by_task])[tasks]
        paces = [exact(line.people[name].efficiency) for name in self._models]
        at_pace = {pace: np.array([need(time / pace) for time in numbers], np.int64) for pace in set(paces)}
        ticks = np.stack([at_pace[pace][standard] for pace in paces], axis=1)
        is_unable = self._lacks_machine(instance)[tasks]
        names = (instance.tasks[task] for task in tasks.tolist())
        for kind, (name, station) in enumerate(zip(names, stations)):
            for p, product in enumerate(self._products):
                if works := self._listed.get((name, product, station)) or self._listed.get((name, product, "")):
                    ticks[kind, :, p] = [need(work.total) if work else 0 for work in works]
                    is_unable[kind] |= [work is None for work in works]
        return ticks, is_unable

    def _lacks_machine(self, instance: Instance) -> Flags:
        """[task, skill]"""
        machines = [self._line.task(task).machine.casefold() for task in instance.tasks]
        known = [set(map(str.casefold, self._line.people[name].machines)) for name in self._models]
        lacks = {machine: [bool(machine and own and machine not in own) for own in known] for machine in set(machines)}
        return np.array([lacks[machine] for machine in machines], np.bool_)
