"""The numbers that steer the balance study."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # Even loads are a courtesy: they get this long, and at most this share of the time limit is kept back for them.
    smoothing_seconds: float = 1.5
    smoothing_share: float = 0.04
    # Where there is a line of today, this share is kept back to leave tasks where they are.
    staying_share: float = 0.2
    # With no range given, efficiency is compared for up to so many stations more than the takt needs.
    extra_stations: int = 3
    # The takt's fewest stations only narrow the range, so they get a part of the time.
    narrowing_share: float = 0.25
    # Most station counts fall to a glance; those that could still win get ever longer rounds.
    first_round_seconds: float = 0.2
    round_growth: float = 3.0


TUNING = Tuning()
