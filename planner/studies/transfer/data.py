"""The transfer line in whole numbers. A solution is a list of task sequences, one per station."""

import math
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.engines.run import Run
from planner.evaluation import limits
from planner.model import InputError, Line, Plan, Settings, StationPlan
from planner.model.numbers import exact, tidy
from planner.model.precedence import working_order
from planner.model.problems import error
from planner.solving.groups import task_groups
from planner.solving.instance import ANY_STATION, Instance, adjacency
from planner.solving.sequencing import adjustment_ticks
from planner.solving.ways import adjustment_values, barred_neighbours
from planner.studies.transfer.options import Options

Sequences = list[list[int]]
_MOST_POSITIONS = 62


class Arrays(NamedTuple):
    """What the compiled searches need. Axes of length one stand for all stations."""

    times: np.ndarray
    can: np.ndarray
    # [variant, task, task], and each station's variant. A barred neighbour costs more than any station holds.
    setups: np.ndarray
    setup_variants: np.ndarray
    positions: np.ndarray
    space: np.ndarray
    space_limit: int
    most_tasks: int
    leader_starts: np.ndarray
    leaders: np.ndarray
    follower_starts: np.ndarray
    followers: np.ndarray
    # Lists by task into `rules`, whose rows are (task, other, station or -1, 1 if together).
    rule_starts: np.ndarray
    rule_rows: np.ndarray
    rules: np.ndarray
    # By number of machines: the work that they hold in a cycle.
    capacities: np.ndarray

    @classmethod
    def toy(cls) -> "Arrays":
        """For compiling."""
        flat, square = np.zeros(2, np.int64), np.zeros((1, 4), np.int64)
        return cls(
            square,
            square == 0,
            square.reshape(1, 2, 2),
            flat,
            flat,
            flat,
            0,
            1,
            flat,
            flat,
            flat,
            flat,
            flat,
            flat,
            square,
            flat,
        )


def instance_for(line: Line, settings: Settings, run: Run | None = None) -> Instance:
    offered = limits.station_limit(line, settings) or len(line.known_stations) + len(line.tasks)
    return Instance(line, settings, line.station_names(offered), adjustment_values(line), run)


class Transfer:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.line, self.settings = instance, instance.line, instance.settings
        self.options = self.settings.typed(Options)
        line, offered = instance.line, len(instance.stations)
        self.product = line.product_names[0]
        self.cycle = limits.cycle_limit(line, self.settings, self.product)
        self.tasks = instance.own_tasks(0)
        scoped = set(line.adjustments) | {rule.station for rule in line.rules}
        self.has_alike_stations = instance.has_alike_stations and not scoped & set(instance.stations)
        self.stations = min(offered, len(self.tasks)) if self.has_alike_stations else offered
        groups, self.group_arcs = task_groups(instance, [0], self.tasks)
        self.groups = [working_order(group, instance.arcs[0]) if len(group) > 1 else group for group in groups]
        self.positions = self._position_masks()
        self._read_setups(scoped)

    def _position_masks(self) -> np.ndarray:
        names = list(dict.fromkeys(name for task in self.line.tasks for name in task.positions))
        if len(names) > _MOST_POSITIONS:
            raise InputError(
                error(
                    f"There are {len(names)} fixture positions; at most {_MOST_POSITIONS} can be used.",
                    self.line.place("Tasks", -1, "Positions"),
                )
            )
        self.position_count = max(1, len(names))
        masks = [
            sum(1 << names.index(name) for name in set(task.positions)) or 2**self.position_count - 1
            for task in self.line.tasks
        ]
        return np.array(masks, np.int64)

    def _read_setups(self, scoped: set[str]) -> None:
        instance, everyone = self.instance, range(len(self.instance.tasks))
        variants = ["", *(name for name in instance.stations if name in scoped)]
        self.setups = np.array([adjustment_ticks(instance, name, everyone) for name in variants])
        self.variants = np.array(
            [variants.index(name) if name in scoped else 0 for name in instance.stations], np.int64
        )
        self.horizon = int(instance.time[0].max(axis=1).sum() + self.setups.max(axis=(0, 2)).sum())
        for variant, name in enumerate(variants):
            for pair in barred_neighbours(instance, instance.station_index.get(name, ANY_STATION)):
                self.setups[variant][pair] = self.horizon + 1

    def capacities(self, cycle: Fraction, strictly_under: bool = False, all_sizes: bool = False) -> np.ndarray:
        """Capped at the horizon, so that no number of machines pays for a barred neighbour."""
        ticks = cycle * self.instance.scale.factor
        most = min(
            self.line.max_machines_per_station or 10_000, 10_000 if all_sizes else math.floor(self.horizon / ticks) + 1
        )
        rooms = (
            math.ceil(count * ticks) - 1 if strictly_under else math.floor(count * ticks)
            for count in range(1, most + 1)
        )
        return np.array([0, *(min(room, self.horizon) for room in rooms)], np.int64)

    @cached_property
    def _arrays(self) -> Arrays:
        instance, count = self.instance, len(self.instance.tasks)
        rules = [
            rule for rule in instance.placement_rules() if instance.has[0, rule.task] and instance.has[0, rule.other]
        ]
        width = 1 if self.has_alike_stations else len(instance.stations)
        return Arrays(
            instance.at(instance.time[0])[:, :width].copy(),
            instance.at(instance.can[0])[:, :width].copy(),
            self.setups,
            self.variants[:width].copy(),
            self.positions,
            instance.space,
            int(instance.space_limit),
            int(instance.max_tasks),
            *adjacency(count, [(after, before) for before, after in instance.arcs[0]]),
            *adjacency(count, instance.arcs[0]),
            *adjacency(count, [(task, row) for row, rule in enumerate(rules) for task in (rule.task, rule.other)]),
            np.array(
                [(rule.task, rule.other, rule.station, rule.kind == "together") for rule in rules], np.int64
            ).reshape(-1, 4),
            np.zeros(1, np.int64),
        )

    def arrays(self, cycle: Fraction) -> Arrays:
        return self._arrays._replace(capacities=self.capacities(cycle))

    def work(self, sequence: list[int], station: int) -> int:
        station = 0 if self.has_alike_stations else station
        setups = self.setups[self.variants[station], sequence[-1:] + sequence[:-1], sequence]
        return int(self._arrays.times[sequence, station].sum() + setups.sum())

    def machines(self, sequences: Sequences, capacities: np.ndarray) -> list[int]:
        return [
            max(1, int(np.searchsorted(capacities, self.work(tasks, station)))) if tasks else 0
            for station, tasks in enumerate(sequences)
        ]

    def pace(self, sequences: Sequences, machines: list[int]) -> Fraction:
        return max(
            self.instance.scale.value(self.work(tasks, station)) / machines[station]
            for station, tasks in enumerate(sequences)
            if tasks
        )

    def plan(self, sequences: Sequences, cycle: Fraction) -> Plan:
        """On a front, a plan carries the cycle time that it reaches."""
        if self.has_alike_stations:
            sequences = [tasks for tasks in sequences if tasks]
        names, asked = self.instance.tasks, {}
        if self.options.front:
            pace = self.pace(sequences, self.machines(sequences, self.capacities(cycle))) or cycle
            asked["cycle_time"] = tidy(pace) if exact(tidy(pace)) >= pace else tidy(pace * (1 + Fraction(1, 10**12)))
        layout = (
            StationPlan(name, tuple(names[task] for task in tasks))
            for name, tasks in zip(self.instance.stations, sequences)
            if tasks
        )
        return Plan({self.product: tuple(layout)}, asked)

    @cached_property
    def _cheapest_setups(self) -> tuple[np.ndarray, np.ndarray]:
        """For each task, the cheapest setup into it and out of it, among the tasks that could share its station."""
        setups = self.setups.min(axis=0)[np.ix_(self.tasks, self.tasks)]
        masks = self.positions[self.tasks]
        setups[masks[:, None] & masks == 0] = self.horizon
        np.fill_diagonal(setups, self.horizon)
        return setups.min(axis=0), setups.min(axis=1)

    def lower_bound(self, cycle: Fraction) -> int:
        """Each task takes its time and its cheapest setup or, alone at a station with no setup, whole machines."""
        instance, ticks = self.instance, cycle * self.instance.scale.factor
        times = instance.fastest[0, self.tasks].tolist()
        alone = [max(1, math.ceil(time / ticks)) * ticks for time in times]
        work = max(
            sum(min(time + setup, whole) for time, setup, whole in zip(times, side.tolist(), alone))
            for side in self._cheapest_setups
        )
        by_space = -(-int(instance.space[self.tasks].sum()) // max(1, instance.space_limit))
        return max(math.ceil(work / ticks), -(-len(times) // instance.max_tasks), by_space)
