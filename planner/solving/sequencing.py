"""The order of tasks inside a station, where it costs time or is restricted."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from planner.engines.linear import total
from planner.model.numbers import exact
from planner.model.problems import error
from planner.solving.assignment import Assignment
from planner.solving.instance import Flags, Instance, Ints
from planner.solving.ways import barred_neighbours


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


class StationSequence:
    """A chain through a station's tasks. A `cyclic` one also pays for going from its last task back to its first.

    `is_done` picks one product's tasks from a configuration of several. `way_back` gives the ticks from the last
    tasks to the first, where they are not those of any other adjustment.
    """

    def __init__(
        self,
        assignment: Assignment,
        station: int,
        earlier: Flags,
        cyclic: bool = False,
        is_done: Flags | None = None,
        way_back: Callable[[Ints, Ints], Ints] | None = None,
    ) -> None:
        self._model, self._instance = assignment.model, assignment.instance
        self._held = {
            task: held for task, held in assignment.holds[station].items() if is_done is None or is_done[task]
        }
        self._tasks = list(self._held)
        self._name = f"{assignment.name} {self._instance.stations[station]}"
        self._earlier = earlier
        self._barred = barred_neighbours(self._instance, station)
        self._ticks = adjustment_ticks(self._instance, self._instance.stations[station], self._tasks)
        tasks = np.array(self._tasks, np.int64)
        self._ticks_back = way_back(tasks[:, None], tasks[None, :]) if way_back else self._ticks
        self._rank: dict[int, int] = {}
        self.adjustment: dict[int, int] = {}
        barred_here = any(a in self._held and b in self._held for a, b in self._barred)
        if self._ticks.any() or self._ticks_back.any() or barred_here:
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
            self._pay_for(a, b, variable, self._ticks)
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

    def _pay_for(self, a: int, b: int, variable: int, ticks: Ints) -> None:
        if ticks[a, b]:
            self.adjustment[variable] = int(ticks[a, b])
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
                self._pay_for(a, b, back[a][b], self._ticks_back)

    def read(self, values: Sequence[int]) -> list[int]:
        held = [task for task, variable in self._held.items() if values[variable]]
        if self._rank:
            return sorted(held, key=lambda task: values[self._rank[task]])
        return in_working_order(held, self._earlier)


def in_working_order(tasks: Iterable[int], earlier: Flags) -> list[int]:
    """A task has more ancestors than any of its ancestors, so their number sorts tasks into a valid order."""
    return sorted(tasks, key=lambda task: (int(earlier[task].sum()), task))
