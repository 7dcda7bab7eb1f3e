"""Invented lines, small enough to enumerate. Each is a function of its seed."""

from dataclasses import replace
from itertools import combinations, permutations
from random import Random

from hypothesis import strategies

from planner.model import Configuration, Line, Product, Rule, Station, Task, TaskTime

seeds = strategies.integers(0, 10**9)


def chain(*times, **settings):
    """Tasks 1, 2, ... each after the one before."""
    tasks = tuple(Task(str(n), time, (str(n - 1),) if n > 1 else ()) for n, time in enumerate(times, 1))
    return Line(tasks, **settings)


def _time(dice):
    endless = dice.randint(1, 26) / dice.choice([3, 7])
    return dice.choice([dice.randint(1, 9), dice.randint(1, 9), dice.randint(0, 90) / 10, endless])


def demand(dice):
    return dice.choice([dice.randint(1, 4), dice.randint(1, 4), dice.randint(10**5, 10**9)])


def shuffled(dice, line):
    """The rows say nothing of the order of work."""
    tasks, times, rules = (tuple(dice.sample(rows, len(rows))) for rows in (line.tasks, line.times, line.rules))
    return replace(line, tasks=line.tasks if line.task_order == "rows" else tasks, times=times, rules=rules)


def _earlier(dice, names, index):
    return tuple(name for name in names[:index] if dice.random() < 0.3)


def _tasks(dice, count, products=()):
    names = [f"T{n}" for n in range(count)]
    tasks = []
    for index, name in enumerate(names):
        times = {
            of: _time(dice) if n == index % len(products) or dice.random() < 0.8 else None
            for n, of in enumerate(products)
        }
        tasks.append(Task(name, None if products else _time(dice), _earlier(dice, names, index), product_times=times))
    return tasks


def _with_rules(dice, line, stations, kinds=("together", "apart")):
    """Two lines in three get side rules."""
    line = shuffled(dice, line)
    if dice.random() < 1 / 3:
        return line
    names = [task.id for task in line.tasks]
    rules = [
        Rule(kind, *dice.sample(names, 2), dice.choice(["", "", dice.choice(stations)]))
        for kind in kinds
        if dice.random() < 0.4
    ]
    tasks = [
        replace(
            task,
            allowed_stations=tuple(dice.sample(stations, len(stations) - 1)) if dice.random() < 0.15 else (),
            space=dice.randint(0, 3),
        )
        for task in line.tasks
    ]
    return replace(
        line,
        tasks=tuple(tasks),
        rules=tuple(rules),
        max_tasks_per_station=dice.choice([None, None, 3]),
        space_per_station=dice.choice([None, None, 5]),
    )


def _adjustments(dice, names, share):
    return {a: {b: dice.choice([0.5, 1, 2, 4]) for b in names if a != b and dice.random() < share} for a in names}


def allocation_line(seed):
    dice, products = Random(seed), ("A", "B")
    tasks = [replace(task, time=None) for task in _tasks(dice, dice.randint(3, 5))]
    names = [task.id for task in tasks]
    stations = (
        Station("Prep", area="preparation", cost_per_second=dice.choice([0, 0.5, 1])),
        Station("Hand", alternative_group="Press", cost_per_second=dice.randint(1, 2)),
        Station(
            "Robot", alternative_group="Press", cost_per_second=dice.randint(2, 4), parallel_work=dice.random() < 0.5
        ),
        Station(
            "Screw", cost_per_second=dice.randint(1, 30) / 10, parallel_work=True, exchange_time=dice.randint(0, 2)
        ),
    )
    times = []
    for index, task in enumerate(names):
        for product in dice.choice([("",), ("",), products, ("A",)]) if index else ("",):
            for station in dice.sample(stations, dice.randint(2, 4)):
                if station.parallel_work or dice.random() < 0.2:
                    times.append(
                        TaskTime(task, station.name, product, operator_time=_time(dice), machine_time=_time(dice))
                    )
                else:
                    times.append(TaskTime(task, station.name, product, time=_time(dice)))
    adjustments = {"": _adjustments(dice, names, 0.4), "Screw": _adjustments(dice, names, 0.2)}
    line = Line(tuple(tasks), tuple(map(Product, products)), stations, tuple(times), adjustments)
    return _with_rules(dice, line, [station.name for station in stations], ("together", "apart", "not next"))


def changeover_line(seed, products=3):
    dice, names = Random(seed), "ABCD"[:products]
    stations = dice.randint(2, 3)
    tasks = _tasks(dice, 7 - stations + (products < 4), names)
    order = [task.id for task in tasks]
    own = dice.sample(order, len(order))
    weighs = dice.random() < 0.4
    tasks = [
        replace(
            task,
            product_predecessors={"B": _earlier(dice, own, own.index(task.id))},
            move_cost=dice.choice([0.5, 1, 3]) if weighs else 1,
        )
        for task in tasks
    ]
    cycles = {}
    for name in names:
        times = [task.product_times[name] or 0 for task in tasks]
        cycles[name] = max(*times, 1, round(sum(times) / stations * dice.uniform(1.15, 1.45), 1))
    line = Line(tuple(tasks), tuple(Product(name, cycles[name]) for name in names), station_count=stations)
    return _with_rules(dice, line, [str(n + 1) for n in range(stations)])


def balance_line(seed):
    dice = Random(seed)
    products = dice.choice([(), (), ("A", "B")])
    tasks = [
        replace(task, current_station=str(dice.randint(1, 3))) for task in _tasks(dice, dice.randint(3, 5), products)
    ]
    line = Line(
        tuple(tasks),
        tuple(Product(name, demand=demand(dice)) for name in products),
        cycle_time=dice.randint(90, 160) / 10,
    )
    return _with_rules(dice, line, ["1", "2", "3"])


def transfer_line(seed, count=5):
    dice = Random(seed)
    tasks = [replace(task, positions=tuple(dice.sample("XYZ", dice.choice([2, 2, 3])))) for task in _tasks(dice, count)]
    adjustments = {"": _adjustments(dice, [task.id for task in tasks], 0.7)}
    line = Line(
        tuple(tasks),
        adjustments=adjustments,
        cycle_time=dice.randint(5, 12),
        station_count=3,
        max_machines_per_station=dice.randint(2, 3),
    )
    return _with_rules(dice, line, ["1", "2", "3"], ("together", "apart", "not next"))


def modular_line(seed):
    dice, places = Random(seed), ["S1", "S2", "S3"]
    modules = [tuple(pair) for pair in combinations("abc", 2)] + [(), ("a",)]
    tasks = [replace(task, time=None, modules=dice.choice(modules)) for task in _tasks(dice, dice.randint(3, 4))]
    configurations = [
        Configuration(f"C{n}", "M", dice.choice(modules), places[n % 3]) for n in range(dice.randint(3, 4))
    ]
    times = [
        TaskTime(task.id, place, configuration=item.name, time=_time(dice))
        for task in tasks
        for item in dice.sample(configurations, 2)
        for place in places
    ]
    line = Line(
        tuple(tasks),
        stations=tuple(Station(place, module_effort=dice.choice([0.5, 1, 2])) for place in places),
        times=tuple(times),
        configurations=tuple(configurations),
        module_times={(module, place): dice.randint(0, 2) for module in "abc" for place in places},
        handling={pair: dice.randint(0, 3) for pair in permutations(places, 2)},
        reconfiguration_time=dice.randint(0, 6),
        batch_size=dice.randint(1, 5),
        due_time=200,
    )
    return _with_rules(dice, line, places)
