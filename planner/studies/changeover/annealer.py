"""Cooling schedules for the compiled annealer."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from planner.engines.run import Run
from planner.solving.instance import ANY_STATION, Ints, adjacency
from planner.studies.changeover.data import Changeover, Incumbent
from planner.studies.changeover.tuning import TUNING

KERNEL = "planner.studies.changeover.kernel"


class Annealer:
    def __init__(self, data: Changeover, incumbent: Incumbent, kernel: Any, seed: int) -> None:
        self._data, self._incumbent, self._kernel = data, incumbent, kernel
        self._problem = _problem(data, kernel)
        self._state = kernel.state_for(data.products, data.tasks, data.stations, seed)
        self._steps = 2000

    def cool(self, start: Ints, run: Run, heat: float = 1.0, mends: int = 1) -> None:
        """One cooling over the whole of `run`. A `heat` below 1 starts that far down the schedule, to refine a plan.

        A large line is seldom free of overload everywhere at once, so `mends` times the price is driven up until it is.
        """
        data, state, kernel = self._data, self._state, self._kernel
        state.stations[:], state.moves[:] = start, data.move_matrix(start)
        order = self._count_pairs(data.best_order(state.moves))
        kernel.restart(self._problem, state)
        # What it costs when one task leaves all the other products.
        counts = self._problem.pair_counts
        unit = float(data.costs.mean() or 1) * (
            counts.sum() / data.products + self._problem.peak_weight * TUNING.peak_chance
        )
        state.prices[:] = unit * TUNING.first_price / np.array(data.cycles)[:, None]
        state.side_prices[:] = unit
        offered, batch, last_valid = (0, 0), 0, 0.0
        while not run.over:
            began, batch = run.elapsed, batch + 1
            progress = began / run.seconds
            temperature = TUNING.cold * (TUNING.hot / TUNING.cold) ** (heat * (1 - progress))
            mending = (
                max(0.0, progress * mends % 1 - 1 + TUNING.mending_share) / TUNING.mending_share
                if began - last_valid > TUNING.mending_patience * run.seconds / mends
                else 0
            )
            floor = TUNING.least_price * TUNING.mending_factor**mending
            kernel.anneal(self._problem, state, self._steps, unit * temperature, unit * floor, *TUNING.price_factors)
            last_valid = last_valid if state.tally[kernel.OVERLOAD] else began
            self._fit_batch(run.elapsed - began, run)
            best = (int(state.tally[kernel.BEST_PEAK]), int(state.tally[kernel.BEST_TOTAL]))
            if best != offered and best[0] < 2**62:
                offered = best
                self._incumbent.offer(state.best)
            self._incumbent.publish_if_due()
            if (
                data.chooses_order
                and batch % TUNING.batches_between_orders == 0
                and data.best_order(state.moves) != order
            ):
                order = self._count_pairs(data.best_order(state.moves))
                state.tally[kernel.TOTAL], state.tally[kernel.BEST_TOTAL] = (state.moves * counts).sum() // 2, 2**62

    def _fit_batch(self, took: float, run: Run) -> None:
        wanted = min(TUNING.batch_seconds, run.seconds / TUNING.least_batches)
        self._steps = int(max(TUNING.least_steps, self._steps * min(2.0, wanted / max(took, 1e-5)) ** 0.5))

    def _count_pairs(self, order: list[int]) -> list[int]:
        counts = self._problem.pair_counts
        counts[:] = 0
        for (first, second), count in self._data.pair_counts(order).items():
            counts[first, second] = counts[second, first] = count
        return order


def _problem(data: Changeover, kernel: Any) -> Any:
    instance = data.instance
    tied = [rule for rule in instance.rules if rule.kind == "together" and rule.station == ANY_STATION]
    ties = [arc for rule in tied for arc in ((rule.task, rule.other), (rule.other, rule.task))]
    priced = [rule for rule in instance.placement_rules() if rule not in tied]

    def neighbours(backwards: bool) -> Sequence[Ints]:
        arcs = (
            (p, arc[::-1] if backwards else arc) for p in range(data.products) for arc in (*instance.arcs[p], *ties)
        )
        return adjacency(data.products * data.tasks, [(p * data.tasks + task, other) for p, (task, other) in arcs])

    limited = instance.max_tasks < data.tasks or instance.space_limit < instance.space.sum()
    return kernel.Problem(
        np.ascontiguousarray(instance.time),
        np.array(data.cycles, np.int64),
        (np.array(data.cycles) * TUNING.surcharge).astype(np.int64),
        np.ascontiguousarray(data.windows),
        data.costs,
        *neighbours(backwards=True),
        *neighbours(backwards=False),
        *adjacency(data.tasks, [(task, row) for row, rule in enumerate(priced) for task in (rule.task, rule.other)]),
        np.array([(rule.task, rule.other, rule.station, rule.kind == "together") for rule in priced], np.int64).reshape(
            -1, 4
        ),
        instance.space,
        int(instance.space_limit),
        int(data.fills_stations),
        int(instance.max_tasks),
        bool(priced or limited or data.fills_stations),
        np.zeros((data.products, data.products), np.int64),
        float(data.products - 2 if data.is_minimax and data.products > 2 else 1e-9 if data.is_minimax else 0),
    )
