"""Compiled core of Tremblet's constructive heuristic: all products' stations are filled in step, at random."""

from typing import NamedTuple

import numpy as np

from planner.engines.kernels import inlined, kernel


class Problem(NamedTuple):
    """`uses` is [product, task, station or 1] of time; `sizes` and `rooms` cover time, task count and space."""

    uses: np.ndarray
    sizes: np.ndarray
    rooms: np.ndarray
    can: np.ndarray
    follower_starts: np.ndarray
    followers: np.ndarray
    leader_counts: np.ndarray


@inlined
def _fits(problem: Problem, waiting: np.ndarray, room: np.ndarray, product: int, task: int, station: int) -> bool:
    if waiting[product, task] != 0 or not problem.can[product, task, station]:
        return False
    time = problem.uses[product, task, min(station, problem.uses.shape[2] - 1)]
    return time <= room[product, 0] and room[product, 1] > 0 and problem.sizes[task] <= room[product, 2]


@inlined
def _assign(problem: Problem, waiting: np.ndarray, room: np.ndarray, product: int, task: int, station: int) -> None:
    waiting[product, task] = -1
    room[product, 0] -= problem.uses[product, task, min(station, problem.uses.shape[2] - 1)]
    room[product, 1] -= 1
    room[product, 2] -= problem.sizes[task]
    node = product * len(problem.sizes) + task
    for arc in range(problem.follower_starts[node], problem.follower_starts[node + 1]):
        waiting[product, problem.followers[arc]] -= 1


@inlined
def _list_candidates(problem: Problem, waiting: np.ndarray, room: np.ndarray, station: int, lists: np.ndarray) -> bool:
    """Each product's candidates and, in the last row, the common ones; the last column holds the lengths."""
    products, tasks = waiting.shape
    for row in range(products + 1):
        lists[row, tasks] = 0
    for task in range(tasks):
        fitting = 0
        for row in range(products + 1):
            if fitting == products if row == products else _fits(problem, waiting, room, row, task, station):
                lists[row, lists[row, tasks]] = task
                lists[row, tasks] += 1
                fitting += 1
    has_candidates = True
    for product in range(products):
        has_candidates &= lists[product, tasks] > 0
    return has_candidates


@kernel
def construct(problem: Problem, common_chance: float, dice: np.ndarray, stations: np.ndarray) -> bool:
    """One attempt, written to `stations`; false if the stations ran out. `dice` holds products + 1 numbers per task."""
    products, tasks = stations.shape
    waiting, room = problem.leader_counts.copy(), problem.rooms.copy()
    lists = np.zeros((products + 1, tasks + 1), np.int64)
    station = 0
    for step in range(tasks):
        while not _list_candidates(problem, waiting, room, station, lists):
            station, room = station + 1, problem.rooms.copy()
            if station == problem.can.shape[2]:
                return False
        in_common = lists[products, tasks] > 0 and dice[step, products] < common_chance
        for product in range(products):
            row = products if in_common else product
            task = lists[row, int(dice[step, 0 if in_common else product] * lists[row, tasks])]
            stations[product, task] = station
            _assign(problem, waiting, room, product, task, station)
    return True


def warm_up() -> None:
    one, square, cube = np.zeros(2, np.int64), np.zeros((1, 3), np.int64), np.zeros((1, 1, 1), np.int64)
    construct(Problem(cube, one, square, cube > 0, one, one, square), 0.5, np.zeros((1, 2)), np.zeros((1, 1), np.int64))
