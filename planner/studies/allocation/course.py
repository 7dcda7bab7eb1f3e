"""Who gets the time: first plans, the exact model where it can finish, the annealer, and repairs."""

import contextlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from planner.engines import kernels
from planner.engines.run import POLL_SECONDS, OutOfTime, Run
from planner.evaluation import evaluate
from planner.evaluation.editing import current_plan
from planner.model import Plan, Status
from planner.model.numbers import tidy
from planner.model.problems import note
from planner.solving import causes
from planner.solving.brief import KERNEL
from planner.solving.findings import Findings
from planner.studies.allocation import weights
from planner.studies.allocation.bounds import Bounds
from planner.studies.allocation.data import Allocation
from planner.studies.allocation.exact import windows
from planner.studies.allocation.exact.proof import prove
from planner.studies.allocation.exact.search import Search
from planner.studies.allocation.heuristic.first_plans import FirstPlans
from planner.studies.allocation.heuristic.front import Front
from planner.studies.allocation.heuristic.layout import Layout


@dataclass(frozen=True)
class Shares:
    """Of the time limit."""

    first_plans: float = 0.15
    # A line that suits the exact model often needs nothing else, so that goes first.
    first_proof: float = 0.15
    # Before the exact model takes over, at most.
    annealing: float = 0.45
    bounds: float = 0.015
    repairs: float = 0.04
    fewest_moves: float = 0.06
    # Proving the fewest moves may add this share to the time that the front took, and a moment for each plan.
    proving_moves: float = 0.15
    seconds_for_moves: float = 1.0


_SHARES = Shares()
_FLOOR_POINTS = 14


class Course:
    def __init__(self, data: Allocation, findings: Findings) -> None:
        self._data, self._findings, self._run = data, findings, findings.run
        self._front = Front(data, findings)
        self._shortest_cycle = 0
        self._status: Status = "unknown"

    def follow(self) -> Status:
        with contextlib.suppress(OutOfTime):
            self._search()
        self._front.publish(max(0.5, self._run.remaining) if self._status != "optimal" else np.inf, self._is_whole)
        self._drop_superseded()
        return self._status

    @property
    def _is_whole(self) -> bool:
        return self._status == "optimal"

    @property
    def _is_settled(self) -> bool:
        return self._status != "unknown"

    def _part(self, share: float) -> Run:
        return self._run.part(self._run.seconds * share)

    def _search(self) -> None:
        data, run = self._data, self._run
        self._first_plans()
        exact = Search(data, self._front, self._part(_SHARES.first_plans))
        is_ready = kernels.compile_aside(KERNEL, run.part(POLL_SECONDS)) if not exact.is_quick else False
        if exact.is_quick or (exact.is_affordable and not is_ready):
            self._prove(exact, self._part(_SHARES.first_proof))
        if not self._is_settled:
            self._raise_bounds()
            self._anneal(exact)
        if exact.is_affordable and not self._is_settled:
            self._prove(exact, run.part(run.remaining - run.seconds * _SHARES.bounds))
        if self._is_whole:
            self._prove_fewest_moves(exact)
        elif not self._is_settled:
            self._raise_bounds()

    def _first_plans(self) -> None:
        data, front = self._data, self._front
        if today := current_plan(data.line, data.settings):
            self._add_if_valid(today)

        def offer(sequences: Any) -> int:
            layout = front.add_sequences(sequences)
            front.publish_if_due()
            return layout.cycle

        FirstPlans(data, self._part(_SHARES.first_plans), offer).build()
        front.publish(0)

    def _add_if_valid(self, plan: Plan) -> None:
        if not evaluate(self._data.line, plan, self._data.settings).broken:
            self._front.add_sequences(self._data.sequences_of(plan))

    def _prove(self, exact: Search, run: Run) -> None:
        self._status, shortest = prove(exact, run)
        self._raise_cycle_bound(shortest)

    def _prove_fewest_moves(self, exact: Search) -> None:
        layouts = self._front.valid
        if self._data.options.mode != "front":
            points = [layout.point for layout in layouts]
            reached = {weights.reached_by(weight, points) for weight in weights.asked_by(self._data.options)}
            layouts = [layouts[index] for index in sorted(reached)]
        exact.run = self._run
        exact.calm(layouts, max(_SHARES.seconds_for_moves, self._run.elapsed * _SHARES.proving_moves / len(layouts)))

    def _anneal(self, exact: Search) -> None:
        run = self._run
        main = self._part(_SHARES.annealing) if exact.is_affordable else run.part()
        # The exact model has better things to do than to wait for the compiler.
        is_ready = kernels.is_compiled(KERNEL) or not exact.is_affordable
        kernel = kernels.load(KERNEL, main if is_ready else run.part(POLL_SECONDS))
        if kernel is None:
            self._findings.problems += causes.still_compiling(not exact.is_affordable and not run.interrupted)
            return
        from planner.studies.allocation.heuristic.search import FrontSearch  # Late, since it imports the kernel.

        search = FrontSearch(self._data, self._front, self._any_start(), main)
        kept_back = run.seconds * (_SHARES.fewest_moves + _SHARES.repairs + 2 * _SHARES.bounds)
        search.improve(main.part(main.remaining - kept_back), 1 if exact.is_lean else None)
        if not exact.is_affordable:
            self._repair(self._part(_SHARES.repairs))
        search.calm(self._part(_SHARES.fewest_moves))
        if search.has_stalled and not exact.is_affordable and self._front.valid:
            self._findings.problems.append(note("The search ended early, as its plans had long stopped improving."))

    def _any_start(self) -> Layout:
        """Each product's tasks spread evenly down the line, whatever the rules say."""
        data = self._data
        sequences = [
            [part.tolist() for part in np.array_split(order, len(data.stations))] for order in data.working_orders
        ]
        return Layout.from_sequences(data, sequences)

    def _repair(self, run: Run) -> None:
        """The bottlenecks of the fastest plan, and then stations at random along the front."""
        data, front, random = self._data, self._front, np.random.default_rng(run.seed)
        for attempt in range(len(front.layouts) * data.products):
            if run.over:
                return
            for_speed = attempt < data.products or data.is_paced
            layout = front.layouts[0 if attempt < data.products else random.integers(len(front.layouts))]
            loads = layout.loads if for_speed else (layout.loads > 0) * random.random(layout.loads.shape)
            p, place = divmod(int(loads.argmax()), len(data.places))
            station = int(layout.chosen[place])
            if loads.any() and (
                plan := windows.repaired(data, layout.sequences(), layout.cycle, p, station, for_speed, run)
            ):
                self._add_if_valid(plan)

    def _raise_cycle_bound(self, ticks: int) -> None:
        self._shortest_cycle = max(self._shortest_cycle, ticks)
        self._findings.raise_bound(self._data.instance.scale.value(self._shortest_cycle))

    def _raise_bounds(self) -> None:
        data, bounds = self._data, Bounds(self._data)
        self._raise_cycle_bound(bounds.shortest_cycle(self._part(_SHARES.bounds / 3)))
        if self._shortest_cycle > data.longest_cycle:
            self._status = "infeasible"
            return
        low = max(1, self._shortest_cycle)
        high = min(data.longest_cycle, max([3 * low, *(layout.cycle for layout in self._front.valid[-1:])]))
        # Closer together at the fast end, where the curve bends.
        spacing = np.linspace(0, 1, _FLOOR_POINTS) ** 2
        cycles = sorted({round(low * (max(high, low) / low) ** share) for share in spacing})
        costs = bounds.least_costs(cycles, self._part(_SHARES.bounds))
        value = data.instance.scale.value
        self._findings.floor = tuple((tidy(value(cycle)), tidy(data.cost(cost))) for cycle, cost in zip(cycles, costs))

    def _drop_superseded(self) -> None:
        """Plans that were shown on the way, but that the thinned front no longer has."""
        data, archive = self._data, self._findings.archive
        if not self._is_whole and len(self._front.valid) > len(layouts := self._front.thinned()):
            kept = {data.instance.scale.value(layout.cycle) for layout in layouts}
            if len(entries := [entry for entry in archive.entries if entry[0][0] in kept]) * 2 > len(kept):
                archive.entries = entries
