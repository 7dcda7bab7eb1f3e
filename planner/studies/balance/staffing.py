"""The line as the beam and the cutter see it: groups of tasks, and the crews that a station may have."""

from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.solving.instance import Ints
from planner.solving.mixed.arrangement import Arrangement
from planner.studies.balance.data import Balance

# The time of a group that a person cannot do. Added to any load, it stays within 64 bits.
BEYOND = 2**61


class Crew(NamedTuple):
    """One way to staff a station. `person` is 0 where nobody is named."""

    heads: int
    person: int


def crews_of(data: Balance) -> list[Crew]:
    named = [Crew(heads=1, person=person) for person in range(len(data.mixed.people.names))]
    return named or [Crew(heads=heads, person=0) for heads in range(1, data.mixed.most_heads + 1)]


class Staffing:
    def __init__(self, balance: Balance) -> None:
        self.balance, self.instance, self.line = balance, balance.instance, balance.line
        self.names, self.crews = balance.mixed.people.names, crews_of(balance)

    def room(self, cycle: Fraction | None = None, is_strict: bool = False) -> Ints:
        """[row, crew]"""
        return np.ascontiguousarray(self.balance.mixed.room(cycle, is_strict)[[crew.heads for crew in self.crews]].T)

    @cached_property
    def group_times(self) -> Ints:
        """[row, group, person], at the slowest station that the person can do it at."""
        mixed, group_of = self.balance.mixed, self.balance.group_of
        times = np.zeros((len(self.balance.groups), *mixed.times.shape[1:]), np.int64)
        is_able = np.ones(times.shape[:2], np.bool_)
        np.add.at(times, group_of, mixed.most_by_skill)
        np.logical_and.at(is_able, group_of, mixed.can_do)
        times[~is_able] = BEYOND
        return np.ascontiguousarray(times[:, mixed.people.skill_of if self.names else [0]].transpose(2, 0, 1))

    @cached_property
    def group_machines(self) -> list[frozenset[str]]:
        tasks, machine_of = self.instance.tasks, self.line.machine_of
        return [frozenset(filter(None, (machine_of.get(tasks[t]) for t in group))) for group in self.balance.groups]

    def from_loads(self, loads: list[tuple[list[int], Crew]], stations: list[int] | None = None) -> Arrangement | None:
        """From each station's groups and crew. Without `stations`, they are in line order."""
        stations, at = stations or list(range(len(loads))), np.zeros(len(self.balance.groups), np.int64)
        for station, (groups, _) in zip(stations, loads):
            at[groups] = station
        if found := self.balance.arranged(at):
            places = self.balance.places.place_of[stations]
            found.heads[places] = [crew.heads for _, crew in loads]
            if self.names:
                found.persons[places] = [crew.person for _, crew in loads]
        return found
