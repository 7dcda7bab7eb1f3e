"""Passes of the beam search, from one end of the line."""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from planner.solving.instance import Ints, adjacency
from planner.solving.mixed.arrangement import Arrangement
from planner.studies.balance.beam import tuning
from planner.studies.balance.data import Balance
from planner.studies.balance.staffing import BEYOND, Crew, Staffing

KERNEL = "planner.studies.balance.beam.kernel"
_MOST_TYPES = 64


class Outcome(NamedTuple):
    found: Arrangement | None
    # There is no plan, and nothing was dropped that could have led to one.
    is_complete: bool


def suits(data: Balance) -> bool:
    few_types = not data.limits_types or len(set(data.line.machine_of.values())) <= _MOST_TYPES
    return few_types and (data.has_alike_stations or not data.instance.is_huge)


class BeamSearch:
    def __init__(self, data: Staffing, kernel: Any, is_backwards: bool, seed: int) -> None:
        self._data, self._kernel, self._rng = data, kernel, np.random.default_rng(seed)
        self._is_alike = data.balance.has_alike_stations
        self._is_backwards = is_backwards and self._is_alike
        rules, instance, count = data.balance.rules, data.instance, len(data.balance.groups)
        arcs = [(group, then) for group, followers in enumerate(rules.followers) for then in followers]
        arcs = [(then, group) for group, then in arcs] if self._is_backwards else arcs
        self._followers = adjacency(count, arcs)
        self._rivals = adjacency(count, [(group, rival) for group in range(count) for rival, _ in rules.rivals[group]])
        barred = np.array([[not rules.is_barred(group, 0)] for group in range(count)])
        self._can = barred if self._is_alike else np.ascontiguousarray(rules.can)
        self._last = np.full(count, BEYOND) if self._is_alike else rules.last
        most_types = data.balance.limits_types
        bit_of = {name: 1 << bit for bit, name in enumerate(sorted(set(data.line.machine_of.values())))}
        masks = [sum(map(bit_of.__getitem__, own)) if most_types else 0 for own in data.group_machines]
        self._machines = np.array(masks, np.uint64)
        # Limits on tasks and space are filled as time is.
        limited = [[len(group) for group in rules.groups], [instance.space[group].sum() for group in rules.groups]]
        extra = np.array(limited, np.int64)[: 2 * instance.has_limits, :, None].repeat(
            data.group_times.shape[2], axis=2
        )
        self._times = np.concatenate([data.group_times, extra])
        self._limits = np.array([instance.max_tasks, instance.space_limit], np.int64)[: len(extra), None]
        self._waited_for = self._chain_lengths(arcs)

    def _chain_lengths(self, arcs: list[tuple[int, int]]) -> np.ndarray:
        """The longest chain of work that starts at each group, as a share of the longest of all."""
        own = self._data.group_times.min(axis=2).astype(float).sum(axis=0)
        lengths = own.copy()
        for group, then in sorted(arcs, reverse=not self._is_backwards):
            lengths[group] = max(lengths[group], own[group] + lengths[then])
        return np.asarray(lengths / (lengths.max() or 1))

    def _problem(self, room: Ints, width: int) -> Any:
        data, rng, kernel = self._data, self._rng, self._kernel
        heads, persons = (np.array(column, np.int64) for column in zip(*data.crews))
        per_head = np.maximum((room / heads).max(axis=1), 1e-9)[:, None, None]
        fits = (data.group_times <= room.max(axis=1)[:, None, None]).all(axis=0)
        shares = np.where(fits, (data.group_times / per_head).mean(axis=0), kernel.HOPELESS)
        tastes = (
            (tuning.MOST_FOR_MACHINES, self._machines > 0),
            (tuning.MOST_FOR_LENGTH, np.minimum(shares.min(axis=1), 1)),
            (tuning.MOST_FOR_FOLLOWERS, self._waited_for),
            (tuning.MOST_HASTE, self._last < self._can.shape[1] - 1),
            (tuning.NOISE, rng.random(len(shares))),
        )
        return kernel.Problem(
            self._times,
            np.concatenate([room, self._limits.repeat(len(heads), axis=1)]),
            shares,
            heads,
            persons,
            bool(data.names),
            *self._followers,
            *self._rivals,
            self._can,
            self._last,
            rng.uniform(0, tuning.MOST_HASTE),
            self._machines,
            data.line.max_machine_types_per_station or 0,
            1 + sum(rng.uniform(0, most) * trait for most, trait in tastes),
            rng.uniform(0, tuning.MOST_REGRET) if data.names else 0.0,
            int(min(tuning.FIRST_STEPS + tuning.STEPS_PER_WIDTH * width, tuning.MOST_STEPS)),
        )

    def widest(self, heads: int) -> int:
        slot_bytes = sum(self._times.shape[1:]) // 8 + 48
        return max(1, tuning.MOST_BEAM_BYTES // (slot_bytes * (heads + 1)))

    def search(self, room: Ints, heads: int, width: int) -> Generator[None, None, Outcome]:
        """For the line with fewest operators, of at most `heads`. It pauses between batches."""
        kernel, problem = self._kernel, self._problem(room, width)
        beam, desk = kernel.empty_beam(problem, heads, width), kernel.empty_desk(problem)
        batch = 1 + tuning.WORK_PER_CALL // (len(self._data.crews) * (len(problem.shares) + problem.most_steps))
        for level in range(heads + 1):
            count = int(beam.filled[level])
            if level and count and beam.score[level, slot := int(beam.score[level, :count].argmin())] < 0:
                return Outcome(self._traced(beam, level, slot), is_complete=False)
            for first in range(0, count, batch):
                yield
                kernel.extend(problem, beam, desk, level, first, min(first + batch, count))
        return Outcome(None, self._is_complete(beam))

    def _is_complete(self, beam: Any) -> bool:
        return self._is_alike and not beam.has_dropped[0]

    def _traced(self, beam: Any, level: int, slot: int) -> Arrangement | None:
        loads: list[tuple[list[int], Crew]] = []
        stations = []
        while level:
            crew, parent = self._data.crews[beam.crew[level, slot]], beam.parent[level, slot]
            added = beam.bits[level, slot] ^ beam.bits[level - crew.heads, parent]
            groups = np.unpackbits(added.astype("<u8").view(np.uint8), count=len(self._machines), bitorder="little")
            loads.append((np.flatnonzero(groups).tolist(), crew))
            stations.append(int(beam.depth[level - crew.heads, parent]))
            level, slot = level - crew.heads, parent
        return self._data.from_loads(loads, None if self._is_backwards else stations)
