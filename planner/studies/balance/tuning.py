"""The numbers that steer the balance study."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Tuning:
    # Spare places between two of today's stations: enough to open one beside another, more where the work has
    # outgrown the line, and on a short line so many that the whole row has this number.
    least_spares: int = 3
    most_spares: int = 12
    spare_places: int = 80

    # Where a goal has two aims, the first gets this share. What a line must gain is mostly plain at once.
    first_aim_shares: Mapping[str, float] = field(
        default_factory=lambda: {"operators": 0.5, "opened": 0.5, "cycle": 0.65, "moves": 0.85}
    )
    # Where there is a line of today, this share is kept back to leave tasks where they are.
    staying_share: float = 0.15
    # Other ties are a courtesy: these get this long at most, and so much of the time limit is kept back for each.
    tie_seconds: float = 1.5
    tie_shares: Mapping[str, float] = field(
        default_factory=lambda: {"cycle": 0.03, "machines": 0.06, "work": 0.0, "roughness": 0.01}
    )
    # Steps for each task, at most, in a cooling for a tie.
    effort_for_ties: float = 2000.0

    # The searches take turns in rounds. The first is short, as it only shows who leads, and each is so much longer.
    first_round_share: float = 0.04
    first_round_seconds_a_task: float = 0.003
    round_growth: float = 2.7
    # The exact model starts anew in each round, so on a small line it gets this long at least.
    least_exact_seconds: float = 0.5
    # On a longer line the beam never gets wide within a usual time limit.
    most_tasks_for_wide_beams: int = 300

    # Sizes of the exact model, about its variables. A tiny one settles ties, and a small one soon settles a line.
    # A fair one gets a turn when the other searches have stalled, and stays under 1 GB. The largest is built only
    # when it is asked for, or while the compiled search is not ready.
    tiny_model: int = 1500
    small_model: int = 1500
    fair_model: int = 8000
    largest_model: int = 100_000
    # Under so many variables, starting several workers takes longer than solving; over so many, presolve is cut short.
    one_worker_variables: int = 250
    large_model_variables: int = 5000
    # A narrower range of cycle times is settled by asking for any shorter one.
    least_ticks_to_halve: int = 2

    # Filling in turn only gives a first plan.
    filling_seconds: float = 0.15
    filling_attempts: int = 3
    # On a longer line than this the other searches can only touch up what filling gives, so it gets this share.
    most_tasks_to_anneal_anew: int = 4000
    long_filling_share: float = 0.5
    # Its first try at a cycle lies this part of the bound above it.
    first_reach_divisor: int = 30
    # A start without rules has this many times the stations that the work needs, and as many times more at each of
    # a few attempts.
    roomy_start: float = 1.25
    roomy_attempts: int = 4
    # Ties among the cuts of a list are broken only where that takes fewer steps than this.
    most_cutting_steps: int = 1_000_000
    # The recurrence for row order is tried up to so many tasks x places. It meets a limit by trying so many prices,
    # in moves, of which the least is next to nothing.
    most_cells_to_cut: int = 3_000_000
    prices_to_try: int = 12
    least_price: float = 0.05

    # With no range given, efficiency is compared for up to so many stations more than the takt needs.
    extra_stations: int = 3
    # The takt's fewest stations only narrow the range, so they get a part of the time.
    narrowing_share: float = 0.25
    # Most station counts fall to a glance; those that could still win get ever longer rounds.
    first_count_seconds: float = 0.2
    count_growth: float = 3.0

    # The fastest plan of a front gets this share. Where its points cannot be proven, there are about so many.
    fastest_share: float = 0.4
    front_points: int = 12

    # Without a plan: the share of the time limit, and the most seconds, for the nearest one and for each remedy.
    remedy_share: float = 0.05
    remedy_seconds: float = 1.0
    # Where the proof has left time, the remedies get more of it.
    remedy_seconds_if_spare: float = 4.0

    def first_round(self, seconds: float, tasks: int) -> float:
        return min(seconds * self.first_round_share, tasks * self.first_round_seconds_a_task)

    def next_round(self, last: float, remaining: float) -> float:
        """A round that would leave only scraps takes them too."""
        seconds = last * self.round_growth
        return remaining if seconds * (1 + self.round_growth / 2) > remaining else seconds

    def weight_of(self, method: str, leads: bool, is_small: bool) -> float:
        """A search's claim on a round. The others keep a little, so that they can take the lead."""
        if method == "exact":
            return 12.0 if is_small else 2.0
        if leads:
            return 16.0
        return 2.0 if method == "annealing" else 1.0


TUNING = Tuning()
