"""The numbers that steer the transfer search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # The exact model proves lines of up to so many tasks, and can still find a first plan for somewhat more.
    most_tasks_for_proof: int = 20
    most_tasks_for_rescue: int = 60
    # A task is offered places beside so many others with which it has short setups.
    neighbours: int = 16
    # Temperatures are in typical setups, taken from a sample of tasks. Where setups are slight, a share of a task or
    # of a tick stands in.
    hot: float = 0.4
    cold: float = 0.05
    sampled_tasks: int = 300
    least_unit_in_tasks: float = 1 / 12
    least_unit_in_ticks: float = 0.2
    # Overload costs more than the setup time that it could save.
    least_price: float = 1.5
    # How often a try starts from more, shorter stations, which leave more room to shift tasks.
    spread_chance: float = 0.7
    # The first cooling's length. It doubles with each failure; a long one that fails is followed by exact repacking.
    steps_per_task: int = 100
    steps_per_batch: int = 30_000
    steps_before_repacking: int = 1_500_000
    # Of the machines above the bound, one in so many is taken away at once.
    shedding_divisor: int = 6
    # Where there is a line of today, this share of the time is kept back to leave tasks where they are, in coolings
    # of up to so many steps for each task.
    staying_share: float = 0.08
    most_staying_effort: float = 20_000.0


TUNING = Tuning()
