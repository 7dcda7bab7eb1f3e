"""Ever wider passes of the beam, for fewer operators or a shorter cycle."""

from fractions import Fraction
from functools import partial
from typing import Any

from planner.engines.run import Run
from planner.solving.incumbent import Incumbent
from planner.studies.balance import bounds
from planner.studies.balance.beam import tuning
from planner.studies.balance.beam.passes import BeamSearch
from planner.studies.balance.staffing import Staffing


class Widening:
    """For one wish. It goes on from the width that it had reached."""

    def __init__(self, data: Staffing, kernel: Any, incumbent: Incumbent, seed: int) -> None:
        self._data, self._incumbent = data, incumbent
        self._searches = [BeamSearch(data, kernel, is_backwards=bool(end), seed=seed + end) for end in range(2)]
        self._widths = [float(tuning.FIRST_WIDTH)] * 2
        self._seeks_cycle = incumbent.wish.figure == "cycle"
        # Set where its plans break a limit that it does not know. It is then of no further use.
        self.is_blind = False

    def improve(self, run: Run) -> None:
        shares = [[0], [1]] if run.threads > 1 else [[0, 1]]
        with run.until(lambda: self._incumbent.is_settled or self.is_blind):
            run.side_by_side(*(partial(self._widen, ends, run) for ends in shares))

    def _widen(self, ends: list[int], run: Run) -> None:
        while not self._is_over(run):
            for end in ends:
                self._descend(self._searches[end], round(self._widths[end]), run)
                self._widths[end] *= 1 if run.over else tuning.GROWTH

    def _is_over(self, run: Run) -> bool:
        return run.over or self._incumbent.is_settled or self.is_blind

    def _descend(self, search: BeamSearch, width: int, run: Run) -> None:
        """Asks for better plans until a pass of this width finds none."""
        data, incumbent = self._data, self._incumbent
        low = Fraction(incumbent.bound)
        while not self._is_over(run):
            best, goal = incumbent.best, incumbent.question(is_strict=True)
            heads, strictest = bounds.most_operators(data.balance, goal), data.room(goal.cycle, goal.is_strict)
            room, probe = strictest, None
            if self._seeks_cycle and best and goal.cycle:
                least_step = goal.cycle * (1 - Fraction(tuning.LEAST_GAIN).limit_denominator())
                probe = (low + goal.cycle) / 2 if width <= tuning.BISECTING_WIDTH and low + 1 < least_step else None
                room = data.room(probe or least_step, is_strict=True)
            outcome = search.search(room, heads, min(width, search.widest(heads)), run)
            if outcome.found:
                self.is_blind = not incumbent.offer_unchecked(outcome.found, keeps_rules=not data.balance.mixed.ways)
                if incumbent.best is best:
                    return
            elif probe:
                low = probe
            else:
                if outcome.is_complete and (room == strictest).all():
                    incumbent.none_beats(best)
                return
