"""What the compiled annealer reads and keeps."""

from typing import NamedTuple

import numpy as np

from planner.engines.dice import dice

MOST_CHANGES = 256


class Problem(NamedTuple):
    # [product, task, station or 1]
    times: np.ndarray
    cycles: np.ndarray
    # By product: added to any overload, so that a slight one is not nearly free.
    surcharges: np.ndarray
    can: np.ndarray
    costs: np.ndarray
    # Lists by product x tasks + task. Tasks that must be together lead and follow each other.
    leader_starts: np.ndarray
    leaders: np.ndarray
    follower_starts: np.ndarray
    followers: np.ndarray
    # Lists by task into `rules`, whose rows are (task, other, station or -1, 1 if together).
    rule_starts: np.ndarray
    rule_rows: np.ndarray
    rules: np.ndarray
    space: np.ndarray
    space_limit: int
    least_tasks: int
    most_tasks: int
    has_side_rules: bool
    # [product, product]: how often their moves count.
    pair_counts: np.ndarray
    # How much the worst pair counts beside the sum; 0 where the sum is the objective.
    peak_weight: float


class State(NamedTuple):
    stations: np.ndarray
    loads: np.ndarray
    counts: np.ndarray
    spaces: np.ndarray
    moves: np.ndarray
    # Each station's tasks as a doubly linked list, updated only when a step is accepted.
    first_task: np.ndarray
    next_task: np.ndarray
    previous_task: np.ndarray
    prices: np.ndarray
    side_prices: np.ndarray
    side_faults: np.ndarray
    # Rows of (product, task, old station, new station).
    changes: np.ndarray
    best: np.ndarray
    # Rows of (product, station) that were overloaded at the last pricing.
    overloaded: np.ndarray
    # CHANGES, OVERLOAD, TOTAL, BEST_PEAK, BEST_TOTAL, OVERLOADED
    tally: np.ndarray
    random: np.ndarray


CHANGES, OVERLOAD, TOTAL, BEST_PEAK, BEST_TOTAL, OVERLOADED = range(6)


def state_for(products: int, tasks: int, stations: int, seed: int) -> State:
    def table(*shape: int) -> np.ndarray:
        return np.zeros(shape, np.int64)

    return State(
        table(products, tasks), table(products, stations), table(products, stations), table(products, stations),
        table(products, products), table(products, stations), table(products, tasks), table(products, tasks),
        np.ones((products, stations)), np.ones(products), table(products), table(MOST_CHANGES, 4),
        table(products, tasks), table(products * stations, 2), table(6), dice(seed),
    )  # fmt: skip
