"""Runs of the kernel: short trials to compare placements of buffers, and long ones with a margin."""

import math
import statistics
from itertools import pairwise
from typing import Any

import numpy as np

from planner.engines.run import Run
from planner.studies.simulation import tuning
from planner.studies.simulation.data import Floor
from planner.studies.simulation.figures import STATES

Buffers = tuple[int, ...]
# Sums of many times differ from the exact value after this many digits.
_DIGITS = 9


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


def _relative_margin(clocks: list[float]) -> float:
    """Of the time for a part, from the ends of equal batches."""
    ends = clocks[:: max(1, (len(clocks) - 1) // tuning.STRETCHES)]
    lengths = [then - first for first, then in pairwise(ends)]
    factor = min(value for count, value in tuning.STUDENT.items() if count <= len(lengths))
    return round(factor * statistics.stdev(lengths) / math.sqrt(len(lengths)) / statistics.fmean(lengths), _DIGITS)


class Simulator:
    def __init__(self, floor: Floor, kernel: Any) -> None:
        self.floor, self._kernel, self._model = floor, kernel, floor.model(kernel)
        draws = len(floor.stations) + len(self._model.scale) // self._model.fixed.shape[1]
        draws += int(sum(floor.failures_a_part()))
        self._parts_per_call = max(1, tuning.DRAWS_PER_CALL // draws)

    @property
    def varies(self) -> bool:
        return bool(len(self._model.scale) or self._model.mtbf.any())

    def _start(self, buffers: Buffers, seed: int) -> tuple[Any, Any]:
        model = self._model._replace(buffers=np.array([*buffers, 0], np.int64))
        return model, self._kernel.empty_state(model, seed)

    def _make(self, model: Any, state: Any, parts: int, run: Run) -> bool:
        """False if the run ended first."""
        for done in range(0, parts, self._parts_per_call):
            if run.over:
                return False
            self._kernel.make(model, state, min(self._parts_per_call, parts - done))
        return True

    def trial(self, buffers: Buffers, parts: int, run: Run) -> float:
        """The time for so many parts. All trials of a run meet the same times and failures."""
        model, state = self._start(buffers, run.seed)
        return float(state.totals[self._kernel.CLOCK]) if self._make(model, state, parts, run) else math.inf

    def _batch_size(self, buffers: Buffers) -> int:
        """Whole turns of the products and the servers, so that fixed times give their exact output."""
        model, floor = self._model, self.floor
        between_failures = float((model.mtbf + model.mttr).max()) / floor.mean_cycle
        places = sum(buffers) + sum(floor.servers)
        parts = max(tuning.LEAST_PARTS, tuning.PARTS_PER_PLACE * places, tuning.FAILURES_PER_BATCH * between_failures)
        turn = min(math.lcm(*floor.servers) * len(model.sequence), tuning.MOST_PARTS)
        return math.ceil(min(parts, tuning.MOST_PARTS) / turn) * turn

    def measure(self, buffers: Buffers, precision: float, share: Run, run: Run) -> dict[str, Any] | None:
        """For `Plan.measured`. It goes on past its `share` until it has a margin; None if `run` ends before that."""
        # Not the seed of the trials, which favours the placement that it picked.
        kernel, batch, (model, state) = self._kernel, self._batch_size(buffers), self._start(buffers, run.seed + 2)
        self._make(model, state, batch, run)
        state.spent[:], totals = 0, state.totals
        totals[[kernel.LEAD_TIME, kernel.SHIFTS, kernel.SHIFTS_MET, kernel.MADE_IN_SHIFT]] = 0
        # Shifts start between two parts, so that a line that keeps its takt exactly is not counted one short.
        totals[kernel.SHIFT_END] = totals[kernel.CLOCK] + model.shift_length * (1 + 10**-_DIGITS)
        clocks, next_look, whole = [float(totals[kernel.CLOCK])], tuning.STRETCHES, totals.copy()
        while self._make(model, state, batch, share if len(clocks) > 2 else run):
            clocks.append(float(totals[kernel.CLOCK]))
            whole = totals.copy()
            # Looking only as the run doubles keeps it from stopping at a lucky moment.
            if len(clocks) > next_look:
                if _relative_margin(clocks) <= precision:
                    break
                next_look *= 2
        return self._figures(buffers, clocks, batch, whole, state.spent) if len(clocks) > 2 else None

    def _figures(self, buffers: Buffers, clocks: list[float], batch: int, totals: Any, spent: Any) -> dict[str, Any]:
        kernel, floor, parts = self._kernel, self.floor, batch * (len(clocks) - 1)
        # No line outruns its slowest station for long, so whatever lies above that is chance.
        rate = min(parts / (clocks[-1] - clocks[0]), 1 / floor.mean_cycle)
        lead_time = totals[kernel.LEAD_TIME] / parts
        shares = spent / np.maximum(spent.sum(axis=1, keepdims=True), 1e-300)
        return {
            "output_per_hour": _rounded(rate * floor.hour),
            "output_margin": _rounded(rate * floor.hour * _relative_margin(clocks)),
            "nominal_output": _rounded(floor.hour / floor.mean_cycle),
            "buffer_places": sum(buffers),
            "work_in_progress": _rounded(rate * lead_time),
            "lead_time": _rounded(lead_time),
            "demand_chance": float(totals[kernel.SHIFTS_MET] / totals[kernel.SHIFTS])
            if totals[kernel.SHIFTS]
            else None,
            "bottleneck": floor.stations[int((shares[:, kernel.WORKING] + shares[:, kernel.DOWN]).argmax())],
            "stations": {
                name: {"buffer": places} | dict(zip(STATES, own.round(4).tolist()))
                for name, places, own in zip(floor.stations, (*buffers, 0), shares)
            },
        }
