"""The fewest machines for one cycle time, by the chosen method."""

import threading
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from planner.engines import kernels
from planner.engines.run import Run
from planner.solving.findings import Findings
from planner.studies.transfer import annealer, split
from planner.studies.transfer.data import Sequences, Transfer
from planner.studies.transfer.exact import ExactModel
from planner.studies.transfer.greedy import first_plan
from planner.studies.transfer.tuning import TUNING

_NO_PLAN = 2**62


class CycleSearch:
    def __init__(self, data: Transfer, findings: Findings, cycle: Fraction) -> None:
        self._data, self._findings, self.cycle = data, findings, cycle
        self._capacities = data.capacities(cycle)
        self.best: Sequences | None = None
        self.machines, self.bound = _NO_PLAN, data.lower_bound(cycle)
        self._lock = threading.Lock()

    @property
    def is_impossible(self) -> bool:
        return self.bound > self._data.stations * (len(self._capacities) - 1)

    @property
    def is_settled(self) -> bool:
        return self.machines <= self.bound or self.is_impossible

    def offer(self, sequences: Sequences) -> None:
        machines = self._data.machines(sequences, self._capacities)
        if sum(map(bool, sequences)) <= self._data.stations and max(machines) < len(self._capacities):
            with self._lock:
                if sum(machines) < self.machines:
                    self.best, self.machines = [list(tasks) for tasks in sequences], sum(machines)
                    self._findings.offer(self._data.plan(sequences, self.cycle))

    def run(self, run: Run) -> None:
        method, race = self._data.options.method, run.part()
        if self.is_settled:
            return
        with race.until(lambda: self.is_settled):
            if method == "split":
                if kernel := kernels.load(split.KERNEL, race):
                    split.Split(self._data, self.cycle, kernel, run.seed).search(race, self.offer, self.bound)
            elif method == "exact":
                self._prove(race)
            else:
                self._auto(race)

    def _auto(self, run: Run) -> None:
        start = self.best or first_plan(self._data, self.cycle, run.part(min(1.0, run.remaining / 4)))
        if start:
            self.offer(start)
        size = len(self._data.tasks)
        jobs: list[Callable[[], object]] = (
            [partial(self._anneal, start, run, number) for number in range(run.threads)] if start else []
        )
        if size <= TUNING.most_tasks_for_proof or (self.best is None and size <= TUNING.most_tasks_for_rescue):
            jobs = [partial(self._prove, run), *jobs[:1]]
        if not self.is_settled:
            run.side_by_side(*(jobs or [partial(self._start_by_split, run)]))

    def _start_by_split(self, run: Run) -> None:
        """For a large line on which filling fails, the published start is a second chance."""
        if kernel := kernels.load(split.KERNEL, run):
            split.Split(self._data, self.cycle, kernel, run.seed).search(run, self.offer, kernel.NO_PATH - 1)
        if self.best:
            self._anneal(self.best, run, 0)

    def _anneal(self, start: Sequences, run: Run, number: int) -> None:
        if kernel := kernels.load(annealer.KERNEL, run):
            search = annealer.Annealer(self._data, kernel, run.seed * 64 + number)
            search.reduce(lambda: self.best or start, self.cycle, run, self.offer, self.bound)

    def _prove(self, run: Run) -> None:
        model = ExactModel(self._data, self._capacities, self.machines)
        solution = model.fewest_machines(run, self.offer, self.bound)
        self.bound = _NO_PLAN if solution.status == "infeasible" else max(self.bound, solution.bound or 0)
