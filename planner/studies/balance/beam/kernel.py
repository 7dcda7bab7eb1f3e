"""A beam search that fills a station and picks its crew together.

A part-built line is a set of bits: the groups of tasks that are placed, then the people who are. Its level is the
operators that it has used. Each level keeps the lines with the least work left.
"""

from typing import NamedTuple

import numpy as np

from planner.engines.kernels import inlined, kernel

# The work of a group that nobody who is left can do, in operators.
HOPELESS = 1e4
_SLACK = 1e-7


class Problem(NamedTuple):
    # [table, group, person] and [table, crew]; and [group, person] in operators, HOPELESS where it cannot fit.
    times: np.ndarray
    room: np.ndarray
    shares: np.ndarray
    crew_heads: np.ndarray
    crew_person: np.ndarray
    is_named: bool
    follower_starts: np.ndarray
    followers: np.ndarray
    rival_starts: np.ndarray
    rivals: np.ndarray
    # [group, station], with one station for all if they are alike.
    can: np.ndarray
    # The last station that each group may wait for, and what a station costs a line that has such a deadline.
    last: np.ndarray
    haste: float
    # A bit for each type of machine.
    machines: np.ndarray
    most_types: int
    # This pass's tastes, and how long it looks for one station's loads.
    bias: np.ndarray
    regret: float
    most_steps: int


class Beam(NamedTuple):
    # [level, slot]. `heap` holds the slots with the worst first, and `seen` a slot for each hash.
    bits: np.ndarray
    score: np.ndarray
    parent: np.ndarray
    crew: np.ndarray
    depth: np.ndarray
    heap: np.ndarray
    seen: np.ndarray
    filled: np.ndarray
    # One flag: whether anything was dropped that no bound ruled out.
    has_dropped: np.ndarray


class Desk(NamedTuple):
    """Scratch space. By group, but for `bits`, `used` (by table) and the last four (by tasks in the load)."""

    waiting: np.ndarray
    quickest: np.ndarray
    quickest_person: np.ndarray
    need: np.ndarray
    worth: np.ndarray
    appeal: np.ndarray
    ready: np.ndarray
    bits: np.ndarray
    used: np.ndarray
    taken: np.ndarray
    types: np.ndarray
    need_left: np.ndarray
    worth_left: np.ndarray


def empty_beam(problem: Problem, heads: int, width: int) -> Beam:
    shape, words = (heads + 1, width), sum(problem.shares.shape) // 64 + 1
    parent, crew, depth, heap = (np.zeros(shape, np.int32) for _ in range(4))
    bits, seen = np.zeros((*shape, words), np.uint64), np.zeros((heads + 1, 4 * width), np.int32)
    count = np.zeros(heads + 1, np.int64)
    count[0] = 1
    return Beam(bits, np.zeros(shape), parent, crew, depth, heap, seen, count, np.zeros(1, np.bool_))


def empty_desk(problem: Problem) -> Desk:
    size, words = len(problem.shares) + 1, sum(problem.shares.shape) // 64 + 1
    return Desk(
        waiting=np.zeros(size, np.int64),
        quickest=np.zeros((size, 3)),
        quickest_person=np.zeros((size, 3), np.int64),
        need=np.zeros(size),
        worth=np.zeros(size),
        appeal=np.zeros(size),
        ready=np.zeros(size, np.int64),
        bits=np.zeros(words, np.uint64),
        used=np.zeros(len(problem.times), np.int64),
        taken=np.zeros(size, np.int64),
        types=np.zeros(size, np.uint64),
        need_left=np.zeros(size),
        worth_left=np.zeros(size),
    )


@inlined
def _has(bits: np.ndarray, index: int) -> bool:
    return bool(bits[index >> 6] >> np.uint64(index & 63) & np.uint64(1))


@inlined
def _flip(bits: np.ndarray, index: int) -> None:
    bits[index >> 6] ^= np.uint64(1) << np.uint64(index & 63)


@inlined
def _count_bits(bits: np.uint64) -> int:
    count = 0
    while bits:
        bits &= bits - np.uint64(1)
        count += 1
    return count


@inlined
def _survey(problem: Problem, desk: Desk) -> int:
    """Notes what each open group waits for and its three quickest free people. Returns how many are open."""
    groups, persons = problem.shares.shape
    desk.waiting[:] = 0
    count = 0
    for group in range(groups):
        if _has(desk.bits, group):
            continue
        count += 1
        for link in range(problem.follower_starts[group], problem.follower_starts[group + 1]):
            desk.waiting[problem.followers[link]] += 1
        for rank in range(3):
            desk.quickest[group, rank], desk.quickest_person[group, rank] = HOPELESS, -1
        for person in range(persons):
            share, who = problem.shares[group, person], person
            if share < desk.quickest[group, 2] and not _has(desk.bits, groups + person):
                for rank in range(3):
                    if share < desk.quickest[group, rank]:
                        share, desk.quickest[group, rank] = desk.quickest[group, rank], share
                        who, desk.quickest_person[group, rank] = desk.quickest_person[group, rank], who
    return count


@inlined
def _weigh(problem: Problem, desk: Desk, person: int, station: int) -> int:
    """Weighs what each open group would cost the others. Lists those that are ready, the most appealing first."""
    need_left, worth_left, count, leaver = 0.0, 0.0, 0, person if problem.is_named else -2
    is_hurried = False
    for group in range(len(problem.shares)):
        if _has(desk.bits, group):
            continue
        first = 1 if desk.quickest_person[group, 0] == leaver else 0
        second = 2 if first or desk.quickest_person[group, 1] == leaver else 1
        need = desk.need[group] = desk.quickest[group, first] if problem.last[group] > station else HOPELESS
        regret = max(0.0, min(desk.quickest[group, second], 1.0) - need)
        worth = desk.worth[group] = need * problem.bias[group] + problem.regret * regret
        is_hurried = is_hurried or problem.last[group] < problem.can.shape[1] - 1
        need_left, worth_left = need_left + need, worth_left + worth
        share = problem.shares[group, person]
        if desk.waiting[group] == 0 and share < HOPELESS:
            desk.appeal[group], place = worth / (share + _SLACK), count
            while place and desk.appeal[desk.ready[place - 1]] < desk.appeal[group]:
                desk.ready[place] = desk.ready[place - 1]
                place -= 1
            desk.ready[place] = group
            count += 1
    desk.need_left[0], desk.worth_left[0] = need_left, worth_left + problem.haste * station * is_hurried
    return count


@inlined
def _fits(problem: Problem, desk: Desk, group: int, crew: int, size: int, station: int) -> bool:
    for table in range(len(desk.used)):
        if desk.used[table] + problem.times[table, group, problem.crew_person[crew]] > problem.room[table, crew]:
            return False
    if problem.machines[group] and _count_bits(desk.types[size] | problem.machines[group]) > problem.most_types:
        return False
    for link in range(problem.rival_starts[group], problem.rival_starts[group + 1]):
        for place in range(size):
            if desk.ready[desk.taken[place]] == problem.rivals[link]:
                return False
    return bool(problem.can[group, min(station, problem.can.shape[1] - 1)])


@inlined
def _shift(problem: Problem, desk: Desk, group: int, person: int, sign: int, ready: int) -> int:
    """Puts a group into the load (sign 1) or takes it out (-1). Returns how many groups are then listed as ready."""
    _flip(desk.bits, group)
    for table in range(len(desk.used)):
        desk.used[table] += sign * problem.times[table, group, person]
    for link in range(problem.follower_starts[group], problem.follower_starts[group + 1]):
        follower = problem.followers[link]
        ready -= sign < 0 and desk.waiting[follower] == 0
        desk.waiting[follower] -= sign
        if desk.waiting[follower] == 0:
            desk.ready[ready] = follower
            ready += 1
    return ready


@inlined
def _is_full(problem: Problem, desk: Desk, crew: int, size: int, station: int) -> bool:
    """A load that leaves room for a group that was passed over is no better than the one with it."""
    for place in range(desk.taken[size - 1]):
        group = desk.ready[place]
        if not _has(desk.bits, group) and _fits(problem, desk, group, crew, size, station):
            return False
    return True


@inlined
def _rise(heap: np.ndarray, scores: np.ndarray, place: int, score: float) -> int:
    while place and scores[heap[(place - 1) // 2]] < score:
        heap[place] = heap[(place - 1) // 2]
        place = (place - 1) // 2
    return place


@inlined
def _sink(heap: np.ndarray, scores: np.ndarray, score: float) -> int:
    place = 0
    while 2 * place + 1 < len(heap):
        child = 2 * place + 1
        if child + 1 < len(heap) and scores[heap[child + 1]] > scores[heap[child]]:
            child += 1
        if scores[heap[child]] <= score:
            break
        heap[place] = heap[child]
        place = child
    return place


@inlined
def _free_slot(beam: Beam, level: int, score: float) -> int:
    """A new slot or the worst one, at its place in the heap for this score."""
    heap, scores, slot = beam.heap[level], beam.score[level], beam.filled[level]
    if slot < len(heap):
        beam.filled[level] += 1
        heap[_rise(heap, scores, slot, score)] = slot
    else:
        slot, beam.has_dropped[0] = heap[0], True
        heap[_sink(heap, scores, score)] = slot
    scores[slot] = score
    return int(slot)


@inlined
def _keep(beam: Beam, bits: np.ndarray, level: int, score: float) -> int:
    """The slot that the line now has, or -1 if the level has it already."""
    mixed = np.uint64(0)
    for word in range(len(bits)):
        mixed = (mixed ^ bits[word] ^ mixed >> np.uint64(29)) * np.uint64(0x9E3779B97F4A7C15)
    bucket = np.int64(mixed >> np.uint64(33)) % beam.seen.shape[1]
    slot = beam.seen[level, bucket]
    is_same = slot < beam.filled[level]
    for word in range(len(bits)):
        is_same = is_same and beam.bits[level, slot, word] == bits[word]
    if is_same:
        return -1
    slot = beam.seen[level, bucket] = _free_slot(beam, level, score)
    for word in range(len(bits)):
        beam.bits[level, slot, word] = bits[word]
    return int(slot)


@inlined
def _offer(problem: Problem, beam: Beam, desk: Desk, origin: tuple[int, int, int], size: int, is_last: bool) -> None:
    level, parent, crew = origin
    station, level = beam.depth[level, parent], level + problem.crew_heads[crew]
    score = -1.0 if is_last else max(0.0, desk.worth_left[size])
    if not is_last and desk.need_left[size] > len(beam.filled) - 1 - level + _SLACK:
        return
    if beam.filled[level] == beam.score.shape[1] and score >= beam.score[level, beam.heap[level, 0]]:
        beam.has_dropped[0] = True
        return
    slot = _keep(beam, desk.bits, level, score) if _is_full(problem, desk, crew, size, station) else -1
    if slot >= 0:
        beam.parent[level, slot], beam.crew[level, slot], beam.depth[level, slot] = parent, crew, station + 1


@inlined
def _try_loads(problem: Problem, beam: Beam, desk: Desk, origin: tuple[int, int, int], open_groups: int) -> None:
    """Goes through the crew's loads depth first, each set of groups once, until its steps are used up."""
    level, parent, crew = origin
    person, station = problem.crew_person[crew], beam.depth[level, parent]
    ready = _weigh(problem, desk, person, station)
    size, place, steps, has_grown = 0, 0, 0, False
    while True:
        while place < ready and not _fits(problem, desk, desk.ready[place], crew, size, station):
            place += 1
        if place < ready and (has_grown or steps < problem.most_steps):
            group, desk.taken[size] = desk.ready[place], place
            ready = _shift(problem, desk, group, person, 1, ready)
            desk.types[size + 1] = desk.types[size] | problem.machines[group]
            desk.need_left[size + 1] = desk.need_left[size] - desk.need[group]
            desk.worth_left[size + 1] = desk.worth_left[size] - desk.worth[group]
            size, place, steps, has_grown = size + 1, place + 1, steps + 1, True
            continue
        beam.has_dropped[0] |= place < ready
        if has_grown:
            _offer(problem, beam, desk, origin, size, size == open_groups)
        if not size:
            return
        size, has_grown = size - 1, False
        ready = _shift(problem, desk, desk.ready[desk.taken[size]], person, -1, ready)
        place = desk.taken[size] + 1


@inlined
def _first_open_station(problem: Problem, desk: Desk, start: int) -> int:
    """Stations at which no ready group may stand stay empty."""
    for station in range(start, problem.can.shape[1]):
        for group in range(len(problem.shares)):
            if problem.can[group, station] and desk.waiting[group] == 0 and not _has(desk.bits, group):
                return station
    return start


@kernel
def extend(problem: Problem, beam: Beam, desk: Desk, level: int, first: int, last: int) -> None:
    """Adds a station, with each crew that is still to be had, to some of a level's lines."""
    groups = len(problem.shares)
    for slot in range(first, last):
        for word in range(len(desk.bits)):
            desk.bits[word] = beam.bits[level, slot, word]
        open_groups = _survey(problem, desk)
        beam.depth[level, slot] = _first_open_station(problem, desk, beam.depth[level, slot])
        for crew in range(len(problem.crew_heads)):
            person_bit = groups + problem.crew_person[crew]
            if level + problem.crew_heads[crew] < len(beam.filled) and not _has(desk.bits, person_bit):
                if problem.is_named:
                    _flip(desk.bits, person_bit)
                _try_loads(problem, beam, desk, (level, slot, crew), open_groups)
                if problem.is_named:
                    _flip(desk.bits, person_bit)


def warm_up() -> None:
    one, none, starts = np.ones(1, np.int64), np.zeros(0, np.int64), np.zeros(2, np.int64)
    times, room, shares, can = (
        np.ones((1, 1, 1), np.int64),
        np.ones((1, 1), np.int64),
        np.ones((1, 1)),
        np.ones((1, 1), np.bool_),
    )
    problem = Problem(
        times,
        room,
        shares,
        one,
        0 * one,
        False,
        starts,
        none,
        starts,
        none,
        can,
        one,
        0.0,
        np.zeros(1, np.uint64),
        1,
        np.ones(1),
        0.0,
        1,
    )
    extend(problem, empty_beam(problem, 1, 1), empty_desk(problem), 0, 0, 1)
