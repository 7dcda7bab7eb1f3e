"""What the compiled annealer reads, keeps and aims for."""

from typing import NamedTuple

import numpy as np

from planner.engines.dice import dice

NO_PLAN = 2**62
NONE = -1
# An adjustment this large marks a neighbour that a rule bars, so that one sum counts both time and barred pairs.
BARRED_BITS = 44


class Problem(NamedTuple):
    # The bands of the work table, [product, task], and its cells.
    first: np.ndarray
    last: np.ndarray
    offset: np.ndarray
    stride: np.ndarray
    operator: np.ndarray
    machine: np.ndarray
    # By station.
    exchange: np.ndarray
    rates: np.ndarray
    sets_pace: np.ndarray
    place_of: np.ndarray
    order_matters: bool
    # [variant, task, task] or, where that is too large, sorted keys with their ticks; and each station's variant.
    adjustments: np.ndarray
    adjustment_keys: np.ndarray
    adjustment_ticks: np.ndarray
    variants: np.ndarray
    # Lists by product x tasks + task.
    leader_starts: np.ndarray
    leaders: np.ndarray
    follower_starts: np.ndarray
    followers: np.ndarray
    # By product: how many tasks it has.
    task_counts: np.ndarray
    # Lists by task into `rules`, whose rows are (task, other, station or -1, 1 if together).
    rule_starts: np.ndarray
    rule_rows: np.ndarray
    rules: np.ndarray
    space: np.ndarray
    space_limit: int
    most_tasks: int
    # By task: what moving it costs, and its station of today or NONE.
    move_costs: np.ndarray
    today: np.ndarray
    # A typical task's ticks: the unit of temperatures.
    typical: float


class Aim(NamedTuple):
    """One cooling. The energy counts in ticks of work."""

    hot: float = 1.0
    cold: float = 1.0
    cost_weight: float = 0.0
    load_weight: float = 0.0
    # Whether a station is paid for the whole target cycle.
    is_paced: bool = False
    # Whether the target drops whenever it is met.
    tightens: bool = False
    # How fast prices adapt, and the share of stations that they leave overloaded at the start and at the end.
    price_step: float = 0.0
    early_overload: float = 0.5
    late_overload: float = 0.5
    surcharge: float = 0.0
    # With these the products no longer stand alone: what a move weighs, and the most between two products.
    is_coupled: bool = False
    move_weight: float = 0.0
    most_moves: int = NO_PLAN


class State(NamedTuple):
    # By place: its station, or NONE.
    chosen: np.ndarray
    # [product, task]: its place, or NONE where the product lacks it.
    at: np.ndarray
    # [product, index]: the product's tasks in an order that keeps the precedences.
    sequence: np.ndarray
    # Each place's tasks in working order, as a doubly linked list.
    head: np.ndarray
    after: np.ndarray
    before: np.ndarray
    # [product, place, OPERATOR to SPACE], and [product, place] what that weighs.
    sums: np.ndarray
    energy: np.ndarray
    prices: np.ndarray
    fault_prices: np.ndarray
    # By product: how many places are overloaded, and one of them.
    overloads: np.ndarray
    sore_place: np.ndarray
    moves: np.ndarray
    # The products that steps are spent on.
    active: np.ndarray
    # [product, TASK to PARTNER_SLOT]: the step under trial.
    trial: np.ndarray
    marks: np.ndarray
    # The best valid plan of each product, and [product, PEAK to TODAY] its figures.
    best_at: np.ndarray
    best_sequence: np.ndarray
    best: np.ndarray
    # TARGET to SURVEYS, and MOVE_PRICE to ENERGY_SUM.
    tally: np.ndarray
    gauges: np.ndarray
    random: np.ndarray


OPERATOR, MACHINE, ADJUSTMENT, COUNT, SPACE = range(5)
TASK, PARTNER, TASK_SLOT, PARTNER_SLOT = range(4)
PEAK, COST, MOST_MOVES, TOTAL_MOVES, TODAY = range(5)
TARGET, ACTIVE, MARK, SURVEYS = range(4)
MOVE_PRICE, ENERGY_SUM = range(2)


def state_for(products: int, tasks: int, places: int, seed: int) -> State:
    def table(*shape: int) -> np.ndarray:
        return np.zeros(shape, np.int64)

    return State(
        chosen=table(places),
        at=table(products, tasks),
        sequence=table(products, tasks),
        head=table(products, places),
        after=table(products, tasks),
        before=table(products, tasks),
        sums=table(products, places, 5),
        energy=np.zeros((products, places)),
        prices=np.ones((products, places)),
        fault_prices=np.ones(products),
        overloads=table(products),
        sore_place=table(products),
        moves=table(products, products),
        active=table(products),
        trial=table(products, 4),
        marks=table(tasks),
        best_at=table(products, tasks),
        best_sequence=table(products, tasks),
        best=table(products, 5),
        tally=table(4),
        gauges=np.zeros(2),
        random=dice(seed),
    )
