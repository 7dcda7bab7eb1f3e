"""Where the tasks keep their row order: the cheapest way to cut the list among the places, by a recurrence.

Unlike the cutter, it knows today's stations, fixed tasks and walking. A limit on a count is met by a price on it.
"""

import math
from functools import partial

import numpy as np

from planner.engines.run import Run
from planner.solving.instance import ANY_STATION, Ints
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.goal import COUNTS, Figure
from planner.solving.mixed.incumbent import Incumbent
from planner.solving.mixed.line import NO_LIMIT
from planner.solving.work_table import CANNOT
from planner.studies.balance import bounds
from planner.studies.balance.cutting import Cutter
from planner.studies.balance.data import Balance
from planner.studies.balance.staffing import Staffing
from planner.studies.balance.starts import has_one_order
from planner.studies.balance.tuning import TUNING


def suits(data: Balance, figure: Figure) -> bool:
    mixed, ways = data.mixed, data.mixed.ways
    is_local = any(rule.station != ANY_STATION for rule in data.instance.placement_rules()) or mixed.varies_by_station
    is_intricate = is_local or mixed.people.names or (ways and ways.variants.any())
    # Without today's line or anything that the cutter does not know, that is quicker.
    is_needed = data.today or ways or not data.has_alike_stations
    is_affordable = is_needed and len(data.groups) * len(data.places) <= TUNING.most_cells_to_cut
    is_for_it = data.line.task_order == "rows" and figure in ("moves", "opened", "operators")
    return bool(is_for_it and is_affordable and not is_intricate)


class _Recurrence:
    """Tables are [length - 1, end]: of the stretch of so many groups that ends before the group numbered `end`."""

    def __init__(self, data: Balance, room: Ints) -> None:
        self._data, groups = data, len(data.groups)
        works = np.pad(data.group_times.cumsum(axis=0), ((1, 0), (0, 0)))
        by_time = (np.searchsorted(own, own + most, "right") - 1 for own, most in zip(works.T, room[-1]))
        furthest = np.min([*by_time, Cutter(Staffing(data), list(range(groups))).ends_by_rules], axis=0)
        ends = np.arange(groups + 1)
        starts = ends - np.arange(1, max(1, int((furthest - ends).max())) + 1)[:, None]
        self._starts = np.maximum(starts, 0)
        loads = works - works[self._starts] + self._ways(ends)
        needs = np.max([np.searchsorted(room[1:, row], loads[:, :, row]) for row in range(room.shape[1])], axis=0)
        self._heads = needs + 1
        self._fits = (starts >= 0) & (ends <= furthest[self._starts]) & (self._heads < len(room))

    def _ways(self, ends: Ints) -> Ints | int:
        """A stretch with barred neighbours takes longer than any station may."""
        mixed, ways, by_product = self._data.mixed, self._data.mixed.ways, []
        if ways is None:
            return 0
        between = partial(ways.between, 0, barred=mixed.horizon)
        for order in mixed.working_orders:
            tasks = np.append(order, 0)  # So that a stretch without any of the product's tasks has one to look up.
            onward = np.cumsum(between(np.roll(tasks, 1), tasks))
            first, after = (np.searchsorted(self._data.group_of[order], edge) for edge in (self._starts, ends))
            way_back = between(tasks[after - 1], tasks[first], is_back=True)
            by_product.append((onward[after - 1] - onward[first] + way_back) * (after > first))
        own = np.stack(by_product, axis=2)
        is_barred = (own >= mixed.horizon).any(axis=2, keepdims=True)
        mean = (np.minimum(own, mixed.horizon) @ np.array(mixed.shares))[:, :, None]
        rows = np.concatenate([own, mean], axis=2) if len(mixed.rows) > len(by_product) else own
        return np.where(is_barred, NO_LIMIT, rows)

    def _sums(self, by_task: np.ndarray) -> np.ndarray:
        so_far = np.append(0, np.bincount(self._data.group_of, by_task, len(self._data.groups)).cumsum())
        return np.asarray(so_far - so_far[self._starts])

    def _costs_at(self, place: int, count: Figure, price: float) -> np.ndarray:
        data, home = self._data, self._data.mixed.home
        is_barred = data.mixed.kinds_at(np.arange(data.count), np.array(place)) == CANNOT
        moves = self._sums(data.instance.move_costs * (home >= 0) * (home != place))
        counted = {"stations": 1, "operators": self._heads, "opened": data.places.is_new[data.places.station_at[place]]}
        return np.where(self._fits & (self._sums(is_barred) == 0), moves + price * counted[count], np.inf)

    def cheapest(self, count: Figure, price: float) -> Arrangement | None:
        """With the least moves + `price` x `count`."""
        data, best = self._data, np.append(0.0, np.full(len(self._data.groups), np.inf))
        lengths, spare_costs = np.zeros((len(data.places), len(best)), np.int16), None
        for place, is_named in enumerate(data.places.is_named.tolist()):
            if not is_named and spare_costs is None:
                spare_costs = self._costs_at(place, count, price)
            totals = best[self._starts] + (self._costs_at(place, count, price) if is_named else spare_costs)
            least = totals.min(axis=0)
            lengths[place], best = (totals.argmin(axis=0) + 1) * (least < best), np.minimum(best, least)
        if best[-1] == np.inf:
            return None
        at, heads, end = np.zeros(len(data.groups), np.int64), np.ones(len(data.places), np.int64), len(data.groups)
        for place in reversed(range(len(data.places))):
            if length := int(lengths[place, end]):
                at[end - length : end], heads[place], end = place, self._heads[length - 1, end], end - length
        found = Arrangement.unstaffed(data.mixed, at[data.group_of])
        found.heads[:] = heads
        return found


def cut(data: Balance, incumbent: Incumbent, run: Run) -> None:
    """For the wish whose turn it is. Its bounds hold only if the tasks have one order, and the places suffice."""
    goal, figure = incumbent.question(), incumbent.wish.figure
    recurrence = _Recurrence(data, data.mixed.room(goal.cycle, goal.is_strict))
    dearest = float(data.instance.move_costs.sum() + 1)
    found = recurrence.cheapest("stations", 0.0) if figure == "moves" else recurrence.cheapest(figure, dearest)
    bound = None if found is None else getattr(found, figure)
    incumbent.offer_unchecked(found, keeps_rules=True)
    passed = [count for count, most in goal.most.items() if found and count in COUNTS and getattr(found, count) > most]
    if passed and figure == "moves":
        bound = _price_count(recurrence, incumbent, passed[0], dearest, run)
    has_places = (
        not data.opens_between or bounds.most_opened(data, incumbent.question(is_strict=True)) <= data.places.between
    )
    if not (has_places and has_one_order(data)):
        return
    if bound is None:
        incumbent.none_beats(None)
    else:
        incumbent.raise_bound(bound)


def _price_count(recurrence: _Recurrence, incumbent: Incumbent, count: Figure, dearest: float, run: Run) -> int:
    """Seeks the price at which the count just keeps its limit. Returns a bound on the moves, which each price gives."""
    most, bound = incumbent.question().most[count], 0.0
    low, high, price = 0.0, dearest, dearest
    for _ in range(TUNING.prices_to_try):
        found = recurrence.cheapest(count, price)
        if found is None:
            break
        incumbent.offer_unchecked(found, keeps_rules=True)
        excess = getattr(found, count) - most
        bound = max(bound, found.moves + price * excess)
        low, high = (price, high) if excess > 0 else (low, price)
        if not excess or low == high or run.over:
            break
        price = math.sqrt(max(low, TUNING.least_price) * high)
    return math.ceil(bound - 1e-6)
