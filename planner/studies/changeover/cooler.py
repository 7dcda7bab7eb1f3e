"""Coolings of the search for lines, with the products coupled. Import it only once the kernel is loaded."""

from functools import partial

import numpy as np

from planner.engines.run import Run
from planner.solving.brief import one_for_each_product
from planner.solving.instance import Ints
from planner.solving.search.annealer import Annealer, Placing, Terms
from planner.solving.search.kernel.records import MOST_MOVES, NONE, TODAY, TOTAL_MOVES, Aim, Problem
from planner.solving.search.problem import kernel_problem
from planner.studies.changeover.data import Changeover, Incumbent
from planner.studies.changeover.tuning import TUNING


def problem_of(data: Changeover) -> Problem:
    return kernel_problem(one_for_each_product(data.instance, np.arange(data.stations)))


class Cooler:
    """One thread's. Each cooling lasts the whole of its run."""

    def __init__(self, data: Changeover, incumbent: Incumbent, problem: Problem, seed: int) -> None:
        self._data, self._incumbent, self._typical = data, incumbent, problem.typical
        # The production order, and so the changeovers that count, may differ between threads.
        self._annealer = Annealer(problem._replace(changeovers=problem.changeovers.copy()), seed)
        self._move_unit = problem.typical / float(data.costs.mean() or 1)
        self._order: list[int] = []
        self._offered, self._batches = b"", 0

    def _aim(self, heat: float) -> Aim:
        """A temperature of one typical task is what it costs when one task leaves all the other products."""
        data, typical = self._data, self._typical
        late = TUNING.late_overloaded_stations / (data.stations * data.products)
        return Aim(
            hot=typical * TUNING.cold * (TUNING.hot / TUNING.cold) ** heat,
            cold=typical * TUNING.cold,
            move_weight=self._move_unit * data.products / max(1, int(self._annealer.problem.changeovers.sum())),
            sheds=MOST_MOVES if data.has_second_objective else NONE,
            watches=TOTAL_MOVES,
            is_coupled=True,
            price_step=TUNING.price_step,
            early_overload=late * (TUNING.early_overload / late) ** heat,
            late_overload=min(late, TUNING.early_overload),
            least_price=TUNING.least_price,
            least_fault_price=TUNING.least_fault_price,
            surcharge=TUNING.surcharge * float(np.mean(data.cycles)),
            steepness=0.0,
            stretch=TUNING.stretch,
            from_trouble=TUNING.from_trouble,
            push=TUNING.push,
            partner_push=TUNING.partner_push,
            swap_if_room=TUNING.swap_if_room,
            swap_if_full=TUNING.swap_if_full,
        )

    def cool(self, start: Ints, run: Run, heat: float = 1.0) -> None:
        """A `heat` below 1 starts that far down the schedule, to refine a plan."""
        self._count_changeovers(self._data.best_order(self._data.move_matrix(start)))
        self._cool(start, self._aim(heat), np.inf, run, may_reorder=self._data.chooses_order)

    def gather(self, start: Ints, run: Run) -> None:
        """On a large line the products find each other only while overload is cheap. It is driven out afterwards."""
        self._count_changeovers(self._data.best_order(self._data.move_matrix(start)))
        aim = self._aim(heat=0)._replace(
            least_price=TUNING.gathering_least_price,
            surcharge=TUNING.gathering_surcharge * float(np.mean(self._data.cycles)),
            push=TUNING.gathering_push,
            swap_if_full=TUNING.gathering_swap,
        )
        lenient = aim._replace(
            price_step=TUNING.gathering_price_step,
            early_overload=TUNING.early_overload,
            late_overload=TUNING.early_overload,
        )
        first = run.part(run.remaining * TUNING.gathering_share)
        self._cool(start, lenient, np.inf, first, may_reorder=False, price=TUNING.gathering_price)
        for stage in TUNING.mendings:
            present = self._annealer.state.members["place"].reshape(start.shape).astype(np.int64)
            strict = aim._replace(
                from_trouble=TUNING.mending_from_trouble,
                price_step=stage.price_step,
                push=stage.push,
                stretch=stage.stretch,
            )
            self._cool(
                present, strict, np.inf, run.part(run.remaining * stage.share), may_reorder=False, price=stage.price
            )
            if self._annealer.holds:
                return

    def stay_home(self, start: Ints, effort: float, run: Run) -> None:
        """With no more moves between the products, fewer from today's stations."""
        self._count_changeovers(self._incumbent.order)
        aim = self._aim(TUNING.staying_heat)
        aim = aim._replace(
            move_weight=aim.move_weight * TUNING.staying_move_weight,
            today_weight=self._move_unit / self._data.products,
            sheds=NONE,
            watches=TODAY,
            homeward=TUNING.homeward,
        )
        self._cool(start, aim, effort, run, may_reorder=False)

    def _cool(
        self, start: Ints, aim: Aim, effort: float, run: Run, may_reorder: bool, price: float = TUNING.first_price
    ) -> None:
        data = self._data
        terms = Terms(
            ranking=(MOST_MOVES, TOTAL_MOVES, TODAY) if data.is_minimax else (TOTAL_MOVES, MOST_MOVES, TODAY),
            limit=np.array(data.cycles)[:, None, None],
            price=price,
            move_price=TUNING.first_move_price * self._move_unit,
        )
        if self._annealer.restart(Placing(at=start, chosen=np.arange(data.stations)), terms, aim):
            self._annealer.cool(effort, run, is_done=partial(self._between_batches, may_reorder))
            self._between_batches(may_reorder=False)

    def _between_batches(self, may_reorder: bool) -> bool:
        annealer, figures = self._annealer, self._annealer.state.best[0].tobytes()
        if annealer.holds and figures != self._offered:
            self._offered = figures
            self._incumbent.offer(annealer.state.best_places)
        self._incumbent.publish_if_due()
        self._batches += 1
        if may_reorder and self._batches % TUNING.batches_between_orders == 0:
            order = self._data.best_order(annealer.state.moves)
            if order != self._order:
                self._count_changeovers(order)
                annealer.recount_moves()
        return False

    def _count_changeovers(self, order: list[int]) -> None:
        self._order, counts = order, self._annealer.problem.changeovers
        counts[:] = 0
        for (first, second), count in self._data.pair_counts(order).items():
            counts[first, second] = counts[second, first] = count
