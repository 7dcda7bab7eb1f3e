"""The numbers that steer the default changeover search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Mending:
    """One stage of driving overload out. Its share is of the time that is left."""

    share: float
    price: float
    price_step: float
    push: int
    stretch: int


@dataclass(frozen=True)
class Tuning:
    # Past these sizes the exact model takes longer to build than it could ever save.
    most_tasks_for_proof: int = 300
    most_literals_for_proof: int = 3000
    # A proof needs about this long for each task and pair of products, and its solver this long to load. With less
    # time, both cores anneal. Lines of so few literals are proven at once.
    seconds_per_literal: float = 0.02
    solver_loading_seconds: float = 0.6
    trivial_literals: int = 40
    # A second model, with a variable for each task and station, proves tight pairs of products sooner.
    most_tasks_for_second_model: int = 70
    second_model_share: float = 0.7
    # A proof starts from a good plan, found in at most this many seconds and this share of the time.
    head_start_seconds: float = 1.0
    head_start_share: float = 0.125
    # A proof is given up when, after its grace, more moves are open than it can still close. That number shrinks to a
    # fifth as the time runs out.
    proof_grace_share: float = 0.2
    closable_moves: float = 7.0

    # Where filling the stations finds no plan, the exact model soon does up to so many tasks. With more, annealing
    # first gets this share of the time, in coolings that double.
    most_tasks_for_exact_start: int = 25
    mending_share: float = 0.6
    first_mending_seconds: float = 0.2

    # The first cooling lasts so long for each task and product. Each is so many times the last, up to a share of all.
    seconds_per_assignment: float = 0.001
    shortest_cooling: float = 0.02
    cooling_growth: float = 4.0
    longest_cooling_share: float = 1 / 3
    # One configuration for all products is often nearly valid, and worth a short cold cooling.
    aligned_share: float = 0.2
    # The last cooling starts from the best plan, this far down the schedule.
    polishing_share: float = 0.15
    polishing_heat: float = 0.4
    # With time for one cooling only: a cold start for a first gain.
    quench_share: float = 0.125

    # Temperatures are in units of one task's moves.
    hot: float = 0.6
    cold: float = 0.12
    # The share of stations that prices leave overloaded at first, and how many of all products' at the end.
    early_overload: float = 0.25
    late_overloaded_stations: float = 0.4
    # Prices of overload are in moves for each typical task, and change by this share at each survey.
    first_price: float = 3.0
    least_price: float = 0.3
    least_fault_price: float = 1.0
    price_step: float = 0.05
    stretch: int = 8
    # Added to any overload, as a share of the cycle, so that a slight one is not nearly free.
    surcharge: float = 0.3
    # What a move of the worst changeover first costs besides.
    first_move_price: float = 0.7
    # Chances in 256. Products differ in their precedences, so most steps push other tasks along rather than swap.
    from_trouble: int = 32
    push: int = 150
    partner_push: int = 256
    swap_if_room: int = 8
    swap_if_full: int = 128
    batches_between_orders: int = 10

    # From so many stations of all products on, a line with time for one cooling is first gathered at low prices, for
    # this share of the time. Stations then lose their overload by swaps, since a pushed task leaves the other products.
    least_stations_to_gather: int = 400
    gathering_share: float = 0.4
    gathering_surcharge: float = 0.1
    gathering_price: float = 0.3
    gathering_least_price: float = 0.1
    gathering_price_step: float = 0.005
    gathering_push: int = 50
    gathering_swap: int = 200
    mending_from_trouble: int = 220
    # The stages end once a plan holds. The last few overloads need pushes, and prices that follow them closely.
    mendings: tuple[Mending, ...] = (
        Mending(share=0.35, price=0.6, price_step=0.02, push=50, stretch=8),
        Mending(share=0.3, price=1.5, price_step=0.1, push=50, stretch=8),
        Mending(share=0.6, price=3.0, price_step=0.1, push=150, stretch=1),
        Mending(share=1.0, price=10.0, price_step=0.2, push=150, stretch=1),
    )

    # Where there is a line of today, this share of the time is kept back to leave tasks where they are. A move
    # between products then weighs so many from today, and so many steps in 256 try to take a task home.
    staying_share: float = 0.12
    staying_move_weight: float = 4.0
    staying_heat: float = 0.6
    homeward: int = 96
    # Steps for each task in those coolings, which grow longer.
    first_staying_effort: float = 40.0
    staying_growth: float = 1.35
    most_staying_effort: float = 1500.0
    # With one configuration the coolings stay short, and this only counts how many there are.
    most_rebalancing_effort: float = 1e6


TUNING = Tuning()
