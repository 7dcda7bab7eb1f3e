"""Single optima and the complete front of cycle time and cost."""

import threading
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from planner.engines.linear import Row, Terms, combine, times
from planner.engines.run import Run
from planner.engines.solvers import minimise
from planner.model import Status
from planner.solving.findings import Findings
from planner.studies.allocation.data import Allocation
from planner.studies.allocation.model import AllocationModel
from planner.studies.allocation.workloads import station_workloads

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
    def __init__(self, data: Allocation, findings: Findings) -> None:
        self.data, self.findings, self.run = data, findings, findings.run
        pairs = [(p, s) for p in range(len(data.instance.products)) for s in range(len(data.stations))]
        listed = ((pair, station_workloads(data, *pair)) for pair in pairs if not self.run.over)
        self.workloads = {pair: workloads for pair, workloads in listed if workloads is not None}
        self.is_lean = len(self.workloads) == len(pairs)
        limit = data.instance.cycle_ticks(0)
        self.longest_cycle = data.horizon if limit is None else min(limit, data.horizon)

    def optimise(
        self, cycle_weight: int, cost_weight: int, most_cycle: int, most_cost: int | None = None, run: Run | None = None
    ) -> Optimum:
        run = run or self.run
        if run.over:
            return Optimum("unknown")
        model = AllocationModel(self.data, self.workloads, most_cycle)
        linear = model.linear if most_cost is None else model.linear.with_rows(Row(model.cost, None, most_cost))
        objective: Terms = combine(times(model.cycle, cycle_weight), times(model.cost, cost_weight))

        def found(values: Sequence[int]) -> None:
            self.findings.offer(self.data.plan(model.read(values)))

        parameters = _LEAN_SEARCH if self.is_lean else {}
        solution = minimise(linear, objective, run, self.data.settings.engine, None, found, **parameters)
        if solution.status != "optimal":
            return Optimum(solution.status)
        evaluation = self.findings.offer(self.data.plan(model.read(solution.values)))
        assert evaluation is not None
        return Optimum("optimal", *self.in_ticks(evaluation.figures["cycle_time"], evaluation.figures["cost"]))

    def in_ticks(self, cycle: Fraction | None, cost: Fraction | None) -> tuple[int, int]:
        scale = self.data.instance.scale
        return scale.need(cycle or Fraction(0)), scale.need((cost or Fraction(0)) * self.data.rate_scale.factor)

    def extremes(self) -> tuple[Optimum, Optimum]:
        """The cheapest and the fastest plan. Neither is yet the best in the other respect."""
        # Half the time at most, so that a large line still gets points between its two ends.
        cheapest = self.optimise(
            0, 1, self.longest_cycle, run=None if self.is_lean else self.run.part(self.run.remaining / 4)
        )
        if cheapest.status == "infeasible":
            return cheapest, cheapest
        fastest = self.optimise(
            1, 0, self.fastest_known(), run=None if self.is_lean else self.run.part(self.run.remaining / 3)
        )
        return cheapest, fastest

    def fastest_known(self) -> int:
        entries = self.findings.archive.entries
        return min(self.in_ticks(*entries[0][0])[0], self.longest_cycle) if entries else self.longest_cycle

    def complete_front(self, shortest: int, longest: int) -> bool:
        """Epsilon-constraint: the cheapest plan within a cycle settles every cycle from its own up to that limit."""
        stretches = _OpenStretches(shortest, longest)
        workers = self.run.threads if self.is_lean or self.data.settings.engine != "cp-sat" else 1
        self.run.side_by_side(*[lambda: self._settle(stretches)] * workers)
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
