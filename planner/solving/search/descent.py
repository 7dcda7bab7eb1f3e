"""Coolings on all cores, towards the wish whose turn it is. Import it only once the kernel is loaded."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from planner.engines.run import Run
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.goal import COUNTS, Figure
from planner.solving.mixed.incumbent import Incumbent
from planner.solving.mixed.line import MixedLine
from planner.solving.search import aims, crossing
from planner.solving.search.annealer import Annealer, Placing
from planner.solving.search.kernel.records import BREACH, NONE
from planner.solving.search.problem import kernel_problem
from planner.solving.search.tuning import TUNING, Style

# From the number of the attempt, a start that may break any rule.
Rough = Callable[[int], Arrangement]


@dataclass
class _Progress:
    """One thread's, towards one wish. Threads start at different turns, and so cool in different styles."""

    turn: int
    effort: float = TUNING.first_effort
    leap: float = TUNING.first_leap


class _Cooling(NamedTuple):
    start: Arrangement
    style: Style
    # Counts that are aimed for at once, rather than one fewer at a time.
    wanted: Mapping[Figure, int] = {}
    # Whether it may forget today's line, to find out what can be done at all.
    is_free: bool = False


def _placing(plan: Arrangement) -> Placing:
    line = plan.line
    sequence = np.full((len(line.products) if line.ways else 0, len(plan.at)), NONE, np.int64)
    for row, tasks in zip(sequence, plan.orders or line.working_orders):
        row[: len(tasks)] = tasks
    return Placing(
        at=plan.at[None], chosen=line.places.station_at, heads=plan.heads, persons=plan.persons, sequence=sequence
    )


def _arrangement(line: MixedLine, found: Placing) -> Arrangement:
    orders = None if found.sequence is None else [row[row != NONE] for row in found.sequence]
    heads, persons = (np.broadcast_to(part, len(line.places)).copy() for part in (found.heads, found.persons))
    return Arrangement(line, at=found.at[0], heads=heads, persons=persons, orders=orders)


class Descent:
    def __init__(self, line: MixedLine, run: Run) -> None:
        self._line, problem = line, kernel_problem(line.brief)
        self._annealers = [Annealer(problem, run.seed * 64 + number) for number in range(run.threads)]
        self._arcs = np.array(list({arc for arcs in line.instance.arcs for arc in arcs}), np.int64).reshape(-1, 2)
        self._today = Arrangement.of_today(line) if (line.home >= 0).any() else None
        self._progress: dict[tuple[Incumbent, int], list[_Progress]] = {}

    def improve(self, incumbent: Incumbent, run: Run, rough: Rough, most_effort: float = np.inf) -> None:
        """Until the wish is settled or the coolings have grown to `most_effort`. A later call goes on from there."""
        fresh = [_Progress(turn) for turn in range(len(self._annealers))]
        threads = zip(self._annealers, self._progress.setdefault((incumbent, incumbent.turn), fresh))
        run.side_by_side(*(partial(self._work, *thread, incumbent, run, rough, most_effort) for thread in threads))

    def _work(
        self, annealer: Annealer, progress: _Progress, incumbent: Incumbent, run: Run, rough: Rough, most_effort: float
    ) -> None:
        while not run.over and not incumbent.is_settled and progress.effort <= most_effort:
            before = incumbent.value
            if not self._cool(annealer, incumbent, self._next_cooling(incumbent, progress, rough), progress, run):
                return
            progress.turn += 1
            # A cooling that had to be hurried says nothing of whether a longer one is needed.
            progress.effort *= 1 if run.over else TUNING.effort_growth
            if incumbent.best is None:
                progress.leap *= TUNING.leap_growth
            elif 0 < before < np.inf:
                progress.leap = min(TUNING.first_leap, TUNING.leap_growth * float(1 - incumbent.value / before))
            else:
                progress.leap = TUNING.first_leap

    def _next_cooling(self, incumbent: Incumbent, progress: _Progress, rough: Rough) -> _Cooling:
        best, turn, figure = incumbent.best, progress.turn, incumbent.wish.figure
        today = self._today if incumbent.goal.minds_today(incumbent.turn) else None
        if best and figure not in ("cycle", "moves", *COUNTS):
            return _Cooling(best, TUNING.polishing if figure in ("work", "roughness") else TUNING.holding)
        if today:
            return self._rebalancing(incumbent, today, progress, rough)
        if best is None and turn % 2:
            return _Cooling(rough(turn // 2) if turn % 4 == 1 else incumbent.nearest or rough(0), TUNING.mending)
        if draft := incumbent.take_draft():
            return _Cooling(draft, TUNING.warm)
        return _Cooling(best or incumbent.nearest or self._today or rough(0), TUNING.warm if turn % 2 else TUNING.hot)

    def _rebalancing(self, incumbent: Incumbent, today: Arrangement, progress: _Progress, rough: Rough) -> _Cooling:
        best, turn, figure = incumbent.best, progress.turn, incumbent.wish.figure
        if figure in COUNTS:
            # Most often the line need gain nothing, or no more than its work calls for.
            least = {figure: int(incumbent.bound)}
            is_free = progress.effort >= TUNING.effort_before_freedom and turn % 4 >= 2
            if is_free and best and turn % 2:
                return _Cooling(best, TUNING.warm, is_free=True)
            if is_free and best:
                return _Cooling(today, TUNING.hot, least, is_free=True)
            if turn % 2 == 0:
                return _Cooling(today, TUNING.from_today, least if progress.effort < TUNING.long_effort else {})
        if best is None:
            starts = (today, today, incumbent.nearest or today, incumbent.take_draft() or incumbent.nearest or rough(0))
            return _Cooling(starts[turn % 4], TUNING.mending if turn % 2 else TUNING.from_today)
        is_tie = incumbent.turn >= incumbent.goal.aims
        if figure == "cycle" or turn % 2:
            return _Cooling(best, TUNING.holding if is_tie and turn % 4 == 1 else TUNING.from_best)
        if turn % 4 == 0:
            return _Cooling(today, TUNING.from_today)
        # To open one station and close another seldom pays, but a hot search does it often.
        beyond_today: dict[Figure, int] = {"opened": max(0, best.stations - len(self._line.line.known_stations))}
        return _Cooling(best, TUNING.holding) if is_tie else _Cooling(today, TUNING.from_today, beyond_today)

    def _cool(self, annealer: Annealer, incumbent: Incumbent, cooling: _Cooling, progress: _Progress, run: Run) -> bool:
        """False if the fixed tasks cannot stand in their order."""
        figure, typical, effort = incumbent.wish.figure, annealer.problem.typical, progress.effort
        if figure == "moves" and incumbent.best:
            effort = min(effort, TUNING.most_effort_for_moves)
        tightening = TUNING.one_tick if effort >= TUNING.long_effort and progress.turn % 4 < 2 else TUNING.tightening
        aim = aims.aim_for(
            incumbent, aims.cooling(cooling.style, annealer, effort, cooling.start.stations), typical, tightening
        )
        if cooling.is_free:
            aim = aims.forgetting_today(aim, self._line)
        wanted = {figure: int(incumbent.value) - 1} if figure in COUNTS and incumbent.best else {}
        wanted |= cooling.wanted
        terms = aims.terms_for(incumbent, cooling.style, aim, progress.leap, wanted)
        if not annealer.restart(_placing(cooling.start), terms, aim):
            return False
        annealer.cool(effort, run, is_done=partial(self._hand_over, annealer, incumbent))
        found = _arrangement(self._line, annealer.best())
        if annealer.holds:
            incumbent.offer(found)
        else:
            incumbent.note_nearest(found, annealer.figure(BREACH))
        if figure == "moves" and not incumbent.is_settled:
            self._cross(incumbent, annealer, found)
        return True

    def _hand_over(self, annealer: Annealer, incumbent: Incumbent) -> bool:
        """Between batches. Returns whether the wish is settled."""
        figure = aims.FIGURES[incumbent.wish.figure]
        # The kernel's cycle is a float, and may fall short of an equal one by a rounding.
        if annealer.holds and annealer.figure(figure) * (1 + TUNING.one_tick) < incumbent.value:
            incumbent.offer(_arrangement(self._line, annealer.best()))
        incumbent.show_if_due()
        return incumbent.is_settled

    def _cross(self, incumbent: Incumbent, annealer: Annealer, found: Arrangement) -> None:
        """The best plan takes what is better in the cooling's best, and in the parts that hold of its last."""
        rivals = [(found, np.zeros(len(found.heads), np.bool_))] if annealer.holds else []
        last, is_troubled = annealer.present()
        for rival, is_spoilt in [*rivals, (_arrangement(self._line, last), is_troubled)]:
            if best := incumbent.best:
                incumbent.offer(crossing.with_fewest_moves(best, rival, is_spoilt, incumbent.question(), self._arcs))
