"""Places a precedence graph in layers, with few crossings and with arcs that pass between the boxes."""

from collections import defaultdict
from collections.abc import Hashable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from planner.model.precedence import Arc, tied_groups

# An arc that passes a layer takes this share of a task's height there.
_LANE = 0.22
_MOST_LANES = 2500


class Layers(NamedTuple):
    """Places are (layer, height in rows)."""

    places: dict[str, tuple[int, float]]
    # For each arc, where it passes the layers between its ends.
    routes: dict[Arc, list[tuple[int, float]]]
    in_loops: set[Arc]


@lru_cache(maxsize=4)
def layered(tasks: tuple[str, ...], arcs: tuple[Arc, ...]) -> Layers:
    groups = tied_groups(tasks, arcs)
    tangle = {task: index for index, group in enumerate(groups) for task in group}
    rank = {task: index for index, task in enumerate(task for group in groups for task in group)}
    forward = sorted((arc for arc in arcs if rank[arc[0]] < rank[arc[1]]), key=lambda arc: rank[arc[0]])
    depth = _depths(tasks, forward)
    has_lanes = sum(depth[after] - depth[before] - 1 for before, after in forward) <= _MOST_LANES
    columns: dict[int, list[Hashable]] = defaultdict(list)
    for task in tasks:
        columns[depth[task]].append(task)
    lanes: dict[Arc, list[tuple[Arc, int]]] = {}
    neighbours: dict[Hashable, list[Hashable]] = defaultdict(list)
    for arc in forward:
        lanes[arc] = [(arc, layer) for layer in range(depth[arc[0]] + 1, depth[arc[1]])] if has_lanes else []
        for lane in lanes[arc]:
            columns[lane[1]].append(lane)
        for first, then in pairwise([arc[0], *lanes[arc], arc[1]]):
            neighbours[first].append(then)
            neighbours[then].append(first)
    heights = _heights([columns[layer] for layer in sorted(columns)], neighbours)
    return Layers(
        {task: (depth[task], heights[task]) for task in tasks},
        {arc: [(lane[1], heights[lane]) for lane in lanes.get(arc, ())] for arc in arcs},
        {arc for arc in arcs if tangle[arc[0]] == tangle[arc[1]]},
    )


def _depths(tasks: tuple[str, ...], forward: list[Arc]) -> dict[str, int]:
    """As early as possible; but a task with more successors than predecessors moves up to them."""
    depth = dict.fromkeys(tasks, 0)
    followers, leaders = defaultdict(list), defaultdict(list)
    for before, after in forward:
        depth[after] = max(depth[after], depth[before] + 1)
        followers[before].append(after)
        leaders[after].append(before)
    for task in reversed(list(followers)):
        if len(followers[task]) > len(leaders[task]):
            depth[task] = min(depth[after] for after in followers[task]) - 1
    loose = [task for task in tasks if not followers.get(task) and not leaders.get(task)]
    per_layer = max(8, round(len(loose) ** 0.5 * 1.5))
    return depth | {task: index // per_layer for index, task in enumerate(loose)}


def _heights(columns: list[list[Hashable]], neighbours: dict[Hashable, list[Hashable]]) -> dict[Hashable, float]:
    """Sweeps to and fro, each node drawn to the mean of its neighbours: first those behind it, then all."""
    heights: dict[Hashable, float] = {}
    sweeps = 12 if sum(map(len, columns)) < 600 else 3
    for sweep in range(sweeps):
        passed: set[Hashable] = set()
        for column in columns if sweep % 2 == 0 else reversed(columns):
            wishes = {}
            for node in column:
                known = [heights[other] for other in neighbours[node] if other in passed or sweep > sweeps // 2]
                wishes[node] = sum(known) / len(known) if known else heights.get(node, 0.0)
            column.sort(key=wishes.__getitem__)
            sizes = [1.0 if isinstance(node, str) else _LANE for node in column]
            heights.update(zip(column, _spaced([wishes[node] for node in column], sizes)))
            passed.update(column)
    lowest = min(heights.values(), default=0)
    return {node: height - lowest for node, height in heights.items()}


def _spaced(wishes: list[float], sizes: list[float]) -> list[float]:
    """The heights nearest to the wishes that keep their order and do not overlap (pool adjacent violators)."""
    offsets = [0.0]
    for first, then in pairwise(sizes):
        offsets.append(offsets[-1] + (first + then) / 2)
    pools: list[tuple[float, int]] = []
    for wish, offset in zip(wishes, offsets):
        total, count = wish - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier = pools.pop()
            total, count = total + earlier[0], count + earlier[1]
        pools.append((total, count))
    levels = [total / count for total, count in pools for _ in range(count)]
    return [level + offset for level, offset in zip(levels, offsets)]
