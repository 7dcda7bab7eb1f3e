"""Repairs a plan of any size: the exact model rearranges one product at a few neighbouring stations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from planner.engines.run import Run
from planner.engines.solvers import minimise
from planner.model import Line, Plan, Product, Settings
from planner.studies.allocation.data import Allocation, Sequences
from planner.studies.allocation.exact.model import AllocationModel

# As many tasks as the model can usually settle within the seconds that a window gets.
_MOST_TASKS, _MOST_STATIONS, _SECONDS = 14, 4, 0.4


def _window_round(stations: list[list[int]], used: list[int], centre: int) -> list[int]:
    """Grows from one station to both sides for as long as the tasks stay few."""
    window = [centre]
    for station in sorted(used, key=lambda other: abs(used.index(other) - used.index(centre)))[1:_MOST_STATIONS]:
        if sum(len(stations[s]) for s in (*window, station)) > _MOST_TASKS:
            break
        window.append(station)
    return sorted(window)


def _part_of(data: Allocation, p: int, tasks: list[int], window: list[int]) -> tuple[Line, Settings]:
    """A line of its own. Tasks before and after the window stay there, so only the links within it bind."""
    line, product = data.line, data.instance.products[p]
    names, stations = {data.instance.tasks[task] for task in tasks}, tuple(data.stations[s] for s in window)
    links = [(before, after) for before, after in line.arcs_of[product] if before in names and after in names]
    records = tuple(
        replace(task, predecessors=tuple(a for a, b in links if b == task.id), product_predecessors={})
        for task in (line.tasks[index] for index in tasks)
    )
    part = replace(
        line,
        tasks=records,
        products=(Product(product),),
        stations=stations,
        times=tuple(row for name in sorted(names) for row in line.times_of.get(name, {}).values()),
        adjustments={at: {a: rows[a] for a in names if a in rows} for at, rows in line.adjustments.items()},
        rules=tuple(rule for rule in line.rules if rule.task in names and rule.other in names),
        locator=None,
    )
    return part, replace(data.settings, stations=None, cycle_time=None, max_moves=None, cost_basis="worked")


def repaired(
    data: Allocation, sequences: Sequences, cycle: int, p: int, centre: int, for_speed: bool, run: Run
) -> Plan | None:
    """The plan with the stations round `centre` at their cheapest within the cycle, or at their fastest."""
    used = [s for s in range(len(data.stations)) if any(product[s] for product in sequences)]
    window = _window_round(sequences[p], used, centre)
    tasks = [task for station in window for task in sequences[p][station]]
    if not 1 < len(tasks) <= _MOST_TASKS:
        return None
    part = Allocation(*_part_of(data, p, tasks, window), data.instance.run)
    model = AllocationModel(part, {}, min(part.horizon, part.instance.scale.room(data.instance.scale.value(cycle))))
    solution = minimise(model.linear, model.cycle if for_speed else model.cost, run.part(_SECONDS, threads=1))
    return _merged(data, sequences, p, window, tasks, model.read(solution.values)[0]) if solution.values else None


def _merged(
    data: Allocation, sequences: Sequences, p: int, window: list[int], tasks: list[int], found: Sequence[list[int]]
) -> Plan:
    stations = list(sequences[p])
    for station, held in zip(window, found):
        stations[station] = np.array(tasks)[held].tolist() if held else []
    return data.plan([*sequences[:p], stations, *sequences[p + 1 :]])
