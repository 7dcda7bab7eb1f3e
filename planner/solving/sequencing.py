"""The order of tasks inside a station, where it costs time or is restricted."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from planner.engines.linear import total
from planner.model import Line
from planner.model.numbers import exact
from planner.model.problems import error
from planner.solving.assignment import Assignment
from planner.solving.instance import ANY_STATION, Flags, Instance, Ints


def _adjustment_times(line: Line) -> set[float]:
    distinct: set[float] = set()
    for rows in line.adjustments.values():
        for row in rows.values():
            distinct.update(row.values())
    return distinct


def adjustment_values(line: Line) -> Iterator[Fraction]:
    return map(exact, _adjustment_times(line))


def adjustment_ticks(instance: Instance, station: str, tasks: Sequence[int]) -> Ints:
    """[a, b] is the time between the a-th and the b-th of these tasks at the station ("" for any)."""
    local = {instance.tasks[task]: index for index, task in enumerate(tasks)}
    matrix = np.zeros((len(tasks), len(tasks)), np.int64)
    ticks: dict[float, int] = {}
    for scope in dict.fromkeys(("", station)):
        for first, row in instance.line.adjustments.get(scope, {}).items():
            if first in local:
                ticks.update({time: instance.scale.need(exact(time)) for time in set(row.values()) - ticks.keys()})
                known = [then for then in row if then in local]
                matrix[local[first], [local[then] for then in known]] = [ticks[row[then]] for then in known]
    np.fill_diagonal(matrix, 0)
    return matrix


def barred_neighbours(instance: Instance, station: int) -> dict[tuple[int, int], int]:
    """(task, the task that may not follow it) -> the row of the rule."""
    return {
        (rule.task, rule.other): rule.row
        for rule in instance.rules
        if rule.kind == "not next" and rule.station in (ANY_STATION, station)
    }


class Adjustments:
    """The adjustments and barred neighbours that there are, and no more, for lines of any size.

    Stations with rows of their own each have a variant; all others share variant 0. A key is
    (variant x tasks + first task) x tasks + next task.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance, self._tasks = instance, len(instance.tasks)
        scoped = {
            *instance.line.adjustments,
            *(rule.station for rule in instance.line.rules if rule.kind == "not next"),
        }
        scopes = ["", *(name for name in instance.stations if name in scoped)]
        numbers = {name: number for number, name in enumerate(scopes)}
        self._variants = [numbers.get(name, 0) for name in instance.stations]
        self._ticks = {value: instance.scale.need(exact(value)) for value in _adjustment_times(instance.line)}
        self.longest = max(self._ticks.values(), default=0)
        self._by_key: dict[int, int] = {}
        self._barred: set[int] = set()
        for variant, scope in enumerate(scopes):
            self._read(variant, scope)
        keys = sorted(self._by_key.keys() | self._barred)
        self.variants: Ints = np.array(self._variants, np.int64)
        self.keys: Ints = np.array(keys, np.int64)
        self.ticks: Ints = np.array([self._by_key.get(key, 0) for key in keys], np.int64)
        self.is_barred: Flags = np.isin(self.keys, list(self._barred))

    def _read(self, variant: int, scope: str) -> None:
        instance, index = self._instance, self._instance.line.task_index
        for name in dict.fromkeys(("", scope)):
            for first, row in instance.line.adjustments.get(name, {}).items():
                instance.run.check()
                start = (variant * self._tasks + index.get(first, 0)) * self._tasks
                known = (then for then in row if then in index and then != first and first in index)
                self._by_key.update({start + index[then]: self._ticks[row[then]] for then in known})
        for task, other in barred_neighbours(instance, instance.station_index.get(scope, ANY_STATION)):
            self._barred.add((variant * self._tasks + task) * self._tasks + other)

    def after(self, station: int, first: int, then: int) -> int | None:
        """None where a rule bars it."""
        key = (self._variants[station] * self._tasks + first) * self._tasks + then
        return None if key in self._barred else self._by_key.get(key, 0)

    def between(self, stations: Ints, first: Ints, then: Ints) -> Ints:
        if not len(self.keys):
            return np.zeros(len(first), np.int64)
        keys = (self.variants[stations] * self._tasks + first) * self._tasks + then
        found = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.asarray(self.ticks[found] * (self.keys[found] == keys))


class StationSequence:
    """A chain through a station's tasks. A `cyclic` one also pays for going from its last task back to its first."""

    def __init__(self, assignment: Assignment, station: int, earlier: Flags, cyclic: bool = False) -> None:
        self._model, self._instance = assignment.model, assignment.instance
        self._held = assignment.holds[station]
        self._tasks = list(self._held)
        self._name = f"{assignment.name} {self._instance.stations[station]}"
        self._earlier = earlier
        self._barred = barred_neighbours(self._instance, station)
        self._ticks = adjustment_ticks(self._instance, self._instance.stations[station], self._tasks)
        self._rank: dict[int, int] = {}
        self.adjustment: dict[int, int] = {}
        barred_here = any(a in self._held and b in self._held for a, b in self._barred)
        if self._ticks.any() or barred_here:
            self._add_chain(cyclic)

    def _add_chain(self, cyclic: bool) -> None:
        model, tasks, count = self._model, self._tasks, len(self._tasks)
        self._rank = {task: model.integer(f"rank {self._name}", 0, count - 1) for task in tasks}
        first = [model.boolean(f"first {self._name}") for _ in tasks]
        last = [model.boolean(f"last {self._name}") for _ in tasks]
        follows = {
            (a, b): model.boolean(f"next {self._name}")
            for a in range(count)
            for b in range(count)
            if a != b and not self._earlier[tasks[a], tasks[b]]
        }
        empty = model.boolean(f"empty {self._name}")
        model.equal(total([*first, empty]), 1)
        for a, task in enumerate(tasks):
            held = {self._held[task]: -1}
            model.equal(total([last[a], *(follows[a, b] for b in range(count) if (a, b) in follows)]) | held, 0)
            model.equal(total([first[a], *(follows[b, a] for b in range(count) if (b, a) in follows)]) | held, 0)
        for (a, b), variable in follows.items():
            self._rank_below(a, b, [variable])
            self._pay_for(a, b, variable)
            if self._earlier[tasks[b], tasks[a]]:
                self._rank_below(a, b, [self._held[tasks[a]], self._held[tasks[b]]])
        if cyclic:
            self._add_return(first, last)
        arcs = [(a + 1, b + 1, variable) for (a, b), variable in follows.items()]
        for a, task in enumerate(tasks):
            arcs += [(0, a + 1, first[a]), (a + 1, 0, last[a]), (a + 1, a + 1, ~self._held[task])]
        model.circuits.append([*arcs, (0, 0, empty)])

    def _rank_below(self, a: int, b: int, when: list[int]) -> None:
        """Ranks rise along the chain, which rules out loops of any length."""
        count = len(self._tasks)
        ranks = {self._rank[self._tasks[a]]: 1, self._rank[self._tasks[b]]: -1}
        self._model.at_most(ranks | total(when, count), count * len(when) - 1)

    def _pay_for(self, a: int, b: int, variable: int) -> None:
        if self._ticks[a, b]:
            self.adjustment[variable] = int(self._ticks[a, b])
        row, line = self._barred.get((self._tasks[a], self._tasks[b])), self._instance.line
        if row is not None:
            self._model.equal({variable: 1}, 0, error(f"{line.rules[row]}.", line.place("Rules", row, "Rule")))

    def _add_return(self, first: list[int], last: list[int]) -> None:
        count = len(self._tasks)
        back = [[self._model.boolean(f"return {self._name}") for _ in range(count)] for _ in range(count)]
        for a in range(count):
            self._model.equal(total(back[a]) | {last[a]: -1}, 0)
            self._model.equal(total(row[a] for row in back) | {first[a]: -1}, 0)
            for b in range(count):
                self._pay_for(a, b, back[a][b])

    def read(self, values: Sequence[int]) -> list[int]:
        held = [task for task, variable in self._held.items() if values[variable]]
        if self._rank:
            return sorted(held, key=lambda task: values[self._rank[task]])
        return in_working_order(held, self._earlier)


def in_working_order(tasks: Iterable[int], earlier: Flags) -> list[int]:
    """A task has more ancestors than any of its ancestors, so their number sorts tasks into a valid order."""
    return sorted(tasks, key=lambda task: (int(earlier[task].sum()), task))
