"""Where the searches for one goal exchange plans and bounds."""

import threading
from collections.abc import Callable

from planner.engines.run import Run
from planner.evaluation import evaluate
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.goal import Goal, Value, Wish
from planner.solving.mixed.line import MixedLine

# Judging a long line is slow, and takes at most this share of one thread.
_JUDGING_SHARE = 0.07


class Incumbent:
    """The wishes are pursued in turn. While one is, those before it bind as limits."""

    def __init__(
        self, line: MixedLine, goal: Goal, run: Run, show: Callable[[Arrangement], object] = lambda _: None
    ) -> None:
        self.line, self.goal, self._run, self._show = line, goal, run, show
        self.room = line.room(goal.cycle, goal.is_strict)
        self.best: Arrangement | None = None
        # While there is no plan: the one that breaks least, and by how much.
        self.nearest: Arrangement | None = None
        self._breach: tuple[float, ...] = (float("inf"),)
        # Plans that break something, but that are worth mending.
        self._drafts: list[Arrangement] = []
        self.turn, self.is_impossible = 0, False
        self.bounds: list[Value] = [wish.enough for wish in goal.wishes]
        self._lock, self._showing = threading.Lock(), threading.Lock()
        self._shown: Arrangement | None = None
        self._next_showing = 0.0

    @property
    def wish(self) -> Wish:
        return self.goal.wishes[self.turn]

    @property
    def value(self) -> Value:
        return self.wish.value_of(self.best) if self.best else float("inf")

    @property
    def bound(self) -> Value:
        return self.bounds[self.turn]

    @property
    def is_settled(self) -> bool:
        """For the wish whose turn it is."""
        return self.is_impossible or self.value <= self.bound

    def has_proven(self, wishes: int) -> bool:
        return self.best is not None and self.goal.rank(self.best)[:wishes] <= tuple(self.bounds[:wishes])

    def raise_bound(self, bound: Value) -> None:
        with self._lock:
            self.bounds[self.turn] = max(self.bound, bound)

    def none_beats(self, plan: Arrangement | None) -> None:
        """For a search that was complete, and found nothing better than this plan, or no plan at all."""
        if plan:
            self.raise_bound(self.wish.value_of(plan))
        else:
            self.is_impossible = self.best is None

    def question(self, is_strict: bool = False) -> Goal:
        """The limits on a plan that is as good in the wishes before. If strict, it must beat the best in this one."""
        goal, best = self.goal, self.best
        if best is None:
            return goal
        for wish in self.goal.wishes[: self.turn]:
            goal = goal.within(wish.figure, wish.value_of(best))
        return goal.within(self.wish.figure, self.wish.value_of(best), is_strict=True) if is_strict else goal

    def offer(self, found: Arrangement | None) -> bool:
        """For a plan that keeps every rule but perhaps the times and the counts. Returns whether it keeps those."""
        if found is None or not found.can_stand or not found.fits(self.room):
            return False
        variants = [found]
        if self.line.most_heads > 1:
            variants = [found.with_least_crews(room) for room in (self.room, self.line.room(found.cycle))]
        variants = [variant for variant in variants if self.goal.allows_counts(variant)]
        if not variants:
            return False
        rank = self.goal.rank(found := min(variants, key=self.goal.rank))
        with self._lock:
            if self.best is None or rank < self.goal.rank(self.best):
                self.best = found
        self.show_if_due()
        return True

    def offer_unchecked(self, found: Arrangement | None, keeps_rules: bool = False, is_draft: bool = True) -> bool:
        """For a plan that may break anything, unless it `keeps_rules`. If it does, it may be kept as a draft."""
        if found is None:
            return False
        is_staffed = not self.line.people.names or (found.persons[found.used] >= 0).all()
        holds = is_staffed and found.can_stand and found.fits(self.room) and self.goal.allows_counts(found)
        if holds and self.best and self.goal.rank(found) >= self.goal.rank(self.best):
            return True
        if holds and (keeps_rules or not self._is_faulted(found)):
            return self.offer(found)
        if is_draft:
            self._drafts.append(found)
        return False

    def _is_faulted(self, found: Arrangement) -> bool:
        """The goal's counts are checked already, and a line that grows passes the judge's."""
        plan = found.plan(stations=found.stations, operators=found.operators)
        return bool(evaluate(self.line.line, plan, self.line.settings).broken)

    def take_draft(self) -> Arrangement | None:
        with self._lock:
            return self._drafts.pop() if self._drafts else None

    def note_nearest(self, found: Arrangement, breach: float) -> None:
        with self._lock:
            if (breach, found.moves) < self._breach:
                self.nearest, self._breach = found, (breach, found.moves)

    def show_if_due(self) -> None:
        if self._run.elapsed >= self._next_showing and self._showing.acquire(blocking=False):
            try:
                self.show()
            finally:
                self._showing.release()

    def show(self) -> None:
        best, began = self.best, self._run.elapsed
        if best is not None and best is not self._shown:
            self._shown = best
            self._show(best)
            self._next_showing = began + (self._run.elapsed - began) / _JUDGING_SHARE
