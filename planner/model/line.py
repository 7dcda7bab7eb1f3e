"""The line: all the data of a workbook, and the questions that every study asks of it."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from planner.model.numbers import SECONDS_PER_UNIT, ZERO, exact
from planner.model.precedence import Arc, bridge_absent
from planner.model.problems import Place
from planner.model.records import Configuration, Operator, Product, Rule, Station, Task, TaskTime

ONLY_PRODUCT = "Product"
MOST_STATIONS = 10_000
Locator = Callable[[str, int | str, str], Place]


class Work(NamedTuple):
    """A task's time at a station, and its split where operator and machine work side by side."""

    total: Fraction
    operator: Fraction
    machine: Fraction


def natural_order(name: str) -> list[tuple[int, str]]:
    """Sort key that puts S2 before S10."""
    return [(int(part[:18]), "") if part.isdecimal() else (-1, part.casefold()) for part in re.split(r"(\d+)", name)]


@dataclass(frozen=True)
class Line:
    # In row order.
    tasks: tuple[Task, ...] = ()
    # In production order. Without any, the products are those that the tasks name, or there is one.
    products: tuple[Product, ...] = ()
    # In line order. Without any, stations are numbered.
    stations: tuple[Station, ...] = ()
    # A task listed here runs only where, and for the products that, it is listed.
    times: tuple[TaskTime, ...] = ()
    # station ("" for all) -> from task -> to task -> time. Nested, because a full matrix has millions of cells.
    adjustments: Mapping[str, Mapping[str, Mapping[str, float]]] = field(default_factory=dict)
    # Pairs of tasks that must be together, apart or not next to each other.
    rules: tuple[Rule, ...] = ()
    # Modular machines: their configurations.
    configurations: tuple[Configuration, ...] = ()
    # (module, station or "" for all) -> the time to adjust the module there.
    module_times: Mapping[tuple[str, str], float] = field(default_factory=dict)
    # (station, the station straight after it) -> the time to carry a part between them.
    handling: Mapping[tuple[str, str], float] = field(default_factory=dict)
    # For titles.
    name: str = ""
    # "s", "min" or "h", for every time in the line; None where the file does not say.
    time_unit: str | None = None
    # Shown beside costs.
    currency: str = ""
    # The takt, for the products that have none of their own.
    cycle_time: float | None = None
    # Working time in the period that the products' demand is for. Together they give a takt.
    available_time: float | None = None
    # How many stations the line has, or may have at most.
    station_count: int | None = None
    # None: no limit.
    max_tasks_per_station: int | None = None
    # Transfer lines: identical machines side by side.
    max_machines_per_station: int | None = None
    # In the unit of the tasks' `space`.
    space_per_station: float | None = None
    # Turns investments into a cost per second, and a cycle time into parts a year.
    opening_hours_per_year: float | None = None
    # Modular machines: the time to change all of a machine's modules.
    reconfiguration_time: float | None = None
    # Modular machines: parts in the order.
    batch_size: float | None = None
    # Modular machines: when the batch is due.
    due_time: float | None = None
    # Finds the cell that a value came from, for a line that was read from a file.
    locator: Locator | None = field(default=None, compare=False, repr=False)
    # "rows": each task follows the row above it. "free" or blank: only the links bind.
    task_order: str = ""
    # Operators side by side, each doing all of the station's tasks on a share of the parts. None: one.
    max_operators_per_station: int | None = None
    # None: no limit.
    max_machine_types_per_station: int | None = None
    # People by name. Without any, they are those that `times` names.
    operators: tuple[Operator, ...] = ()
    # "fixed", "lognormal", "exponential" or blank.
    time_distribution: str = ""
    # Laid out as `adjustments`: the way back from a station's last task to its first, where that differs.
    return_times: Mapping[str, Mapping[str, Mapping[str, float]]] = field(default_factory=dict)
    # The most that one unit may take at a station, as a share of the takt: 1.15 for 115 %.
    peak_limit: float | None = None

    def in_order(self, task_order: str) -> "Line":
        """The line under a question's own task order, if it has one."""
        return self if not task_order or (task_order == "rows") == (self.task_order == "rows") else self._other_order

    @cached_property
    def _other_order(self) -> "Line":
        return replace(self, task_order="free" if self.task_order == "rows" else "rows")

    def place(self, table: str, record: int | str, column: str) -> Place:
        """The cell that a value came from. `record` is an index, or a name on the `Line` sheet."""
        return self.locator(table, record, column) if self.locator else Place(table)

    def task_place(self, task: str, column: str = "Task") -> Place:
        return self.place("Tasks", self.task_index.get(task, -1), column)

    def setting_place(self, setting: str) -> Place:
        return self.place("Line", setting, "Value")

    @cached_property
    def task_index(self) -> dict[str, int]:
        return {task.id: index for index, task in enumerate(self.tasks)}

    def task(self, name: str) -> Task:
        return self.tasks[self.task_index[name]]

    @cached_property
    def product_names(self) -> tuple[str, ...]:
        if self.products:
            return tuple(product.name for product in self.products)
        named = [name for task in self.tasks for name in (*task.product_times, *task.product_predecessors)]
        named += [row.product for row in self.times if row.product]
        return tuple(dict.fromkeys(named)) or (ONLY_PRODUCT,)

    def product(self, name: str) -> Product:
        return next((product for product in self.products if product.name == name), Product(name))

    @cached_property
    def known_stations(self) -> tuple[str, ...]:
        """The `Stations` sheet or, without it, the stations that other sheets mention."""
        if self.stations:
            return tuple(station.name for station in self.stations)
        mentions = [task.current_station for task in self.tasks]
        mentions += [row.station for row in self.times] + [item.station for item in self.configurations]
        mentions += [name for task in self.tasks for name in task.allowed_stations]
        names = [name for name in dict.fromkeys(mentions) if name]
        if names and all(re.fullmatch(r"[1-9]\d{0,2}", name) for name in names):
            numbers = sorted(map(int, names))
            counted_in_tens = len(numbers) > 1 and all(number % 10 == 0 for number in numbers)
            return tuple(map(str, numbers if counted_in_tens or numbers[0] > 99 else range(1, numbers[-1] + 1)))
        numbered_alike = len({re.sub(r"\d+", "#", name) for name in names}) == 1
        return tuple(sorted(names, key=natural_order) if numbered_alike else names)

    def station_names(self, count: int) -> tuple[str, ...]:
        """The first `count` stations, with numbered ones added where the line has too few."""
        names = list(self.known_stations[:count])
        taken, number = set(names), len(names)
        while len(names) < count:
            number += 1
            if str(number) not in taken:
                names.append(str(number))
        return tuple(names)

    @cached_property
    def _stations_by_name(self) -> dict[str, Station]:
        return {station.name: station for station in self.stations}

    def station(self, name: str) -> Station:
        return self._stations_by_name.get(name) or Station(name)

    @cached_property
    def times_of(self) -> dict[str, dict[tuple[str, str, str], TaskTime]]:
        """Task -> (station, product, configuration) -> its row of `Times`; of several operators', the quickest."""
        rows: dict[str, dict[tuple[str, str, str], TaskTime]] = {}
        for row in (row for row in self.times if row.task not in self.personal_times):
            rows.setdefault(row.task, {})[row.station, row.product, row.configuration] = row
        for task, personal in self.personal_times.items():
            usual = self.task(task).time if task in self.task_index else None
            for row in sorted(personal.values(), key=lambda row: -(row.time or usual or math.inf)):
                rows.setdefault(task, {})[row.station, row.product, row.configuration] = row
        return rows

    @cached_property
    def personal_times(self) -> dict[str, dict[tuple[str, str, str], TaskTime]]:
        """Task -> (operator, station, product) -> its row of `Times`."""
        rows: dict[str, dict[tuple[str, str, str], TaskTime]] = {}
        for row in (row for row in self.times if row.operator):
            rows.setdefault(row.task, {})[row.operator, row.station, row.product] = row
        return rows

    @cached_property
    def people(self) -> dict[str, Operator]:
        named = self.operators or (Operator(row.operator) for row in self.times if row.operator)
        return {operator.name: operator for operator in named}

    @cached_property
    def seats(self) -> dict[str, str]:
        """Person -> their station today. Where all stations bear people's names, each is that person's."""
        stated = {at.current_operator: at.name for at in self.stations if at.current_operator in self.people}
        if stated or not set(self.known_stations) <= self.people.keys():
            return stated
        return {name: name for name in self.known_stations}

    def work_by(self, operator: str, task: str, product: str, station: str) -> Work | None:
        """None where this person cannot do it. A time of their own stands; a standard time follows their pace."""
        person, record = self.people.get(operator), self.task(task)
        machine = record.machine.casefold()
        if not person or (machine and person.machines and machine not in map(str.casefold, person.machines)):
            return None
        if rows := self.personal_times.get(task):
            found = (rows.get((operator, at, of)) for of in (product, "") for at in (station, ""))
            row = next(filter(None, found), None)
            work = self._work_of_row(row, record.product_times.get(product, record.time), False) if row else None
            if row and (row.time, row.operator_time, row.machine_time) != (None, None, None):
                return work
        else:
            work = self.work(task, product, station)
        if not work or person.efficiency == 1:
            return work or None
        by_hand = work.operator / exact(person.efficiency)
        return Work(work.total - work.operator + by_hand, by_hand, work.machine)

    @cached_property
    def machine_of(self) -> dict[str, str]:
        """Task -> its type of machine, in the spelling that comes first. Hand work is left out."""
        spelt: dict[str, str] = {}
        return {t.id: spelt.setdefault(t.machine.casefold(), t.machine) for t in self.tasks if t.machine}

    @cached_property
    def untimed(self) -> frozenset[str]:
        """Tasks with no time for any product. They are planned in every product, and take none."""

        def has_time(task: Task) -> bool:
            return task.id in self.times_of or any(
                time is not None for time in (task.time, *task.product_times.values())
            )

        untimed = frozenset(task.id for task in self.tasks if not has_time(task))
        return frozenset() if self.configurations or len(untimed) == len(self.task_index) else untimed

    @cached_property
    def tasks_of(self) -> dict[str, dict[str, Fraction]]:
        """Product -> its tasks, in row order -> the time at the fastest station."""
        found: dict[str, dict[str, Fraction]] = {}
        for product in self.product_names:
            times = ((task.id, self._fastest(task, product)) for task in self.tasks)
            found[product] = {task: time for task, time in times if time is not None}
        return found

    def _fastest(self, task: Task, product: str) -> Fraction | None:
        rows = self.times_of.get(task.id)
        if rows is None:
            time = 0 if task.id in self.untimed else task.product_times.get(product, task.time)
            return None if time is None else exact(time)
        options = (self.work(task.id, product, station, setup) for station, of, setup in rows if of in ("", product))
        return min((work.total for work in options if work), default=None)

    def work(self, task: str, product: str, station: str, configuration: str | None = None) -> Work | None:
        """None where the task cannot be done so. Without a configuration, the fastest one counts."""
        record, rows = self.task(task), self.times_of.get(task)
        own = record.product_times.get(product, record.time)
        if rows is None:
            own = 0 if task in self.untimed else own
            return None if own is None else Work(exact(own), exact(own), ZERO)
        if configuration is None and self.configurations:
            options = (self.work(task, product, station, name) for name in {key[2] for key in rows})
            return min((work for work in options if work), default=None)
        for of in (product, ""):
            for at in (station, ""):
                row = rows.get((at, of, configuration or "")) or rows.get((at, of, ""))
                if row:
                    return self._work_of_row(row, own, self.station(station).parallel_work)
        return None

    @staticmethod
    def _work_of_row(row: TaskTime, own: float | None, parallel: bool) -> Work | None:
        if row.operator_time is None and row.machine_time is None:
            time = own if row.time is None else row.time
            return None if time is None else Work(exact(time), exact(time), ZERO)
        operator, machine = exact(row.operator_time or 0), exact(row.machine_time or 0)
        combined = max(operator, machine) if parallel else operator + machine
        return Work(combined if row.time is None else exact(row.time), operator, machine)

    def adjustment(self, first: str, then: str, station: str) -> Fraction:
        for scope in (station, ""):
            time = self.adjustments.get(scope, {}).get(first, {}).get(then)
            if time is not None and first != then:
                return exact(time)
        return ZERO

    def return_time(self, last: str, first: str, station: str) -> Fraction:
        """From a station's last task back to its first, which for a lone task is itself."""
        for scope in (station, ""):
            for times in (self.return_times, self.adjustments):
                if (time := times.get(scope, {}).get(last, {}).get(first)) is not None:
                    return exact(time)
        return ZERO

    def reconfiguration(self, task: str, configuration: str) -> Fraction:
        """The time to change those of the configuration's modules that differ from the task's."""
        needed = set(self.task(task).modules)
        held = next((set(item.modules) for item in self.configurations if item.name == configuration), set())
        if not needed | held:
            return ZERO
        return exact(self.reconfiguration_time or 0) * (1 - Fraction(len(needed & held), len(needed | held)))

    def written_arcs(self, product: str) -> list[Arc]:
        return [
            (before, task.id)
            for task in self.tasks
            for before in task.product_predecessors.get(product, task.predecessors)
            if before in self.task_index
        ]

    def binding_arcs(self, product: str) -> list[Arc]:
        """As written or, under row order, from each row to the next."""
        return list(pairwise(self.task_index)) if self.task_order == "rows" else self.written_arcs(product)

    @cached_property
    def all_arcs(self) -> list[Arc]:
        return list(dict.fromkeys(arc for product in self.product_names for arc in self.written_arcs(product)))

    @cached_property
    def arcs_of(self) -> dict[str, list[Arc]]:
        """Product -> the order among its own tasks, passing through those that it lacks."""
        if self.task_order == "rows":
            return {name: list(pairwise(tasks)) for name, tasks in self.tasks_of.items()}
        return {name: bridge_absent(self.written_arcs(name), self.tasks_of[name]) for name in self.product_names}

    def arc_place(self, product: str, task: str) -> Place:
        own = product in self.task(task).product_predecessors
        return self.task_place(task, f"Predecessors: {product}" if own else "Predecessors")

    def time_place(self, product: str, task: str) -> Place:
        rows = [row for row in self.times_of.get(task, {}).values() if row.product in ("", product)]
        if rows:
            return self.place("Times", self.times.index(rows[0]), "Time")
        return self.task_place(task, f"Time: {product}" if product in self.task(task).product_times else "Time")

    @cached_property
    def demand_shares(self) -> dict[str, Fraction]:
        """Each product's share of the output; equal shares where no demand is given."""
        demands = {name: exact(self.product(name).demand or 0) for name in self.product_names}
        total = sum(demands.values())
        return {name: demand / total if total else Fraction(1, len(demands)) for name, demand in demands.items()}

    def takt(self, product: str) -> Fraction | None:
        """The product's own cycle time, else the line's, else available time over total demand."""
        stated = self.product(product).cycle_time or self.cycle_time
        if stated:
            return exact(stated)
        demand = sum(exact(item.demand or 0) for item in self.products)
        return exact(self.available_time) / demand if self.available_time and demand else None

    def per_hour(self, cycle: Fraction) -> Fraction | None:
        """Parts at this cycle time; None without a time unit."""
        return 3600 / (cycle * SECONDS_PER_UNIT[self.time_unit]) if cycle and self.time_unit else None

    def per_year(self, cycle: Fraction, stations: Iterable[str] = ()) -> Fraction | None:
        """Parts in the opening hours, at the lowest OEE of these stations."""
        per_hour, hours = self.per_hour(cycle), self.opening_hours_per_year
        oee = min((exact(self.station(name).oee or 1) for name in stations), default=Fraction(1))
        return per_hour * exact(hours) * oee if per_hour and hours else None

    def with_unit(self, text: str) -> str:
        return f"{text} {self.time_unit}" if self.time_unit else text
