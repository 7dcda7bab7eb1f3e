"""Which station stands at each place: the outer level of the search."""

import numpy as np

from planner.engines.run import Run
from planner.solving.instance import Ints
from planner.studies.allocation.data import NO_STATION, Allocation
from planner.studies.allocation.heuristic.cooler import Cooler
from planner.studies.allocation.heuristic.layout import Layout

# A long line sheds this share of its stations at a time, so that the way down takes few coolings.
_SHED_SHARE = 0.07


def _with(chosen: Ints, place: int, station: int) -> Ints:
    changed = chosen.copy()
    changed[place] = station
    return changed


def promising_choice(data: Allocation, cooler: Cooler, start: Layout, cycle: int, for_speed: bool, run: Run) -> Ints:
    """Tries each alternative in turn, and keeps those that promise more."""
    trials = [(place, station) for place, members in enumerate(data.places) if len(members) > 1 for station in members]
    chosen = start.chosen
    best = cooler.promise(start, chosen, cycle, for_speed, run) if trials else 0.0
    for place, station in cooler.random.permutation(trials):
        if station != start.chosen[place] and not run.over:
            other = _with(chosen, place, station)
            if (promise := cooler.promise(start, other, cycle, for_speed, run)) < best and not run.over:
                chosen, best = other, promise
    return chosen


def varied_choice(data: Allocation, chosen: Ints, random: np.random.Generator) -> Ints:
    """One or two places changed at random. Only on a paced line is it worth leaving one empty."""
    places = [place for place, members in enumerate(data.places) if len(members) > 1 or data.is_paced]
    for place in random.permutation(places)[: random.integers(1, 3)]:
        options = [*data.places[place], *([NO_STATION] if data.is_paced else [])]
        chosen = _with(chosen, place, random.choice([station for station in options if station != chosen[place]]))
    return chosen


def cheapest_choice(data: Allocation) -> Ints:
    return np.array([min(members, key=data.rates.__getitem__) for members in data.places], np.int64)


def leaner_choices(data: Allocation, layout: Layout, random: np.random.Generator, noise: float) -> list[Ints]:
    """Choices with fewer stations, those first that do without the dearest for the work that they do."""
    used = np.flatnonzero(layout.is_used)
    chosen = np.where(layout.is_used, layout.chosen, NO_STATION)
    dearness = (np.array(data.rates)[chosen[used]] + 1e-9) / (layout.loads[:, used].mean(axis=0) + layout.cycle + 1)
    dearest = used[np.argsort(-dearness * (1 + noise * random.random(len(used))))]
    counts = dict.fromkeys([max(1, round(len(used) * _SHED_SHARE)), 1])
    sheddings = [dearest[start : start + count] for count in counts for start in range(0, len(used), count)]
    return [np.where(np.isin(np.arange(len(chosen)), places), NO_STATION, chosen) for places in sheddings[:50]]
