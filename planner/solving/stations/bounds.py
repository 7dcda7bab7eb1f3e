"""Bin-packing bounds. Each is a weight per task and a capacity that no station's tasks can pass."""

from typing import Any, NamedTuple

import numpy as np

from planner.engines.run import Run
from planner.solving.instance import Ints

_MOST_SIZES, _LONGEST_CYCLE, _PRECISION = 200, 30_000, 10**6


class Measure(NamedTuple):
    weights: Ints
    capacity: int

    @property
    def stations(self) -> float:
        return int(self.weights.sum()) / self.capacity

    @property
    def bound(self) -> int:
        return -(-int(self.weights.sum()) // self.capacity)


def simple_measures(times: Ints, cycle: int) -> list[Measure]:
    """The times themselves, then the best of Fekete and Schepers' dual feasible functions."""

    def rounded(sizes: Ints, parts: int) -> Measure:
        exact = sizes * (parts + 1) % cycle == 0
        return Measure(
            np.where(exact, sizes * (parts + 1) // cycle * parts, sizes * (parts + 1) // cycle * (parts + 1)),
            parts * (parts + 1),
        )

    def without_small(least: int) -> Ints:
        return np.where(times > cycle - least, cycle, np.where(times < least, 0, times))

    thresholds = np.unique(np.concatenate([times, cycle - times + 1]))
    thresholds = thresholds[(thresholds > 0) & (2 * thresholds <= cycle)]
    trimmed = [without_small(int(least)) for least in thresholds[:: max(1, len(thresholds) // 200)]]
    best_trimmed = sorted(trimmed, key=lambda sizes: -int(sizes.sum()))[:1]
    stepped = sorted((rounded(times, parts) for parts in range(3, 21)), key=lambda measure: -measure.stations)[:1]
    return [
        Measure(times, cycle),
        rounded(times, 1),
        rounded(times, 2),
        *stepped,
        *(Measure(sizes, cycle) for sizes in best_trimmed),
    ]


def pattern_measure(times: Ints, cycle: int, kernel: Any, run: Run) -> Measure | None:
    """The prices of Gilmore and Gomory's linear program. An exact knapsack checks them, so an early stop is safe."""
    sizes, size_of, counts = np.unique(times, return_inverse=True, return_counts=True)
    if len(sizes) > _MOST_SIZES or cycle > _LONGEST_CYCLE or len(times) > 400:
        return None
    from ortools.linear_solver import pywraplp

    program = pywraplp.Solver.CreateSolver("GLOP")
    program.SetSolverSpecificParametersAsString("use_preprocessing: false")
    rows = [program.Constraint(int(count), program.infinity()) for count in counts]

    def add_column(cost: int, entries: dict[int, int]) -> None:
        column = program.NumVar(0, program.infinity(), "")
        program.Objective().SetCoefficient(column, cost)
        for row, coefficient in entries.items():
            rows[row].SetCoefficient(column, coefficient)

    for row, size in enumerate(sizes):
        add_column(1, {row: int(min(counts[row], cycle // max(size, 1)))})
        if row:
            add_column(
                0, {row: -1, row - 1: 1}
            )  # A shorter task can take a longer one's place, which speeds convergence.
    best = None
    while not run.over and program.Solve() == program.OPTIMAL:
        weights = np.array([max(0, int(row.dual_value() * _PRECISION)) for row in rows], np.int64)[size_of]
        packed = kernel.best_knapsack(times, weights, cycle)
        measure = Measure(weights, max(1, int(weights[packed].sum())))
        best = measure if best is None or measure.stations > best.stations else best
        if measure.capacity <= _PRECISION * 1.0005:
            break
        add_column(1, dict(zip(*(part.tolist() for part in np.unique(size_of[packed], return_counts=True)))))
    return best
