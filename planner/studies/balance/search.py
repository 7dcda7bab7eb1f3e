"""Fewest stations and shortest cycle: by the station search where the problem is plain, else by CP-SAT."""

import threading
from collections.abc import Callable

import numpy as np

from planner.engines import kernels
from planner.engines.linear import Row
from planner.engines.run import Run
from planner.evaluation import evaluate
from planner.solving import stations as plain
from planner.solving.filling import Filler, station_numbers
from planner.solving.instance import Ints
from planner.solving.stations.search import KERNEL
from planner.studies.balance.data import Balance, stations_used
from planner.studies.balance.model import BalanceModel, is_affordable, offered_stations

Report = Callable[["Best"], object]
NO_PLAN = 2**62
_MOST_TASKS_FOR_STAND_IN = 60


class Best:
    """The best solution for one objective and a bound. No plan exists if the bound passes `worst`."""

    def __init__(self, data: Balance, value_of: Callable[[Ints], int], worst: int, report: Report | None) -> None:
        self.stations: Ints | None = None
        self.value, self.bound, self.worst = NO_PLAN, 0, worst
        self._data = data
        self._value_of, self._report, self._lock = value_of, report, threading.Lock()

    @property
    def is_impossible(self) -> bool:
        return self.bound > self.worst

    @property
    def is_settled(self) -> bool:
        return self.bound >= self.value or self.is_impossible

    @property
    def target(self) -> int:
        return min(self.value, self.worst)

    def offer(self, stations: Ints | None) -> None:
        stations = None if stations is None else self._data.spread(stations)
        with self._lock:
            if stations is not None and (value := self._value_of(stations)) < min(self.value, self.worst + 1):
                self.stations, self.value = stations, value
                if self._report:
                    self._report(self)

    def raise_bound(self, bound: int | None) -> None:
        with self._lock:
            self.bound = max(self.bound, bound or 0)


def _fill(data: Balance, most: int, cycle: int, run: Run, attempts: int) -> Ints | None:
    sequences = Filler(data.rules, data.workload(cycle), run).shortest(attempts)
    found = None if sequences is None else station_numbers(sequences, data.count)
    fits = found is not None and data.length(found) <= most and found.max() < offered_stations(data, most)
    return found if fits else None


def _offer_relaxed(data: Balance, best: Best, packing: plain.Packing) -> None:
    """A plan for the relaxed problem sometimes happens to keep the side rules too."""
    stations = data.spread(packing.stations[data.group_of])
    if stations is not None and stations.max() < len(data.instance.stations) and data.can_stand(stations):
        count = stations_used(stations)
        if data.is_plain or not evaluate(data.line, data.plan(stations, stations=count), data.settings).broken:
            best.offer(stations)


def _plain_then_exact(
    data: Balance, best: Best, run: Run, relaxed: Callable[[int, Run], object], exact: Callable[[Run], object]
) -> None:
    if data.options.method == "cp-sat":
        exact(run)
    elif not data.is_plain:
        share = min(1.0, run.remaining / 8) / len(data.times) if kernels.is_compiled(KERNEL) else 0.05
        relaxing = run.part(run.remaining / 4)
        for table in range(len(data.times)):
            if not best.is_settled and not relaxing.over:
                relaxed(table, run.part(share))
        if not best.is_settled:
            exact(run)
    elif kernels.is_compiled(KERNEL) or data.count > _MOST_TASKS_FOR_STAND_IN:
        relaxed(0, run)
    else:
        # While the station search is compiled, CP-SAT may well finish a small line.
        race = run.part()
        with race.until(lambda: best.is_settled):
            race.side_by_side(lambda: relaxed(0, race), lambda: exact(race))


def _conclude(best: Best, status: str, bound: int | None) -> None:
    best.raise_bound(best.target + 1 if status == "infeasible" else bound)


def fewest_stations(data: Balance, most: int, run: Run, report: Report | None = None, enough: int = 0) -> Best:
    """Within the cycle limits. The search may stop at `enough` stations."""
    best, instance = Best(data, data.length, most, report), data.instance
    caps = data.caps_within(data.horizon)
    best.raise_bound(
        max(
            enough,
            data.least_stations,
            -(-data.count // instance.max_tasks),
            -(-int(instance.space.sum()) // max(1, instance.space_limit)),
        )
    )

    def relaxed(table: int, part: Run) -> None:
        def found(packing: plain.Packing) -> None:
            best.raise_bound(packing.bound)
            _offer_relaxed(data, best, packing)

        if data.graphs[table].times.max() > caps[table]:
            best.raise_bound(most + 1)
            return
        with part.until(lambda: best.is_settled):
            found(plain.fewest_stations(data.graphs[table], caps[table], part, found))

    def exact(part: Run) -> None:
        if not is_affordable(data, best.target):
            best.offer(_fill(data, most, data.horizon, part, 10**6))
            return
        model = BalanceModel(data, best.target, data.horizon)
        solution = model.minimise(
            model.stations, part, best.stations, best.offer, Row(model.stations, best.bound, None)
        )
        _conclude(best, solution.status, solution.bound)

    if not data.is_plain:
        best.offer(_fill(data, most, data.horizon, run.part(min(0.5, run.remaining / 10)), 30))
    _plain_then_exact(data, best, run.part(), relaxed, exact)
    return best


def shortest_cycle(data: Balance, most: int, run: Run, report: Report | None = None, start: Ints | None = None) -> Best:
    """On at most `most` stations, in ticks."""
    best = Best(data, data.cycle_of, max(data.caps_within(data.horizon)), report)
    best.raise_bound(max(max(int(graph.times.max()), -(-int(graph.times.sum()) // most)) for graph in data.graphs))
    best.offer(start)

    def relaxed(table: int, part: Run) -> None:
        def found(packing: plain.Packing) -> None:
            best.raise_bound(packing.bound)
            _offer_relaxed(data, best, packing)

        first = (
            np.array([start[group[0]] for group in data.groups])
            if start is not None and data.is_plain and start.max() < most
            else None
        )
        with part.until(lambda: best.is_settled):
            found(plain.shortest_cycle(data.graphs[table], most, part, found, first))

    def exact(part: Run) -> None:
        if is_affordable(data, most):
            model = BalanceModel(data, most, best.target)
            solution = model.minimise(model.cycle, part, best.stations, best.offer, Row(model.cycle, best.bound, None))
            _conclude(best, solution.status, solution.bound)

    low, filling = (
        best.bound,
        run.part(min(1.0, run.remaining / 5) if is_affordable(data, most) else run.remaining * 0.8),
    )
    reach = 1 + low // 30
    while (
        not data.is_plain
        and low <= min(best.value - 1, best.worst)
        and not (filling.over and best.stations is not None)
        and not (run.over and (best.stations is not None or run.interrupted))
    ):
        cycle = min((low + best.target) // 2, low + reach)
        reach *= 4
        if best.stations is None and filling.over:
            cycle = best.target
        best.offer(_fill(data, most, cycle, filling, 3 if is_affordable(data, most) else 1))
        low = low if best.value <= cycle else cycle + 1
    _plain_then_exact(data, best, run.part(), relaxed, exact)
    return best
