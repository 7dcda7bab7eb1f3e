"""The two published MILPs with their station windows, and the Halt-and-Fix heuristic around them."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from planner.engines.linear import LinearModel, Row, combine, times, total
from planner.engines.run import Run
from planner.engines.solvers import minimise
from planner.model import Status
from planner.solving.instance import Ints
from planner.studies.changeover.data import Changeover, Incumbent, order_from
from planner.studies.changeover.first_plans import configuration

_LONGEST_HALT_SECONDS = 10.0


class PublishedModel:
    """Tremblet's model for an unknown order; Yelles-Chaouche's for a given one, with a tour added for the best one."""

    def __init__(self, data: Changeover) -> None:
        self._data = data
        self.linear = LinearModel(run=data.instance.run)
        self._assignments = [
            configuration(self.linear, data, p, by_station=data.is_minimax) for p in range(data.products)
        ]
        # (pair, task) -> station -> the paper's z.
        self._marks: dict[tuple[tuple[int, int], int], dict[int, int]] = {}
        self._links: dict[tuple[int, int], int] = {}
        self._ranks: list[int] = []
        self._paid: dict[tuple[int, int], int] = {}
        self._most = int(data.costs.sum())
        self._moves = {pair: self._count_moves(pair) for pair in data.pair_counts()}
        self._peak = self.linear.integer("most moves", 0, self._most)
        self.objective = (
            self._tour_cost()
            if data.chooses_order
            else {self._moves[pair]: n for pair, n in data.pair_counts().items()}
        )
        if data.has_second_objective:
            for moves in self._moves.values():
                self.linear.at_most({moves: 1, self._peak: -1}, 0)
            self.objective[self._peak] = self._most * len(self._moves) + 1

    def _count_moves(self, pair: tuple[int, int]) -> int:
        model, counted = self.linear, {}
        moves = model.integer(f"moves {pair}", 0, self._most)
        for task, cost in enumerate(self._data.costs.tolist()):
            first, second = (self._assignments[p].at[task] for p in pair)
            stations = first.keys() & second.keys() if self._data.is_minimax else first.keys() | second.keys()
            marks = self._marks[pair, task] = {
                station: model.boolean(f"z {pair} {task} {station}") for station in sorted(stations)
            }
            for station, mark in marks.items():
                difference = {at[station]: sign for at, sign in ((first, 1), (second, -1)) if station in at}
                if self._data.is_minimax:
                    model.at_most({mark: 2} | total(difference, -1), 0)
                else:
                    model.at_most(difference | {mark: -1}, 0)
                    model.at_most(times(difference, -1) | {mark: -1}, 0)
                counted[mark] = cost
        if self._data.is_minimax:
            model.at_least(counted | {moves: 1}, self._most)
        else:
            model.at_most(counted | {moves: -2}, 0)
        return moves

    def _tour_cost(self) -> dict[int, int]:
        model, count = self.linear, self._data.products
        self._links = {link: model.boolean(f"then {link}") for link in permutations(range(count), 2)}
        self._ranks = [model.integer("rank", 0, count - 1) for _ in range(count)]
        for product in range(count):
            for end in (0, 1):
                model.equal(total(variable for link, variable in self._links.items() if link[end] == product), 1)
        for (p, q), variable in self._links.items():
            if q:
                model.at_most({self._ranks[p]: 1, self._ranks[q]: -1, variable: count}, count - 1)
        for (p, q), moves in self._moves.items():
            self._paid[p, q] = model.integer("paid", 0, self._most)
            model.at_most(
                combine({moves: 1, self._paid[p, q]: -1}, total([self._links[p, q], self._links[q, p]], self._most)),
                self._most,
            )
        return total(self._paid.values())

    def start_from(self, stations: Ints, order: list[int]) -> dict[int, int]:
        moves = self._data.move_matrix(stations)
        start = combine(*(assignment.start_from(own) for assignment, own in zip(self._assignments, stations)))
        for ((p, q), task), marks in self._marks.items():
            for station, mark in marks.items():
                there = int(stations[p, task] == station) + int(stations[q, task] == station)
                start[mark] = int(there == (2 if self._data.is_minimax else 1))
        start |= {variable: int(moves[pair]) for pair, variable in self._moves.items()} | {self._peak: int(moves.max())}
        start |= {variable: int(order[order.index(q) - 1] == p) for (p, q), variable in self._links.items()}
        start |= {variable: order.index(product) for product, variable in enumerate(self._ranks)}
        return start | {
            variable: int(moves[pair]) * (pair in self._data.pair_counts(order))
            for pair, variable in self._paid.items()
        }

    def keeping_unmoved(self, stations: Ints) -> LinearModel:
        """The model in which every task that two products share a station for stays shared, at whichever station."""
        shared = (marks for ((p, q), task), marks in self._marks.items() if stations[p, task] == stations[q, task])
        return self.linear.with_rows(
            *(Row(total(marks.values()), *[int(self._data.is_minimax)] * 2) for marks in shared)
        )

    def solve(self, linear: LinearModel, incumbent: Incumbent, run: Run) -> Status:
        def found(values: Sequence[int]) -> None:
            order = order_from(link for link, variable in self._links.items() if values[variable])
            incumbent.offer(np.array([assignment.read(values) for assignment in self._assignments], np.int64), order)

        start = self.start_from(incumbent.stations, incumbent.order)
        return minimise(linear, self.objective, run, self._data.options.engine, start, found).status


def solve_milp(data: Changeover, incumbent: Incumbent, run: Run) -> None:
    model = PublishedModel(data)
    if model.solve(model.linear, incumbent, run) == "optimal":
        incumbent.call_proven()


def halt_and_fix(data: Changeover, incumbent: Incumbent, run: Run) -> None:
    """Solve a while, fix what the better plan leaves unmoved, and go on. Only an unfixed model gives a proof."""
    model = PublishedModel(data)
    linear, seconds = model.linear, min(_LONGEST_HALT_SECONDS, run.seconds / 4)
    while not run.over and not incumbent.is_proven:
        before = incumbent.score
        status = model.solve(linear, incumbent, run.part(seconds))
        if status == "optimal":
            if linear is model.linear:
                incumbent.call_proven()
            return
        # The paper waits for the solver's own first plan; a warm start that it cannot better in time stands in for
        # that.
        if incumbent.score < before or linear is model.linear:
            linear = model.keeping_unmoved(incumbent.stations)
        else:
            seconds *= 2
