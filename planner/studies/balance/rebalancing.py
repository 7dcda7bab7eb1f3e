"""The fewest moves from today's line, for one target or along the whole front against cycle time."""

import numpy as np

from planner.engines.linear import Row
from planner.engines.run import Run
from planner.evaluation.moves import current_stations
from planner.model import InputError, Result
from planner.model.numbers import counted, shown
from planner.model.problems import error, note
from planner.solving.findings import Findings, best_by, front_of
from planner.solving.instance import Ints
from planner.studies.balance import search
from planner.studies.balance.data import Balance
from planner.studies.balance.model import BalanceModel, is_affordable
from planner.studies.balance.verdicts import without_plan


def rebalance(data: Balance, findings: Findings) -> Result:
    line, run = data.line, findings.run
    if not current_stations(line) or not data.limit:
        message = 'Rebalancing starts from today\'s line: fill in "Current station" on the Tasks sheet.'
        raise InputError(error(message, line.place("Tasks", -1, "Current station")))
    findings.counts_in(data.instance.move_scale)
    findings.ranking = front_of("cycle_time", "moves") if data.options.front else best_by("moves", "cycle_time")
    most, cycle = data.limit, data.horizon
    if data.options.front or not any(data.caps):
        first = search.shortest_cycle(data, most, run.part(run.remaining / 3))
        cycle = cycle if data.options.front else first.value
    else:
        first = search.fewest_stations(
            data, len(data.instance.stations) if data.may_grow else most, run.part(run.remaining / 2), enough=most
        )
    if first.stations is None:
        return without_plan(data, findings, first, most)
    asked = {}
    if cycle < data.horizon:
        findings.problems.append(
            note(
                "No cycle time is given, so the aim is the shortest found: "
                f"{line.with_unit(shown(data.time_of(cycle)))}."
            )
        )
    elif not data.options.front and first.value > most:
        findings.problems.append(
            note(f"The cycle time needs {counted(first.value - most, 'more station')}, added at the end of the line.")
        )
        most = asked["stations"] = first.value
    mover = _Mover(data, findings, most, asked)
    mover.offer(first.stations)
    if not is_affordable(data, most):
        return findings.result(proven=False)
    if data.options.front:
        return findings.result(mover.front(first.bound))
    is_proven = mover.fewest(cycle, first.stations, run) is not None
    return findings.result(is_proven and first.is_settled)


class _Mover:
    def __init__(self, data: Balance, findings: Findings, most: int, asked: dict[str, int]) -> None:
        self._data, self._findings, self._most, self._asked = data, findings, most, asked
        self._latest = np.array(
            [data.instance.station_index.get(task.current_station, 0) for task in data.line.tasks], np.int64
        )
        self._today = self._latest
        findings.offer(data.plan(self._today, **asked), trusted=False)

    def offer(self, stations: Ints) -> None:
        self._latest = stations
        self._findings.offer(self._data.plan(stations, **self._asked))

    def fewest(self, cycle: int, start: Ints | None, run: Run) -> int | None:
        """The fewest moves within the cycle and then, for those moves, the shortest cycle.

        Returns that cycle, 0 if there is no plan, and None if the moves were not proven.
        """
        data, is_front = self._data, self._data.options.front
        model = BalanceModel(data, self._most, cycle)
        solution = model.minimise(model.moves, run, self._today if data.count < 300 else start, self.offer)
        if solution.bound is not None and not is_front:
            self._findings.raise_bound(data.instance.move_scale.value(solution.bound))
        if solution.status != "optimal":
            return 0 if solution.status == "infeasible" else None
        if is_front or data.options.smooth:
            model.minimise(
                model.cycle,
                run.part(None if is_front else 2),
                self._latest,
                self.offer,
                Row(model.moves, None, solution.bound),
            )
        return data.cycle_of(self._latest)

    def front(self, shortest: int) -> bool:
        """From today's pace down. A step that cannot be proven in its share of the time leaves a gap and goes on."""
        data, run = self._data, self._findings.run
        cycle, is_complete = max(data.caps_within(data.horizon)), True
        self._findings.raise_bound(data.time_of(shortest))
        while cycle >= shortest and not run.over:
            reached = self.fewest(cycle, None, run.part(run.remaining / 3))
            if reached is None:
                is_complete, reached = False, min(data.cycle_of(self._latest), cycle - (cycle - shortest) // 6)
            cycle = reached - 1
        return is_complete and cycle < shortest
