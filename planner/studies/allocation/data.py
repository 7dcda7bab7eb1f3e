"""The allocation problem in whole numbers."""

from fractions import Fraction

import numpy as np

from planner.evaluation import limits
from planner.evaluation.costs import cost_rate
from planner.evaluation.editing import line_order
from planner.model import InputError, Line, Plan, Settings, StationPlan
from planner.model.numbers import Scale, exact
from planner.model.problems import error
from planner.solving.instance import Instance, ancestors
from planner.solving.sequencing import adjustment_values

# Product -> station -> tasks in working order.
Sequences = list[list[list[int]]]


class Allocation:
    def __init__(self, line: Line, settings: Settings) -> None:
        if not limits.station_limit(line, settings):
            message = (
                'This study needs the resources: list them on the Stations sheet, or give "Stations" on the Line sheet.'
            )
            raise InputError(error(message, line.place("Stations", -1, "Station")))
        self.line, self.settings = line, settings
        self.stations = [line.station(name) for name in line_order(line, settings)]
        parts = [exact(time or 0) for row in line.times for time in (row.operator_time, row.machine_time)]
        extra = [*parts, *adjustment_values(line), *(exact(at.exchange_time) for at in self.stations)]
        self.instance = instance = Instance(line, settings, [at.name for at in self.stations], extra)
        self.earlier = [ancestors(len(instance.tasks), arcs) for arcs in instance.arcs]
        self.can = instance.at(instance.can).copy()
        self._narrow_stations()
        self._split_times()
        self.exchange = [
            instance.scale.need(exact(at.exchange_time)) if at.parallel_work else 0 for at in self.stations
        ]
        self.sets_pace = [not (settings.buffered_preparation and at.area == "preparation") for at in self.stations]
        longest_adjustment = instance.scale.need(max(adjustment_values(line), default=Fraction(0)))
        heaviest = int(np.maximum(self.operator, self.machine).sum(axis=1).max())
        self.horizon = heaviest + longest_adjustment * len(instance.tasks) + max(self.exchange)
        rates = [cost_rate(line, at) for at in self.stations]
        # Costs must stay whole numbers that a double still holds.
        room = 2**52 // max(1, self.horizon * len(rates) * len(instance.products))
        self.rate_scale = Scale.fitting(rates, max(room, 1000))
        self.rates = [self.rate_scale.need(rate) for rate in rates]

    def _narrow_stations(self) -> None:
        """A task cannot stand before its predecessors' first station, nor after its successors' last."""
        for p, arcs in enumerate(self.instance.arcs):
            can, narrowed = self.can[p], True
            while narrowed:
                count = can.sum()
                for before, after in arcs:
                    can[after] &= np.maximum.accumulate(can[before])
                    can[before] &= np.maximum.accumulate(can[after][::-1])[::-1]
                narrowed = can.sum() < count

    def _split_times(self) -> None:
        """Serial work counts as the operator's, so that one formula serves both kinds of station."""
        instance = self.instance
        self.operator = instance.at(instance.time).copy()
        self.machine = np.zeros_like(self.operator)
        for s, station in enumerate(self.stations):
            for p, product in enumerate(instance.products if station.parallel_work else ()):
                for task in instance.own_tasks(p):
                    if work := self.line.work(instance.tasks[task], product, station.name):
                        self.operator[p, task, s] = instance.scale.need(work.operator)
                        self.machine[p, task, s] = instance.scale.need(work.machine)

    def plan(self, sequences: Sequences) -> Plan:
        """Only the chosen stations are listed."""
        instance = self.instance
        chosen = [s for s in range(len(self.stations)) if any(product[s] for product in sequences)]
        return Plan(
            {
                name: tuple(
                    StationPlan(instance.stations[s], tuple(instance.tasks[t] for t in product[s])) for s in chosen
                )
                for name, product in zip(instance.products, sequences)
            }
        )

    def cost(self, ticks: int) -> Fraction:
        return self.instance.scale.value(ticks) / self.rate_scale.factor
