"""Turns a study's brief into the kernel's records."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from planner.model.precedence import tied_groups, working_order
from planner.solving.brief import NOWHERE, Brief, today_of
from planner.solving.instance import ANY_STATION, Instance, Ints, PairRule
from planner.solving.search.kernel import records
from planner.solving.search.kernel.records import NONE, Problem, table
from planner.solving.search.vector import Vector
from planner.solving.ways import Ways

Pair = tuple[int, int]
# Up to this many cells, ways are looked up in a square; beyond, in a sorted list.
_MOST_WAY_CELLS = 4_000_000


class _Links:
    """All lists of tasks and rules, in one array."""

    def __init__(self) -> None:
        self._parts: list[Ints] = []
        self._size = 0

    def add(self, owners: int, *lists: Iterable[Pair]) -> Ints:
        """From pairs of (owner, item). Returns [owner, list]: where each list begins, and where the last one ends."""
        entries = [(owner * len(lists) + kind, item) for kind, pairs in enumerate(lists) for owner, item in pairs]
        rows = np.array(entries, np.int64).reshape(-1, 2)
        rows = rows[np.argsort(rows[:, 0], kind="stable")]
        starts = np.searchsorted(rows[:, 0], np.arange(owners * len(lists) + 1)) + self._size
        self._parts.append(rows[:, 1])
        self._size += len(rows)
        return np.column_stack([starts[:-1].reshape(owners, -1), starts[len(lists) :: len(lists)]])

    def whole(self) -> Ints:
        return np.concatenate(self._parts)


def _backwards(pairs: Iterable[Pair]) -> list[Pair]:
    return [(second, first) for first, second in pairs]


def _placement_arcs(instance: Instance, team: Sequence[int], tasks: list[int]) -> tuple[list[Pair], list[PairRule]]:
    """Products that do two tasks in opposite orders tie them to one station, so there rules replace the arcs."""
    arcs = list(dict.fromkeys(arc for p in team for arc in instance.arcs[p]))
    tangles = [group for group in tied_groups(tasks, arcs) if len(group) > 1] if len(team) > 1 else []
    leader_of = {task: group[0] for group in tangles for task in group}
    arcs = [(leader_of.get(before, before), leader_of.get(after, after)) for before, after in arcs]
    ties = [PairRule("together", *pair, ANY_STATION, row=NONE) for group in tangles for pair in pairwise(group)]
    return [arc for arc in arcs if arc[0] != arc[1]], ties


def _nodes(brief: Brief, lists: Ints) -> np.ndarray:
    instance, bands, teams = brief.instance, brief.bands, len(brief.teams)
    today = today_of(instance)
    first, last = (np.clip(ends.ravel(), 0, len(brief.place_of) - 1) for ends in (bands.first, bands.last))
    return table(
        records.Node,
        len(lists),
        first=bands.first.ravel(),
        last=bands.last.ravel(),
        offset=bands.offset.ravel(),
        stride=bands.stride.ravel(),
        earliest=np.minimum(brief.first_place_of[first], brief.first_place_of[last]),
        latest=brief.place_of[last],
        **dict(zip(("leaders", "followers", "ties", "rules", "end"), lists.T)),
        today=np.tile(today, teams),
        home=np.tile(np.where(today == NOWHERE, NONE, brief.place_of[today]), teams),
        move_cost=np.tile(instance.move_costs, teams),
    )


def _jobs(brief: Brief, links: _Links) -> np.ndarray:
    if brief.ways is None:
        return table(records.Job, 0)
    instance, products = brief.instance, [p for team in brief.teams for p in team]
    lists = np.concatenate(
        [links.add(len(instance.tasks), _backwards(instance.arcs[p]), instance.arcs[p]) for p in products]
    )
    columns = dict(zip(("leaders", "followers", "end"), lists.T))
    return table(records.Job, len(lists), is_done=instance.has[products].ravel(), **columns)


def _way_tables(ways: Ways | None, tasks: int) -> tuple[Ints, Ints, Ints]:
    """The square, or else the keys and their ticks."""
    no_square, no_list = np.zeros((1, 1, 1), np.int64), np.zeros(0, np.int64)
    if ways is None:
        return no_square, no_list, no_list
    ticks = ways.ticks + (ways.is_barred.astype(np.int64) << records.BARRED_BITS)
    if ways.variant_count * tasks**2 > _MOST_WAY_CELLS:
        # The first key is no pair's. Without any key, the kernel would look in the square.
        return no_square, np.append(NONE, ways.keys), np.append(0, ticks)
    square = np.zeros((ways.variant_count, tasks, tasks), np.int64)
    square.reshape(-1)[ways.keys] = ticks
    return square, no_list, no_list


def kernel_problem(brief: Brief) -> Problem:
    instance, tasks, teams = brief.instance, len(brief.instance.tasks), len(brief.teams)
    links, rules, lists = _Links(), instance.placement_rules(), []
    listed = np.zeros((teams, tasks), np.int64)
    for number, team in enumerate(brief.teams):
        placed = np.flatnonzero(brief.is_placed[number]).tolist()
        arcs, tangled = _placement_arcs(instance, team, placed)
        rules = [*rules, *tangled]
        ties = [(rule.task, rule.other) for rule in rules if rule.kind == "together" and rule.station == ANY_STATION]
        ties = [pair for pair in ties if brief.is_placed[number, list(pair)].all()]
        named = [(task, row) for row, rule in enumerate(rules) for task in (rule.task, rule.other)]
        lists.append(links.add(tasks, _backwards(arcs), arcs, [*ties, *_backwards(ties)], named))
        listed[number, : len(placed)] = working_order(placed, arcs)
    vector, jobs = Vector(brief), _jobs(brief, links)
    way_table, way_keys, way_ticks = _way_tables(brief.ways, tasks)
    holders = np.full(brief.places, NONE, np.int64)
    holders[brief.seats[brief.seats >= 0]] = np.flatnonzero(brief.seats >= 0)
    return Problem(
        tasks=tasks,
        places=brief.places,
        configurations=teams,
        nodes=_nodes(brief, np.concatenate(lists)),
        links=links.whole(),
        listed=listed,
        task_counts=brief.is_placed.sum(axis=1, dtype=np.int64),
        stations=table(
            records.Station,
            len(instance.stations),
            exchange=brief.exchange,
            rate=brief.rates,
            variant=brief.ways.variants if brief.ways else 0,
            sets_pace=brief.sets_pace,
            is_new=brief.is_new,
        ),
        rules=table(
            records.Rule,
            len(rules),
            task=[rule.task for rule in rules],
            other=[rule.other for rule in rules],
            station=[rule.station for rule in rules],
            is_together=[rule.kind == "together" for rule in rules],
        ),
        kinds=brief.bands.kinds,
        needs=vector.needs,
        skills=brief.times.shape[1],
        skill_of=brief.skill_of,
        seats=brief.seats,
        holders=holders,
        person_move_cost=instance.person_move_cost,
        columns=vector.columns,
        rows=len(brief.rows),
        limits_end=vector.limits_end,
        machine_side=vector.machine_side,
        barred=vector.barred,
        ways=vector.ways,
        types=vector.types,
        types_end=vector.types_end,
        most_types=vector.most_types,
        positions=vector.positions,
        positions_end=vector.positions_end,
        ordered_rows=len(brief.teams[0]) if brief.ways else 0,
        jobs=jobs,
        way_table=way_table,
        way_keys=way_keys,
        way_ticks=way_ticks,
        closes_loop=bool(brief.ways and brief.ways.closes_loop),
        opens_stations=brief.opens_stations,
        fills_stations=instance.settings.traits.fills_stations,
        most_heads=brief.most_heads,
        changeovers=1 - np.eye(teams, dtype=np.int64),
        typical=max(1.0, float(instance.fastest[instance.has].mean())),
    )
