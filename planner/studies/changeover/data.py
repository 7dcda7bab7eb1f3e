"""The changeover problem in whole numbers, and the best answer to it so far."""

import threading
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations, pairwise, permutations

import numpy as np

from planner.engines.run import Run
from planner.evaluation import limits
from planner.model import InputError, Line, Plan, Settings
from planner.solving import causes
from planner.solving.brief import NOWHERE, today_of
from planner.solving.findings import Findings
from planner.solving.instance import Flags, Instance, Ints
from planner.solving.stations import TaskGraph
from planner.studies.changeover.options import Options

# (first objective, second objective), in ticks of move cost.
Score = tuple[int, int]
_MOST_PRODUCTS_TO_ENUMERATE = 7
_MOST_WINDOW_CELLS = 30_000_000


class Changeover:
    """A solution is an array [product, task] of station numbers."""

    def __init__(self, line: Line, settings: Settings, run: Run) -> None:
        self.line, self.settings = line, settings
        self.options = self.settings.typed(Options)
        count = limits.station_limit(line, settings)
        lacking = [product for product in line.product_names if not limits.cycle_limit(line, settings, product)]
        needs = [
            ("Stations", "the number of stations", not count),
            ("Cycle time", "a cycle time for every product", bool(lacking)),
        ]
        if not count or lacking:
            raise InputError(*(causes.lacking_setting(line, name, what) for name, what, lacks in needs if lacks))
        self.instance = instance = Instance(line, settings, line.station_names(count), run=run)
        self.stations, self.products, self.tasks = count, len(instance.products), len(instance.tasks)
        heaviest = instance.work.most.sum(axis=1)
        self.cycles = [max(1, min(instance.cycle_ticks(p) or 0, int(heaviest[p]))) for p in range(self.products)]
        self.graphs = [TaskGraph(instance.fastest[p], instance.arcs[p]) for p in range(self.products)]
        self._last_order: list[int] = []
        self.costs = instance.move_costs
        self.fills_stations = self.options.order != "unknown" and not self.options.allow_empty
        self.is_minimax = self.options.order == "unknown"
        self.has_second_objective = self.is_minimax and self.products > 2
        self.chooses_order = self.options.order == "best" and self.products > 3

    @cached_property
    def windows(self) -> Flags:
        """[product, task, station]: allowed, and within reach of the task's ancestors and descendants.

        On a very long line only the former, with one station for all where they do not differ.
        """
        if self.instance.has.size * self.stations > _MOST_WINDOW_CELLS:
            return self.instance.can
        reach = np.array([graph.windows(cycle, self.stations) for graph, cycle in zip(self.graphs, self.cycles)])
        return reach & self.instance.can

    @cached_property
    def homes(self) -> Ints:
        return today_of(self.instance)

    @cached_property
    def today(self) -> Ints | None:
        """As a solution, in which a task that has no station yet joins the one in the row above."""
        is_placed = self.homes != NOWHERE
        if not is_placed.any():
            return None
        above = np.maximum.accumulate(np.where(is_placed, np.arange(self.tasks), is_placed.argmax()))
        return np.tile(self.homes[above], (self.products, 1))

    def is_filled(self, configuration: Ints) -> bool:
        """Whether it leaves no station empty that must hold a task."""
        return not self.fills_stations or len(np.unique(configuration)) == self.stations

    def leaving(self, stations: Ints) -> int:
        """The moves from today's stations, over all products."""
        return int((((stations != self.homes) & (self.homes != NOWHERE)) @ self.costs).sum())

    def pair_counts(self, order: Sequence[int] | None = None) -> dict[tuple[int, int], int]:
        """How often the moves between two products count. Without an order: every pair that could count."""
        if self.is_minimax or (order is None and self.chooses_order):
            return dict.fromkeys(combinations(range(self.products), 2), 1)
        counts: dict[tuple[int, int], int] = {}
        order = order or range(self.products)
        for first, second in pairwise([*order, order[0]]):
            if first != second:
                pair = (min(first, second), max(first, second))
                counts[pair] = counts.get(pair, 0) + 1
        return counts

    def move_matrix(self, stations: Ints) -> Ints:
        return np.array([(stations != own) @ self.costs for own in stations])

    def best_order(self, moves: Ints) -> list[int]:
        """The cheapest production cycle: exactly for a few products, else by exchanging pairs of links."""
        order = list(range(self.products))
        if not self.chooses_order:
            return order
        table = moves.tolist()

        def length(tour: Sequence[int]) -> int:
            return sum(table[tour[index - 1]][product] for index, product in enumerate(tour))

        if self.products <= _MOST_PRODUCTS_TO_ENUMERATE:
            return min(([0, *rest] for rest in permutations(order[1:])), key=length)
        self._last_order = _without_crossings(moves, self._last_order or _nearest_neighbours(moves))
        return self._last_order

    def score(self, stations: Ints, order: Sequence[int]) -> Score:
        moves = self.move_matrix(stations)
        if self.is_minimax:
            return int(moves.max()), int(moves.sum()) // 2
        return int(moves[order, np.roll(order, 1)].sum()), 0

    def plan(self, stations: Ints, order: Sequence[int]) -> Plan:
        return Plan({self.instance.products[p]: self.instance.lay_out(p, stations[p].tolist()) for p in order})


def _nearest_neighbours(moves: Ints) -> list[int]:
    order, left = [0], list(range(1, len(moves)))
    while left:
        order.append(left.pop(int(moves[order[-1], left].argmin())))
    return order


def _without_crossings(moves: Ints, start: list[int]) -> list[int]:
    """Turns round the stretch of the cycle that saves most, until none saves anything."""
    order = np.array(start)
    while True:
        following = np.roll(order, -1)
        links = moves[order, following]
        savings = np.triu(links[:, None] + links - moves[np.ix_(order, order)] - moves[np.ix_(following, following)], 1)
        first, last = divmod(int(savings.argmax()), len(order))
        if savings[first, last] <= 0:
            return list(order.tolist())
        order[first + 1 : last + 1] = order[first + 1 : last + 1][::-1].copy()


def order_from(links: Iterable[tuple[int, int]]) -> list[int] | None:
    """The production order that these (product, next product) links form, if there are any."""
    after, order = dict(links), [0]
    while len(order) < len(after):
        order.append(after[order[-1]])
    return order if after else None


class Incumbent:
    """Where the engines exchange plans and bounds. Judging a large plan is slow, so findings hear of them in turn."""

    def __init__(self, data: Changeover, findings: Findings) -> None:
        self._data, self._findings = data, findings
        self.stations: Ints = np.zeros((0, data.tasks), np.int64)
        self.order: list[int] = list(range(data.products))
        self.score: Score = (2**62, 0)
        self.bound = self._second_bound = 0
        self._lock = threading.Lock()
        self.leaving = 0
        self._published = (self.score, self.leaving)
        self._next_publication = 0.0

    @property
    def meets_bound(self) -> bool:
        return self.score[0] <= self.bound

    @property
    def is_proven(self) -> bool:
        return self.meets_bound and (not self._data.has_second_objective or self.score[1] <= self._second_bound)

    def call_proven(self) -> None:
        self.raise_bound(self.score[0])
        self.raise_second_bound(self.score[1])

    def raise_second_bound(self, ticks: int) -> None:
        self._second_bound = max(self._second_bound, ticks)

    def offer(self, stations: Ints, order: list[int] | None = None) -> bool:
        order = order or self._data.best_order(self._data.move_matrix(stations))
        score, leaving = self._data.score(stations, order), self._data.leaving(stations)
        with self._lock:
            if (score, leaving) >= (self.score, self.leaving):
                return False
            self.stations, self.order, self.score, self.leaving = stations.copy(), order, score, leaving
        self.publish_if_due()
        return True

    def raise_bound(self, ticks: int) -> None:
        with self._lock:
            self.bound = max(self.bound, ticks)
        self._findings.raise_bound(self._data.instance.move_scale.value(self.bound))

    def publish_if_due(self) -> None:
        if self._findings.run.elapsed >= self._next_publication:
            self.publish()

    def publish(self) -> None:
        with self._lock:
            stations, order, is_new = self.stations, self.order, (self.score, self.leaving) != self._published
            self._published = (self.score, self.leaving)
        if is_new:
            began = self._findings.run.elapsed
            self._next_publication = began + 10
            self._findings.offer(self._data.plan(stations, order))
            self._next_publication = began + 12 * (self._findings.run.elapsed - began)
