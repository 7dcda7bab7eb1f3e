"""What the compiled annealer reads and keeps."""

from typing import NamedTuple

import numpy as np

from planner.engines.dice import dice

ARCHIVE_SIZE = 256


class Problem(NamedTuple):
    # [task, configuration, station]; -1 where impossible.
    costs: np.ndarray
    processing: np.ndarray
    handling: np.ndarray
    option_starts: np.ndarray
    options: np.ndarray
    leader_starts: np.ndarray
    leaders: np.ndarray
    follower_starts: np.ndarray
    followers: np.ndarray
    arcs: np.ndarray
    # Rows of (task, other, station or -1, 1 if together).
    rules: np.ndarray
    space: np.ndarray
    space_limit: int
    most_tasks: int
    has_side_rules: bool
    moves_stations: bool
    moves_configurations: bool


class State(NamedTuple):
    # One row of genes: the station at each place, the place of each configuration, the configuration of each task.
    genes: np.ndarray
    saved: np.ndarray
    loads: np.ndarray
    saved_loads: np.ndarray
    held: np.ndarray
    # COST, WORK, FAULTS, IDLE, WASTE, ARCHIVED
    tally: np.ndarray
    archive: np.ndarray
    # Rows of (total, work, waste).
    archive_values: np.ndarray
    # The price of a fault.
    price: np.ndarray
    random: np.ndarray


COST, WORK, FAULTS, IDLE, WASTE, ARCHIVED = range(6)


def state_for(stations: int, configurations: int, tasks: int, seed: int) -> State:
    size = stations + configurations + tasks
    genes, saved, loads, saved_loads, held, tally = (
        np.zeros(count, np.int64) for count in (size, size, stations, stations, stations, 6)
    )
    return State(
        genes,
        saved,
        loads,
        saved_loads,
        held,
        tally,
        np.zeros((ARCHIVE_SIZE, size), np.int64),
        np.zeros((ARCHIVE_SIZE, 3), np.int64),
        np.ones(1),
        dice(seed),
    )
