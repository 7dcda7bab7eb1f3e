"""The balancing model for CP-SAT, which takes over where side rules, several products or moves come in."""

from collections.abc import Callable, Sequence

import numpy as np

from planner.engines.linear import LinearModel, Row, Solution, Terms, combine, total
from planner.engines.run import Run
from planner.engines.solvers import minimise
from planner.evaluation.moves import current_stations
from planner.model.numbers import counted
from planner.model.problems import error
from planner.solving.assignment import Assignment
from planner.solving.causes import cycle_reason
from planner.solving.instance import Ints
from planner.studies.balance.data import Balance

# Past this many task and station pairs, the model would not fit in memory or be built in time.
MOST_VARIABLES = 100_000


class BalanceModel:
    """At most `most` stations, none over `cycle` ticks. `stations`, `cycle` and `moves` are objectives."""

    def __init__(self, data: Balance, most: int, cycle: int, explain: bool = False) -> None:
        self._data, instance, line = data, data.instance, data.line
        offered = offered_stations(data, most)
        self.linear = model = LinearModel(run=instance.run)
        caps = data.caps_within(cycle)
        can = instance.at(instance.can_in_all(data.products))[:, :offered].copy()
        for graph, cap in zip([] if explain else data.graphs, caps):
            can &= graph.windows(max(cap, 1), offered)[data.group_of]
        self._assignment = assignment = Assignment(
            model, instance, instance.products[0], range(data.count), can, explain, offered
        )
        for p in data.products:
            assignment.keep_order(p)
        assignment.keep_rules()
        self._used = [model.boolean("used") for _ in range(offered)]
        self._cycle = model.integer("cycle", 0, data.horizon)
        for station, used in enumerate(self._used):
            held = assignment.holds[station].values()
            model.at_most(total(held) | {used: -min(len(held), instance.max_tasks)}, 0)
            if data.least_stations > 1:
                model.at_least(total(held) | {used: -1}, 0)
            if station > (0 if data.counts_gaps else data.first_alike):
                model.at_most({used: 1, self._used[station - 1]: -1}, 0)
            for table, cap in zip(data.times, caps):
                model.at_most(assignment.load(station, table) | {used: -cap}, 0, cycle_reason(line, data.settings))
                model.at_most(assignment.load(station, table) | {self._cycle: -1}, 0)
        model.at_most(
            total(self._used),
            most,
            error(f"The line has at most {counted(most, 'station')}.", line.setting_place("Stations")),
        )
        if data.least_stations > 1:
            reason = error(f"The line needs {counted(data.least_stations, 'station')} at least, each with a task.")
            model.at_least(total(self._used), data.least_stations, reason)
        self.stations: Terms = total(self._used)
        self.cycle: Terms = {self._cycle: 1}
        today = {line.task_index[task]: instance.station_index.get(at) for task, at in current_stations(line).items()}
        self.moves: Terms = {
            v: int(instance.move_costs[task])
            for task, now in today.items()
            for at, v in assignment.at[task].items()
            if at != now
        }

    def minimise(
        self, objective: Terms, run: Run, start: Ints | None, found: Callable[[Ints], object], *rows: Row
    ) -> Solution:
        def read(values: Sequence[int]) -> None:
            found(np.array(self._assignment.read(values), np.int64))

        hint = None
        if start is not None:
            busy = set(range(start.max() + 1) if self._data.counts_gaps else start.tolist())
            used = {variable: int(station in busy) for station, variable in enumerate(self._used)}
            hint = combine(self._assignment.start_from(start), used)
            hint |= {self._cycle: self._data.cycle_of(start)} if self._data.can_stand(start) else {}
        # On a large model, probing would use up the time before the search begins.
        lean = (
            {"cp_model_probing_level": 0, "symmetry_level": 0, "max_presolve_iterations": 1}
            if len(self.linear.bounds) > 5000
            else {}
        )
        return minimise(self.linear.with_rows(*rows), objective, run, "cp-sat", hint, read, **lean)


def offered_stations(data: Balance, most: int) -> int:
    """A plan on `most` stations may skip named ones, and so reach further down the line than `most`."""
    if data.counts_gaps:
        return min(len(data.instance.stations), most)
    grows_in_turn = data.may_grow and data.limit is not None
    return min(len(data.instance.stations), max(data.first_alike, most) if grows_in_turn else data.first_alike + most)


def is_affordable(data: Balance, most: int) -> bool:
    return (
        data.count * offered_stations(data, most) * (1 + len(data.times)) <= 2 * MOST_VARIABLES
        and not data.instance.is_huge
    )
