"""A first plan under the common rules: fill one station after another, and try again with other priorities."""

import heapq
from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from planner.engines.run import Run
from planner.solving.groups import GroupRules
from planner.solving.instance import Ints
from planner.solving.workload import Workload

# Station -> its tasks in working order.
Sequences = list[list[int]]
# So many tasks may fail to fit before a station is taken to be full. It keeps long lines quick.
_MOST_MISFITS = 24
_LEEWAY = 1e-9
# On a tight line only a few attempts in a hundred succeed.
_MOST_ATTEMPTS = 300


class _Filling:
    """One pass down the line. With no `misfits` allowed, it cuts the list of tasks in the order of urgency."""

    def __init__(
        self, rules: GroupRules, workload: Workload, sizes: list[float], urgency: Sequence[float], misfits: int
    ) -> None:
        self._rules, self._workload, self._sizes, self._urgency, self._misfits = (
            rules,
            workload,
            sizes,
            urgency,
            misfits,
        )
        self._waiting: list[int] = rules.leaders.tolist()
        self._by_urgency: list[tuple[float, int]] = []
        self._by_size: list[tuple[float, int]] = []
        self._turned_away: set[int] = set()
        self.left = len(rules.groups)
        for group in (group for group, leaders in enumerate(self._waiting) if not leaders):
            self._release(group)

    def _release(self, group: int) -> None:
        heapq.heappush(self._by_urgency, (-self._urgency[group], group))
        insort(self._by_size, (self._sizes[group], group))

    def _take(self, group: int, station: int, tasks: list[int]) -> bool:
        rules = self._rules
        if group in self._turned_away or rules.is_barred(group, station):
            return False
        if not self._workload.take(rules.groups[group]):
            self._turned_away.add(group)
            return False
        tasks += rules.groups[group]
        self._waiting[group], self.left = -1, self.left - 1
        del self._by_size[bisect_left(self._by_size, (self._sizes[group], group))]
        self._turned_away.update(rules.rivals_at(group, station))
        for follower in rules.followers[group]:
            self._waiting[follower] -= 1
            if not self._waiting[follower]:
                self._release(follower)
        return True

    def fill(self, station: int) -> list[int]:
        tasks: list[int] = []
        self._workload.open(station)
        self._turned_away = set()
        set_aside = self._take_most_urgent(station, tasks)
        if self._misfits and self._by_urgency:
            self._fill_the_gap(station, tasks)
        for entry in set_aside:
            heapq.heappush(self._by_urgency, entry)
        return tasks

    def _take_most_urgent(self, station: int, tasks: list[int]) -> list[tuple[float, int]]:
        set_aside: list[tuple[float, int]] = []
        while self._by_urgency and len(set_aside) <= self._misfits:
            entry = heapq.heappop(self._by_urgency)
            if not self._waiting[entry[1]] and not self._take(entry[1], station, tasks):
                set_aside.append(entry)
        return set_aside

    def _fill_the_gap(self, station: int, tasks: list[int]) -> None:
        """With the longest of the ready tasks that still fit."""
        misfits = 0
        while misfits < self._misfits:
            end = bisect_right(self._by_size, (self._workload.room() + _LEEWAY, len(self._sizes)))
            for _, group in reversed(self._by_size[max(0, end - self._misfits) : end]):
                if self._take(group, station, tasks):
                    break
                misfits += 1
            else:
                return


class Filler:
    """Plans for one set of tasks. None of its failures proves anything."""

    def __init__(self, rules: GroupRules, workload: Workload, run: Run) -> None:
        self._rules, self._workload, self._run = rules, workload, run
        sizes = workload.sizes()
        self._sizes = [sum(sizes[task] for task in group) for group in rules.groups]

    def _pass(self, urgency: Sequence[float], misfits: int) -> Sequences | None:
        rules = self._rules
        filling, sequences = _Filling(rules, self._workload, self._sizes, urgency, misfits), []
        is_due_by = np.cumsum(np.bincount(np.maximum(rules.last, 0), minlength=len(rules.instance.stations))).tolist()
        for station, due in enumerate(is_due_by):
            self._run.check()
            sequences.append([] if station in rules.closed else filling.fill(station))
            if not filling.left:
                return sequences
            if len(rules.groups) - filling.left < due:
                break
        return None

    def cut_in_row_order(self) -> Sequences | None:
        return self._pass(range(0, -len(self._sizes), -1), 0)

    def attempts(self) -> Iterator[Sequences | None]:
        """Without end. What must be done early goes first, then long tasks and those that hold up long chains."""
        sizes, random = np.array(self._sizes), np.random.default_rng(self._run.seed)
        chains = self._sizes.copy()
        for group in reversed(range(len(chains))):
            chains[group] += max((chains[follower] for follower in self._rules.followers[group]), default=0)
        noise = 0.0
        while True:
            urgency = (np.array(chains) * random.random() + sizes) * (1 + noise * random.random(len(sizes)))
            yield self._pass((urgency - self._rules.last).tolist(), _MOST_MISFITS)
            noise = min(1.0, noise + 0.1)

    def shortest(self, attempts: int) -> Sequences | None:
        """The attempt that ends at the earliest station. There is time for one at least."""
        best = None
        for attempt, sequences in enumerate(self.attempts(), 1):
            if sequences and (best is None or len(sequences) < len(best)):
                best = sequences
            if attempt >= attempts or self._run.over:
                break
        return best or self.cut_in_row_order()


def station_numbers(sequences: Sequences, tasks: int) -> Ints:
    """Each task's station; 0 for tasks that are in none."""
    stations = np.zeros(tasks, np.int64)
    for station, held in enumerate(sequences):
        stations[held] = station
    return stations


def fill_stations(workload: Workload, run: Run) -> Ints | None:
    """One configuration of all the tasks for the workload's products."""
    instance = workload.instance
    rules = GroupRules(instance, workload.products, range(len(instance.tasks)))
    filler = Filler(rules, workload, run)
    for sequences in islice(filler.attempts(), _MOST_ATTEMPTS):
        if sequences or run.over:
            break
    sequences = sequences or filler.cut_in_row_order()
    return None if sequences is None else station_numbers(sequences, len(instance.tasks))
