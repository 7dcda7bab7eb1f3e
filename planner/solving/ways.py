"""The adjustments and barred neighbours that there are, and no more, for lines of any size."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property

import numpy as np

from planner.constraints import adjustments, not_next, return_times
from planner.evaluation.spec import honours
from planner.model import Line, Settings
from planner.model.numbers import exact
from planner.solving.instance import ANY_STATION, Flags, Instance, Ints

# From task -> to task -> time.
Matrix = Mapping[str, Mapping[str, float]]


def _distinct_times(line: Line) -> set[float]:
    distinct: set[float] = set()
    for matrix in (*line.adjustments.values(), *line.return_times.values()):
        for row in matrix.values():
            distinct.update(row.values())
    return distinct


def adjustment_values(line: Line) -> Iterator[Fraction]:
    return map(exact, _distinct_times(line))


def order_matters(line: Line, settings: Settings) -> bool:
    about_order = (adjustments.CONSTRAINT, return_times.CONSTRAINT, not_next.CONSTRAINT)
    return any(honours(settings, constraint) and constraint.is_used(line) for constraint in about_order)


def barred_neighbours(instance: Instance, station: int) -> dict[tuple[int, int], int]:
    """(task, the task that may not follow it) -> the row of the rule."""
    return {
        (rule.task, rule.other): rule.row
        for rule in instance.rules
        if rule.kind == "not next" and rule.station in (ANY_STATION, station)
    }


class Ways:
    """Stations with rows of their own each have a variant; all others share variant 0. Where a station closes its
    loop, the variant after its own holds the ways back. A key is (variant x tasks + first task) x tasks + next task.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance, self._tasks, line = instance, len(instance.tasks), instance.line
        self.closes_loop = bool(instance.settings.traits.closes_loop)
        scoped = {
            *line.adjustments,
            *line.return_times,
            *(rule.station for rule in line.rules if rule.kind == "not next"),
        }
        scopes = ["", *(name for name in instance.stations if name in scoped)]
        firsts = {name: number * (1 + self.closes_loop) for number, name in enumerate(scopes)}
        self._variants = [firsts.get(name, 0) for name in instance.stations]
        self.variants: Ints = np.array(self._variants, np.int64)
        self.variant_count = len(scopes) * (1 + self.closes_loop)
        self._ticks = {value: instance.scale.need(exact(value)) for value in _distinct_times(line)}
        self.longest = max(self._ticks.values(), default=0)
        self._entries: dict[int, tuple[Ints, Ints]] = {}
        parts = [
            self._read(first + is_back, scope, is_back=bool(is_back))
            for scope, first in firsts.items()
            for is_back in range(1 + self.closes_loop)
        ]
        self.keys: Ints = np.concatenate([keys for keys, _, _ in parts])
        self.ticks: Ints = np.concatenate([ticks for _, ticks, _ in parts])
        self.is_barred: Flags = np.concatenate([barred for _, _, barred in parts])

    def _pairs_in(self, matrix: Matrix) -> tuple[Ints, Ints]:
        """Keys within a variant, and their ticks. The common matrix serves every variant, so it is read once."""
        if id(matrix) not in self._entries:
            index, keys, ticks = self._instance.line.task_index, list[int](), list[int]()
            for first, row in matrix.items():
                self._instance.run.check()
                known = [then for then in row if then in index and first in index]
                start = index.get(first, 0) * self._tasks
                keys += [start + index[then] for then in known]
                ticks += [self._ticks[row[then]] for then in known]
            self._entries[id(matrix)] = (np.array(keys, np.int64), np.array(ticks, np.int64))
        return self._entries[id(matrix)]

    def _read(self, variant: int, scope: str, is_back: bool) -> tuple[Ints, Ints, Flags]:
        instance, line = self._instance, self._instance.line
        has_returns = is_back and honours(instance.settings, return_times.CONSTRAINT)
        sheets = (line.return_times, line.adjustments) if has_returns else (line.adjustments,)
        pairs = barred_neighbours(instance, instance.station_index.get(scope, ANY_STATION))
        barred = np.array([task * self._tasks + other for task, other in pairs], np.int64)
        # Of several times for one pair, the first counts.
        layers = [
            self._pairs_in(sheet[name]) for name in dict.fromkeys((scope, "")) for sheet in sheets if name in sheet
        ]
        layers.append((barred, np.zeros_like(barred)))
        keys, firsts = np.unique(np.concatenate([keys for keys, _ in layers]), return_index=True)
        ticks = np.concatenate([ticks for _, ticks in layers])[firsts]
        is_kept = (keys // self._tasks != keys % self._tasks) | has_returns
        return keys[is_kept] + variant * self._tasks**2, ticks[is_kept], np.isin(keys[is_kept], barred)

    @cached_property
    def _by_key(self) -> dict[int, int | None]:
        return dict(zip(self.keys.tolist(), self.ticks.tolist())) | dict.fromkeys(self.keys[self.is_barred].tolist())

    def after(self, station: int, first: int, then: int) -> int | None:
        """None where a rule bars it."""
        return self._by_key.get((self._variants[station] * self._tasks + first) * self._tasks + then, 0)

    def between(
        self, stations: Ints | int, first: Ints, then: Ints, is_back: Flags | bool = False, barred: int = 0
    ) -> Ints:
        """A pair that a rule bars takes `barred` ticks more."""
        keys = ((self.variants[stations] + is_back) * self._tasks + first) * self._tasks + then
        if not len(self.keys):
            return np.zeros_like(keys)
        found = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.asarray((self.ticks[found] + barred * self.is_barred[found]) * (self.keys[found] == keys))
