"""A serial line in SimPy, written from the raw records: the tests' oracle, and the baseline for speed."""

import math
from collections.abc import Generator, Sequence
from itertools import cycle
from random import Random
from typing import Any

import simpy

from planner.model import Line, Station, Task


def _draw(dice: Random, task: Task, product: str) -> float:
    mean = task.product_times.get(product, task.time) or 0
    if not mean or not task.deviation:
        return mean
    variance = math.log(1 + (task.deviation / mean) ** 2)
    return dice.lognormvariate(math.log(mean) - variance / 2, math.sqrt(variance))


def finishing_times(line: Line, sequence: Sequence[str], until: float, seed: int) -> list[float]:
    """A station has `operators` servers. A part holds its server until it has a place at the next station."""
    world, dice, finished, products = simpy.Environment(), Random(seed), list[float](), cycle(sequence)
    servers = [int(station.operators or 1) for station in line.stations]
    queues = [simpy.Store(world) for _ in servers]
    places = [simpy.Container(world, init=at.buffer + count) for at, count in zip(line.stations, servers[1:])]

    def serve(index: int, station: Station) -> Generator[Any, Any, None]:
        tasks = [task for task in line.tasks if task.current_station == station.name]
        while True:
            product = (yield queues[index].get()) if index else next(products)
            work = sum(_draw(dice, task, product) for task in tasks)
            while station.mtbf and station.mttr and (lasts := dice.expovariate(1 / station.mtbf)) < work:
                yield world.timeout(lasts + dice.expovariate(1 / station.mttr))
                work -= lasts
            yield world.timeout(work)
            if index < len(places):
                yield places[index].get(1)
                queues[index + 1].put(product)
            else:
                finished.append(world.now)
            if index:
                places[index - 1].put(1)

    for index, station in enumerate(line.stations):
        for _ in range(servers[index]):
            world.process(serve(index, station))
    world.run(until)
    return finished
