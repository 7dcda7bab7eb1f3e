"""The numbers that steer the search on a mixed line. Temperatures and weights are in typical task times."""

from dataclasses import dataclass


@dataclass
class Tuning:
    hot: float = 0.25
    warm: float = 0.12
    cold: float = 0.02
    early_overload: float = 0.35
    late_overloaded_stations: float = 0.4
    surcharge: float = 0.1
    steepness: float = 1.0
    price_range: float = 150.0
    largest_price_step: float = 0.15
    least_price: float = 0.02
    stretch: int = 8
    from_trouble: int = 64
    trouble_reach: int = 3
    tightening: float = 0.002
    work_weight: float = 1.0
    count_leeway: float = 0.1
    first_effort: float = 60.0
    effort_growth: float = 2.0
    most_effort: float = 1e9

    move_hot: float = 0.5
    move_cold: float = 0.1
    move_warm: float = 0.3
    move_effort: float = 3000.0
    move_price: float = 1.0
    move_early: float = 0.2
    move_surcharge: float = 0.1
    move_trouble: int = 64
    homeward: int = 96
    growth_move_weight: float = 0.5
    tie_weight: float = 0.05


TUNING = Tuning()
