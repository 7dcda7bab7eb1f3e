"""Precedence graphs. networkx is imported late, since most lines have no loop and it is slow to load."""

import heapq
from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Sequence
from typing import TypeVar

Arc = tuple[str, str]
Node = TypeVar("Node", bound=Hashable)


def working_order(tasks: Sequence[Node], arcs: Iterable[tuple[Node, Node]]) -> list[Node]:
    """The tasks as near to their given order as the arcs allow. Tasks in or after a loop are left out."""
    rank = {task: index for index, task in enumerate(tasks)}
    followers: dict[int, list[int]] = defaultdict(list)
    waiting = [0] * len(tasks)
    for before, after in arcs:
        if before in rank and after in rank:
            followers[rank[before]].append(rank[after])
            waiting[rank[after]] += 1
    ready = [index for index, count in enumerate(waiting) if not count]
    ordered = []
    while ready:
        index = heapq.heappop(ready)
        ordered.append(tasks[index])
        for follower in followers[index]:
            waiting[follower] -= 1
            if not waiting[follower]:
                heapq.heappush(ready, follower)
    return ordered


def bridge_absent(arcs: list[Arc], present: Container[str]) -> list[Arc]:
    """Arcs among present tasks, where A -> X -> B with X absent becomes A -> B."""
    if all(before in present and after in present for before, after in arcs):
        return list(dict.fromkeys(arcs))
    leaders: dict[str, list[str]] = defaultdict(list)
    for before, after in arcs:
        leaders[after].append(before)
    bridged = []
    for task in [task for task in leaders if task in present]:
        seen, stack = set(), leaders[task][::-1]
        while stack:
            before = stack.pop()
            if before not in seen:
                seen.add(before)
                if before in present:
                    bridged.append((before, task))
                else:
                    stack += leaders.get(before, ())
    return bridged


def tied_groups(tasks: Sequence[Node], arcs: Sequence[tuple[Node, Node]]) -> list[list[Node]]:
    """The tasks, grouped where arcs lead both ways between them, in an order that the arcs allow."""
    ordered = working_order(tasks, arcs)
    if len(ordered) == len(tasks):
        return [[task] for task in ordered]
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from(tasks)
    graph.add_edges_from(arcs)
    groups = nx.condensation(graph)
    rank = {task: index for index, task in enumerate(tasks)}
    members = {group: sorted(groups.nodes[group]["members"], key=rank.__getitem__) for group in groups}
    by_first_task = sorted(members, key=lambda group: rank[members[group][0]])
    return [members[group] for group in working_order(by_first_task, groups.edges)]


def loops(tasks: Sequence[str], arcs: Sequence[Arc]) -> list[list[Arc]]:
    """One loop from each tangle of the graph."""
    if len(working_order(tasks, arcs)) == len(tasks):
        return []
    import networkx as nx

    graph = nx.DiGraph(arcs)
    tangles = [group for group in tied_groups(tasks, arcs) if len(group) > 1 or graph.has_edge(group[0], group[0])]
    return [nx.find_cycle(graph.subgraph(group), group[0]) for group in tangles]
