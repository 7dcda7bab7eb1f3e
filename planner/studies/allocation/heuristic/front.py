"""The layouts that no other beats in both cycle time and cost, shared by all threads."""

import threading
from bisect import bisect_right

import numpy as np

from planner.engines.pareto import ParetoArchive
from planner.solving.findings import Findings
from planner.studies.allocation.data import Allocation, Sequences
from planner.studies.allocation.heuristic.layout import Layout
from planner.studies.allocation.heuristic.tuning import TUNING


class Front:
    """It also keeps layouts over the cycle limit, as starts. The judge is slow, so it hears of layouts in turn."""

    def __init__(self, data: Allocation, findings: Findings) -> None:
        self._data, self._findings = data, findings
        self._archive: ParetoArchive[Layout] = ParetoArchive()
        self._published: set[Layout] = set()
        self._lock, self._publishing = threading.Lock(), threading.Lock()
        self._next_publication = 0.0

    @property
    def layouts(self) -> list[Layout]:
        """From the fastest to the cheapest."""
        return self._archive.items

    @property
    def valid(self) -> list[Layout]:
        return [layout for layout in self.layouts if layout.cycle <= self._data.longest_cycle]

    def cheapest_within(self, cycle: int) -> Layout | None:
        layouts = self.layouts
        index = bisect_right([layout.cycle for layout in layouts], cycle)
        return layouts[index - 1] if index else None

    def fastest_beyond(self, cycle: int) -> Layout | None:
        return next((layout for layout in self.layouts if layout.cycle > cycle), None)

    def add(self, layout: Layout) -> None:
        """The layout must keep every rule but those on the cycle time and the moves."""
        most_moves, layout = self._data.most_moves, layout.with_twins_alike()
        if most_moves is not None and layout.moves[0] > most_moves:
            return
        rival = self.cheapest_within(layout.cycle)
        if rival is None or layout.point[1] < rival.point[1] or layout.point == rival.point:
            moves = layout.moves
            with self._lock:
                self._archive.add(layout.point, layout, moves)

    def add_sequences(self, sequences: Sequences) -> Layout:
        self.add(layout := Layout.from_sequences(self._data, sequences))
        return layout

    def add_by_product(self, layout: Layout, cycle: int) -> None:
        """On the same stations products are independent, so each may come from the layout that suits it best."""
        self.add(layout)
        rival = self.cheapest_within(cycle)
        if rival is not None and np.array_equal(rival.chosen, layout.chosen):
            is_better = (layout.cycles <= cycle) & (layout.costs < rival.costs)
            if is_better.any() and not is_better.all():
                self.add(rival.with_products_of(layout, is_better))

    def thinned(self) -> list[Layout]:
        """Of layouts that hardly differ in cycle time only the cheapest, and always the fastest."""
        layouts = self.valid
        while len(layouts) > TUNING.most_points:
            cycles, costs = (np.log(np.array(values) + 1.0) for values in zip(*(item.point for item in layouts)))
            del layouts[1 + int(np.argmin((cycles[2:] - cycles[1:-1]) * (costs[:-2] - costs[1:-1])))]
        return layouts

    def publish_if_due(self) -> None:
        run = self._findings.run
        if run.elapsed >= self._next_publication and self._publishing.acquire(blocking=False):
            try:
                began = run.elapsed
                self.publish(TUNING.longest_publication)
                self._next_publication = began + (run.elapsed - began) / TUNING.judging_share
            finally:
                self._publishing.release()

    def publish(self, seconds: float, is_whole: bool = False) -> None:
        """The two ends first, and one layout however long it takes."""
        run, layouts = self._findings.run, self.valid if is_whole else self.thinned()
        end = run.elapsed + seconds
        self._published &= set(self.layouts)
        for layout in dict.fromkeys([*layouts[:1], *layouts[-1:], *layouts[::4], *layouts]):
            if layout not in self._published:
                self._published.add(layout)
                self._findings.offer(self._data.plan(layout.sequences()))
                if run.elapsed >= end:
                    return
