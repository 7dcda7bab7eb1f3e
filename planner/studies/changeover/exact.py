"""The CP-SAT model: a station variable per task and product, and a "may differ" literal per task and pair."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from planner.engines import cpsat
from planner.engines.linear import LinearModel
from planner.engines.run import Run
from planner.solving.instance import Flags, Ints
from planner.studies.changeover.data import Changeover, Incumbent, order_from
from planner.studies.changeover.first_plans import configuration

# Bounds rise fastest by collecting sets of tasks of which one must move.
BY_CORES = {"num_workers": 1, "optimize_with_core": True, "linearization_level": 0}
_MOST_PRODUCTS_FOR_TRIANGLES = 5


def least_gaps(data: Changeover, p: int) -> Ints:
    """[i, j]: at least how many stations later than i task j stands; very negative where nothing is known."""
    graph, cycle = data.graphs[p], data.cycles[p]
    assert graph.earlier is not None
    earlier = graph.earlier.astype(np.float64)
    between = ((earlier * graph.times) @ earlier).T.astype(np.int64)
    work = between + graph.times[:, None] + graph.times
    gaps = np.where(graph.earlier.T, np.maximum(0, (work - 1) // cycle), -(10**6))
    for task in graph.order:
        gaps[:, graph.earlier[:, task]] = np.maximum(
            gaps[:, graph.earlier[:, task]], gaps[:, [task]] + gaps[task, graph.earlier[:, task]]
        )
    return gaps


def clashing_tasks(data: Changeover, gaps: Sequence[Ints], p: int, q: int) -> Flags:
    """[i, j]: the two cannot both keep their stations, as the products need them too far apart in opposite orders."""
    shared = data.windows[p] & data.windows[q]
    first, last = shared.argmax(axis=1), data.stations - 1 - shared[:, ::-1].argmax(axis=1)
    least = np.maximum(np.maximum(gaps[p], gaps[q]), first - last[:, None])
    clash = least + least.T > 0
    for product in (p, q):
        times = data.graphs[product].times
        clash |= (least == 0) & (least.T == 0) & (times[:, None] + times > data.cycles[product])
    np.fill_diagonal(clash, False)
    return clash


class ExactModel:
    """`spelled_out` adds a variable per task and station: side rules need it, and it is quicker on tight lines."""

    def __init__(self, data: Changeover, incumbent: Incumbent, run: Run, spelled_out: bool = False) -> None:
        self._data, self._incumbent = data, incumbent
        self._add_stations(run, spelled_out or data.fills_stations or not data.instance.is_plain)
        gaps = [least_gaps(data, p) for p in range(data.products)]
        for p, at in enumerate(self._at):
            for before, after in data.instance.arcs[p]:
                self._model.add(at[before] + int(gaps[p][before, after]) <= at[after])
            # Capacity as a cumulative needs no variable per task and station, and often proves far sooner.
            slots = [self._model.new_fixed_size_interval_var(station, 1, "") for station in at]
            self._model.add_cumulative(slots, data.graphs[p].times.tolist(), data.cycles[p])
        differs = {pair: self._add_pair(*pair, gaps) for pair in data.pair_counts()}
        self._add_triangles(differs)
        self._moves = {
            pair: sum(int(cost) * moved for cost, moved in zip(data.costs, literals))
            for pair, literals in differs.items()
        }
        self._links: dict[tuple[int, int], Any] = {}
        self._add_objectives()

    def _add_stations(self, run: Run, spelled_out: bool) -> None:
        data, linear = self._data, LinearModel(run=self._data.instance.run)
        self._stations = [
            [linear.integer("station", *np.flatnonzero(can)[[0, -1]]) for can in product] for product in data.windows
        ]
        for p, variables in enumerate(self._stations if spelled_out else []):
            assignment = configuration(linear, data, p)
            for task, variable in enumerate(variables):
                linear.equal(assignment.station_of(task) | {variable: -1}, 0)
        translation = cpsat.Translation(linear, run)
        self._model = translation.model
        self._at = [[translation.variables[v] for v in product] for product in self._stations]

    def _add_pair(self, p: int, q: int, gaps: Sequence[Ints]) -> list[Any]:
        model, data = self._model, self._data
        differs = [model.new_bool_var("") for _ in range(data.tasks)]
        for task, literal in enumerate(differs):
            model.add(self._at[p][task] == self._at[q][task]).only_enforce_if(~literal)
        for first, second in np.argwhere(np.triu(clashing_tasks(data, gaps, p, q))):
            model.add_bool_or([differs[first], differs[second]])
        return differs

    def _add_triangles(self, differs: dict[tuple[int, int], list[Any]]) -> None:
        """A task that differs between two products differs from any third in at least one of them."""
        for trio in combinations(
            range(self._data.products if self._data.products <= _MOST_PRODUCTS_FOR_TRIANGLES else 0), 3
        ):
            sides = [differs[pair] for pair in combinations(trio, 2) if pair in differs]
            for literals in zip(*sides) if len(sides) == 3 else ():
                for turn in range(3):
                    self._model.add_bool_or([~literals[turn], literals[turn - 1], literals[turn - 2]])

    def _add_objectives(self) -> None:
        data, model = self._data, self._model
        self._total = (
            self._cycle_total()
            if data.chooses_order
            else sum(count * self._moves[pair] for pair, count in data.pair_counts().items())
        )
        self._first = self._total
        if data.has_second_objective:
            self._first = model.new_int_var(0, int(data.costs.sum()), "")
            for moves in self._moves.values():
                model.add(moves <= self._first)

    def _cycle_total(self) -> Any:
        model, paid = self._model, []
        for (p, q), moves in self._moves.items():
            paid.append(model.new_int_var(0, int(self._data.costs.sum()), ""))
            for link in ((p, q), (q, p)):
                self._links[link] = model.new_bool_var("")
                model.add(paid[-1] >= moves).only_enforce_if(self._links[link])
        model.add_circuit([(p, q, literal) for (p, q), literal in self._links.items()])
        return sum(paid)

    def _found(self, values: Sequence[int]) -> None:
        order = order_from([link for link, literal in self._links.items() if values[literal.index]])
        self._incumbent.offer(np.array([[values[v] for v in product] for product in self._stations], np.int64), order)

    def _search(
        self, objective: Any, raise_bound: Callable[[int], object], run: Run, parameters: dict[str, Any]
    ) -> None:
        self._model.minimize(objective)
        solution = cpsat.search(self._model, run, self._found, raise_bound, **parameters)
        if solution.bound is not None:
            raise_bound(solution.bound)

    def prove_first(self, run: Run, parameters: dict[str, Any] = BY_CORES) -> None:
        self._model.add(self._first >= self._incumbent.bound)
        self._search(self._first, self._incumbent.raise_bound, run, parameters)

    def prove_second(self, run: Run) -> None:
        """The least sum among the plans whose worst changeover is the proven least."""
        self._model.add(self._first == self._incumbent.score[0])
        self._search(self._total, self._incumbent.raise_second_bound, run, BY_CORES)

    def improve(self, run: Run) -> None:
        """Search around the best plan, for when there is no annealer to do it."""
        for variables, stations in zip(self._at, self._incumbent.stations.tolist()):
            for variable, station in zip(variables, stations):
                self._model.add_hint(variable, station)
        self.prove_first(run, {})
