"""A serial line as a recursion on departure times, which needs no queue of events.

Each round, every station starts one part and lets one go: the one that is ready first. That part may leave once the
station after it has let go of the part that is as many ahead as its servers and the buffer hold.
"""

from typing import NamedTuple

import numpy as np

from planner.engines.dice import below
from planner.engines.kernels import inlined, kernel

WORKING, BLOCKED, STARVED, DOWN = range(4)
# In `State.totals`.
CLOCK, LEAD_TIME, SHIFT_END, MADE_IN_SHIFT, SHIFTS, SHIFTS_MET = range(6)
_GRID = 2**31


class Model(NamedTuple):
    # [station, product]: the time that does not vary, and the range of its draws in `scale` and `shape`.
    fixed: np.ndarray
    first: np.ndarray
    last: np.ndarray
    # A draw is scale x exp(shape x a normal number) or, where the shape is 0, exponential with that mean.
    scale: np.ndarray
    shape: np.ndarray
    # By station. An `mtbf` of 0 means that it never fails.
    servers: np.ndarray
    buffers: np.ndarray
    mtbf: np.ndarray
    mttr: np.ndarray
    sequence: np.ndarray
    shift_length: float
    shift_demand: float


class State(NamedTuple):
    # By station. Each has random numbers of its own, so that other buffers meet the same times and failures.
    random: np.ndarray
    started: np.ndarray
    free_server: np.ndarray
    free_since: np.ndarray
    to_failure: np.ndarray
    # [station, server], of the part there.
    ready_at: np.ndarray
    product: np.ndarray
    entered: np.ndarray
    # [station, part modulo a power of two], and [station, what it was doing].
    departures: np.ndarray
    spent: np.ndarray
    totals: np.ndarray


def empty_state(model: Model, seed: int) -> State:
    count, widest = len(model.servers), int(model.servers.max())
    random = np.random.default_rng(seed).integers(1, 2**63, (count, 1)).astype(np.uint64)
    remembered = 1 << int(model.buffers.max() + widest).bit_length()
    return State(
        random=random,
        started=np.zeros(count, np.int64),
        free_server=np.zeros(count, np.int64),
        free_since=np.zeros(count),
        to_failure=np.random.default_rng(seed + 1).exponential(model.mtbf),
        ready_at=np.zeros((count, widest)),
        product=np.zeros((count, widest), np.int64),
        entered=np.zeros((count, widest)),
        departures=np.zeros((count, remembered)),
        spent=np.zeros((count, 4)),
        totals=np.array([0, 0, model.shift_length, 0, 0, 0], float),
    )


@inlined
def _exponential(random: np.ndarray) -> float:
    return -np.log((below(random, _GRID) + 0.5) / _GRID)


@inlined
def _normal(random: np.ndarray) -> float:
    """By Marsaglia's polar method."""
    while True:
        x, y = (below(random, _GRID) + 0.5) * (2 / _GRID) - 1, (below(random, _GRID) + 0.5) * (2 / _GRID) - 1
        radius = x * x + y * y
        if radius < 1:
            return x * np.sqrt(-2 * np.log(radius) / radius)


@inlined
def _time_at(model: Model, state: State, station: int, product: int) -> float:
    """Work and repairs."""
    random, work, down = state.random[station], model.fixed[station, product], 0.0
    for draw in range(model.first[station, product], model.last[station, product]):
        shape = model.shape[draw]
        work += model.scale[draw] * (np.exp(shape * _normal(random)) if shape else _exponential(random))
    if model.mtbf[station]:
        state.to_failure[station] -= work
        while state.to_failure[station] < 0:
            down += model.mttr[station] * _exponential(random)
            state.to_failure[station] += model.mtbf[station] * _exponential(random)
    state.spent[station, WORKING] += work
    state.spent[station, DOWN] += down
    return work + down


@inlined
def _let_go(model: Model, state: State, station: int) -> int:
    """Returns the server that is then free."""
    server, number = 0, state.started[station] - model.servers[station]
    for other in range(1, model.servers[station]):
        if state.ready_at[station, other] < state.ready_at[station, server]:
            server = other
    leaves, mask = state.ready_at[station, server], state.departures.shape[1] - 1
    if station + 1 < len(model.servers):
        ahead = number - model.buffers[station] - model.servers[station + 1]
        if ahead >= 0:
            leaves = max(leaves, state.departures[station + 1, ahead & mask])
    state.spent[station, BLOCKED] += leaves - state.ready_at[station, server]
    state.departures[station, number & mask] = leaves
    state.free_since[station], state.free_server[station] = leaves, server
    return server


@inlined
def _count_part(model: Model, totals: np.ndarray, clock: float, entered: float) -> None:
    totals[CLOCK] = clock
    totals[LEAD_TIME] += clock - entered
    if model.shift_length and clock >= totals[SHIFT_END]:
        ended = 1 + np.floor((clock - totals[SHIFT_END]) / model.shift_length)
        totals[SHIFTS_MET] += totals[MADE_IN_SHIFT] >= model.shift_demand
        totals[SHIFTS] += ended
        totals[SHIFT_END] += ended * model.shift_length
        totals[MADE_IN_SHIFT] = 0
    totals[MADE_IN_SHIFT] += 1


@inlined
def _round(model: Model, state: State) -> bool:
    """Whether a part left the line. At first none does, while stations with several servers fill."""
    product, clock = model.sequence[state.started[0] % len(model.sequence)], state.free_since[0]
    entered = clock
    for station in range(len(model.servers)):
        server, start = state.free_server[station], max(clock, state.free_since[station])
        state.spent[station, STARVED] += start - state.free_since[station]
        state.ready_at[station, server] = start + _time_at(model, state, station, product)
        state.product[station, server], state.entered[station, server] = product, entered
        state.started[station] += 1
        if state.started[station] < model.servers[station]:
            state.free_server[station] = server + 1
            return False
        server = _let_go(model, state, station)
        clock, product, entered = (
            state.free_since[station],
            state.product[station, server],
            state.entered[station, server],
        )
    _count_part(model, state.totals, clock, entered)
    return True


@kernel
def make(model: Model, state: State, parts: int) -> None:
    while parts:
        parts -= _round(model, state)


@kernel
def level(counts: np.ndarray) -> np.ndarray:
    """A sequence with so many of each product. Each next one is that which is furthest behind its share."""
    sequence, behind = np.zeros(counts.sum(), np.int64), np.zeros_like(counts)
    for place in range(len(sequence)):
        behind += counts
        sequence[place] = behind.argmax()
        behind[sequence[place]] -= len(sequence)
    return sequence


def warm_up() -> None:
    level(np.ones(1, np.int64))
    one, whole, table = np.ones(1), np.ones(1, np.int64), np.zeros((1, 1), np.int64)
    model = Model(np.ones((1, 1)), table, table, one, one, whole, whole, one, one, 0 * whole, 0.0, 0.0)
    make(model, empty_state(model, 0), 1)
