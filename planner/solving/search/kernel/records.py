"""What the compiled search reads, keeps and aims for.

Each dataclass describes the rows of one structured array; `table` makes it. A *node* is a task in one configuration,
and a *spot* is a place in one configuration.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

NONE = -1
NO_LIMIT = 2**61
# A way this long marks a neighbour that a rule bars, so that one sum counts both time and barred pairs.
BARRED_BITS = 44
# The figures of a plan. The first six are counts that every step keeps up to date, and that may be limited.
STATIONS, HEADS, OPENED, TODAY, TOTAL_MOVES, MOST_MOVES = range(6)
BREACH, PEAK, PEAK_ITSELF, COST, MACHINES, SHARED, UNSEATED, WORK, ROUGHNESS = range(6, 15)
FIGURES = 15


def table(kind: type, count: int | tuple[int, ...], **columns: object) -> np.ndarray:
    formats = {int: np.int64, float: np.float64, bool: np.bool_}
    layout = np.dtype([(item.name, formats[item.type]) for item in fields(kind)], align=True)  # type: ignore[index]
    rows = np.zeros(count, layout)
    for name, values in columns.items():
        rows[name] = values
    return rows


@dataclass
class Node:
    # Its band of stations, as in the work table, and the first and last place with one of them.
    first: int
    last: int
    offset: int
    stride: int
    earliest: int
    latest: int
    # Where its lists begin in `links`. Each ends where the next begins.
    leaders: int
    followers: int
    ties: int
    rules: int
    end: int
    # Its station of today and that station's place, or NONE.
    today: int
    home: int
    move_cost: int


@dataclass
class Job:
    """A task in one product, where the working order matters. Its lists in `links` are as a node's."""

    is_done: bool
    leaders: int
    followers: int
    end: int


@dataclass
class Station:
    exchange: int
    rate: int
    # Its table of ways from task to task. The next table holds its ways back.
    variant: int
    sets_pace: bool
    is_new: bool


@dataclass
class Column:
    """One dimension of the capacity vector."""

    # Times: ticks of work, and ticks of cycle time, for each of its own. Limits: faults for each one too many.
    unit: float
    pace: float
    # Times: its product's share of the mean. Limits: the most that a station holds.
    share: int
    most: int


@dataclass
class Rule:
    task: int
    other: int
    # NONE: at every station.
    station: int
    is_together: bool


class Problem(NamedTuple):
    tasks: int
    places: int
    configurations: int
    nodes: np.ndarray
    # Tasks or rules.
    links: np.ndarray
    # [configuration, index]: its tasks with every leader before its followers, and how many they are.
    listed: np.ndarray
    task_counts: np.ndarray
    stations: np.ndarray
    rules: np.ndarray
    # By cell of the bands: a kind of work, or NONE where the station cannot do it.
    kinds: np.ndarray
    # [kind x skills + skill, column]: what that work adds to a station's capacity vector.
    needs: np.ndarray
    skills: int
    # By person, and by place: their skill, their place of today, and its person of today.
    skill_of: np.ndarray
    seats: np.ndarray
    holders: np.ndarray
    person_move_cost: int
    # The vector starts with `rows` times. Limits follow up to `limits_end`, the count of tasks first.
    columns: np.ndarray
    rows: int
    limits_end: int
    # Further columns, or NONE: the machine's side of parallel work, barred neighbours, and the first row's ways.
    machine_side: int
    barred: int
    ways: int
    # Ranges of columns: the tasks on each type of machine, and those that cannot be done in each fixture position.
    types: int
    types_end: int
    most_types: int
    positions: int
    positions_end: int
    # The first rows are products with a working order. A further row is then their mean.
    ordered_rows: int
    jobs: np.ndarray
    # [variant, task, task] or, where that is too large, sorted keys with their ticks.
    way_table: np.ndarray
    way_keys: np.ndarray
    way_ticks: np.ndarray
    closes_loop: bool
    # Whether a place is open only while it has a task, and whether none may be empty.
    opens_stations: bool
    fills_stations: bool
    most_heads: int
    # [configuration, configuration]: how often the moves between them count.
    changeovers: np.ndarray
    # A typical task's ticks: the unit of temperatures.
    typical: float


class Aim(NamedTuple):
    """One cooling. The energy counts in ticks of work."""

    hot: float = 1.0
    cold: float = 1.0
    # What a unit of each of these figures weighs.
    cost_weight: float = 0.0
    work_weight: float = 0.0
    roughness_weight: float = 0.0
    head_weight: float = 0.0
    opened_weight: float = 0.0
    machine_weight: float = 0.0
    shared_weight: float = 0.0
    unseated_weight: float = 0.0
    today_weight: float = 0.0
    move_weight: float = 0.0
    # Whether a station is paid for the whole target cycle.
    is_paced: bool = False
    # The share by which the target cycle drops whenever it is met, and a count whose limit drops likewise.
    tightening: float = 0.0
    sheds: int = NONE
    # A count whose every gain is worth a look at the whole plan.
    watches: int = NONE
    least_stations: int = 0
    # Whether the configurations are judged together, with the moves between them.
    is_coupled: bool = False
    # How fast prices adapt, and the share of stations that they leave overloaded at the start and at the end.
    price_step: float = 0.0
    early_overload: float = 0.5
    late_overload: float = 0.5
    # The least for a tick of overload, and for a fault in typical tasks.
    least_price: float = 0.02
    least_fault_price: float = 0.02
    # The share of the time for which the limits on counts may be broken.
    count_leeway: float = 0.1
    # Added to any overload, so that a slight one is not nearly free; and how much more than in proportion it weighs.
    surcharge: float = 0.0
    steepness: float = 1.0
    # Steps between two surveys, for each open place.
    stretch: int = 4
    # Chances in 256 of each kind of step; see `steps`.
    from_trouble: int = 16
    trouble_reach: int = 0
    reorder: int = 32
    restaff: int = 12
    reshape: int = 6
    homeward: int = 0
    nearby: int = 96
    push: int = 16
    swap_if_room: int = 64
    swap_if_full: int = 208
    second_partner: int = 16
    partner_push: int = 32


@dataclass
class Member:
    """A node's state. `place` differs from `settled` only while a step is on trial."""

    place: int
    settled: int
    # The tasks of a spot are a doubly linked list.
    before: int
    after: int
    # The last trial that moved it.
    mark: int


@dataclass
class Spot:
    configuration: int
    place: int
    station: int
    first_task: int
    heads: int
    person: int
    energy: float
    price: float
    fault_price: float
    is_troubled: bool
    # On trial: the copy that the step works on. For that copy: the place whose order it takes, and where the new
    # order stands on the desk.
    draft: int
    order_from: int
    desk: int


@dataclass
class RuleState:
    price: float
    is_broken: bool


@dataclass
class Shift:
    configuration: int
    task: int
    origin: int
    target: int


@dataclass
class Tally:
    target: float
    count_price: float
    move_price: float
    energy_sum: float
    surveys: int
    # How much of `open_places`, `active` and `sore` is in use.
    open_places: int
    active: int
    sore: int
    # The step on trial: its number, its shifts and drafts, and what it does to the counts.
    mark: int
    shifts: int
    drafts: int
    desk: int
    more_stations: int
    more_heads: int
    more_opened: int
    more_today: int
    more_moves: int
    # Whether it gives each station the crew that it needs, and the one row that it reorders, or NONE.
    fits_crews: bool
    only_row: int
    order_mark: int


class State(NamedTuple):
    tally: np.ndarray
    members: np.ndarray
    # Each configuration's places, then room for drafts; and the capacity vector of each.
    spots: np.ndarray
    sums: np.ndarray
    # By place: its station or NONE, and how many open places come before it.
    chosen: np.ndarray
    rank: np.ndarray
    open_places: np.ndarray
    # By person: their place, or NONE.
    seated: np.ndarray
    # [product, task]: the task after it. [product, tasks + place]: the first one there.
    order: np.ndarray
    rules: np.ndarray
    # [configuration, configuration]
    moves: np.ndarray
    # [configuration, heads, row]: the time that the question allows, and that which the target cycle leaves of it.
    limit: np.ndarray
    room: np.ndarray
    # By figure: the count as it is, as the question allows it, and as the search now wants it.
    counts: np.ndarray
    most: np.ndarray
    wanted: np.ndarray
    # By configuration: its troubled spots and broken rules.
    troubles: np.ndarray
    # The configurations that steps are spent on, and spots that were troubled at the last survey.
    active: np.ndarray
    sore: np.ndarray
    shifts: np.ndarray
    desk: np.ndarray
    order_marks: np.ndarray
    # The figures that plans are compared by, in turn and ending in NONE; and below which each counts for nothing.
    ranking: np.ndarray
    floors: np.ndarray
    figures: np.ndarray
    # The best plan of each configuration. `sequence` is [product, index]; a start's order is read from it too.
    best: np.ndarray
    best_places: np.ndarray
    best_crews: np.ndarray
    sequence: np.ndarray
    random: np.ndarray


# One step may move a whole station of so many tasks, or a few tasks in every configuration.
_MOST_SHIFTS, _SHIFTS_PER_CONFIGURATION = 64, 6


def state_for(problem: Problem, random: np.ndarray) -> State:
    def whole(*shape: int) -> np.ndarray:
        return np.zeros(shape, np.int64)

    tasks, places, configurations = problem.tasks, problem.places, problem.configurations
    shifts = _MOST_SHIFTS + _SHIFTS_PER_CONFIGURATION * configurations
    spots, products = configurations * places + 2 * shifts, configurations * problem.ordered_rows
    return State(
        tally=table(Tally, 1),
        members=table(Member, configurations * tasks),
        spots=table(Spot, spots),
        sums=whole(spots, len(problem.columns)),
        chosen=whole(places),
        rank=whole(places + 1),
        open_places=whole(places),
        seated=whole(len(problem.seats)),
        order=whole(products, tasks + places),
        rules=table(RuleState, (configurations, len(problem.rules))),
        moves=whole(configurations, configurations),
        limit=whole(configurations, problem.most_heads + 1, problem.rows),
        room=whole(configurations, problem.most_heads + 1, problem.rows),
        counts=whole(FIGURES),
        most=whole(FIGURES),
        wanted=whole(FIGURES),
        troubles=whole(configurations),
        active=whole(configurations),
        sore=whole(spots),
        shifts=table(Shift, shifts),
        desk=whole(products * tasks + 2 * shifts * problem.ordered_rows),
        order_marks=whole(tasks),
        ranking=np.full(FIGURES + 1, NONE, np.int64),
        floors=np.zeros(FIGURES),
        figures=np.zeros(FIGURES),
        best=np.zeros((configurations, FIGURES)),
        best_places=whole(configurations, tasks),
        best_crews=whole(2, places),
        sequence=whole(products, tasks),
        random=random,
    )
