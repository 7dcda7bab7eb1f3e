"""Coolings on all cores, towards the wish whose turn it is. Import it only once the kernel is loaded."""

from functools import partial

import numpy as np

from planner.engines.run import Run
from planner.solving.arrangement import Arrangement
from planner.solving.goal import Figure
from planner.solving.incumbent import Incumbent
from planner.solving.mixed_line import MixedLine
from planner.solving.search import crossing
from planner.solving.search.annealer import Annealer, Placing, Terms
from planner.solving.search.kernel import records
from planner.solving.search.kernel.records import NONE, Aim
from planner.solving.search.problem import kernel_problem
from planner.solving.search.tuning import TUNING

_FIGURES: dict[Figure, int] = {
    "cycle": records.PEAK,
    "stations": records.STATIONS,
    "operators": records.HEADS,
    "opened": records.OPENED,
    "moves": records.TODAY,
    "unseated": records.UNSEATED,
    "machines": records.MACHINES,
    "shared": records.SHARED,
    "work": records.WORK,
    "roughness": records.ROUGHNESS,
}
_SHED: tuple[Figure, ...] = ("stations", "operators", "opened")


def _placing(plan: Arrangement) -> Placing:
    line = plan.line
    sequence = np.full((len(line.products) if line.ways else 0, len(plan.at)), NONE, np.int64)
    for p, row in enumerate(sequence):
        # Where the kernel has to move a task, only an order that keeps all precedences stays valid.
        tasks = (plan.orders or line.working_orders)[p]
        row[: len(tasks)] = tasks
    return Placing(plan.at[None], line.places.station_at, plan.heads, plan.persons, sequence)


def _arrangement(line: MixedLine, found: Placing) -> Arrangement:
    orders = None if found.sequence is None else [row[row != NONE] for row in found.sequence]
    heads, persons = (np.broadcast_to(part, len(line.places)).copy() for part in (found.heads, found.persons))
    return Arrangement(line, found.at[0], heads, persons, orders)


class Descent:
    def __init__(self, line: MixedLine, run: Run) -> None:
        self._line, problem = line, kernel_problem(line.brief)
        self._annealers = [Annealer(problem, run.seed * 64 + number) for number in range(run.threads)]
        self._typical = problem.typical
        self._move_unit = problem.typical / max(1.0, float(line.instance.move_costs.mean()))
        self._arcs = np.array(list({arc for arcs in line.instance.arcs for arc in arcs}), np.int64).reshape(-1, 2)
        self._today = Arrangement.of_today(line) if (line.home >= 0).any() else None
        self._pursuit: object = None
        self._efforts: list[float] = []

    def improve(self, incumbent: Incumbent, run: Run, rough: Arrangement, most_effort: float = np.inf) -> None:
        """Until the wish is settled, or the coolings have grown to `most_effort`. `rough` is a start of last resort."""
        if self._pursuit != (incumbent, incumbent.turn):
            self._pursuit, self._efforts = (incumbent, incumbent.turn), [TUNING.first_effort] * len(self._annealers)
            self._turns = list(range(len(self._annealers)))
        run.side_by_side(
            *(partial(self._work, number, incumbent, run, rough, most_effort) for number in range(len(self._annealers)))
        )

    def _work(self, number: int, incumbent: Incumbent, run: Run, rough: Arrangement, most_effort: float) -> None:
        annealer = self._annealers[number]
        while not run.over and not incumbent.is_settled and self._efforts[number] <= most_effort:
            effort, turn = self._efforts[number], self._turns[number]
            if not self._cool(annealer, incumbent, run, rough, effort, turn):
                return
            self._turns[number] += 1
            cap = TUNING.move_effort if incumbent.wish.figure == "moves" and incumbent.best else TUNING.most_effort
            self._efforts[number] = min(effort * TUNING.effort_growth, cap)

    def _cool(
        self, annealer: Annealer, incumbent: Incumbent, run: Run, rough: Arrangement, effort: float, turn: int
    ) -> bool:
        goal, figure, best, typical = incumbent.question(), incumbent.wish.figure, incumbent.best, self._typical
        wishes = incumbent.goal.wishes
        figures = [wish.figure for wish in wishes]
        minds_today = self._today is not None and incumbent.goal.minds_today(incumbent.turn)
        start = best or incumbent.nearest or (self._today if minds_today else None) or rough
        is_fresh = False
        if incumbent.drafts and not minds_today:
            start, is_fresh = incumbent.drafts.pop(), True
        elif minds_today and self._today and (turn % 2 == 0 or best is None) and figure in ("moves", *_SHED):
            start, is_fresh = self._today, True
        stations = start.stations
        surveys = annealer.surveys_in(effort, TUNING.stretch, stations)
        aim = Aim(
            hot=(TUNING.hot if turn % 2 == 0 else TUNING.warm) * typical,
            cold=TUNING.cold * typical,
            work_weight=TUNING.work_weight
            if self._line.ways or self._line.people.names or self._line.varies_by_station
            else 0.0,
            least_stations=goal.least_stations,
            price_step=min(TUNING.largest_price_step, TUNING.price_range / surveys),
            early_overload=TUNING.early_overload,
            late_overload=min(0.05, TUNING.late_overloaded_stations / stations),
            least_price=TUNING.least_price,
            surcharge=TUNING.surcharge * typical,
            steepness=TUNING.steepness,
            stretch=TUNING.stretch,
            from_trouble=TUNING.from_trouble,
            trouble_reach=TUNING.trouble_reach,
            count_leeway=TUNING.count_leeway,
        )
        price, target, wanted = 1.0, np.inf, {}
        if minds_today:
            aim = aim._replace(
                hot=(TUNING.move_hot if is_fresh else TUNING.move_warm) * typical,
                cold=TUNING.move_cold * typical,
                work_weight=aim.work_weight * TUNING.tie_weight,
                today_weight=self._move_unit,
                unseated_weight=TUNING.tie_weight * typical,
                opened_weight=TUNING.tie_weight * typical,
                watches=records.TODAY,
                homeward=TUNING.homeward,
                early_overload=TUNING.move_early,
                surcharge=TUNING.move_surcharge * typical,
                from_trouble=TUNING.move_trouble,
            )
            price = TUNING.move_price
        if figure == "cycle":
            aim = aim._replace(tightening=TUNING.tightening if effort < 2000 or turn % 2 else 1e-9)
            if best:
                target = float(best.cycle) * (1 - aim.tightening)
        elif figure in _SHED:
            aim = aim._replace(sheds=_FIGURES[figure])
            if best:
                wanted = {_FIGURES[figure]: int(incumbent.value) - 1}
            if minds_today and turn % 2 == 0 and effort < 1000:
                wanted = {_FIGURES[figure]: int(incumbent.bound)}
        elif figure == "machines":
            aim = aim._replace(
                machine_weight=typical / 2, shared_weight=TUNING.tie_weight * typical, hot=TUNING.warm * typical
            )
        elif figure == "shared":
            aim = aim._replace(machine_weight=typical * 2, shared_weight=typical / 2, hot=TUNING.warm * typical)
        elif figure in ("roughness", "work", "unseated"):
            aim = aim._replace(
                hot=aim.cold,
                cold=aim.cold / 20,
                roughness_weight=0.5 / typical,
                today_weight=aim.today_weight * 20,
                unseated_weight=aim.unseated_weight * 20,
                machine_weight=typical * 10 * ("machines" in figures),
                reshape=0,
            )
            price = 50.0
            aim = aim._replace(least_price=price)
        ranking = list(dict.fromkeys(_FIGURES[own] for own in figures))
        floors = {_FIGURES[wish.figure]: float(wish.enough) for wish in reversed(wishes)}
        if figure in _SHED:
            floors[_FIGURES[figure]] = float(incumbent.bound)
        most = {_FIGURES[own]: value for own, value in goal.most.items() if own in _SHED}
        terms = Terms(
            ranking,
            floors,
            most=most,
            wanted=wanted,
            limit=self._line.room(goal.cycle, goal.is_strict),
            target=target,
            price=price,
        )
        if not annealer.restart(_placing(start), terms, aim):
            return False
        seen = [None]

        def hand_over() -> bool:
            figures = annealer.state.best[0].tobytes()
            if (
                annealer.holds
                and figures != seen[0]
                and (incumbent.best is None or (figure != "moves" and self._beats(annealer, incumbent)))
            ):
                seen[0] = figures
                incumbent.offer(_arrangement(self._line, annealer.best()))
            incumbent.show_if_due()
            return incumbent.is_settled

        annealer.cool(effort, run, is_done=hand_over)
        found = _arrangement(self._line, annealer.best())
        if not annealer.holds:
            incumbent.note_nearest(found, annealer.figure(records.BREACH))
        else:
            incumbent.offer(found)
            if figure == "moves" and incumbent.best:
                incumbent.offer(crossing.with_fewest_moves(incumbent.best, found, incumbent.question(), self._arcs))
        if __debug__ and TRACE:
            print(
                f"{incumbent._run.elapsed:.2f} {figure} effort {effort:.0f} turn {turn} fresh {is_fresh} breach {annealer.figure(records.BREACH):.2f} own {annealer.figure(_FIGURES[figure]):.1f} best {float(incumbent.value):.1f} speed {annealer.steps_a_second / 1e6:.1f}M price {np.median(annealer.state.spots['price'][found.used]):.2f} trouble {annealer.state.troubles}"
            )
        return True

    def _beats(self, annealer: Annealer, incumbent: Incumbent) -> bool:
        return annealer.figure(_FIGURES[incumbent.wish.figure]) < float(incumbent.value)


TRACE = False
