"""Tasks that must share a station, taken as one; and the rules, restated for such groups."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from planner.model.precedence import tied_groups
from planner.solving.instance import ANY_STATION, Flags, Instance, Ints
from planner.solving.work_table import CANNOT


def task_groups(
    instance: Instance, products: Sequence[int], tasks: Sequence[int]
) -> tuple[list[list[int]], set[tuple[int, int]]]:
    """Tasks that must share a station, with those caught between them, in working order; and the groups' arcs."""
    key = (tuple(products), len(tasks))
    if key not in instance.known_groups:
        present = set(tasks)
        arcs = list(dict.fromkeys(arc for p in products for arc in instance.arcs[p]))
        # Where the products disagree there is no one order, and each sorts such a group for itself.
        ordered = [task for group in tied_groups(tasks, arcs) for task in group]
        for rule in instance.rules:
            if rule.kind == "together" and rule.station == ANY_STATION and {rule.task, rule.other} <= present:
                arcs += [(rule.task, rule.other), (rule.other, rule.task)]
        groups = tied_groups(ordered, arcs)
        group_of = {task: index for index, group in enumerate(groups) for task in group}
        links = {(group_of[a], group_of[b]) for a, b in arcs if group_of[a] != group_of[b]}
        instance.known_groups[key] = (groups, links)
    return instance.known_groups[key]


class GroupRules:
    """Precedences, allowed stations and rules, restated for groups. `closed` stations take no task."""

    def __init__(
        self, instance: Instance, products: Sequence[int], tasks: Sequence[int], closed: frozenset[int] = frozenset()
    ) -> None:
        self.instance, self.products, self.closed = instance, list(products), closed
        self.groups, arcs = task_groups(instance, products, tasks)
        self.followers: list[list[int]] = [[] for _ in self.groups]
        self.leaders = np.zeros(len(self.groups), np.int64)
        for before, after in arcs:
            self.followers[before].append(after)
            self.leaders[after] += 1
        self._note_rules()
        self.last = self._last_stations()

    def _note_rules(self) -> None:
        """A pair that must be together at one station only is simply kept away from it."""
        group_of = {task: index for index, group in enumerate(self.groups) for task in group}
        self.rivals: list[list[tuple[int, int]]] = [[] for _ in self.groups]
        self.barred: dict[int, set[int]] = defaultdict(set)
        for rule in self.instance.placement_rules():
            first, second = group_of.get(rule.task), group_of.get(rule.other)
            if first is None or second is None:
                continue
            if (rule.kind == "apart") == (first == second):
                self.barred[first].add(rule.station)
                self.barred[second].add(rule.station)
            elif rule.kind == "apart":
                self.rivals[first].append((second, rule.station))
                self.rivals[second].append((first, rule.station))

    def is_barred(self, group: int, station: int) -> bool:
        return group in self.barred and not self.barred[group].isdisjoint((station, ANY_STATION))

    def may(self, group: int, station: int) -> bool:
        if station in self.closed or self.is_barred(group, station):
            return False
        work = self.instance.work
        return work.is_open_everywhere or all(
            work.cell(p, task, station) != CANNOT for p in self.products for task in self.groups[group]
        )

    def _last_stations(self) -> Ints:
        """The last station that each group and all its successors can still go to; -1 where there is none."""
        band_ends = self.instance.work.last[self.products].min(axis=0).tolist()
        last = [0] * len(self.groups)
        for group in reversed(range(len(self.groups))):
            own = min(band_ends[task] for task in self.groups[group])
            station = min([own, *(last[follower] for follower in self.followers[group])])
            while station >= 0 and not self.may(group, station):
                station -= 1
            last[group] = station
        return np.array(last, np.int64)

    @cached_property
    def can(self) -> Flags:
        """[group, station]"""
        open_to_task = self.instance.can_in_all(self.products)
        can = self.instance.at(np.array([open_to_task[group].all(axis=0) for group in self.groups])).copy()
        for group, stations in self.barred.items():
            can[group, slice(None) if ANY_STATION in stations else list(stations)] = False
        return can

    def rivals_at(self, group: int, station: int) -> list[int]:
        return [rival for rival, at in self.rivals[group] if at in (ANY_STATION, station)]
