"""Compiled core of the transfer annealer.

Each station is allotted machines; work beyond them is overload. Groups of tasks are shifted and swapped between
stations, each task into its cheapest place, to bring overload and setup time down. All other rules always hold.
"""

from typing import NamedTuple

import numpy as np

from planner.engines.dice import accepts, below, dice
from planner.engines.kernels import inlined, kernel
from planner.studies.transfer.data import Arrays
from planner.studies.transfer.station_kernel import column, setup

# Of 100 steps, so many trade two stations' places, reorder a station, or shift a group, counted on. The rest swap.
_UP_TO_TRADING, _UP_TO_RESEQUENCING, _UP_TO_SHIFTING = 4, 12, 30
# A task that is always put at its cheapest place could never leave a poor order.
_ONE_IN_SO_MANY_ANYWHERE = 4
# Prices follow overload slowly, lest they outrun the cooling, and stop at a multiple of the least.
_STEPS_BETWEEN_PRICES, _PRICE_STEP, _MOST_PRICE = 16, 0.002, 30


class Groups(NamedTuple):
    starts: np.ndarray
    tasks: np.ndarray
    of_task: np.ndarray
    masks: np.ndarray
    # [task, n]: tasks with a cheap setup to or from it.
    near: np.ndarray


class State(NamedTuple):
    sequences: np.ndarray
    lengths: np.ndarray
    station_of: np.ndarray
    # Each station's place in the line. Stations that are alike may change places.
    ranks: np.ndarray
    rooms: np.ndarray
    works: np.ndarray
    setups: np.ndarray
    prices: np.ndarray
    saved: np.ndarray
    random: np.ndarray


def state_for(stations: int, tasks: int, longest: int, seed: int) -> State:
    lengths, ranks, rooms, works, setups = (np.zeros(stations, np.int64) for _ in range(5))
    sequences, saved = np.zeros((stations, longest), np.int64), np.zeros((2, longest), np.int64)
    return State(
        sequences, lengths, np.zeros(tasks, np.int64), ranks, rooms, works, setups, np.ones(stations), saved, dice(seed)
    )


@inlined
def _measure(line: Arrays, state: State, station: int) -> None:
    length, times, setups = state.lengths[station], 0, 0
    previous = state.sequences[station, max(length - 1, 0)]
    for index in range(length):
        task = state.sequences[station, index]
        times += line.times[task, column(line, station)]
        setups += setup(line, station, previous, task)
        previous = task
    state.works[station], state.setups[station] = times + setups, setups


@inlined
def _overload(state: State, station: int) -> int:
    """A station with no machines is overloaded by any task, even one that takes no time."""
    return (
        state.works[station] + state.lengths[station]
        if state.rooms[station] < 0
        else max(0, state.works[station] - state.rooms[station])
    )


@inlined
def _energy(state: State, station: int) -> float:
    return state.prices[station] * _overload(state, station) + state.setups[station]


@inlined
def _has_room(line: Arrays, groups: Groups, state: State, station: int, coming: int, leaving: int) -> bool:
    """Position, task count and space, with one group coming and perhaps one leaving."""
    mask, count, space = groups.masks[coming], 0, 0
    for index in range(state.lengths[station]):
        task = state.sequences[station, index]
        if groups.of_task[task] != leaving:
            mask, count, space = mask & line.positions[task], count + 1, space + line.space[task]
    for index in range(groups.starts[coming], groups.starts[coming + 1]):
        count, space = count + 1, space + line.space[groups.tasks[index]]
    return mask != 0 and count <= state.sequences.shape[1] and space <= line.space_limit


@inlined
def _assign(groups: Groups, state: State, group: int, station: int) -> None:
    for index in range(groups.starts[group], groups.starts[group + 1]):
        state.station_of[groups.tasks[index]] = station


@inlined
def _keeps_rules(line: Arrays, groups: Groups, state: State, group: int) -> bool:
    for index in range(groups.starts[group], groups.starts[group + 1]):
        task = groups.tasks[index]
        station = state.station_of[task]
        if not line.can[task, column(line, station)]:
            return False
        for arc in range(line.leader_starts[task], line.leader_starts[task + 1]):
            if state.ranks[state.station_of[line.leaders[arc]]] > state.ranks[station]:
                return False
        for arc in range(line.follower_starts[task], line.follower_starts[task + 1]):
            if state.ranks[state.station_of[line.followers[arc]]] < state.ranks[station]:
                return False
        for entry in range(line.rule_starts[task], line.rule_starts[task + 1]):
            rule = line.rule_rows[entry]
            first, second, scope = (
                state.station_of[line.rules[rule, 0]],
                state.station_of[line.rules[rule, 1]],
                line.rules[rule, 2],
            )
            if (scope < 0 or scope == first or scope == second) and (first == second) != (line.rules[rule, 3] == 1):
                return False
    return True


@inlined
def _index_of(state: State, station: int, task: int) -> int:
    for index in range(state.lengths[station] if state.station_of[task] == station else 0):
        if state.sequences[station, index] == task:
            return index
    return -1


@inlined
def _insert(line: Arrays, state: State, station: int, task: int, at_random: bool) -> bool:
    """Put the task at its cheapest place, or any, between its predecessors and successors."""
    length = state.lengths[station]
    first, last = 0, length
    for arc in range(line.leader_starts[task], line.leader_starts[task + 1]):
        first = max(first, _index_of(state, station, line.leaders[arc]) + 1)
    for arc in range(line.follower_starts[task], line.follower_starts[task + 1]):
        index = _index_of(state, station, line.followers[arc])
        last = min(last, index) if index >= 0 else last
    if first > last:
        return False
    place, cheapest = first + (below(state.random, last - first + 1) if at_random else 0), 2**62
    for index in range(first, last + 1 if length and not at_random else 0):
        before, after = (
            state.sequences[station, index - 1 if index else length - 1],
            state.sequences[station, index if index < length else 0],
        )
        cost = (
            setup(line, station, before, task) + setup(line, station, task, after) - setup(line, station, before, after)
        )
        if cost < cheapest:
            place, cheapest = index, cost
    for index in range(length, place, -1):
        state.sequences[station, index] = state.sequences[station, index - 1]
    state.sequences[station, place] = task
    state.lengths[station] += 1
    return True


@inlined
def _save_without(groups: Groups, state: State, slot: int, station: int, group: int, task: int) -> None:
    """Keep a copy of the sequence, and take a group or a single task out of it."""
    kept = 0
    for index in range(state.lengths[station]):
        other = state.saved[slot, index] = state.sequences[station, index]
        if groups.of_task[other] != group and other != task:
            state.sequences[station, kept] = other
            kept += 1
    state.lengths[station] = kept


@inlined
def _restore(state: State, slot: int, station: int, length: int, work: int, setups: int) -> None:
    for index in range(length):
        state.sequences[station, index] = state.saved[slot, index]
    state.lengths[station], state.works[station], state.setups[station] = length, work, setups


@inlined
def _take_in(line: Arrays, groups: Groups, state: State, station: int, group: int) -> bool:
    placed = True
    for index in range(groups.starts[max(group, 0)], groups.starts[group + 1] if group >= 0 else 0):
        placed = placed and _insert(line, state, station, groups.tasks[index], False)
    _measure(line, state, station)
    return placed


@inlined
def _exchange(
    line: Arrays, groups: Groups, state: State, group: int, origin: int, partner: int, target: int, temperature: float
) -> None:
    """Move a group to the target station, and its partner (if not -1) the other way."""
    if not _has_room(line, groups, state, target, group, partner) or (
        partner >= 0 and not _has_room(line, groups, state, origin, partner, group)
    ):
        return
    _assign(groups, state, group, target)
    if partner >= 0:
        _assign(groups, state, partner, origin)
    if _keeps_rules(line, groups, state, group) and (partner < 0 or _keeps_rules(line, groups, state, partner)):
        before = _energy(state, origin) + _energy(state, target)
        here = (state.lengths[origin], state.works[origin], state.setups[origin])
        there = (state.lengths[target], state.works[target], state.setups[target])
        _save_without(groups, state, 0, origin, group, -1)
        _save_without(groups, state, 1, target, partner, -1)
        placed = _take_in(line, groups, state, target, group) and _take_in(line, groups, state, origin, partner)
        if placed and accepts(state.random, _energy(state, origin) + _energy(state, target) - before, temperature):
            return
        _restore(state, 0, origin, here[0], here[1], here[2])
        _restore(state, 1, target, there[0], there[1], there[2])
    _assign(groups, state, group, origin)
    if partner >= 0:
        _assign(groups, state, partner, target)


@inlined
def _resequence(line: Arrays, groups: Groups, state: State, task: int, temperature: float) -> None:
    station = state.station_of[task]
    before, length, work, setups = (
        _energy(state, station),
        state.lengths[station],
        state.works[station],
        state.setups[station],
    )
    _save_without(groups, state, 0, station, -1, task)
    _insert(line, state, station, task, below(state.random, _ONE_IN_SO_MANY_ANYWHERE) == 0)
    _measure(line, state, station)
    if not accepts(state.random, _energy(state, station) - before, temperature):
        _restore(state, 0, station, length, work, setups)


@inlined
def _trade_places(line: Arrays, state: State, station: int) -> None:
    """A station and the next change places if no precedence links them. It costs nothing and opens new moves."""
    for index in range(state.lengths[station]):
        task = state.sequences[station, index]
        for arc in range(line.follower_starts[task], line.follower_starts[task + 1]):
            if state.ranks[state.station_of[line.followers[arc]]] == state.ranks[station] + 1:
                return
    for other in range(len(state.ranks)):
        if state.ranks[other] == state.ranks[station] + 1:
            state.ranks[other], state.ranks[station] = state.ranks[station], state.ranks[other]
            return


@inlined
def _reprice(state: State, floor: float) -> bool:
    """Overload grows dearer where it lasts. Returns whether there is none."""
    is_clean = True
    for station in range(len(state.prices)):
        is_over = _overload(state, station) > 0
        price = state.prices[station] * (1 + _PRICE_STEP if is_over else 1 - _PRICE_STEP)
        state.prices[station] = min(max(floor, price), _MOST_PRICE * floor)
        is_clean &= not is_over
    return is_clean


@kernel
def anneal(
    line: Arrays, groups: Groups, state: State, steps: int, temperature: float, floor: float, alike: bool
) -> bool:
    """Returns true as soon as no station is overloaded."""
    stations = len(state.lengths)
    for station in range(stations):
        _measure(line, state, station)
    for step in range(steps):
        if step % (_STEPS_BETWEEN_PRICES * stations) == 0 and _reprice(state, floor):
            return True
        task, kind = groups.tasks[below(state.random, len(groups.tasks))], below(state.random, 100)
        origin = state.station_of[task]
        target = (
            state.station_of[groups.near[task, below(state.random, groups.near.shape[1])]]
            if kind & 1
            else below(state.random, stations)
        )
        if kind < _UP_TO_TRADING and alike:
            _trade_places(line, state, target)
        elif kind < _UP_TO_RESEQUENCING or target == origin:
            _resequence(line, groups, state, task, temperature)
        else:
            swaps = kind >= _UP_TO_SHIFTING and state.lengths[target] > 0
            partner = (
                groups.of_task[state.sequences[target, below(state.random, state.lengths[target])]] if swaps else -1
            )
            _exchange(line, groups, state, groups.of_task[task], origin, partner, target, temperature)
    return _reprice(state, floor)


def warm_up() -> None:
    flat = np.zeros(2, np.int64)
    anneal(Arrays.toy(), Groups(flat, flat, flat, flat, flat.reshape(1, 2)), state_for(1, 1, 1, 0), 0, 1.0, 1.0, True)
