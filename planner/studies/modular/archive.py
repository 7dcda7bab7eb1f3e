"""The undominated layouts of one strategy, compared in whole numbers before the slower judge sees them."""

import math
import threading
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from planner.engines.pareto import ParetoArchive
from planner.model import Plan
from planner.studies.modular.data import Layout, Modular


class Archive:
    def __init__(self, data: Modular, offer: Callable[[Plan], object]) -> None:
        self._data, self._offer = data, offer
        self._front: ParetoArchive[Layout] = ParetoArchive()
        self._published: set[tuple] = set()
        self._lock = threading.Lock()

    @property
    def layouts(self) -> list[Layout]:
        return self._front.items

    @property
    def least_total(self) -> float:
        return self._front.entries[0][0][0] if self._front.entries else math.inf

    def add(self, total: int, work: int, waste: int, layout: Layout) -> None:
        with self._lock:
            self._front.add((total, -Fraction(work, waste) if waste else -math.inf), layout)

    def add_layout(self, layout: Layout) -> None:
        data, stations = self._data, layout.homes[layout.uses]
        cost, work = (table[np.arange(len(stations)), layout.uses, stations] for table in (data.costs, data.processing))
        idle = int(np.abs(np.diff([work[stations == station].sum() for station in layout.order])).sum())
        self.add(
            int(cost.sum()) + idle,
            int(work.sum()),
            idle + int(data.handling[layout.order[:-1], layout.order[1:]].sum()),
            layout,
        )
        self.publish()

    def best_for(self, balance: float) -> Layout | None:
        """The layout that is best where waste counts so much beside total time."""
        entries = self._front.entries
        work = self.least_total / 2
        return (
            min(entries, key=lambda entry: entry[0][0] + balance * work / max(-entry[0][1], 1e-9))[1]
            if entries
            else None
        )

    def publish(self) -> None:
        with self._lock:
            entries = self._front.entries
            wanted = {"time": entries[:1], "efficiency": entries[-1:]}.get(self._data.options.objective, entries)
            fresh = [layout for point, layout in wanted if point not in self._published]
            self._published |= {point for point, _ in wanted}
        for layout in fresh:
            self._offer(self._data.plan(layout))
