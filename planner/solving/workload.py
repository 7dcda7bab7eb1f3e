"""What one station has taken so far, for plans that are built by filling station after station."""

from collections.abc import Sequence

from planner.solving.instance import Instance
from planner.solving.work_table import CANNOT


class Workload:
    """Task times simply add up. Each product must fit its own cycle or, with `shares`, their weighted sum the first."""

    def __init__(
        self, instance: Instance, products: Sequence[int], cycles: Sequence[int], shares: Sequence[int] = ()
    ) -> None:
        self.instance, self.products, self.shares = instance, list(products), shares
        self.cycles = [max(1, cycle) for cycle in cycles]
        self._total, self._spaces = instance.work.total.tolist(), instance.space.tolist()
        self.open(0)

    def open(self, station: int) -> None:
        self.station, self.count, self.space = station, 0, 0
        self.loads = [0] * len(self.products)

    def sizes(self) -> list[float]:
        """Each task's share of a station, at its fastest."""
        times = self.instance.work.least[self.products]
        if self.shares:
            return list((self.shares @ times / self.cycles[0]).tolist())
        return list((times.T / self.cycles).max(axis=1).tolist())

    def room(self, loads: list[int] | None = None) -> float:
        """The share of the station that is still free; below 0 where it is overloaded."""
        loads = loads or self.loads
        if self.shares:
            return (self.cycles[0] - sum(share * load for share, load in zip(self.shares, loads))) / self.cycles[0]
        return min((cycle - load) / cycle for cycle, load in zip(self.cycles, loads))

    def take(self, tasks: list[int]) -> bool:
        """Add the tasks, in this order, if they fit."""
        space = self.space + sum(self._spaces[task] for task in tasks)
        if self.count + len(tasks) > self.instance.max_tasks or space > self.instance.space_limit:
            return False
        if not self._take_work(tasks):
            return False
        self.count, self.space = self.count + len(tasks), space
        return True

    def _take_work(self, tasks: list[int]) -> bool:
        loads = self.loads.copy()
        for row, p in enumerate(self.products):
            for task in tasks:
                cell = self.instance.work.cell(p, task, self.station)
                if cell == CANNOT:
                    return False
                loads[row] += self._total[cell]
        if self.room(loads) < 0:
            return False
        self.loads = loads
        return True
