"""Invented lines of any size, each a function of its seed."""

import math
from dataclasses import replace
from itertools import permutations
from random import Random

from planner.model import Configuration, Line, Product, Rule, Station, Task, TaskTime

# A task follows some of the tasks this near above it.
_REACH = 12


def plain_line(tasks: int, products: int = 1, links: str = "some", seed: int = 1) -> Line:
    """`links` is some, none or chain. Each product has times of its own, and lacks a tenth of the tasks."""
    dice, names = Random(seed), [f"P{p}" for p in range(products)]
    records = []
    for index in range(tasks):
        earlier = range(max(0, index - _REACH), index)
        leaders = {"none": [], "chain": earlier[-1:]}.get(links, dice.sample(earlier, min(index, dice.randint(0, 2))))
        base = dice.randint(5, 40)
        times = {
            name: round(base * dice.uniform(0.7, 1.3)) if name == "P0" or dice.random() > 0.1 else None
            for name in names
        }
        records.append(Task(f"T{index}", predecessors=tuple(f"T{other}" for other in leaders), product_times=times))
    return Line(tuple(records), tuple(map(Product, names)), time_unit="s")


def with_stations_for(line: Line, cycle: int, slack: float = 1.03) -> Line:
    work = max(sum(task.product_times[item.name] or 0 for task in line.tasks) for item in line.products)
    return replace(line, cycle_time=cycle, station_count=math.ceil(work / cycle * slack))


def with_benches(line: Line, count: int, seed: int = 1) -> Line:
    """Every task fits every bench."""
    dice = Random(seed)
    return replace(
        line, stations=tuple(Station(f"S{n}", cost_per_second=dice.randint(10, 20) / 1000) for n in range(count))
    )


def with_adjustments(line: Line, seed: int = 1) -> Line:
    dice, names = Random(seed), [task.id for task in line.tasks]
    rows = {}
    for index, name in enumerate(names):
        near = names[max(0, index - 6) : index] + names[index + 1 : index + 7]
        rows[name] = {other: dice.randint(1, 4) for other in near if dice.random() < 0.4}
    return replace(line, adjustments={"": rows})


def with_bench_times(line: Line, reach: int = 2, seed: int = 1) -> Line:
    """A task fits the benches within `reach` of its place in the list, at a pace of the bench's own."""
    dice, count, times = Random(seed), len(line.stations), []
    for index, task in enumerate(line.tasks):
        home = index * count // len(line.tasks)
        for station in line.stations[max(0, home - reach) : home + reach + 1]:
            times.append(TaskTime(task.id, station.name, time=round(task.product_times["P0"] * dice.uniform(0.8, 1.2))))
    return replace(line, times=tuple(times))


def with_tight_rules(line: Line, seed: int = 1) -> Line:
    """Rules that row order can still keep: neighbours together, distant tasks apart, few tasks a station."""
    dice, names = Random(seed), [task.id for task in line.tasks]
    each = math.ceil(len(names) / len(line.stations))
    rules = [Rule("together", *names[index : index + 2]) for index in range(0, len(names) - 1, 7)]
    rules += [Rule("apart", names[index], names[index + 2 * each]) for index in range(0, len(names) - 2 * each, 2)]
    rules += [Rule("not next", names[index], names[index - dice.randint(1, 3)]) for index in range(3, len(names), 3)]
    return replace(line, rules=tuple(rules), max_tasks_per_station=each + 1)


def machining_line(tasks: int, seed: int = 1) -> Line:
    dice, line = Random(seed), with_adjustments(plain_line(tasks, seed=seed))
    records = tuple(replace(task, positions=tuple(dice.sample("ABCD", 3))) for task in line.tasks)
    return replace(line, tasks=records, cycle_time=70, max_machines_per_station=3, station_count=tasks // 2)


def modular_line(tasks: int, stations: int = 8, seed: int = 1) -> Line:
    """Each task has three configurations that can do it, one of which stands where the list would put it."""
    dice, line = Random(seed), plain_line(tasks, seed=seed)
    places, modules = [f"S{n}" for n in range(stations)], "abcdef"
    configurations = [
        Configuration(f"C{n}", f"M{n // 2}", tuple(dice.sample(modules, 2)), places[n // 2])
        for n in range(2 * stations)
    ]
    records, times = [], []
    for index, task in enumerate(line.tasks):
        records.append(replace(task, product_times={}, modules=tuple(dice.sample(modules, 2))))
        able = dict.fromkeys([configurations[index * 2 * stations // tasks], *dice.sample(configurations, 2)])
        times += [TaskTime(task.id, configuration=item.name, time=dice.randint(5, 40)) for item in able]
    return Line(
        tuple(records),
        stations=tuple(map(Station, places)),
        times=tuple(times),
        configurations=tuple(configurations),
        module_times={(module, ""): dice.randint(0, 3) for module in modules},
        handling={pair: dice.randint(1, 5) for pair in permutations(places, 2)},
        reconfiguration_time=6,
    )
