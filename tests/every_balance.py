"""Small invented lines with every feature of a balance at random, and all their plans, from the raw records."""

from fractions import Fraction
from functools import cache
from itertools import pairwise, permutations, product
from random import Random
from typing import NamedTuple

from planner.model import Line, Operator, Pin, Product, Rule, Station, Task, TaskTime
from tests.enumeration import keeps_rules, order_among, plain_times, q
from tests.small_lines import demand, shuffled

MACHINES = ("Press", "Drill", "Saw")


def _tasks(dice, names, products, stations, has_zones):
    for index, name in enumerate(names):
        times = {
            of: dice.randint(1, 9) if n == index % 2 or dice.random() < 0.75 else None for n, of in enumerate(products)
        }
        yield Task(
            name,
            None if products else dice.choice([dice.randint(1, 9), dice.randint(5, 90) / 10, dice.randint(2, 26) / 3]),
            tuple(other for other in names[:index] if dice.random() < 0.35),
            product_times=times,
            current_station=dice.choice(stations) if index == 0 or dice.random() < 0.85 else "",
            allowed_stations=tuple(dice.sample(stations, dice.randint(1, 2)))
            if has_zones and dice.random() < 0.35
            else (),
            move_cost=dice.choice([1, 1, 1, 2, 0.5]),
            space=dice.randint(0, 3),
            machine=dice.choice(["", *MACHINES]),
        )


def _ways(dice, names, share, values):
    return {a: {b: dice.choice(values) for b in names if dice.random() < share} for a in names}


def combined_line(seed):
    """The line, and what is asked of it whatever the objective."""
    dice = Random(seed)

    def has(share):
        return dice.random() < share

    names, stations = [f"T{n}" for n in range(dice.choice([3, 4, 4]))], ["S10", "S20", "S30"][: dice.randint(2, 3)]
    products, is_named, walks = ("A", "B") * has(0.5), has(0.3), has(0.4)
    crew = None if is_named else dice.choice([None, None, 2, 3])
    people = [Operator(name, dice.choice([1, 1, 0.8, 1.25]), dice.choice([(), (), MACHINES[:2]])) for name in "XYZ"]
    seated = dice.sample("XYZ", 3) if is_named and has(0.7) else [""] * 3
    kinds = [kind for kind in ("together", "apart", "not next") if has(0.2)]
    own_times = [TaskTime("T1", operator=name, time=dice.choice([None, 2, 7])) for name in "XY"]
    slow_station = [TaskTime("T1", time=4), TaskTime("T1", stations[1], time=7)]
    listed = own_times if is_named else slow_station
    line = Line(
        tuple(_tasks(dice, names, products, stations, has_zones=has(0.5))),
        tuple(Product(name, demand=demand(dice)) for name in products),
        tuple(
            Station(name, operators=dice.randint(1, crew or 1), current_operator=who)
            for name, who in zip(stations, seated)
        ),
        times=tuple(listed) if not products and has(0.3) else (),
        adjustments={"": _ways(dice, names, 0.4, [0.5, 1, 3]), stations[0]: _ways(dice, names, 0.1, [0, 2])}
        if walks
        else {},
        return_times={"": _ways(dice, names, 0.3, [0, 1.5])} if walks and has(0.5) else {},
        rules=tuple(Rule(kind, *dice.sample(names, 2), dice.choice(["", "", stations[0]])) for kind in kinds),
        cycle_time=dice.randint(45 if crew else 80, 150) / 10,
        task_order="rows" if has(0.15) else "",
        max_tasks_per_station=dice.choice([None, None, None, 2]),
        space_per_station=dice.choice([None, None, None, 5]),
        max_operators_per_station=crew,
        max_machine_types_per_station=dice.choice([None, None, 1, 2, 9]),
        operators=tuple(people) if is_named else (),
        peak_limit=dice.choice([None, 1.15]) if products else None,
    )
    line = shuffled(dice, line)
    asked = {"mixed": dice.choice(["", "each", "mean"])}
    asked |= {"pins": (Pin(dice.choice(names), dice.choice(stations)),)} if has(0.15) else {}
    return line, asked | ({"absent": (dice.choice("XYZ"),)} if is_named and has(0.3) else {})


class Balanced(NamedTuple):
    stations: int
    operators: int
    cycle: Fraction
    moves: Fraction
    # Stations that the line does not have today, and whether one of them stands before one that it has.
    opened: int
    opens_between: bool


def _rows_of_blocks(tasks):
    for count in range(1, len(tasks) + 1):
        for numbers in product(range(count), repeat=len(tasks)):
            if len(set(numbers)) == count:
                yield [tuple(task for task, own in zip(tasks, numbers) if own == number) for number in range(count)]


def _labels(count, stations, new=0):
    """Each block is one of the stations, in their order, or a new one."""
    if count == 0:
        yield ()
        return
    for index, name in enumerate(stations):
        yield from ((name, *rest) for rest in _labels(count - 1, stations[index + 1 :], new))
    yield from ((f"new {new}", *rest) for rest in _labels(count - 1, stations, new + 1))


class _Enumeration:
    def __init__(self, line, asked):
        self.line, self.asked = line, asked
        self.products = [item.name for item in line.products] or [""]
        self.times = {of: plain_times(line, of) for of in self.products}
        in_rows = line.task_order == "rows"
        self.arcs = {
            of: list(pairwise(own)) if in_rows else order_among(line, of, own) for of, own in self.times.items()
        }
        self.people = [person for person in line.operators if person.name not in asked.get("absent", ())]
        self.pace = cache(self._pace)

    def _time(self, task, of, station, person):
        rows, standard = [row for row in self.line.times if row.task == task], self.times[of][task]
        machine = self.line.task(task).machine
        if person is None:
            return q(max(rows, key=lambda row: (row.station == station, not row.station)).time) if rows else standard
        listed = {row.operator: row.time for row in rows}
        if (machine and person.machines and machine not in person.machines) or (listed and person.name not in listed):
            return None
        return q(listed.get(person.name)) or standard / q(person.efficiency)

    def _way(self, first, then, station, is_back):
        sheets = [self.line.return_times, self.line.adjustments] if is_back else [self.line.adjustments]
        found = (sheet.get(scope, {}).get(first, {}).get(then) for scope in (station, "") for sheet in sheets)
        return q(next((time for time in found if time is not None), 0))

    def _walks(self, tasks, of, station):
        barred = {
            (rule.task, rule.other)
            for rule in self.line.rules
            if rule.kind == "not next" and rule.station in ("", station)
        }
        for order in permutations(tasks):
            keeps_order = all(order.index(a) < order.index(b) for a, b in self.arcs[of] if a in tasks and b in tasks)
            if keeps_order and barred.isdisjoint(pairwise(order + order[:1])):
                onward = sum(self._way(a, b, station, is_back=False) for a, b in pairwise(order))
                yield onward + (self._way(order[-1], order[0], station, is_back=True) if order else 0)

    def _pace(self, block, station, person):
        """The cycle that one operator needs; None where the tasks cannot be done so."""
        line, loads = self.line, []
        if len({line.task(task).machine for task in block} - {""}) > (line.max_machine_types_per_station or 9):
            return None
        for of in self.products:
            tasks = tuple(task for task in block if task in self.times[of])
            parts = [
                *(self._time(task, of, station, person) for task in tasks),
                min(self._walks(tasks, of, station), default=None),
            ]
            if None in parts:
                return None
            loads.append(sum(parts))
        if self.asked["mixed"] == "each" or not (self.asked["mixed"] or line.peak_limit):
            return max(loads)
        demands = [item.demand for item in line.products] or [1]
        mean = sum(load * demand for load, demand in zip(loads, demands)) / q(sum(demands))
        return max(mean, max(loads) / q(line.peak_limit) if line.peak_limit else 0)

    def _staffings(self, blocks, labels):
        seats = {at.current_operator: at.name for at in self.line.stations}
        seatings = permutations(self.people, len(blocks)) if self.line.operators else [[None] * len(blocks)]
        for people in seatings:
            paces = list(map(self.pace, blocks, labels, people))
            moved = sum(seats.get(person.name, label) != label for person, label in zip(people, labels) if person)
            crews = product(range(1, (self.line.max_operators_per_station or 1) + 1), repeat=len(blocks))
            if None in paces:
                continue
            for heads in crews:
                yield sum(heads), max(pace / count for pace, count in zip(paces, heads)), moved

    def plans(self):
        line, known = self.line, [at.name for at in self.line.stations]
        for blocks in _rows_of_blocks([task.id for task in line.tasks]):
            rank = {task: number for number, block in enumerate(blocks) for task in block}
            if any(rank[a] > rank[b] for arcs in self.arcs.values() for a, b in arcs):
                continue
            for labels in _labels(len(blocks), known):
                at = {task: labels[number] for task, number in rank.items()}
                if keeps_rules(line, at) and all(at[pin.task] == pin.station for pin in self.asked.get("pins", ())):
                    moves = sum(
                        q(task.move_cost) for task in line.tasks if task.current_station not in ("", at[task.id])
                    )
                    is_new = [label not in known for label in labels]
                    for heads, cycle, moved in self._staffings(blocks, labels):
                        yield Balanced(len(blocks), heads, cycle, moves + moved, sum(is_new), is_new != sorted(is_new))


def every_balance(line, asked):
    return set(_Enumeration(line, asked).plans())
