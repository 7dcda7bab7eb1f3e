"""A linear model of all the rules, which minimises time apart from idle time.

It gives a valid plan or the proof that there is none, and a bound on the total time.
"""

from collections.abc import Callable, Sequence

import numpy as np

from planner.engines.linear import LinearModel, Solution, total
from planner.engines.run import Run
from planner.engines.solvers import minimise
from planner.model.problems import error
from planner.solving.assignment import Assignment
from planner.studies.modular.data import Freedom, Layout, Modular


class LayoutModel:
    def __init__(self, data: Modular, freedom: Freedom, explain: bool = False) -> None:
        self._data, instance = data, data.instance
        self.linear = model = LinearModel(run=instance.run)
        possible, can = data.possible(freedom), np.zeros((len(instance.tasks), data.stations), np.bool_)
        can[data.tasks] = possible.any(axis=1)
        self._assignment = assignment = Assignment(model, instance, data.product, data.tasks, can, explain)
        assignment.keep_rules()
        stations = range(data.stations)
        self._homes = [
            [model.integer("home", 0, freedom.configurations or today == s) for s in stations] for today in data.today
        ]
        for own in self._homes:
            model.equal(total(own), 1)
        for station in stations:
            model.at_least(
                total(own[station] for own in self._homes), 1, error("Every station must hold a configuration.")
            )
        self._uses = {(t, c, s): model.boolean("use") for t, c, s in np.argwhere(possible).tolist()}
        for (_, c, s), variable in self._uses.items():
            model.at_most({variable: 1, self._homes[c][s]: -1}, 0)
        for t, task in enumerate(data.tasks):
            for s in np.flatnonzero(can[task]).tolist():
                model.equal(
                    total(self._uses[t, c, s] for c in np.flatnonzero(possible[t, :, s]).tolist())
                    | {assignment.at[task][s]: -1},
                    0,
                )
        self._places: list[list[int]] = []
        if freedom.stations:
            self._order_stations()
        else:
            assignment.keep_order(0)

    def _order_stations(self) -> None:
        data, model, count = self._data, self.linear, self._data.stations
        self._places = [[model.boolean("place") for _ in range(count)] for _ in range(count)]
        ranks = [model.integer("rank", 0, count - 1) for _ in range(count)]
        for station, own in enumerate(self._places):
            model.equal(total(own), 1)
            model.equal(total(row[station] for row in self._places), 1)
            model.equal(dict(zip(own, range(count))) | {ranks[station]: -1}, 0)
        reached = {task: model.integer("reached", 0, count - 1) for task in data.tasks}
        for task, at in self._assignment.at.items():
            for station, variable in at.items():
                for sign in (1, -1):
                    model.at_most({reached[task]: sign, ranks[station]: -sign, variable: count}, count)
        for before, after in data.instance.arcs[0]:
            model.at_most({reached[before]: 1, reached[after]: -1}, 0, self._assignment.order_reason(0, before, after))

    def solve(self, run: Run, found: Callable[[Layout], object], **parameters: object) -> Solution:
        def read(values: Sequence[int]) -> None:
            def picked(rows: list[list[int]]) -> np.ndarray:
                return np.array([[values[variable] for variable in row].index(1) for row in rows], np.int64)

            order = np.argsort(picked(self._places)) if self._places else np.arange(self._data.stations)
            found(
                Layout(
                    order,
                    picked(self._homes),
                    np.array([c for (_, c, _), variable in self._uses.items() if values[variable]], np.int64),
                )
            )

        costs = {variable: int(self._data.costs[key]) for key, variable in self._uses.items()}
        return minimise(self.linear, costs, run, "cp-sat", None, read, **parameters)
