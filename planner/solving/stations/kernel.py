"""Compiled core of the station search: all the ways to fill the next station of each partial plan.

Tasks are numbered so that predecessors come first. A partial plan is a bit set of its assigned tasks.
"""

from typing import NamedTuple

import numpy as np

from planner.engines.kernels import inlined, kernel

ONE = np.uint64(1)
_LONGEST_CYCLE_FOR_SUMS = 2**15


class Problem(NamedTuple):
    times: np.ndarray
    cycle: int
    follower_starts: np.ndarray
    followers: np.ndarray
    dominates: np.ndarray
    # Stations that must still follow each task's own.
    tails: np.ndarray
    # [measure, task] and [measure]; measure 0 is time.
    weights: np.ndarray
    capacities: np.ndarray
    # A partial plan is the more promising, the more value it has assigned.
    values: np.ndarray
    keys: np.ndarray


class Scratch(NamedTuple):
    waiting: np.ndarray
    chain: np.ndarray
    candidates: np.ndarray
    chosen: np.ndarray
    in_load: np.ndarray
    # By depth: the shortest ready task that was passed over.
    shortest_skipped: np.ndarray
    # By candidate position: the total time, and the set of sums, that the later candidates can add.
    later_work: np.ndarray
    later_sums: np.ndarray
    # By measure: how much the load must take so that the rest can still fit.
    needed: np.ndarray


class Children(NamedTuple):
    states: np.ndarray
    parents: np.ndarray
    values: np.ndarray
    keys: np.ndarray
    # Children written, and whether any load was left untried.
    tally: np.ndarray


def scratch_for(count: int, cycle: int, measures: int) -> Scratch:
    words = cycle // 64 + 1 if cycle <= _LONGEST_CYCLE_FOR_SUMS else 0
    waiting, chain, candidates, chosen, in_load, skipped, later_work = (np.zeros(count + 1, np.int64) for _ in range(7))
    sums = np.zeros((count + 1, words), np.uint64)
    return Scratch(waiting, chain, candidates, chosen, in_load, skipped, later_work, sums, np.zeros(measures, np.int64))


def children_for(capacity: int, words: int) -> Children:
    states = np.empty((capacity, words), np.uint64)
    return Children(
        states, np.empty(capacity, np.int32), np.empty(capacity), np.empty(capacity, np.uint64), np.zeros(2, np.int64)
    )


@inlined
def _gather_candidates(problem: Problem, work: Scratch, state: np.ndarray, stations_after: int) -> int:
    """The unassigned tasks that could be in the next station; -1 if one that is due cannot."""
    count = 0
    for task in range(len(problem.times)):
        work.waiting[task] = work.chain[task] = 0
    for measure in range(len(work.needed)):
        work.needed[measure] = -stations_after * problem.capacities[measure]
    for task in range(len(problem.times)):
        if state[task >> 6] >> np.uint64(task & 63) & ONE:
            continue
        for measure in range(len(work.needed)):
            work.needed[measure] += problem.weights[measure, task]
        reach = work.chain[task] + problem.times[task]
        if reach <= problem.cycle:
            work.candidates[count] = task
            count += 1
        elif problem.tails[task] >= stations_after:
            return -1
        for arc in range(problem.follower_starts[task], problem.follower_starts[task + 1]):
            follower = problem.followers[arc]
            work.waiting[follower] += 1
            work.chain[follower] = max(work.chain[follower], reach)
    return count


@inlined
def _tabulate_sums(problem: Problem, work: Scratch, count: int) -> None:
    sums, words = work.later_sums, work.later_sums.shape[1]
    work.later_work[count] = 0
    for word in range(words):
        sums[count, word] = ONE if word == 0 else np.uint64(0)
    for position in range(count - 1, -1, -1):
        time = problem.times[work.candidates[position]]
        work.later_work[position] = work.later_work[position + 1] + time
        whole, bits = time >> 6, np.uint64(time & 63)
        for word in range(words):
            shifted = np.uint64(0)
            if word >= whole:
                shifted = sums[position + 1, word - whole] << bits
                if bits and word > whole:
                    shifted |= sums[position + 1, word - whole - 1] >> (np.uint64(64) - bits)
            sums[position, word] = sums[position + 1, word] | shifted


@inlined
def _can_add(work: Scratch, position: int, least: int, most: int) -> bool:
    """Whether the candidates from `position` on could add between `least` and `most`, precedences aside."""
    if least > most or least > work.later_work[position]:
        return False
    if least <= 0 or work.later_sums.shape[1] == 0:
        return True
    for word in range(least >> 6, (most >> 6) + 1):
        sums = work.later_sums[position, word]
        if word == least >> 6:
            sums &= ~np.uint64(0) << np.uint64(least & 63)
        if word == most >> 6:
            sums &= ~np.uint64(0) >> np.uint64(63 - (most & 63))
        if sums:
            return True
    return False


@inlined
def _set_in_load(problem: Problem, work: Scratch, task: int, change: int) -> None:
    work.in_load[task] += change
    for arc in range(problem.follower_starts[task], problem.follower_starts[task + 1]):
        work.waiting[problem.followers[arc]] -= change


@inlined
def _is_worth_keeping(problem: Problem, work: Scratch, count: int, depth: int, room: int, stations_after: int) -> bool:
    """The load is full, leaves a rest that can fit, and would not be bettered by one exchange."""
    for measure in range(1, len(work.needed)):
        weight = 0
        for index in range(depth):
            weight += problem.weights[measure, work.candidates[work.chosen[index]]]
        if weight < work.needed[measure]:
            return False
    for position in range(count):
        other = work.candidates[position]
        if work.in_load[other]:
            continue
        if problem.tails[other] >= stations_after:
            return False
        if work.waiting[other] == 0:
            if problem.times[other] <= room:
                return False
            for index in range(depth if len(problem.dominates) else 0):
                task = work.candidates[work.chosen[index]]
                if problem.times[other] - problem.times[task] <= room and problem.dominates[other, task]:
                    return False
    return True


@inlined
def _load_value(problem: Problem, work: Scratch, depth: int) -> float:
    value = 0.0
    for index in range(depth):
        value += problem.values[work.candidates[work.chosen[index]]]
    return value


@inlined
def _write_child(problem: Problem, work: Scratch, depth: int, beam: Children, parent: int, out: Children) -> None:
    child = out.tally[0]
    out.tally[0] += 1
    for word in range(out.states.shape[1]):
        out.states[child, word] = beam.states[parent, word]
    out.parents[child], out.keys[child] = parent, beam.keys[parent]
    out.values[child] = beam.values[parent] + _load_value(problem, work, depth)
    for index in range(depth):
        task = work.candidates[work.chosen[index]]
        out.states[child, task >> 6] |= ONE << np.uint64(task & 63)
        out.keys[child] ^= problem.keys[task]


@inlined
def _enumerate_loads(
    problem: Problem,
    work: Scratch,
    count: int,
    stations_after: int,
    beam: Children,
    parent: int,
    out: Children,
    most_loads: int,
    most_steps: int,
) -> int:
    """Depth first over the candidates. After `most_loads`, only fuller loads are sought. Returns the steps taken."""
    depth = position = found = steps = fullest = 0
    room, least = problem.cycle, work.needed[0]
    work.shortest_skipped[0] = problem.cycle + 1
    is_new = False
    while steps < most_steps or (found == 0 and steps < 20 * most_steps):
        steps += 1
        # A load that leaves room for a task that it passed over is not full.
        lacking = max(least - (problem.cycle - room), room - work.shortest_skipped[depth] + 1)
        while position < count and (
            work.waiting[work.candidates[position]] or problem.times[work.candidates[position]] > room
        ):
            position += 1
        if position < count and _can_add(work, position, lacking, room):
            task = work.candidates[position]
            work.chosen[depth] = position
            work.shortest_skipped[depth + 1] = work.shortest_skipped[depth]
            _set_in_load(problem, work, task, 1)
            depth, position, room, is_new = depth + 1, position + 1, room - problem.times[task], True
            continue
        if (
            is_new
            and position == count
            and lacking <= 0
            and _is_worth_keeping(problem, work, count, depth, room, stations_after)
        ):
            _write_child(problem, work, depth, beam, parent, out)
            found, fullest = found + 1, max(fullest, problem.cycle - room)
            if found >= most_loads:
                out.tally[1], least = 1, fullest + 1
                if found >= 2 * most_loads or least > problem.cycle:
                    break
        if depth == 0:
            return steps
        depth, is_new = depth - 1, False
        task = work.candidates[work.chosen[depth]]
        _set_in_load(problem, work, task, -1)
        room += problem.times[task]
        work.shortest_skipped[depth] = min(work.shortest_skipped[depth], problem.times[task])
        position = count if problem.tails[task] >= stations_after else work.chosen[depth] + 1
    out.tally[1] = 1
    for index in range(depth):
        work.in_load[work.candidates[work.chosen[index]]] = 0
    return steps


@kernel
def expand(
    problem: Problem,
    work: Scratch,
    beam: Children,
    first: int,
    stations_after: int,
    out: Children,
    most_loads: int,
    most_steps: int,
) -> int:
    """Children of the beam's plans from `first` on, briefly or until `out` is full. Returns the next plan."""
    steps, parent = 0, first
    while parent < len(beam.keys) and steps < 1_000_000 and out.tally[0] + 2 * most_loads <= len(out.keys):
        count = _gather_candidates(problem, work, beam.states[parent], stations_after)
        if count > 0:
            _tabulate_sums(problem, work, count)
            steps += _enumerate_loads(problem, work, count, stations_after, beam, parent, out, most_loads, most_steps)
        steps += len(problem.times)
        parent += 1
    return parent


@kernel
def best_knapsack(times: np.ndarray, weights: np.ndarray, cycle: int) -> np.ndarray:
    """Which tasks weigh most together within one cycle."""
    best = np.zeros(cycle + 1, np.int64)
    taken = np.zeros((len(times), cycle + 1), np.bool_)
    for task in range(len(times)):
        for room in range(cycle, times[task] - 1, -1):
            if best[room - times[task]] + weights[task] > best[room]:
                best[room], taken[task, room] = best[room - times[task]] + weights[task], True
    packed = np.zeros(len(times), np.bool_)
    for task in range(len(times) - 1, -1, -1):
        if taken[task, cycle]:
            packed[task], cycle = True, cycle - times[task]
    return packed


def warm_up() -> None:
    one = np.ones(1, np.int64)
    problem = Problem(
        one,
        1,
        np.zeros(2, np.int64),
        one,
        np.zeros((1, 1), np.bool_),
        one,
        one.reshape(1, 1),
        one,
        np.ones(1),
        one.astype(np.uint64),
    )
    expand(problem, scratch_for(1, 1, 1), children_for(0, 1), 0, 0, children_for(2, 1), 1, 1)
    best_knapsack(one, one, 1)
