"""One thread's annealer: single coolings of the compiled kernel, each with one aim."""

from typing import Any

import numpy as np

from planner.engines.run import Run
from planner.solving.instance import Ints, adjacency
from planner.studies.allocation.data import Allocation
from planner.studies.allocation.heuristic.layout import Layout
from planner.studies.allocation.heuristic.tuning import TUNING

KERNEL = "planner.studies.allocation.kernel"
# Up to this many cells, adjustments are looked up in a square; beyond, in a sorted list.
_MOST_ADJUSTMENT_CELLS = 4_000_000


def kernel_problem(data: Allocation, kernel: Any) -> Any:
    instance, work, tasks = data.instance, data.instance.work, data.tasks
    rules = instance.placement_rules()
    arcs = [(p * tasks, before, after) for p, own in enumerate(instance.arcs) for before, after in own]
    return kernel.Problem(
        work.first,
        work.last,
        work.offset,
        work.stride,
        *work.sides,
        np.array(data.exchange, np.int64),
        np.array(data.rates, np.int64),
        np.array(data.sets_pace),
        data.place_of,
        bool(len(data.adjustments.keys)),
        *_adjustment_tables(data, kernel),
        data.adjustments.variants,
        *adjacency(data.products * tasks, [(start + after, before) for start, before, after in arcs]),
        *adjacency(data.products * tasks, [(start + before, after) for start, before, after in arcs]),
        instance.has.sum(axis=1),
        *adjacency(tasks, [(task, row) for row, rule in enumerate(rules) for task in (rule.task, rule.other)]),
        np.array([(r.task, r.other, r.station, r.kind == "together") for r in rules], np.int64).reshape(-1, 4),
        instance.space,
        int(instance.space_limit),
        int(instance.max_tasks),
        instance.move_costs,
        data.today,
        max(1.0, float(instance.fastest[instance.has].mean())),
    )


def _adjustment_tables(data: Allocation, kernel: Any) -> tuple[Ints, Ints, Ints]:
    adjustments = data.adjustments
    ticks = adjustments.ticks + (adjustments.is_barred.astype(np.int64) << kernel.records.BARRED_BITS)
    shape = (int(adjustments.variants.max()) + 1, data.tasks, data.tasks)
    if np.prod(shape) > _MOST_ADJUSTMENT_CELLS:
        return np.zeros((1, 1, 1), np.int64), adjustments.keys, ticks
    square = np.zeros(shape, np.int64)
    square.reshape(-1)[adjustments.keys] = ticks
    return square, np.zeros(0, np.int64), ticks


class Annealer:
    """`effort` is the number of steps for each task of each product."""

    def __init__(self, data: Allocation, kernel: Any, problem: Any, seed: int) -> None:
        self._data, self._kernel, self._problem = data, kernel, problem
        self._state = kernel.state_for(data.products, data.tasks, len(data.places), seed)
        self.random = np.random.default_rng(seed)
        self._size = int(data.instance.has.sum())
        self._cost_weight = 1 / max(1e-9, float(np.mean(data.rates)))
        self._move_unit = problem.typical / max(1.0, float(data.instance.move_costs.mean()))
        self.steps_a_second = 200_000.0

    def seconds_for(self, effort: float) -> float:
        return effort * self._size / self.steps_a_second

    def _aim(self, heat: float, effort: float, is_for_speed: bool) -> Any:
        data, typical = self._data, self._problem.typical
        surveys = effort * self._size / (self._kernel.cooling.STEPS_PER_PLACE * data.products * len(data.places))
        return self._kernel.Aim(
            hot=heat * typical,
            cold=TUNING.cold * typical,
            cost_weight=0.0 if is_for_speed else self._cost_weight,
            load_weight=1.0 if is_for_speed else TUNING.least_load_weight,
            is_paced=data.is_paced and not is_for_speed,
            tightens=is_for_speed,
            price_step=min(TUNING.largest_price_step, TUNING.price_range / max(1.0, surveys)),
            early_overload=TUNING.early_overload,
            late_overload=min(0.05, TUNING.late_overloaded_stations / len(data.places)),
            surcharge=TUNING.surcharge * typical,
            is_coupled=data.most_moves is not None and data.products > 1,
            most_moves=self._kernel.NO_PLAN if data.most_moves is None else min(data.most_moves, 2**60),
        )

    def _restart(self, start: Layout, chosen: Ints, cycle: int, aim: Any, price: float = 1.0) -> bool:
        state, records = self._state, self._kernel.records
        state.chosen[:], state.at[:], state.sequence[:] = chosen, start.at, start.sequence
        state.prices[:], state.fault_prices[:] = price, self._problem.typical * price
        state.tally[records.TARGET], state.gauges[records.MOVE_PRICE] = cycle, self._move_unit
        return bool(self._kernel.restart(self._problem, state, aim))

    def _cool(self, aim: Any, effort: float, run: Run, begin: float = 0.0, end: float = 1.0) -> None:
        """If time runs short, the rest of the cooling is hurried, since only its end gives good plans."""
        steps, progress = max(200.0, effort * self._size), begin
        while progress < end and not run.over:
            began, batch = run.elapsed, min(self.steps_a_second * TUNING.batch_seconds, steps * (end - progress))
            affordable = (end - progress) * min(1.0, batch / self.steps_a_second / max(run.remaining, 1e-6))
            stretch = max(batch / steps, affordable)
            self._kernel.anneal(self._problem, self._state, aim, int(batch) + 1, progress, min(end, progress + stretch))
            progress += stretch + 1e-9
            speed = batch / max(run.elapsed - began, 1e-6)
            self.steps_a_second = 0.7 * self.steps_a_second + 0.3 * min(speed, 3 * self.steps_a_second)

    def _best(self, aim: Any, start: Layout, chosen: Ints, cycle: int, effort: float, run: Run) -> Layout | None:
        state = self._state
        if not self._restart(start, chosen, cycle, aim):
            return None
        self._cool(aim, effort, run)
        if (state.best[:, 0] == self._kernel.NO_PLAN).any():
            return None
        return Layout(self._data, chosen.copy(), state.best_at.copy(), state.best_sequence.copy())

    def fastest(self, start: Layout, chosen: Ints, heat: float, effort: float, run: Run) -> Layout | None:
        return self._best(self._aim(heat, effort, True), start, chosen, self._data.horizon, effort, run)

    def faster_than(self, start: Layout, chosen: Ints, heat: float, effort: float, run: Run) -> Layout | None:
        return self._best(self._aim(heat, effort, True), start, chosen, start.cycle, effort, run)

    def cheapest(self, start: Layout, chosen: Ints, cycle: int, heat: float, effort: float, run: Run) -> Layout | None:
        """It may miss the cycle."""
        return self._best(self._aim(heat, effort, False), start, chosen, cycle, effort, run)

    def calmest(self, start: Layout, cycle: int, effort: float, run: Run) -> Layout | None:
        """As cheap as can be within the cycle, and then with the fewest moves."""
        weight, aim = TUNING.move_weight * self._move_unit, self._aim(TUNING.cold, effort, False)
        aim = aim._replace(
            cold=aim.hot / 4,
            cost_weight=aim.cost_weight * TUNING.calming_cost_weight,
            load_weight=0.0,
            is_coupled=True,
            move_weight=weight,
        )
        return self._best(aim, start, start.chosen, cycle, effort, run)

    def promise(self, start: Layout, chosen: Ints, cycle: int, is_for_speed: bool, run: Run) -> float:
        """The mean energy at a mild heat: the lower, the better these stations. Far steadier than a cooling's end."""
        state, records, effort = self._state, self._kernel.records, TUNING.choice_effort
        aim = self._aim(TUNING.warm, effort, is_for_speed)
        aim = aim._replace(cold=aim.hot / 2, price_step=0.0, tightens=False, surcharge=0.0)
        if not self._restart(start, chosen, cycle, aim, TUNING.choice_price):
            return np.inf
        self._cool(aim, effort, run, end=0.4)
        state.gauges[records.ENERGY_SUM] = state.tally[records.SURVEYS] = 0
        self._cool(aim, effort, run, begin=0.4)
        surveys = state.tally[records.SURVEYS]
        return float(state.gauges[records.ENERGY_SUM] / surveys) if surveys else np.inf
