"""The best places to cut a list of tasks into stations, where nobody is named and the stations are alike."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.solving.instance import Ints
from planner.solving.mixed.arrangement import Arrangement
from planner.studies.balance.staffing import Staffing
from planner.studies.balance.tuning import TUNING


class _Way(NamedTuple):
    """To a place in the list. Ways compare by what breaks ties."""

    machines: int
    shared: int
    cycle: float
    start: int
    heads: int


class Cutter:
    """`order` lists the groups of tasks in a working order."""

    def __init__(self, data: Staffing, order: list[int]) -> None:
        self._data, self._order = data, order
        self._sums = np.pad(data.group_times[:, order, 0].cumsum(axis=1), ((0, 0), (1, 0)))
        self.ends_by_rules = self._furthest_by_rules()

    def _furthest_by_rules(self) -> Ints:
        """For each start, where a station must end whatever its crew."""
        data, order, instance, rules = self._data, self._order, self._data.instance, self._data.balance.rules
        most_types = data.line.max_machine_types_per_station or len(data.line.tasks)
        sizes = np.cumsum([0, *(len(rules.groups[group]) for group in order)])
        spaces = np.cumsum([0, *(instance.space[rules.groups[group]].sum() for group in order)])
        ends, end, inside, types = [], 0, set[int](), Counter[str]()
        for start, leaving in enumerate(order):
            while end < len(order):
                group = order[end]
                if (
                    len(types.keys() | data.group_machines[group]) > most_types
                    or sizes[end + 1] - sizes[start] > instance.max_tasks
                    or spaces[end + 1] - spaces[start] > instance.space_limit
                    or not inside.isdisjoint(rules.rivals_at(group, 0))
                    or rules.is_barred(group, 0)
                ):
                    break
                inside.add(group)
                types.update(data.group_machines[group])
                end += 1
            ends.append(end)
            inside.discard(leaving)
            types -= Counter(data.group_machines[leaving])
            end = max(end, start + 1)
        return np.array([*ends, len(order)], np.int64)

    def _reach(self, room: Ints) -> list[list[int]]:
        """[crew][start]: the furthest end."""
        by_time = [
            [np.searchsorted(sums, sums + most, "right") - 1 for sums, most in zip(self._sums, own)] for own in room.T
        ]
        return [np.minimum(np.min(ends, axis=0), self.ends_by_rules).tolist() for ends in by_time]

    def _heads_from(self, reach: list[list[int]]) -> list[float]:
        """For each start, the fewest operators for the rest. A shorter rest never needs more."""
        rest = [np.inf] * len(self._order) + [0.0]
        for start in reversed(range(len(self._order))):
            options = (heads + rest[ends[start]] for heads, ends in enumerate(reach, 1) if ends[start] > start)
            rest[start] = min(options, default=np.inf)
        return rest

    def fewest(self, room: Ints) -> Arrangement | None:
        reach = self._reach(room)
        rest, cuts = self._heads_from(reach), [(0, 0)]
        while (start := cuts[-1][0]) < len(self._order) and rest[0] < np.inf:
            steps = ((ends[start], heads) for heads, ends in enumerate(reach, 1) if ends[start] > start)
            cuts.append(next((end, heads) for end, heads in steps if heads + rest[end] == rest[start]))
        return self._staffed(cuts) if cuts[1:] else None

    def _staffed(self, cuts: list[tuple[int, int]]) -> Arrangement | None:
        """From (end, heads) for each station, after a first pair that stands for the start."""
        loads = [(self._order[start:end], self._data.crews[heads - 1]) for (start, _), (end, heads) in pairwise(cuts)]
        return self._data.from_loads(loads)

    def quickest(self, heads: int, low: Fraction, room: Ints) -> Arrangement | None:
        """Halves the range, then asks for anything quicker than the best until there is nothing."""
        data, best = self._data, self.fewest(room)
        if best is None or best.operators > heads:
            return None
        while (cycle := best.cycle) > low:
            is_last = cycle - low < Fraction(1, data.crews[-1].heads)
            probe = cycle if is_last else (low + cycle) / 2
            found = self.fewest(np.minimum(room, data.room(probe, is_strict=True)))
            if found and found.operators <= heads:
                best = found
            else:
                low = probe
        return best

    def tidiest(self, room: Ints, heads: int) -> Arrangement | None:
        """Within so many operators: fewest machines, then fewest shared stations, then the shortest cycle."""
        reach, count = self._reach(room), len(self._order)
        rest, span = self._heads_from(reach), sum(end - start for start, end in enumerate(reach[-1]))
        if rest[0] > heads or span * (1 + heads - rest[0]) > TUNING.most_cutting_steps:
            return None
        sums = self._sums.T.tolist()
        # For each place: operators so far -> the best way there.
        ways: list[dict[int, _Way]] = [{0: _Way(0, 0, 0, 0, 0)}, *({} for _ in range(count))]
        for start in (start for start in range(count) if ways[start]):
            types: set[str] = set()
            for end in range(start + 1, reach[-1][start] + 1):
                types |= self._data.group_machines[self._order[end - 1]]
                crew = next(heads for heads, ends in enumerate(reach, 1) if ends[start] >= end)
                pace = max(then - first for first, then in zip(sums[start], sums[end])) / crew
                for used, way in ways[start].items():
                    new = _Way(
                        way.machines + crew * len(types), way.shared + (crew > 1), max(way.cycle, pace), start, crew
                    )
                    if used + crew + rest[end] <= heads and new < ways[end].get(used + crew, (np.inf,)):
                        ways[end][used + crew] = new
        end, used, cuts = count, min(ways[count], key=lambda used: (ways[count][used][:2], used)), []
        while end:
            way = ways[end][used]
            cuts.append((end, way.heads))
            end, used = way.start, used - way.heads
        return self._staffed([(0, 0), *reversed(cuts)])
