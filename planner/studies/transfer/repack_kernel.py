"""Compiled core of repacking: every tour that nearly fills a station, then a choice of tours that covers all tasks.

Sets of tasks are bit masks. A tour's waste is the part of the station's room that its task times leave.
"""

from typing import NamedTuple

import numpy as np

from planner.engines.kernels import inlined, kernel

MOST_TASKS, TOO_MANY = 62, -1
_SAMPLE, _DEAD_END = 200, -1


class Pool(NamedTuple):
    """The tasks to be repacked, each with the sets that it is tied to."""

    times: np.ndarray
    setups: np.ndarray
    # [task, n]: the other tasks by rising setup.
    near: np.ndarray
    positions: np.ndarray
    rivals: np.ndarray
    mates: np.ndarray
    earlier: np.ndarray
    later: np.ndarray


class Tours(NamedTuple):
    tasks: np.ndarray
    later: np.ndarray


@inlined
def _is_closed(pool: Pool, path: np.ndarray, length: int, held: int) -> bool:
    """No task is left out that must be with these, or between two of them."""
    mates, earlier, later = 0, 0, 0
    for index in range(length):
        task = path[index]
        mates, earlier, later = mates | pool.mates[task], earlier | pool.earlier[task], later | pool.later[task]
    return (mates | (earlier & later)) & ~held == 0


@inlined
def _write_rotation(pool: Pool, path: np.ndarray, length: int, orders: np.ndarray, row: int) -> bool:
    """A tour costs the same from any start; write it from one that keeps the precedences."""
    for start in range(length):
        done, fits = 0, True
        for index in range(orders.shape[1]):
            task = orders[row, index] = path[(start + index) % length] if index < length else -1
            if task >= 0:
                fits, done = fits and pool.later[task] & done == 0, done | 1 << task
        if fits:
            return True
    return False


@kernel
def list_tours(pool: Pool, room: int, most_waste: int, steps: int, orders: np.ndarray) -> int:
    """Fills rows of `orders` and returns how many, or TOO_MANY. Each tour is built from its lowest task."""
    count, longest, longest_time = 0, orders.shape[1], pool.times.max()
    path, tried, times, setups, positions, held, barred = np.zeros((7, longest + 1), np.int64)
    for first in range(len(pool.times)):
        path[0], tried[0], times[0], setups[0], depth = first, 0, pool.times[first], 0, 0
        positions[0], held[0], barred[0] = pool.positions[first], 1 << first, pool.rivals[first] | (2 << first) - 1
        while depth >= 0:
            last, can_fill = path[depth], times[depth] + (longest - depth - 1) * longest_time >= room - most_waste
            task = pool.near[last, min(tried[depth], len(pool.times) - 1)]
            setup, time = setups[depth] + pool.setups[last, task], times[depth] + pool.times[task]
            tried[depth] += 1
            if tried[depth] > len(pool.times) or setup > most_waste or depth + 1 == longest or not can_fill:
                depth -= 1
            elif not barred[depth] >> task & 1 and positions[depth] & pool.positions[task] and time + setup <= room:
                depth, steps = depth + 1, steps - 1
                path[depth], tried[depth], times[depth], setups[depth] = task, 0, time, setup
                positions[depth], held[depth] = positions[depth - 1] & pool.positions[task], held[depth - 1] | 1 << task
                barred[depth] = barred[depth - 1] | pool.rivals[task] | 1 << task
                if steps < 0 or count == len(orders):
                    return TOO_MANY
                is_full = room - most_waste <= time <= room - setup - pool.setups[task, first]
                if is_full and _is_closed(pool, path, depth + 1, held[depth]):
                    count += _write_rotation(pool, path, depth + 1, orders, count)
    return count


@inlined
def _can_be_ordered(tours: Tours, chosen: np.ndarray, count: int) -> bool:
    """Whether the chosen tours can stand in a line: peel off, again and again, one that no other must follow."""
    left = 0
    for index in range(count):
        left |= tours.tasks[chosen[index]]
    for _ in range(count):
        for index in range(count):
            if tours.later[chosen[index]] & left & ~tours.tasks[chosen[index]] == 0:
                left &= ~tours.tasks[chosen[index]]
    return left == 0


@inlined
def _rarest_task(tours: Tours, options: np.ndarray, size: int, left: int) -> int:
    """The task that the fewest tours hold, by a sample of them; _DEAD_END if some task is in none."""
    reached = 0
    for index in range(size):
        reached |= tours.tasks[options[index]]
    if reached != left:
        return _DEAD_END
    rarest, fewest = _DEAD_END, size + 1
    for task in range(MOST_TASKS):
        holders = 0
        for index in range(0, size if left >> task & 1 else 0, 1 + size // _SAMPLE):
            holders += tours.tasks[options[index]] >> task & 1
        if left >> task & 1 and holders < fewest:
            rarest, fewest = task, holders
    return rarest


@inlined
def _keep_compatible(tours: Tours, options: np.ndarray, depth: int, size: int, tour: int) -> int:
    kept, tasks, later = 0, tours.tasks[tour], tours.later[tour]
    for index in range(size):
        other = options[depth, index]
        if not tours.tasks[other] & tasks and not (tours.later[other] & tasks and later & tours.tasks[other]):
            options[depth + 1, kept] = other
            kept += 1
    return kept


@kernel
def cover(tours: Tours, everything: int, stations: int, steps: int) -> np.ndarray:
    """At most `stations` tours that hold each task once and can stand in a line; none if none were found."""
    options = np.zeros((stations + 1, len(tours.tasks)), np.int64)
    chosen, sizes, tried, wanted, left = np.zeros((5, stations + 1), np.int64)
    options[0], sizes[0], left[0], depth = np.arange(len(tours.tasks)), len(tours.tasks), everything, 0
    while depth >= 0 and steps > 0:
        if not left[depth]:
            return chosen[:depth]
        if not tried[depth]:
            wanted[depth] = _rarest_task(tours, options[depth], sizes[depth], left[depth])
        if depth == stations or wanted[depth] == _DEAD_END or tried[depth] == sizes[depth]:
            depth -= 1
            continue
        tour = chosen[depth] = options[depth, tried[depth]]
        tried[depth] += 1
        if tours.tasks[tour] >> wanted[depth] & 1 and _can_be_ordered(tours, chosen, depth + 1):
            sizes[depth + 1], steps = _keep_compatible(tours, options, depth, sizes[depth], tour), steps - sizes[depth]
            left[depth + 1], tried[depth + 1], depth = left[depth] & ~tours.tasks[tour], 0, depth + 1
    return chosen[:0]


def warm_up() -> None:
    flat, square = np.zeros(1, np.int64), np.zeros((1, 1), np.int64)
    list_tours(Pool(flat, square, square, flat, flat, flat, flat, flat), 1, 1, 1, square)
    cover(Tours(flat, flat), 0, 1, 1)
