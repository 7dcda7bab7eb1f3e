"""Clears the last overload of a nearly full line, by packing a few one-machine stations anew, exactly.

Annealing moves one task at a time, which fails once every station must be full to the last second.
"""

import math
from typing import Any

import networkx as nx
import numpy as np

from planner.engines.run import Run
from planner.studies.transfer.data import Arrays, Sequences, Transfer
from planner.studies.transfer.tuning import REPACKING

KERNEL = "planner.studies.transfer.repack_kernel"


class Repacking:
    """A station is a sequence and its number of machines. For lines whose stations are alike."""

    def __init__(self, data: Transfer, line: Arrays, kernel: Any, random: np.random.Generator) -> None:
        self._data, self._line, self._kernel, self._random = data, line, kernel, random
        self._times, self._room = line.times[:, 0], int(line.capacities[1])
        self._grain = math.gcd(*self._times[data.tasks].tolist()) or 1
        # How many tasks to take on at once, and the work done since the last success, in listings of tours.
        self._size, self._effort = float(REPACKING.first_size), 0.0

    def clear_overload(self, sequences: Sequences, machines: list[int], run: Run) -> Sequences | None:
        """The stations in line order, or None if some overload would not go."""
        fixed = [tasks for tasks, count in zip(sequences, machines) if count > 1 and tasks]
        rooms = self._line.capacities[machines]
        if any(self._data.work(tasks, 0) > room > self._room for tasks, room in zip(sequences, rooms) if tasks):
            return None
        free = [tasks for tasks, count in zip(sequences, machines) if count == 1]
        # Tasks at stations without a machine are repacked too, but bring no room.
        homeless = [tasks for tasks, count in zip(sequences, machines) if not count and tasks]
        most_waste = self._usual_waste(free, homeless)
        while most_waste > 0 and self._effort < REPACKING.most_effort and not run.over:
            overloaded = [index for index, tasks in enumerate(free) if tasks and self._data.work(tasks, 0) > self._room]
            if not overloaded and not homeless:
                return self._in_line_order([*fixed, *filter(None, free)])
            extra = [task for tasks in homeless for task in tasks]
            picked = self._pick(free, overloaded, extra, most_waste)
            others = [tasks for index, tasks in enumerate(free) if index not in picked]
            tasks = extra + [task for index in picked for task in free[index]]
            packed = self._pack(tasks, len(picked), [*fixed, *others], most_waste) if picked else None
            self._effort = 0 if packed else self._effort + REPACKING.effort_of_a_pick
            if packed:
                free, homeless = [*others, *packed, *[[]] * (len(picked) - len(packed))], []
        return None

    def _usual_waste(self, free: Sequences, homeless: Sequences) -> int:
        """The room for setups at an average station, rounded up to what sums of task times can leave."""
        times = [int(self._times[task]) for tasks in (*free, *homeless) for task in tasks]
        grain = self._grain
        odd, mean = self._room % grain, self._room - sum(times) / max(len(free), 1)
        return odd + math.ceil((mean - odd) / grain) * grain if len(free) > 1 else 0

    def _pick(self, free: Sequences, overloaded: list[int], extra: list[int], most_waste: int) -> list[int]:
        """An overloaded station and some others, with as much room between them as tours of the usual waste leave."""
        wastes = np.array([self._room - self._times[tasks].sum() for tasks in free])
        lengths, best, least = np.array(list(map(len, free))), [], math.inf
        for _ in range(REPACKING.draws):
            priority = self._random.random(len(free))
            priority[self._random.choice(overloaded or [0])] = -1
            order = np.argsort(priority)
            picked = order[np.cumsum(lengths[order]) + len(extra) <= self._size]
            shortfall = most_waste * len(picked) - wastes[picked].sum() + self._times[extra].sum()
            if 0 <= shortfall < least:
                best, least = picked.tolist(), shortfall
        return best

    def _pack(self, tasks: list[int], stations: int, others: Sequences, most_waste: int) -> Sequences | None:
        """Where some station must be fuller than usual, that one comes first: such tours are few, and soon listed."""
        waste = stations * self._room - int(self._times[tasks].sum())
        if waste >= stations * most_waste or stations == 1:
            return self._cover(tasks, stations, others, most_waste)
        listed = self._tours(tasks, others, most_waste - self._grain)
        if listed is None:
            return None
        if not listed[1]:
            self._size = min(self._kernel.MOST_TASKS, self._size + REPACKING.growth_without_tours)
            return None
        fullest = listed[1][self._random.integers(len(listed[1]))]
        rest = self._pack([task for task in tasks if task not in fullest], stations - 1, [*others, fullest], most_waste)
        return rest and [fullest, *rest]

    def _cover(self, tasks: list[int], stations: int, others: Sequences, most_waste: int) -> Sequences | None:
        self._effort += 1
        listed = self._tours(tasks, others, most_waste) if tasks else None
        if listed is None:
            return None
        chosen = self._kernel.cover(listed[0], (1 << len(tasks)) - 1, stations, REPACKING.cover_steps)
        if not len(chosen):
            self._size = min(self._kernel.MOST_TASKS, self._size + REPACKING.growth_without_cover)
        return [listed[1][tour] for tour in chosen] or None

    def _tours(self, tasks: list[int], others: Sequences, most_waste: int) -> tuple[Any, Sequences] | None:
        """One tour for each set of tasks, as masks and as sequences. None, and a smaller size, if they are too many."""
        kernel, pool = self._kernel, self._pool(tasks, others)
        orders = np.empty((REPACKING.most_tours, min(self._line.most_tasks, REPACKING.longest_tour)), np.int64)
        count = kernel.list_tours(pool, self._room, most_waste, REPACKING.tour_steps, orders)
        if count == kernel.TOO_MANY:
            self._size, self._effort = max(REPACKING.shrinking, self._size - REPACKING.shrinking), self._effort + 1
            return None

        def over_tours(values: np.ndarray, combine: np.ufunc = np.add) -> np.ndarray:
            return combine.reduce(np.append(values, 0)[orders], axis=1)  # Empty places, at -1, get the 0.

        orders = orders[:count]
        orders = orders[over_tours(self._line.space[tasks]) <= self._line.space_limit]
        sets, distinct = np.unique(over_tours(1 << np.arange(len(tasks), dtype=np.int64)), return_index=True)
        orders = orders[distinct]
        sequences = [[tasks[index] for index in order if index >= 0] for order in orders.tolist()]
        return kernel.Tours(sets, over_tours(pool.later, np.bitwise_or)), sequences

    def _graph(self, stations: Sequences) -> nx.DiGraph:
        """The precedences, with these stations as the nodes -1, -2, … in place of their tasks."""
        node = {task: -1 - index for index, tasks in enumerate(stations) for task in tasks}
        arcs = ((node.get(first, first), node.get(then, then)) for first, then in self._data.instance.arcs[0])
        graph = nx.DiGraph(arc for arc in arcs if arc[0] != arc[1])
        graph.add_nodes_from(node.get(task, task) for task in self._data.tasks)
        return graph

    def _in_line_order(self, stations: Sequences) -> Sequences:
        return [stations[-1 - node] for node in nx.topological_sort(self._graph(stations))]

    def _pool(self, tasks: list[int], others: Sequences) -> Any:
        graph, index = self._graph(others), {task: place for place, task in enumerate(tasks)}
        rivals, mates, earlier, later = np.zeros((4, len(tasks)), np.int64)
        for task, place in index.items():
            followers = nx.descendants(graph, task)
            # What follows by way of another station cannot share this task's.
            beyond = set().union(*(nx.descendants(graph, node) for node in followers if node < 0))
            for other in followers & index.keys():
                later[place] |= 1 << index[other]
                earlier[index[other]] |= 1 << place
                rivals[place] |= (other in beyond) << index[other]
                rivals[index[other]] |= (other in beyond) << place
        for task, other, _, is_together in self._line.rules.tolist():
            for first, second in ((task, other), (other, task)) if task in index and other in index else ():
                (mates if is_together else rivals)[index[first]] |= 1 << index[second]
        setups = self._line.setups[0][np.ix_(tasks, tasks)]
        positions = self._line.positions[tasks]
        setups[(positions[:, None] & positions == 0) | (rivals[:, None] >> np.arange(len(tasks)) & 1 == 1)] = (
            self._room + 1
        )
        near = np.argsort(setups, axis=1)
        return self._kernel.Pool(self._times[tasks], setups, near, positions, rivals, mates, earlier, later)
