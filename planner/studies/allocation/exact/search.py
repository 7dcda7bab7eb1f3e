"""Single optima and the complete front of cycle time and cost."""

import contextlib
import threading
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from planner.engines.linear import Row, Terms, combine, times
from planner.engines.run import Run
from planner.engines.solvers import minimise
from planner.model import Status
from planner.studies.allocation.data import Allocation
from planner.studies.allocation.exact.model import AllocationModel
from planner.studies.allocation.exact.workloads import Workload, station_workloads
from planner.studies.allocation.heuristic.front import Front
from planner.studies.allocation.heuristic.layout import Layout

# Past these sizes the model could not be built in good time, let alone solved.
_MOST_CELLS, _MOST_WORKLOADS, _MOST_ARCS = 400_000, 150_000, 4_000
# A choice of station weighs as much as so many pairs. A model of one in `_QUICK_SHARE` of the most is solved at once.
_ARCS_PER_CHOICE, _QUICK_SHARE = 6, 10
_MOST_FAILURES = 2
# The workload model's relaxation is so tight that presolve and probing cost more than they save.
_LEAN_SEARCH = {
    "num_workers": 1,
    "linearization_level": 2,
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
}


class Optimum(NamedTuple):
    """Cycle and cost are in ticks, and mean something only if the status is `optimal`."""

    status: Status
    cycle: int = 0
    cost: int = 0


class Search:
    """It remembers what it has proven, so it can be stopped and taken up again with another `run`."""

    def __init__(self, data: Allocation, front: Front, run: Run) -> None:
        self.data, self.front, self.run = data, front, run
        self.workloads: dict[tuple[int, int], list[Workload]] = {}
        self.is_lean = data.products * data.tasks * len(data.stations) <= _MOST_CELLS and self._list_workloads()
        arcs = 0 if self.is_lean else self._arcs()
        self.is_affordable, self.is_quick = self.is_lean or arcs <= _MOST_ARCS, arcs <= _MOST_ARCS // _QUICK_SHARE
        self.longest_cycle = data.longest_cycle
        self._proven: dict[tuple[int, int, int, int | None], Optimum] = {}
        self._stretches: _OpenStretches | None = None
        self._fastest = Optimum("unknown")
        self._calmed: set[tuple[int, int]] = set()

    def _list_workloads(self) -> bool:
        """Whether every station has few enough. On a manual line the first few stations show that none has."""
        data, listed, failures = self.data, 0, 0
        for pair in product(range(data.products), range(len(data.stations))):
            if self.run.over or listed > _MOST_WORKLOADS or failures >= _MOST_FAILURES:
                return False
            if (workloads := station_workloads(data, *pair)) is None:
                failures += 1
            else:
                self.workloads[pair], listed = workloads, listed + len(workloads)
        return not failures

    def _arcs(self) -> int:
        """How many pairs of tasks the model would have to put in order, or tasks to place if that is all."""
        data = self.data
        if data.products * data.tasks * len(data.stations) > _MOST_CELLS:
            return _MOST_CELLS
        held = (data.can & data.instance.has[:, :, None]).sum(axis=1)
        moves = data.products * held.sum() // 2 if data.most_moves is not None else 0
        return int((held**2).sum() if len(data.adjustments.keys) else held.sum() * _ARCS_PER_CHOICE) + int(moves)

    def optimise(
        self, cycle_weight: int, cost_weight: int, most_cycle: int, most_cost: int | None = None, run: Run | None = None
    ) -> Optimum:
        run, question = run or self.run, (cycle_weight, cost_weight, most_cycle, most_cost)
        if question in self._proven or run.over:
            return self._proven.get(question, Optimum("unknown"))
        model = AllocationModel(self.data, self.workloads, most_cycle)
        objective = combine(times(model.cycle, cycle_weight), times(model.cost, cost_weight))
        best = self._minimise(model, objective, most_cost, run)
        if best.status in ("optimal", "infeasible"):
            self._proven[question] = best
        return best

    def _minimise(self, model: AllocationModel, objective: Terms, most_cost: int | None, run: Run) -> Optimum:
        def found(values: Sequence[int]) -> Layout:
            layout = self.front.add_sequences(model.read(values))
            self.front.publish_if_due()
            return layout

        linear = model.linear if most_cost is None else model.linear.with_rows(Row(model.cost, None, most_cost))
        parameters = _LEAN_SEARCH if self.is_lean else {}
        solution = minimise(linear, objective, run, self.data.options.engine, None, found, **parameters)
        return (
            Optimum("optimal", *found(solution.values).point)
            if solution.status == "optimal"
            else Optimum(solution.status)
        )

    def extremes(self) -> tuple[Optimum, Optimum]:
        """The cheapest and the fastest plan. Neither is yet the best in the other respect."""
        # Half the time at most, so that a large line still gets points between its two ends.
        cheapest = self.optimise(0, 1, self.longest_cycle, run=self.run.part(self._share(1 / 4)))
        if cheapest.status == "infeasible":
            return cheapest, cheapest
        known = min([self.longest_cycle, *(layout.cycle for layout in self.front.layouts[:1])])
        self._fastest = (
            self._fastest
            if self._fastest.status == "optimal"
            else self.optimise(1, 0, known, run=self.run.part(self._share(1 / 3)))
        )
        return cheapest, self._fastest

    def _share(self, share: float) -> float | None:
        return None if self.is_lean else self.run.remaining * share

    def calm(self, layouts: Sequence[Layout], seconds: float) -> None:
        """For each layout, the plan with its figures and the fewest moves, as far as `seconds` for each can tell."""
        queue = [layout for layout in layouts if any(layout.moves) and layout.point not in self._calmed]

        def work() -> None:
            while queue and not self.run.over:
                with contextlib.suppress(IndexError):
                    cycle, cost = point = queue.pop().point
                    model = AllocationModel(self.data, self.workloads, cycle)
                    self._minimise(model, model.moves.tie_break(), cost, self.run.part(seconds))
                    self._calmed.add(point)

        self.run.side_by_side(*[work] * self._workers)

    @property
    def _workers(self) -> int:
        return self.run.threads if self.is_lean or self.data.options.engine != "cp-sat" else 1

    def complete_front(self, shortest: int, longest: int) -> bool:
        """Epsilon-constraint: the cheapest plan within a cycle settles every cycle from its own up to that limit."""
        stretches = self._stretches = self._stretches or _OpenStretches(shortest, longest)
        self.run.side_by_side(*[lambda: self._settle(stretches)] * self._workers)
        return stretches.settled

    def _settle(self, stretches: "_OpenStretches") -> None:
        while not self.run.over and (limit := stretches.claim()) is not None:
            patience = None if self.is_lean else max(2.0, self.run.seconds / 20) * 2 ** stretches.retries(limit)
            best = self.optimise(0, 1, limit, run=self.run.part(patience))
            if best.status == "optimal" and not stretches.is_new_cost(best.cost):
                # Many cycles can share one cost; jump to the shortest rather than step through them.
                quickest = self.optimise(1, 0, best.cycle, best.cost, self.run.part(patience))
                best = quickest if quickest.status == "optimal" else best
            stretches.release(limit, {"optimal": min(best.cycle, limit), "infeasible": 0}.get(best.status))


class _OpenStretches:
    """The cycle times for which the cheapest plan is not yet known, shared among the threads."""

    def __init__(self, shortest: int, longest: int) -> None:
        self._open = [(shortest, longest)] if shortest <= longest else []
        self._claimed: set[int] = set()
        self._failures: dict[int, int] = {}
        self._costs: set[int] = set()
        self._lock = threading.Lock()

    @property
    def settled(self) -> bool:
        return not self._open

    def retries(self, limit: int) -> int:
        return self._failures.get(limit, 0)

    def is_new_cost(self, cost: int) -> bool:
        with self._lock:
            is_new = cost not in self._costs
            self._costs.add(cost)
            return is_new

    def claim(self) -> int | None:
        """The top of the widest free stretch; else the middle of a taken one, lest hard spots hold up the rest."""
        with self._lock:
            options = []
            for low, high in self._open:
                tried = sorted(limit for limit in self._claimed | set(self._failures) if low <= limit <= high)
                if high not in self._claimed:
                    options.append((self.retries(high) * 2, low - high, high))
                for below, above in zip([low - 1, *tried], tried):
                    if above - below > 1:
                        options.append((1 + len(tried) // 8, below - above, (below + above) // 2))
            if not options:
                return None
            limit = min(options)[2]
            self._claimed.add(limit)
            return limit

    def release(self, limit: int, settled_from: int | None) -> None:
        with self._lock:
            self._claimed.discard(limit)
            if settled_from is None:
                self._failures[limit] = self.retries(limit) + 1
                return
            parts = [
                part
                for low, high in self._open
                for part in ((low, min(high, settled_from - 1)), (max(low, limit + 1), high))
            ]
            self._open = [(low, high) for low, high in parts if low <= high]
