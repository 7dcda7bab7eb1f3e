"""What no plan can beat: a shortest cycle, and a least cost for each cycle.

Both put a price on each place's time, and then let every task go to its cheapest station whatever the others do. Any
prices give a true bound; better ones are found by raising them where too much work lands.
"""

import math

import numpy as np

from planner.engines.run import Run
from planner.solving.instance import Ints
from planner.solving.work_table import CANNOT
from planner.studies.allocation.data import Allocation

_ROUNDS = 120
_MOST_CELLS = 3_000_000
# Sums are taken in floating point, so each bound is eased by far more than their error.
_SAFETY = 1 - 1e-9


class _Options:
    """One product's tasks, each with the stations that could do it."""

    def __init__(self, data: Allocation, stations: Ints, ticks: Ints, starts: Ints) -> None:
        self._places, self._ticks, self._starts = data.place_of[stations], ticks.astype(float), starts
        self._owner = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(ticks)))
        self._rates, self._pacing = np.array(data.rates, float)[stations], np.array(data.sets_pace)[stations]
        self._count = len(data.places)
        self.longest_task = int(np.minimum.reduceat(ticks * self._pacing, starts).max())

    def _cheapest(self, rates: np.ndarray | float, prices: np.ndarray) -> tuple[float, np.ndarray]:
        """What the tasks pay together, and the work that lands on each place."""
        paid = (rates + prices[self._places] * self._pacing) * self._ticks
        least = np.minimum.reduceat(paid, self._starts)
        is_best = paid == least[self._owner]
        shares = is_best / np.add.reduceat(is_best.astype(float), self._starts)[self._owner]
        return float(least.sum()), np.bincount(self._places, shares * self._ticks * self._pacing, self._count)

    def shortest_cycle(self, run: Run) -> int:
        prices, best = np.bincount(self._places, self._pacing, self._count).clip(max=1), 0.0
        for turn in range(_ROUNDS if prices.any() else 0):
            paid, loads = self._cheapest(0.0, prices)
            best = max(best, paid / prices.sum())
            if run.over or not paid:
                break
            prices = prices * np.exp(np.clip(loads / (paid / prices.sum()) - 1, -1, 1) * 0.4 / (turn + 4))
        return max(self.longest_task, math.ceil(best * _SAFETY))

    def least_costs(self, cycles: list[int], run: Run) -> np.ndarray:
        """Each set of prices gives a bound for every cycle, so all cycles share the best of them."""
        prices, unit = np.zeros(self._count), float(self._rates.mean())
        best = np.full(len(cycles), self._cheapest(self._rates, prices)[0])
        for cycle in reversed(cycles):
            for turn in range(_ROUNDS // 2):
                if run.over:
                    return best * _SAFETY
                paid, loads = self._cheapest(self._rates, prices)
                best = np.maximum(best, paid * _SAFETY - np.array(cycles) * prices.sum())
                excess = np.clip(loads / max(1, cycle) - 1, -1, 1)
                prices = np.maximum(0, prices + excess * (unit + prices.mean()) * 0.3 / (turn + 3))
        return best * _SAFETY


class Bounds:
    def __init__(self, data: Allocation) -> None:
        self._data = data
        self._is_affordable = data.products * data.tasks * len(data.stations) <= _MOST_CELLS
        listed = range(data.products) if self._is_affordable else ()
        self._options = [options for p in listed if (options := self._options_of(p))]

    def _options_of(self, p: int) -> _Options | None:
        """A parallel station takes at least as long as either side, so the side with more work stands for it."""
        data, has = self._data, self._data.instance.has[p]
        operator, machine = (side[p, has] for side in data.sides)
        ticks = np.where(operator.sum(axis=0) >= machine.sum(axis=0), operator, machine)
        can = data.can[p, has]
        if not len(can) or not can.any(axis=1).all():
            return None
        tasks, stations = np.nonzero(can)
        return _Options(data, stations, ticks[tasks, stations], np.searchsorted(tasks, np.arange(len(can))))

    def _least_work(self) -> Ints:
        """[product, task]: the operator's share at the station where it is least."""
        work = self._data.instance.work
        ticks = np.where(work.total == CANNOT, work.total.max(), work.sides[0])
        return np.minimum.reduceat(ticks, work.offset.ravel()).reshape(work.offset.shape)

    def shortest_cycle(self, run: Run) -> int:
        data, work = self._data, self._least_work()
        even = max(int(work.max()), -(-int(work.sum(axis=1).max()) // len(data.places))) if all(data.sets_pace) else 0
        share = run.remaining / max(1, len(self._options))
        return max([even, *(options.shortest_cycle(run.part(share)) for options in self._options)])

    def least_costs(self, cycles: list[int], run: Run) -> list[int]:
        """For rising cycles: the least that a plan within each can cost."""
        data = self._data
        if self._options:
            share = run.remaining / len(self._options)
            costs = np.array([options.least_costs(cycles, run.part(share)) for options in self._options])
        else:
            costs = np.outer(self._least_work().sum(axis=1) * float(min(data.rates)) * _SAFETY, np.ones(len(cycles)))
        # A paced line pays every product for as long as the dearest one keeps it busy.
        totals = costs.max(axis=0) * data.products if data.is_paced and all(data.sets_pace) else costs.sum(axis=0)
        return [max(0, math.ceil(total)) for total in totals]
