"""First plans, which need no compiled code."""

import math
from fractions import Fraction

import numpy as np

from planner.engines.run import Run
from planner.solving.filling import Filler, station_numbers
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.goal import Goal
from planner.solving.mixed.incumbent import Incumbent
from planner.solving.mixed.line import NO_LIMIT
from planner.solving.workload import Workload
from planner.studies.balance import bounds
from planner.studies.balance.cutting import Cutter
from planner.studies.balance.data import Balance
from planner.studies.balance.staffing import Staffing
from planner.studies.balance.tuning import TUNING


def _round_fixed_tasks(data: Balance, positions: np.ndarray, stations: int) -> np.ndarray:
    """From each group's share of the work before it, its station: fixed groups at theirs, and the others in step."""
    first, last = (np.array([ends[0, group].max() for group in data.groups]) for ends in data.mixed.bands[:2])
    fixed = np.flatnonzero(last < len(data.places.named) - (first == 0))
    if not len(fixed):
        return positions * stations
    middles = np.sort(first[fixed] + last[fixed] + 1) / 2
    end = max(len(data.places.named), min(stations, middles[-1] + (1 - positions[fixed[-1]]) * stations))
    return np.interp(positions, [0, *positions[fixed], 1], [0, *middles, end])


def evenly_spread(data: Balance, goal: Goal, figure: str, attempt: int = 0) -> Arrangement:
    """The tasks in row order on a likely number of stations, whatever the rules say. Later attempts take more."""
    mixed, places = data.mixed, data.places
    heads = bounds.most_operators(data, goal)
    if figure != "cycle":
        roomy = TUNING.roomy_start ** (1 + attempt % TUNING.roomy_attempts)
        heads = min(heads, math.ceil(bounds.fewest_operators(data, goal) * roomy) + 1)
    stations = max(1, goal.most_of("stations", otherwise=min(heads, len(data.groups), len(places.stations))))
    works = data.group_times @ np.array([float(row.unit) for row in mixed.rows]) + 1e-9
    at = _round_fixed_tasks(data, (np.cumsum(works) - works / 2) / works.sum(), stations).astype(np.int64)
    spread = Arrangement.unstaffed(mixed, places.place_of[np.minimum(at, len(places.stations) - 1)][data.group_of])
    spread.heads[:] = max(1, min(mixed.most_heads, heads // spread.stations))
    return spread


def has_one_order(data: Balance) -> bool:
    followers = data.rules.followers
    return all(group + 1 in followers[group] for group in range(len(followers) - 1))


def can_cut(data: Balance) -> bool:
    return data.has_alike_stations and not data.mixed.people.names and not data.mixed.ways


def cut_the_list(data: Balance, incumbent: Incumbent) -> None:
    """For fewest operators or the shortest cycle. Where the tasks have only one order, that is a proof."""
    goal, staffing = incumbent.question(), Staffing(data)
    cutter, heads = Cutter(staffing, list(range(len(data.groups)))), bounds.most_operators(data, goal)
    if incumbent.wish.figure == "cycle":
        found = cutter.quickest(heads, bounds.shortest_cycle(data, goal), staffing.room(goal.cycle, goal.is_strict))
    else:
        found = cutter.fewest(staffing.room(goal.cycle, goal.is_strict))
    is_valid = incumbent.offer_unchecked(found, keeps_rules=True)
    # The cutter takes a cut that runs off the end of the line for none at all.
    has_room = len(data.places.stations) >= min(heads, len(data.groups))
    if is_valid and has_room and has_one_order(data) and incumbent.wish.figure != "opened":
        incumbent.none_beats(incumbent.best)


def cut_more_tidily(data: Balance, incumbent: Incumbent) -> None:
    """The best plan's order, cut anew for fewest machines and shared stations."""
    best, goal, staffing = incumbent.best, incumbent.question(), Staffing(data)
    if best and can_cut(data):
        order = sorted(range(len(data.groups)), key=lambda group: best.at[data.groups[group][0]])
        tidiest = Cutter(staffing, order).tidiest(staffing.room(goal.cycle), bounds.most_operators(data, goal))
        if incumbent.offer(tidiest) and has_one_order(data):
            incumbent.none_beats(incumbent.best)


def _filled(data: Balance, cycle: Fraction | None, is_strict: bool, run: Run) -> Arrangement | None:
    mixed = data.mixed
    room = mixed.room(cycle, is_strict)[1].tolist()
    if len(mixed.rows) > len(mixed.products):
        # Filling knows the mean or the products, so where both bind it keeps each product within the mean's room.
        each = math.floor(room[-1] * mixed.rows[-1].unit)
        has_peak = any(row.pace for row in mixed.rows[:-1])
        cycles, shares = ([each] * len(data.products), []) if has_peak else ([room[-1]], mixed.shares)
        workload = Workload(data.instance, data.products, cycles, shares)
    else:
        own = dict(zip(mixed.products, room))
        workload = Workload(data.instance, data.products, [own.get(p, NO_LIMIT) for p in data.products])
    attempts = TUNING.filling_attempts if data.count <= TUNING.most_tasks_to_anneal_anew else 1
    sequences = Filler(data.rules, workload, run).shortest(attempts)
    if sequences is None:
        return None
    return data.arranged(station_numbers(sequences, data.count)[[group[0] for group in data.groups]])


def fill_in_turn(data: Balance, incumbent: Incumbent, run: Run) -> None:
    """Filling knows no crews, people, machines or walking, so it may leave only drafts."""
    goal = incumbent.question()
    if incumbent.wish.figure != "cycle":
        incumbent.offer_unchecked(_filled(data, goal.cycle, goal.is_strict, run))
        return
    low, most = bounds.shortest_cycle(data, goal), bounds.most_operators(data, goal)
    reach = 1 + low / TUNING.first_reach_divisor
    while low < min(incumbent.value, data.mixed.horizon) and not (run.over and (incumbent.best or run.interrupted)):
        cycle = low + min(reach, (Fraction(min(incumbent.value, data.mixed.horizon)) - low) / 2)
        found = _filled(data, cycle, is_strict=False, run=run)
        if found and found.stations <= most and not incumbent.offer_unchecked(found):
            return
        low, reach = (low if incumbent.value <= cycle else cycle + 1), reach * 4
        if incumbent.value - low < 1:
            return
