"""A first plan with no compiled code: fill each station with tasks that cost least setup and keep a position open."""

from fractions import Fraction

import numpy as np

from planner.engines.run import Run
from planner.solving.groups import GroupRules
from planner.studies.transfer.data import Sequences, Transfer
from planner.studies.transfer.tuning import TUNING


class _Builder:
    def __init__(self, data: Transfer) -> None:
        self.data, instance = data, data.instance
        self.rules = GroupRules(instance, [0], data.tasks)
        self.heads, self.tails = (np.array([group[end] for group in data.groups]) for end in (0, -1))
        self.masks = np.array([np.bitwise_and.reduce(data.positions[group]) for group in data.groups])
        self.sizes = np.array([len(group) for group in data.groups])
        self.space = np.array([instance.space[group].sum() for group in data.groups])
        self.times = instance.at(np.array([instance.time[0, group].sum(axis=0) for group in data.groups]))
        self.inner = np.array([data.setups[:, group[:-1], group[1:]].sum(axis=1) for group in data.groups])
        self.depth = np.zeros(len(data.groups))
        for group in range(len(data.groups) - 1, -1, -1):
            self.depth[group] = self.depth[self.rules.followers[group]].max(initial=-1) + 1

    def build(self, room: int, random: np.random.Generator, run: Run) -> Sequences | None:
        """Where stations are alike it may use too many; the annealer can still empty the extra ones."""
        waiting = self.rules.leaders.copy()
        sequences: Sequences = []
        urgency = self.depth + self.sizes - np.bitwise_count(self.masks) * TUNING.urgency_per_position
        urgency += random.random(len(waiting)) - self.rules.last * TUNING.urgency_per_station
        while (waiting >= 0).any():
            station = 0 if self.data.has_alike_stations else len(sequences)
            run.check()
            if station >= self.data.stations:
                return None
            sequences.append(self._fill(station, room, waiting, urgency))
            if not sequences[-1] and self.data.has_alike_stations:
                return None
        return sequences

    def _fill(self, station: int, room: int, waiting: np.ndarray, urgency: np.ndarray) -> list[int]:
        data, variant = self.data, self.data.variants[station]
        setups, own = data.setups[variant], self.times[:, station] + self.inner[:, variant]
        welcome, sequence = self.rules.can[:, station].copy(), list[int]()
        work, space, mask, typical = (
            0,
            data.instance.space_limit,
            -1,
            max(1.0, float(own.mean()) * TUNING.typical_setup_in_tasks),
        )
        while True:
            fits = (
                welcome
                & (waiting == 0)
                & (self.masks & mask != 0)
                & (self.space <= space)
                & (self.sizes + len(sequence) <= data.instance.max_tasks)
            )
            ready = np.flatnonzero(fits)
            into = setups[sequence[-1], self.heads[ready]] if sequence else np.zeros(len(ready), np.int64)
            fitting = (
                work + into + own[ready] + setups[self.tails[ready], sequence[0] if sequence else self.heads[ready]]
                <= room
            )
            if not fitting.any():
                return sequence
            score = np.where(
                fitting,
                urgency[ready] + np.bitwise_count(self.masks[ready] & mask) * bool(sequence) - 2 * into / typical,
                -np.inf,
            )
            group = ready[score.argmax()]
            work, space, mask = (
                work + into[score.argmax()] + own[group],
                space - self.space[group],
                mask & self.masks[group],
            )
            sequence += data.groups[group]
            waiting[group] = -1
            waiting[self.rules.followers[group]] -= 1
            welcome[self.rules.rivals_at(group, station)] = False


def first_plan(data: Transfer, cycle: Fraction, run: Run) -> Sequences | None:
    """Tries stations of few and of many machines; keeps the fewest extra stations, then the fewest machines."""
    builder, capacities = _Builder(data), data.capacities(cycle)
    random, most = np.random.default_rng(run.seed), len(capacities) - 1
    least = min(most, -(-data.lower_bound(cycle) // data.stations))
    sizes = list(dict.fromkeys([most, *range(least, min(most, least + TUNING.sizes_tried))]))

    def rank(sequences: Sequences) -> tuple[int, int]:
        return max(0, len(sequences) - data.stations), sum(data.machines(sequences, capacities))

    best = None
    for attempt, size in enumerate(sizes * TUNING.building_rounds):
        if best is not None and (run.over or (attempt >= len(sizes) and not rank(best)[0])):
            break
        found = builder.build(int(capacities[size]), random, run)
        best = min(filter(None, (best, found)), key=rank, default=None)
    return best
