"""Asks the exact model for a plan that beats the best, until there is none."""

import contextlib
from fractions import Fraction

import numpy as np

from planner.engines.run import OutOfTime, Run
from planner.solving.mixed.goal import Figure, Goal
from planner.solving.mixed.incumbent import Incumbent
from planner.studies.balance import bounds
from planner.studies.balance.data import Balance
from planner.studies.balance.model import BalanceModel
from planner.studies.balance.tuning import TUNING

PROVABLE: tuple[Figure, ...] = ("cycle", "stations", "operators", "opened", "moves", "unseated", "machines", "shared")
_ABOUT_TODAY = {"moves", "opened", "unseated"}


class Scope:
    """The places that the model of a question needs. If it `is_whole`, they hold every plan that there is."""

    def __init__(self, data: Balance, goal: Goal, figure: Figure | None = None) -> None:
        self._data, self._goal, places = data, goal, data.places
        most = goal.most_of("stations", "operators", otherwise=len(data.groups))
        if data.has_alike_stations and not _ABOUT_TODAY & {figure, *goal.most}:
            self.places, self.is_whole = places.place_of[:most], True
            self._in_turn = np.ones(len(self.places), np.bool_)
            return
        spares = bounds.most_opened(data, goal)
        self._take_spares(spares)
        self.is_whole = not data.opens_between or spares <= places.between
        if self.size > TUNING.largest_model and places.named:
            # It can then prove nothing, but may still find a plan on the stations that there are.
            self._take_spares(0)
            self.is_whole = not spares

    def _take_spares(self, in_each_gap: int) -> None:
        places, numbers = self._data.places, np.arange(len(self._data.places))
        in_gap = numbers - np.searchsorted(places.gap_of, places.gap_of)
        self.places = numbers[places.is_named | (in_gap < in_each_gap)]
        self._in_turn = ~places.is_named[self.places] & (in_gap[self.places] > 0)

    @property
    def size(self) -> int:
        """About the number of its variables."""
        data = self._data
        by_station = data.count * max(1, len(data.mixed.people.names))
        in_order = sum(int(own) ** 2 for own in data.instance.has.sum(axis=1)) if data.mixed.ways else 0
        return (by_station * (1 + len(data.mixed.rows)) // 2 + in_order) * len(self.places)

    def model(self, explain: bool = False) -> BalanceModel:
        return BalanceModel(self._data, self._goal, self.places, self._in_turn, explain)


def size_for(data: Balance, incumbent: Incumbent) -> int:
    return Scope(data, incumbent.question(is_strict=True), incumbent.wish.figure).size


def prove(data: Balance, incumbent: Incumbent, run: Run) -> None:
    """Time that runs out while a model is built ends only this search."""
    with contextlib.suppress(OutOfTime):
        (_shorten if incumbent.wish.figure == "cycle" else _minimise)(data, incumbent, run)


def _minimise(data: Balance, incumbent: Incumbent, run: Run) -> None:
    figure, best = incumbent.wish.figure, incumbent.best
    scope = Scope(data, incumbent.question(is_strict=True), figure)
    model = scope.model()
    objective = model.terms(figure)
    model.linear.at_least(objective, int(incumbent.bound) if incumbent.bound > incumbent.wish.enough else 0)
    with run.until(lambda: incumbent.is_settled):
        solution = model.minimise(objective, run, incumbent.offer)
    # A better plan may leave fewer stations to open, and so show that the model had places enough.
    is_whole = scope.is_whole or Scope(data, incumbent.question(is_strict=True), figure).is_whole
    if is_whole and solution.status == "infeasible":
        incumbent.none_beats(best)
    elif is_whole and solution.bound is not None:
        incumbent.raise_bound(min(solution.bound, incumbent.value))


def _shorten(data: Balance, incumbent: Incumbent, run: Run) -> None:
    """The best is mostly the best already, which one question settles. If it is not, the range is halved."""
    halves = False
    while not run.over and not incumbent.is_settled:
        best, goal, low = incumbent.best, incumbent.question(is_strict=True), Fraction(incumbent.bound)
        is_halving = bool(halves and best and best.cycle - low > TUNING.least_ticks_to_halve)
        goal = goal.within("cycle", (low + best.cycle) / 2, is_strict=True) if is_halving and best else goal
        scope = Scope(data, goal, "cycle")
        status = (
            "infeasible" if bounds.is_hopeless(data, goal) else scope.model().minimise({}, run, incumbent.offer).status
        )
        if status == "infeasible" and not scope.is_whole:
            return
        if status == "infeasible" and is_halving and goal.cycle:
            incumbent.raise_bound(goal.cycle)
        elif status == "infeasible":
            incumbent.none_beats(best)
        halves = status != "infeasible"
