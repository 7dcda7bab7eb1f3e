"""Moves between products, and from today's stations, as part of the model."""

from collections.abc import Sequence
from itertools import combinations

from planner.engines.linear import LinearModel, Terms, combine, times
from planner.model.numbers import shown
from planner.model.problems import error
from planner.solving.assignment import Assignment
from planner.studies.allocation.data import NO_STATION, Allocation

# An objective must stay a whole number that a double holds.
_LARGEST_OBJECTIVE = 2**50


class Moves:
    def __init__(self, data: Allocation, model: LinearModel, assignments: Sequence[Assignment]) -> None:
        self._data, self._model, self._assignments = data, model, assignments
        self._all = int(data.instance.move_costs.sum())
        self._most = model.integer("most moves", 0, self._all)
        self._pairs = [self._between(*pair) for pair in combinations(assignments, 2)]
        for moves in self._pairs:
            model.at_most({**moves, self._most: -1}, 0)
        if data.most_moves is not None:
            reason = error(f"At most {shown(data.options.max_moves or 0)} tasks may move between two products.")
            model.at_most({self._most: 1}, min(data.most_moves, self._all), reason)

    def _between(self, first: Assignment, second: Assignment) -> Terms:
        moves = {}
        for task in first.at.keys() & second.at.keys():
            differs = self._model.boolean(f"moves {self._data.instance.tasks[task]}")
            moves[differs] = int(self._data.instance.move_costs[task])
            for station, here in first.at[task].items():
                there = {second.at[task][station]: -1} if station in second.at[task] else {}
                self._model.at_most({here: 1, differs: -1, **there}, 0)
        return moves

    def _from_today(self) -> Terms:
        data = self._data
        return {
            variable: int(data.instance.move_costs[task])
            for assignment in self._assignments
            for task, at in assignment.at.items()
            for station, variable in at.items()
            if data.today[task] not in (NO_STATION, station)
        }

    def tie_break(self) -> Terms:
        """The most moves between two products, then their sum over all pairs, then those from today's stations."""
        levels: list[tuple[Terms, int]] = [(combine(*self._pairs), len(self._pairs))] if len(self._pairs) > 1 else []
        levels += [(from_today, len(self._assignments))] if (from_today := self._from_today()) else []
        objective: Terms = {self._most: 1}
        largest = self._all
        for terms, count in levels:
            weight = self._all * count + 1
            if (largest := (largest + 1) * weight) < _LARGEST_OBJECTIVE:
                objective = combine(times(objective, weight), terms)
        return objective
