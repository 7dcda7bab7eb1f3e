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
    # While shedding machines: how often a station is kept beyond the fewest that hold the tasks, and how much dearer
    # it is to close one of those.
    closing_chance: float = 0.5
    closing_penalty: float = 1000.0
    # A cooling has so many batches at least. One that is shortened keeps this much more than the time allows, since
    # its cold steps are quicker.
    least_batches: int = 10
    cold_speed: float = 1.5
    # A first plan takes first what fits few fixtures, and far sooner what must stand early. Setups count against
    # this share of a typical task.
    urgency_per_position: float = 0.5
    urgency_per_station: float = 3.0
    typical_setup_in_tasks: float = 0.25
    # It tries so many sizes of station from the least up, in so many rounds at most.
    sizes_tried: int = 3
    building_rounds: int = 20


@dataclass(frozen=True)
class Repacking:
    # Listing tours and covering the tasks with them each end within a fraction of a second.
    most_tours: int = 60_000
    longest_tour: int = 16
    tour_steps: int = 6_000_000
    cover_steps: int = 30_000_000
    # Sets of stations drawn, of which the one with the most fitting room is repacked.
    draws: int = 60
    # How many tasks are taken on at once. More give more tours to choose from, until they are too many to list.
    first_size: int = 40
    growth_without_tours: float = 0.05
    growth_without_cover: float = 1.5
    shrinking: int = 4
    # It gives up after so many listings without a success; a pick that needs none counts for a little.
    most_effort: int = 30
    effort_of_a_pick: float = 0.05


TUNING, REPACKING = Tuning(), Repacking()
