"""The best of two plans. Where they differ in separate stretches of the line, each stretch may come from either.

This is the partition crossover of Whitley, Hains and Howe. A cooling seldom gets every stretch of a long line right.
"""

from collections.abc import Iterator

import numpy as np

from planner.solving.instance import Flags, Ints
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.goal import COUNTS, Goal


def _bonds(first: Arrangement, second: Arrangement, arcs: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Pairs of places that must come from the same plan."""
    differs = first.at != second.at
    yield first.at[differs], second.at[differs]
    before, after = arcs.T
    could_cross = (first.at[before] > second.at[after]) | (second.at[before] > first.at[after])
    yield first.at[before[could_cross]], first.at[after[could_cross]]
    if len(first.line.seats):
        _, here, there = np.intersect1d(first.persons[first.used], second.persons[second.used], return_indices=True)
        yield first.used[here], second.used[there]


def _stretches(first: Arrangement, second: Arrangement, arcs: Ints) -> Ints:
    """By place: the first place of its stretch."""
    ends = np.concatenate([np.stack(pair) for pair in _bonds(first, second, arcs)], axis=1)
    labels = np.arange(len(first.heads))
    while (labels[ends[0]] != labels[ends[1]]).any():
        np.minimum.at(labels, ends.ravel(), np.tile(labels[ends].min(axis=0), 2))
        labels = labels[labels]
    return labels


def _figures_by_place(plan: Arrangement) -> Ints:
    """[place, moves and then the counts]"""
    places, is_used = plan.line.places, np.bincount(plan.used, minlength=len(plan.heads))
    return np.column_stack(
        [plan.moves_by_place, is_used, is_used * plan.heads, is_used * places.is_new[places.station_at]]
    )


def _worth_taking(changes: Ints, slack: Ints) -> list[int]:
    """The stretches that save most moves within the slack of each limited count: a small knapsack."""
    taken = np.flatnonzero(~changes[:, 1:].any(axis=1) & (changes[:, 0] < 0)).tolist()
    ways: dict[tuple[int, ...], tuple[int, list[int]]] = {(0,) * len(slack): (0, taken)}
    for stretch in np.flatnonzero(changes[:, 1:].any(axis=1)).tolist():
        moves, *counts = changes[stretch].tolist()
        for used, (cost, chosen) in list(ways.items()):
            after = tuple(own + change for own, change in zip(used, counts))
            if after not in ways or cost + moves < ways[after][0]:
                ways[after] = (cost + moves, [*chosen, stretch])
    return min(way for used, way in ways.items() if (np.array(used) <= slack).all())[1]


def _mixed(first: Arrangement, second: Arrangement, from_second: Flags) -> Arrangement:
    orders = None
    if first.line.ways:
        both = [(first.in_line_order(p), second.in_line_order(p)) for p in first.line.products]
        orders = [np.append(a[~from_second[first.at[a]]], b[from_second[second.at[b]]]) for a, b in both]
    return Arrangement(
        first.line,
        at=np.where(from_second[first.at], second.at, first.at),
        heads=np.where(from_second, second.heads, first.heads),
        persons=np.where(from_second, second.persons, first.persons),
        orders=orders,
    )


def with_fewest_moves(
    first: Arrangement, second: Arrangement, is_troubled: Flags, goal: Goal, arcs: Ints
) -> Arrangement:
    """The first holds. The second may pass the goal's counts, and break rules at the places where it `is_troubled`.

    `arcs` are those of all products.
    """
    labels = _stretches(first, second, arcs)
    changes = np.zeros((len(labels), 1 + len(COUNTS)), np.int64)
    np.add.at(changes, labels, _figures_by_place(second) - _figures_by_place(first))
    changes[labels[is_troubled]] = 0
    limited = [figure for figure in COUNTS if figure in goal.most]
    slack = np.array([max(0, goal.most[figure] - getattr(first, figure)) for figure in limited], np.int64)
    taken = _worth_taking(changes[:, [0, *(1 + COUNTS.index(figure) for figure in limited)]], slack)
    return _mixed(first, second, np.isin(labels, taken)) if taken else first
