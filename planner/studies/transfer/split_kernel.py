"""Compiled core of the published method: the best cutting of one overall sequence, and insertion search on it."""

from typing import NamedTuple

import numpy as np

from planner.engines.dice import below, dice
from planner.engines.kernels import inlined, kernel
from planner.studies.transfer.data import Arrays
from planner.studies.transfer.station_kernel import column, machines_for, setup

NO_PATH = 2**30


class Labels(NamedTuple):
    """[tasks done, stations used]: the fewest machines, and where the last station began. `spans` bounds each row."""

    machines: np.ndarray
    origins: np.ndarray
    spans: np.ndarray
    index_of: np.ndarray


def labels_for(length: int, stations: int, tasks: int) -> Labels:
    machines = np.full((length + 1, stations + 1), NO_PATH, np.int32)
    return Labels(machines, machines.copy(), np.zeros((length + 1, 2), np.int64), np.zeros(tasks, np.int64))


@inlined
def _rule_balance(line: Arrays, labels: Labels, task: int, start: int, station: int) -> int:
    """How the task changes the count of pairs with exactly one inside; NO_PATH if it meets one it must avoid."""
    balance = 0
    for entry in range(line.rule_starts[task], line.rule_starts[task + 1]):
        rule = line.rule_rows[entry]
        if line.rules[rule, 2] < 0 or line.rules[rule, 2] == station:
            inside = start <= labels.index_of[line.rules[rule, 0] + line.rules[rule, 1] - task] < labels.index_of[task]
            if line.rules[rule, 3]:
                balance += -1 if inside else 1
            elif inside:
                return NO_PATH
    return balance


@inlined
def _extend(labels: Labels, start: int, end: int, used: int, machines: int) -> None:
    if labels.machines[start, used] + machines < labels.machines[end, used + 1]:
        labels.machines[end, used + 1], labels.origins[end, used + 1] = labels.machines[start, used] + machines, start
        labels.spans[end, 0], labels.spans[end, 1] = (
            min(labels.spans[end, 0], used + 1),
            max(labels.spans[end, 1], used + 1),
        )


@inlined
def _follow_arcs(
    line: Arrays, sequence: np.ndarray, labels: Labels, start: int, first_used: int, last_used: int
) -> None:
    """Every station that can begin at `start`. Positions are intersected over the whole station, not pair by pair."""
    mask, work, space, unpaired = -1, 0, 0, 0
    for end in range(start, min(len(sequence), start + line.most_tasks)):
        task = sequence[end]
        mask, space = mask & line.positions[task], space + line.space[task]
        work += line.times[task, column(line, first_used)] + setup(
            line, first_used, sequence[max(start, end - 1)], task
        )
        unpaired += _rule_balance(line, labels, task, start, first_used)
        if (
            not mask
            or space > line.space_limit
            or work > line.capacities[-1]
            or unpaired > NO_PATH // 2
            or not line.can[task, column(line, first_used)]
        ):
            return
        machines = machines_for(line, work + setup(line, first_used, task, sequence[start]))
        for used in range(first_used, last_used + 1 if not unpaired and machines < len(line.capacities) else 0):
            _extend(labels, start, end + 1, used, machines)


@kernel
def split(line: Arrays, sequence: np.ndarray, labels: Labels, alike: bool) -> None:
    """Fill the labels. Where stations differ, one may be left empty so that the next can be used."""
    stations = labels.machines.shape[1] - 1
    for done in range(len(sequence) + 1):
        for used in range(labels.spans[done, 0], labels.spans[done, 1] + 1):
            labels.machines[done, used] = NO_PATH
        labels.spans[done, 0], labels.spans[done, 1] = stations + 1, -1
    for index in range(len(sequence)):
        labels.index_of[sequence[index]] = index
    labels.machines[0, 0] = labels.spans[0, 0] = labels.spans[0, 1] = 0
    for start in range(len(sequence)):
        first, last = labels.spans[start, 0], min(labels.spans[start, 1], stations - 1)
        # A label with more stations and no fewer machines is dominated.
        while alike and last > first and labels.machines[start, last] >= labels.machines[start, last - 1]:
            last -= 1
        if alike and first <= last:
            _follow_arcs(line, sequence, labels, start, first, last)
        for used in range(first, 0 if alike else stations):
            _extend(labels, start, start, used, 0)
            _follow_arcs(line, sequence, labels, start, used, used)


@inlined
def _cost(labels: Labels, by_stations: bool) -> int:
    best = NO_PATH
    for used in range(labels.machines.shape[1]):
        if labels.machines[-1, used] < NO_PATH:
            best = min(best, used if by_stations else labels.machines[-1, used])
    return best


@inlined
def _shift(sequence: np.ndarray, origin: int, target: int) -> None:
    task, step = sequence[origin], 1 if target > origin else -1
    for index in range(origin, target, step):
        sequence[index] = sequence[index + step]
    sequence[target] = task


@kernel
def insertion_search(
    line: Arrays, sequence: np.ndarray, labels: Labels, alike: bool, by_stations: bool, steps: int, random: np.ndarray
) -> int:
    """Move a task anywhere between its predecessors and successors, and keep the move unless the split gets dearer."""
    split(line, sequence, labels, alike)
    cost, index_of = _cost(labels, by_stations), labels.index_of.copy()
    for _ in range(steps):
        origin = below(random, len(sequence))
        task, first, last = sequence[origin], 0, len(sequence) - 1
        for arc in range(line.leader_starts[task], line.leader_starts[task + 1]):
            first = max(first, index_of[line.leaders[arc]] + 1)
        for arc in range(line.follower_starts[task], line.follower_starts[task + 1]):
            last = min(last, index_of[line.followers[arc]] - 1)
        target = first + below(random, last - first + 1)
        _shift(sequence, origin, target)
        split(line, sequence, labels, alike)
        if _cost(labels, by_stations) <= cost:
            cost, index_of = _cost(labels, by_stations), labels.index_of.copy()
        else:
            _shift(sequence, target, origin)
    return cost


@kernel
def held_karp(setups: np.ndarray, needs: np.ndarray) -> np.ndarray:
    """The cheapest closed tour in which each task follows those in its bit set of `needs`."""
    count = len(needs)
    best, order = 2**61, np.arange(count)
    for first in range(count):
        costs = np.full((1 << count, count), 2**61, np.int64)
        origins = np.zeros((1 << count, count), np.int64)
        costs[1 << first, first] = 2**61 if needs[first] else 0
        for held in range(1 << count):
            for last in range(count):
                for task in range(count if costs[held, last] < 2**61 else 0):
                    if (
                        not held >> task & 1
                        and not needs[task] & ~held
                        and costs[held, last] + setups[last, task] < costs[held | 1 << task, task]
                    ):
                        costs[held | 1 << task, task], origins[held | 1 << task, task] = (
                            costs[held, last] + setups[last, task],
                            last,
                        )
        for last in range(count):
            if costs[-1, last] + setups[last, first] < best:
                best, held, task = costs[-1, last] + setups[last, first], (1 << count) - 1, last
                for index in range(count - 1, -1, -1):
                    order[index], held, task = task, held ^ 1 << task, origins[held, task]
    return order


def warm_up() -> None:
    only = np.zeros(1, np.int64)
    insertion_search(Arrays.toy(), only, labels_for(1, 1, 1), True, True, 0, dice(0))
    split(Arrays.toy(), only, labels_for(1, 1, 1), True)
    held_karp(only.reshape(1, 1), only)
