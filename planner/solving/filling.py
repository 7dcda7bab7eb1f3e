"""A first plan under the common rules: fill one station after another, and try again with other priorities."""

from collections.abc import Iterable, Sequence

import numpy as np

from planner.engines.run import Run
from planner.model.precedence import tied_groups
from planner.right_of_way import give_way
from planner.solving.instance import ANY_STATION, Flags, Instance, Ints

# Times as [task, station or 1], and what one station can take of them.
Demand = tuple[Ints, int]


def task_groups(
    instance: Instance, products: Sequence[int], tasks: Sequence[int]
) -> tuple[list[list[int]], set[tuple[int, int]]]:
    """Tasks that must share a station, with those caught between them, in working order; and the groups' arcs."""
    present = set(tasks)
    arcs = [arc for p in products for arc in instance.arcs[p]]
    for rule in instance.rules:
        if rule.kind == "together" and rule.station == ANY_STATION and {rule.task, rule.other} <= present:
            arcs += [(rule.task, rule.other), (rule.other, rule.task)]
    groups = tied_groups(tasks, arcs)
    group_of = {task: index for index, group in enumerate(groups) for task in group}
    return groups, {(group_of[a], group_of[b]) for a, b in arcs if group_of[a] != group_of[b]}


class GroupRules:
    """Precedences, allowed stations and rules, restated for groups."""

    def __init__(
        self, instance: Instance, products: Sequence[int], groups: list[list[int]], arcs: Iterable[tuple[int, int]]
    ) -> None:
        can = instance.can_in_all(products)
        self.can = instance.at(np.array([can[group].all(axis=0) for group in groups])).copy()
        self.followers: list[list[int]] = [[] for _ in groups]
        self.leaders = np.zeros(len(groups), np.int64)
        for before, after in arcs:
            self.followers[before].append(after)
            self.leaders[after] += 1
        self._note_rules(instance, groups)
        # The last station that each group and all its successors can still go to.
        self.last = np.where(self.can.any(axis=1), len(instance.stations) - 1 - self.can[:, ::-1].argmax(axis=1), -1)
        for group in range(len(groups) - 1, -1, -1):
            self.last[group] = min([self.last[group], *self.last[self.followers[group]]])

    def _note_rules(self, instance: Instance, groups: list[list[int]]) -> None:
        """A pair that must be together at one station only is simply kept away from it."""
        group_of = {task: index for index, group in enumerate(groups) for task in group}
        self.rivals: list[list[tuple[int, int]]] = [[] for _ in groups]
        for rule in instance.placement_rules():
            first, second = group_of.get(rule.task), group_of.get(rule.other)
            if first is None or second is None:
                continue
            if (rule.kind == "apart") == (first == second):
                self.can[[first, second], slice(None) if rule.station == ANY_STATION else rule.station] = False
            elif rule.kind == "apart":
                self.rivals[first].append((second, rule.station))
                self.rivals[second].append((first, rule.station))

    def place(self, group: int, station: int, waiting: Ints, welcome: Flags) -> None:
        """Free the group's followers, and turn its rivals away from the station."""
        waiting[group] = -1
        waiting[self.followers[group]] -= 1
        welcome[[rival for rival, at in self.rivals[group] if at in (ANY_STATION, station)]] = False


class _Filler(GroupRules):
    def __init__(
        self, instance: Instance, products: Sequence[int], demands: Sequence[Demand], tasks: Sequence[int]
    ) -> None:
        self.instance = instance
        self.groups, arcs = task_groups(instance, products, tasks)
        super().__init__(instance, products, self.groups, arcs)
        counts = np.ones((len(instance.tasks), 1), np.int64)
        demands = [*demands, (counts, instance.max_tasks), (instance.space[:, None], instance.space_limit)]
        self.room = np.array([room for _, room in demands])
        self.needs = [
            instance.at(np.array([times[group].sum(axis=0) for group in self.groups])) for times, _ in demands
        ]
        self.share = np.max([need[:, 0] / max(room, 1) for need, room in zip(self.needs, self.room)], axis=0)
        self.chain = self.share.copy()
        for group in range(len(self.groups) - 1, -1, -1):
            self.chain[group] += self.chain[self.followers[group]].max(initial=0)

    def attempt(self, random: np.random.Generator, noise: float) -> Ints | None:
        urgency = (self.chain * random.random() + self.share) * (
            1 + noise * random.random(len(self.groups))
        ) - self.last
        waiting, stations = self.leaders.copy(), np.zeros(len(self.instance.tasks), np.int64)
        for station in range(len(self.instance.stations)):
            give_way()
            needs = np.array([need[:, station] for need in self.needs])
            room, welcome = self.room.copy(), self.can[:, station].copy()
            while len(ready := np.flatnonzero((waiting == 0) & welcome)):
                ready = ready[(needs[:, ready] <= room[:, None]).all(axis=0)]
                if not len(ready):
                    break
                group = ready[urgency[ready].argmax()]
                stations[self.groups[group]] = station
                room -= needs[:, group]
                self.place(group, station, waiting, welcome)
            if (waiting < 0).all():
                return stations
            if (self.last[waiting >= 0] <= station).any():
                break
        return None


def fill_stations(
    instance: Instance,
    products: Sequence[int],
    demands: Sequence[Demand],
    tasks: Iterable[int],
    run: Run,
    attempts: int = 30,
) -> Ints | None:
    """The attempt that ends at the earliest station. None proves nothing."""
    filler, random = _Filler(instance, products, demands, list(tasks)), np.random.default_rng(run.seed)
    plans = (
        filler.attempt(random, min(1.0, attempt / 10)) for attempt in range(attempts) if not attempt or not run.over
    )
    return min((plan for plan in plans if plan is not None), key=lambda plan: int(plan.max()), default=None)
