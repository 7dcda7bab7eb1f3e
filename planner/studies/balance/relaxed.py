"""The station search on one row's times and the precedences. On a plain line that is the whole question."""

import numpy as np

from planner.engines.run import Run
from planner.solving import stations as plain
from planner.solving.mixed.incumbent import Incumbent
from planner.studies.balance import bounds
from planner.studies.balance.data import Balance


def suits(data: Balance) -> bool:
    return data.mixed.most_heads == 1 and not data.mixed.people.names


def improve(data: Balance, incumbent: Incumbent, run: Run) -> None:
    """Raises the bound. A plan that breaks a rule which this search does not know is left as a draft."""
    goal, mixed = incumbent.question(), data.mixed
    room, paces = mixed.room(goal.cycle, goal.is_strict)[1], np.array([float(row.pace) for row in mixed.rows])
    works = data.group_times.sum(axis=0)
    seeks_cycle = incumbent.wish.figure == "cycle"
    row = int((works * paces if seeks_cycle else works / np.maximum(room, 1) * (paces > 0)).argmax())
    most, known = bounds.most_operators(data, goal), len(data.line.known_stations)

    def found(packing: plain.Packing) -> None:
        if seeks_cycle:
            incumbent.is_impossible |= incumbent.best is None and packing.bound > room[row]
            incumbent.raise_bound(packing.bound * mixed.rows[row].pace)
        else:
            incumbent.is_impossible |= incumbent.best is None and packing.bound > most
            incumbent.raise_bound(packing.bound - known * (incumbent.wish.figure == "opened"))
        if data.is_plain:
            incumbent.offer(data.arranged(packing.stations, goal.least_stations))

    with run.until(lambda: incumbent.is_settled):
        if seeks_cycle:
            packing = plain.shortest_cycle(data.graphs[row], most, run, found, start=_start(data, incumbent))
        else:
            packing = plain.fewest_stations(data.graphs[row], int(room[row]), run, found)
    found(packing)
    if not data.is_plain and sum(row.pace > 0 for row in mixed.rows) == 1:
        incumbent.offer_unchecked(data.arranged(packing.stations, goal.least_stations))


def _start(data: Balance, incumbent: Incumbent) -> np.ndarray | None:
    best = incumbent.best
    if best is None or not data.is_plain:
        return None
    return np.searchsorted(best.used, best.at[[group[0] for group in data.groups]])
