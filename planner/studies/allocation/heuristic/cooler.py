"""Single coolings of the search for lines, each with one aim. Import it only once the kernel is loaded."""

from dataclasses import replace

import numpy as np

from planner.engines.run import Run
from planner.solving.brief import one_for_each_product
from planner.solving.instance import Ints
from planner.solving.search.annealer import Annealer, Placing, Terms
from planner.solving.search.kernel.records import (
    COST,
    MOST_MOVES,
    NONE,
    PEAK,
    PEAK_ITSELF,
    TODAY,
    TOTAL_MOVES,
    Aim,
    Problem,
)
from planner.solving.search.problem import kernel_problem
from planner.studies.allocation.data import Allocation
from planner.studies.allocation.heuristic.layout import Layout
from planner.studies.allocation.heuristic.tuning import TUNING


def problem_of(data: Allocation) -> Problem:
    operator, machine = data.instance.work.sides
    brief = replace(
        one_for_each_product(data.instance, data.place_of),
        times=operator[:, None, None],
        machine_side=machine if machine.any() or any(data.exchange) else None,
        ways=data.adjustments if len(data.adjustments.keys) else None,
        exchange=data.exchange,
        rates=data.rates,
        sets_pace=data.sets_pace,
    )
    return kernel_problem(brief)


class Cooler:
    """One thread's. `effort` is the number of steps for each task of each product."""

    def __init__(self, data: Allocation, problem: Problem, seed: int) -> None:
        self._data, self._annealer, self._typical = data, Annealer(problem, seed), problem.typical
        self.random, self.seconds_for = self._annealer.random, self._annealer.seconds_for
        self._cost_weight = 1 / max(1e-9, float(np.mean(data.rates)))
        self._move_unit = problem.typical / max(1.0, float(data.instance.move_costs.mean()))

    def _aim(self, heat: float, effort: float, is_for_speed: bool) -> Aim:
        data, typical = self._data, self._typical
        surveys = self._annealer.surveys_in(effort, TUNING.stretch, len(data.places))
        return Aim(
            hot=heat * typical,
            cold=TUNING.cold * typical,
            cost_weight=0.0 if is_for_speed else self._cost_weight,
            work_weight=1.0 if is_for_speed else TUNING.least_load_weight,
            is_paced=data.is_paced and not is_for_speed,
            tightening=TUNING.tightening * is_for_speed,
            price_step=min(TUNING.largest_price_step, TUNING.price_range / surveys),
            early_overload=TUNING.early_overload,
            late_overload=min(0.05, TUNING.late_overloaded_stations / len(data.places)),
            surcharge=TUNING.surcharge * typical,
            stretch=TUNING.stretch,
            reorder=TUNING.reorder,
            nearby=TUNING.nearby,
            push=TUNING.push,
            partner_push=TUNING.push,
            second_partner=0,
            is_coupled=data.most_moves is not None and data.products > 1,
        )

    def _restart(self, start: Layout, chosen: Ints, cycle: int, aim: Aim, price: float = 1.0) -> bool:
        data = self._data
        ties = (MOST_MOVES, TOTAL_MOVES, TODAY) if aim.is_coupled else ()
        terms = Terms(
            ranking=(PEAK, COST, *ties, PEAK_ITSELF),
            most={} if data.most_moves is None else {MOST_MOVES: min(data.most_moves, 2**60)},
            target=cycle,
            price=price,
            move_price=self._move_unit,
        )
        is_listed = np.arange(data.tasks) < data.instance.has.sum(axis=1)[:, None]
        placing = Placing(at=start.at, chosen=chosen, sequence=np.where(is_listed, start.sequence, NONE))
        return self._annealer.restart(placing, terms, aim)

    def _best(self, aim: Aim, start: Layout, chosen: Ints, cycle: int, effort: float, run: Run) -> Layout | None:
        if not self._restart(start, chosen, cycle, aim):
            return None
        self._annealer.cool(effort, run)
        found = self._annealer.best()
        sequence = start.sequence if found.sequence is None else found.sequence
        return Layout(self._data, found.chosen, found.at, sequence) if self._annealer.holds else None

    def fastest(self, start: Layout, chosen: Ints, heat: float, effort: float, run: Run) -> Layout | None:
        return self._best(self._aim(heat, effort, is_for_speed=True), start, chosen, self._data.horizon, effort, run)

    def faster_than(self, start: Layout, chosen: Ints, heat: float, effort: float, run: Run) -> Layout | None:
        return self._best(self._aim(heat, effort, is_for_speed=True), start, chosen, start.cycle, effort, run)

    def cheapest(self, start: Layout, chosen: Ints, cycle: int, heat: float, effort: float, run: Run) -> Layout | None:
        """It may miss the cycle."""
        return self._best(self._aim(heat, effort, is_for_speed=False), start, chosen, cycle, effort, run)

    def calmest(self, start: Layout, cycle: int, effort: float, run: Run) -> Layout | None:
        """As cheap as can be within the cycle, and then with the fewest moves."""
        weight, aim = TUNING.move_weight * self._move_unit, self._aim(TUNING.cold, effort, is_for_speed=False)
        aim = aim._replace(
            cold=aim.hot / 4,
            cost_weight=aim.cost_weight * TUNING.calming_cost_weight,
            work_weight=0.0,
            is_coupled=True,
            move_weight=weight / max(1, self._data.products - 1),
            today_weight=weight * TUNING.today_share,
            homeward=TUNING.homeward,
        )
        return self._best(aim, start, start.chosen, cycle, effort, run)

    def promise(self, start: Layout, chosen: Ints, cycle: int, is_for_speed: bool, run: Run) -> float:
        """The mean energy at a mild heat: the lower, the better these stations. Far steadier than a cooling's end."""
        aim = self._aim(TUNING.warm, TUNING.choice_effort, is_for_speed)
        aim = aim._replace(cold=aim.hot / 2, price_step=0.0, tightening=0.0, surcharge=0.0)
        if not self._restart(start, chosen, cycle, aim, TUNING.choice_price):
            return np.inf
        self._annealer.cool(TUNING.choice_effort, run, span=(0.0, TUNING.settling_share))
        return self._annealer.mean_energy(TUNING.choice_effort, run, span=(TUNING.settling_share, 1.0))
