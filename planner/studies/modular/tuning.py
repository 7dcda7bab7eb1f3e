"""The numbers that steer the modular search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # Temperatures, and the least price of a fault, are in units of a typical task's time.
    hot: float = 0.75
    cold: float = 0.1
    least_price: float = 0.4
    # So many layouts cool together, and at each of so many stages the best takes the place of the worst.
    population: int = 4
    stages: int = 40
    # Stop is heard between calls; on a long line a step is slow, so the first call is short.
    first_steps: int = 100
    most_steps_per_call: int = 50_000
    # A full cooling lasts the square of a layout's length over this, in seconds.
    genes_squared_per_second: float = 500.0
    # Coolings from scratch get this share of the time. Those not after the least total time need only a part of one.
    exploring_share: float = 0.85
    side_cooling_share: float = 0.2
    # Refining a layout of the front: the range of starting heats, and its length beside a full cooling.
    refining_heats: tuple[float, float] = (0.2, 0.6)
    refining_share: float = 1 / 30
    # A stricter strategy is searched for this share of the time, to give a freer one a start.
    contained_share: float = 0.025
    # On a tight line, where no cooling from scratch ends in a plan, the strictest strategy gets this share of the time
    # with the exact model. Its plans are then refined with faults up to so much dearer, since few can be mended.
    strictest_share: float = 0.3
    tight_price: float = 10.0
    # Tasks x configurations x stations beyond which the exact model, and those starts, cost more than they give.
    most_choices_for_model: int = 60_000
    most_choices_for_seeding: int = 1_000_000
    # The exact model's look for a bound.
    bound_share: float = 1 / 12


TUNING = Tuning()
