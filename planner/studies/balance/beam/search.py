"""Ever wider passes of the beam, for fewer operators or a shorter cycle."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Any

from planner.engines.run import Run
from planner.solving.mixed.incumbent import Incumbent
from planner.studies.balance import bounds
from planner.studies.balance.beam import tuning
from planner.studies.balance.beam.passes import BeamSearch
from planner.studies.balance.staffing import Staffing


class Widening:
    """For one wish. A pass that its time has cut short goes on at the next call."""

    def __init__(self, data: Staffing, kernel: Any, incumbent: Incumbent, run: Run) -> None:
        self._data, self._incumbent = data, incumbent
        ends = [BeamSearch(data, kernel, is_backwards=bool(end), seed=run.seed + end) for end in range(2)]
        shares = [[search] for search in ends] if run.threads > 1 else [ends]
        self._threads = [self._widen(searches) for searches in shares]
        # Set where its plans break a limit that it does not know. It is then of no further use.
        self.is_blind = False

    def improve(self, run: Run) -> None:
        run.side_by_side(*(partial(self._advance, batches, run) for batches in self._threads))

    def _advance(self, batches: Iterator[None], run: Run) -> None:
        while not (run.over or self._incumbent.is_settled or self.is_blind):
            next(batches)

    def _widen(self, searches: list[BeamSearch]) -> Iterator[None]:
        width = float(tuning.FIRST_WIDTH)
        while True:
            for search in searches:
                yield from self._descend(search, round(width))
                yield
            width = min(width * tuning.GROWTH, tuning.MOST_BEAM_BYTES)

    def _descend(self, search: BeamSearch, width: int) -> Iterator[None]:
        """Asks for better plans until a pass of this width finds none."""
        data, incumbent = self._data, self._incumbent
        low = Fraction(incumbent.bound)
        while True:
            best, goal = incumbent.best, incumbent.question(is_strict=True)
            heads, strictest = bounds.most_operators(data.balance, goal), data.room(goal.cycle, goal.is_strict)
            room, probe = strictest, None
            if incumbent.wish.figure == "cycle" and best and goal.cycle:
                least_step = goal.cycle * (1 - Fraction(tuning.LEAST_GAIN).limit_denominator())
                probe = (low + goal.cycle) / 2 if width <= tuning.BISECTING_WIDTH and low + 1 < least_step else None
                room = data.room(probe or least_step, is_strict=True)
            outcome = yield from search.search(room, heads, min(width, search.widest(heads)))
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
