"""The allocation problem in whole numbers."""

from collections import defaultdict
from fractions import Fraction
from functools import cached_property

import numpy as np

from planner.engines.run import Run
from planner.evaluation import limits
from planner.evaluation.editing import line_order
from planner.model import InputError, Line, Plan, Settings, StationPlan
from planner.model.numbers import Scale, exact
from planner.model.precedence import working_order
from planner.model.problems import error
from planner.solving.instance import Flags, Instance, Ints, ancestors
from planner.solving.ways import Ways, adjustment_values
from planner.studies.allocation.costs import cost_rate
from planner.studies.allocation.options import Options

# Product -> station -> tasks in working order.
Sequences = list[list[list[int]]]
NO_STATION = -1


class Allocation:
    """Stations stand in line order. A place is one of them, or an alternative group."""

    def __init__(self, line: Line, settings: Settings, run: Run | None = None) -> None:
        if not limits.station_limit(line, settings):
            message = (
                'This study needs the resources: list them on the Stations sheet, or give "Stations" on the Line sheet.'
            )
            raise InputError(error(message, line.place("Stations", -1, "Station")))
        self.line, self.settings = line, settings
        self.options = self.settings.typed(Options)
        self.is_paced = self.options.cost_basis == "paced"
        self.stations = [line.station(name) for name in line_order(line, settings)]
        self.instance = instance = Instance(line, settings, [at.name for at in self.stations], self._other_times(), run)
        self.products, self.tasks = len(instance.products), len(instance.tasks)
        self.adjustments = Ways(instance)
        self.exchange = [
            instance.scale.need(exact(at.exchange_time)) if at.parallel_work else 0 for at in self.stations
        ]
        self.sets_pace = [not (self.options.buffered_preparation and at.area == "preparation") for at in self.stations]
        self._find_places()
        self._read_rates()
        limit = instance.cycle_ticks(0)
        self.longest_cycle = self.horizon if limit is None else min(limit, self.horizon)
        self.most_moves = (
            None if self.options.max_moves is None else instance.move_scale.room(exact(self.options.max_moves))
        )
        self.today: Ints = np.array(
            [instance.station_index.get(task.current_station, NO_STATION) for task in line.tasks], np.int64
        )

    def _other_times(self) -> list[Fraction]:
        sides = {time or 0 for row in self.line.times for time in (row.operator_time, row.machine_time)}
        return [*map(exact, sides), *adjustment_values(self.line), *(exact(at.exchange_time) for at in self.stations)]

    def _find_places(self) -> None:
        members: dict[object, list[int]] = defaultdict(list)
        for index, station in enumerate(self.stations):
            members[station.alternative_group or index].append(index)
        self.places = list(members.values())
        self.place_of: Ints = np.repeat(np.arange(len(self.places)), [len(place) for place in self.places])

    def _read_rates(self) -> None:
        work = self.instance.work
        longer_side = np.maximum.reduceat(np.maximum(*work.sides), work.offset.ravel()).reshape(work.offset.shape)
        self.horizon = int(longer_side.sum(axis=1).max()) + self.adjustments.longest * self.tasks + max(self.exchange)
        rates = [cost_rate(self.line, at) for at in self.stations]
        # Costs must stay whole numbers that a double still holds.
        room = 2**52 // max(1, self.horizon * len(rates) * self.products)
        self.rate_scale = Scale.fitting(rates, max(room, 1000))
        self.rates = [self.rate_scale.need(rate) for rate in rates]

    @cached_property
    def working_orders(self) -> list[list[int]]:
        """Each product's tasks, as near to row order as its precedences allow."""
        return [working_order(self.instance.own_tasks(p), arcs) for p, arcs in enumerate(self.instance.arcs)]

    @cached_property
    def twins(self) -> list[list[int]]:
        """Sets of products that are the same to this study."""
        instance, work = self.instance, self.instance.work
        alike: dict[object, list[int]] = defaultdict(list)
        for p, cells in enumerate(np.split(np.stack(work.sides), work.offset[1:, 0], axis=1)):
            tables = (instance.has[p], work.first[p], work.last[p], cells)
            alike[(*(table.tobytes() for table in tables), frozenset(instance.arcs[p]))].append(p)
        return [products for products in alike.values() if len(products) > 1]

    @cached_property
    def earlier(self) -> list[Flags]:
        return [ancestors(self.tasks, arcs) for arcs in self.instance.arcs]

    @cached_property
    def can(self) -> Flags:
        """[product, task, station], but not before its predecessors' first station nor after its successors' last."""
        table = self.instance.at(self.instance.can).copy()
        for can, order, arcs in zip(table, self.working_orders, self.instance.arcs):
            rank = {task: index for index, task in enumerate(order)}
            arcs = sorted(arcs, key=lambda arc: rank[arc[0]])
            for before, after in arcs:
                can[after] &= np.maximum.accumulate(can[before])
            for before, after in reversed(arcs):
                can[before] &= np.maximum.accumulate(can[after][::-1])[::-1]
        return table

    @cached_property
    def sides(self) -> tuple[Ints, Ints]:
        """[product, task, station]: the operator's and the machine's ticks."""
        operator, machine = (np.maximum(0, self.instance.work.spread(side, 0)) for side in self.instance.work.sides)
        return operator, machine

    def plan(self, sequences: Sequences) -> Plan:
        """Only the chosen stations are listed."""
        instance = self.instance
        chosen = [s for s in range(len(self.stations)) if any(product[s] for product in sequences)]

        def stations_of(product: list[list[int]]) -> tuple[StationPlan, ...]:
            return tuple(
                StationPlan(instance.stations[s], tuple(instance.tasks[t] for t in product[s])) for s in chosen
            )

        return Plan(dict(zip(instance.products, map(stations_of, sequences))))

    def sequences_of(self, plan: Plan) -> Sequences:
        sequences: Sequences = [[[] for _ in self.stations] for _ in range(self.products)]
        for own, product in zip(sequences, self.instance.products):
            for at in plan.products[product]:
                own[self.instance.station_index[at.station]] = [self.line.task_index[task] for task in at.tasks]
        return sequences

    def cost(self, ticks: int) -> Fraction:
        return self.instance.scale.value(ticks) / self.rate_scale.factor
