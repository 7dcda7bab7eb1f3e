"""The numbers that steer the default changeover search."""

from dataclasses import dataclass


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
    # With time for one cooling only: a cold start for a first gain, and how often overload is then driven out.
    quench_share: float = 0.125
    mends: int = 5

    # Temperatures, and the least and the first price of one cycle of overload, are in units of one task's moves.
    hot: float = 0.6
    cold: float = 0.12
    least_price: float = 1.0
    first_price: float = 10.0
    # Price factors for an overloaded station, for the others of its product, and for a product with no overload.
    price_factors: tuple[float, float, float] = (1.01, 1.001, 0.995)
    # Added to any overload, as a share of the cycle, so that a slight one is not nearly free.
    surcharge: float = 0.3
    # After `mending_patience` of a stretch without a valid plan, the price rises by `mending_factor` over its last
    # `mending_share`.
    mending_patience: float = 0.2
    mending_share: float = 0.25
    mending_factor: float = 300.0
    # How often one task's move also changes the worst pair.
    peak_chance: float = 0.7
    # Stop is heard, and the temperature lowered, between batches.
    batch_seconds: float = 0.01
    least_batches: int = 50
    least_steps: int = 500
    batches_between_orders: int = 10


TUNING = Tuning()
