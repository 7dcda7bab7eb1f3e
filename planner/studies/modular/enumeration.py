"""The exact method for small lines: every order and placement, each against all choices of configurations at once."""

import math
from collections.abc import Callable, Iterator
from itertools import permutations, product

import numpy as np

from planner.engines.run import Run
from planner.solving.instance import Flags, Ints
from planner.studies.modular.data import IMPOSSIBLE, Freedom, Layout, Modular

# Measured in layouts: what one pass through numpy costs whatever its size, and what a few seconds allow.
_OVERHEAD, _BUDGET, _MOST_AT_ONCE = 1500, 4e7, 300_000


def is_small(data: Modular, freedom: Freedom) -> bool:
    choices = math.prod(data.possible(freedom).any(axis=2).sum(axis=1).tolist())
    placements = data.stations ** len(data.configurations) if freedom.configurations else 1
    orders = math.factorial(data.stations) if freedom.stations else 1
    return choices <= _MOST_AT_ONCE and placements * (orders + 3) * (choices + _OVERHEAD) <= _BUDGET


def _placements(data: Modular, freedom: Freedom) -> Iterator[Ints]:
    options = (
        product(range(data.stations), repeat=len(data.configurations))
        if freedom.configurations
        else [tuple(data.today)]
    )
    return (np.array(homes, np.int64) for homes in options if len(set(homes)) == data.stations)


def _keep_rules(data: Modular, stations: Ints) -> Flags:
    """`stations` is [choice, task]."""
    keeps = np.ones(len(stations), np.bool_)
    for task, other, scope, together in data.rules:
        applies = (scope < 0) | (stations[:, task] == scope) | (stations[:, other] == scope)
        keeps &= ~applies | ((stations[:, task] == stations[:, other]) == bool(together))
    for station in range(data.stations if data.instance.has_limits else 0):
        held = stations == station
        keeps &= (held.sum(axis=1) <= data.instance.max_tasks) & (held @ data.space <= data.instance.space_limit)
    return keeps


def enumerate_layouts(
    data: Modular, freedom: Freedom, run: Run, found: Callable[[int, int, int, Layout], object]
) -> bool:
    """Hands on (total, processing, waste, layout) for each layout that may be on the front. False if stopped."""
    options = [np.flatnonzero(row.any(axis=1)) for row in data.possible(freedom)]
    everything, tasks = np.array(list(product(*options)), np.int64).reshape(-1, len(options)), np.arange(len(options))
    for homes in _placements(data, freedom):
        uses = everything[
            (data.costs[tasks, everything, homes[everything]] != IMPOSSIBLE).all(axis=1)
            & _keep_rules(data, homes[everything])
        ]
        stations = homes[uses]
        costs, processing = (table[tasks, uses, stations] for table in (data.costs, data.processing))
        loads = np.stack([(processing * (stations == station)).sum(axis=1) for station in range(data.stations)], axis=1)
        cost, work = costs.sum(axis=1), processing.sum(axis=1)
        for listed in permutations(range(data.stations)) if freedom.stations else [range(data.stations)]:
            if run.over:
                return False
            order = np.array(listed, np.int64)
            places = np.argsort(order)[stations]
            valid = np.flatnonzero((places[:, data.arcs[:, 0]] <= places[:, data.arcs[:, 1]]).all(axis=1))
            idle = np.abs(np.diff(loads[valid][:, order], axis=1)).sum(axis=1)
            total, waste = cost[valid] + idle, idle + data.handling[order[:-1], order[1:]].sum()
            for index in _undominated(total, work[valid], waste):
                found(
                    int(total[index]),
                    int(work[valid[index]]),
                    int(waste[index]),
                    Layout(order, homes, uses[valid[index]]),
                )
    return True


def _undominated(total: Ints, work: Ints, waste: Ints) -> Iterator[int]:
    """Floats only sift; near ties are all handed on, to be compared exactly."""
    index = np.where(waste > 0, work / np.maximum(waste, 1), np.inf)
    order = np.lexsort((-index, total))
    records = np.maximum.accumulate(np.concatenate([[-1.0], index[order][:-1]]))[: len(order)]
    seen = set()
    for row in order[(index[order] >= records * (1 - 1e-12)) & (records < np.inf)]:
        if (ratio := (work[row], waste[row])) not in seen:
            seen.add(ratio)
            yield row
