"""Where buffer places pay most: they are added where a trial gains most, and on short lines also exchanged."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, permutations

from planner.engines.run import Run
from planner.studies.simulation import tuning
from planner.studies.simulation.runs import Buffers, Simulator


def totals_up_to(most: int) -> list[int]:
    return [*range(0, most, max(1, math.ceil(most / tuning.MOST_POINTS))), most]


def evenly(places: int, gaps: int) -> Buffers:
    return tuple((gap + 1) * places // gaps - gap * places // gaps for gap in range(gaps))


def ends_first(placements: list[Buffers]) -> list[Buffers]:
    """Then the middle, then the quarters, so that a front which is cut short still has its shape."""
    inner = sorted(range(1, len(placements) - 1), key=lambda index: -(index & -index))
    return [placements[index] for index in dict.fromkeys([0, len(placements) - 1, *inner])]


def _with(buffers: Buffers, gap: int, more: int) -> Buffers:
    return (*buffers[:gap], buffers[gap] + more, *buffers[gap + 1 :])


def _spread(buffers: Buffers, more: int) -> Buffers:
    """Evenly over the gaps that have fewest."""
    while more:
        fewest = min(buffers)
        emptiest = [gap for gap, places in enumerate(buffers) if places == fewest]
        added = dict(zip(emptiest, evenly(min(more, len(emptiest)), len(emptiest))))
        buffers = tuple(places + added.get(gap, 0) for gap, places in enumerate(buffers))
        more -= sum(added.values())
    return buffers


class Placer:
    def __init__(self, simulator: Simulator, run: Run) -> None:
        self._simulator, self._run, self._gaps = simulator, run, len(simulator.floor.buffers)
        self._parts, self._seconds_a_part = tuning.FEWEST_TRIAL_PARTS, 0.0
        self.has_guessed = False
        self._exchanges = self._gaps <= tuning.MOST_GAPS_TO_EXCHANGE

    def _best_of(self, options: list[Buffers]) -> Buffers:
        """Of equals, the first."""
        began = time.monotonic()
        with ThreadPoolExecutor(self._run.threads) as pool:
            times = list(pool.map(lambda buffers: self._simulator.trial(buffers, self._parts, self._run), options))
        self._seconds_a_part = (time.monotonic() - began) / (len(options) * self._parts)
        return options[times.index(min(times))]

    def _fit_to_time(self, steps_left: int) -> None:
        trials = steps_left * (self._gaps + self._exchanges * 2 * self._gaps**2)
        affordable = self._run.remaining / (trials * self._seconds_a_part or 1e-12)
        self._parts = int(min(max(affordable, tuning.FEWEST_TRIAL_PARTS), tuning.MOST_TRIAL_PARTS))

    def placements(self, most: int) -> Iterator[Buffers]:
        """For ever more places. Where the time allows no trials, they go to the gaps that have fewest."""
        buffers, steps = (0,) * self._gaps, [then - first for first, then in pairwise(totals_up_to(most))]
        yield buffers
        self._parts = tuning.MOST_TRIAL_PARTS // (10 * self._gaps or 1) + 1
        self._best_of([buffers] * self._run.threads)
        for done, step in enumerate(steps if self._gaps else ()):
            self._fit_to_time(len(steps) - done)
            emptiest_first = sorted(range(self._gaps), key=buffers.__getitem__)
            if self._run.over or self._gaps * self._parts * self._seconds_a_part > self._run.seconds / 2:
                buffers, self.has_guessed = _spread(buffers, step), True
            else:
                buffers = self._best_of([_with(buffers, gap, step) for gap in emptiest_first])
            while self._exchanges and not self._run.over:
                pairs = (pair for pair in permutations(range(self._gaps), 2) if buffers[pair[0]])
                better = self._best_of([buffers, *(_with(_with(buffers, a, -1), b, 1) for a, b in pairs)])
                if better == buffers:
                    break
                buffers = better
            yield buffers
