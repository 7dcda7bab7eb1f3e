"""The numbers that steer the search on a mixed line. Temperatures and weights are in typical task times."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Style:
    """One way to cool."""

    hot: float
    cold: float
    # The share of stations that prices leave overloaded at first. At the end it is so few that all often hold at once.
    early_overload: float
    # The first and the least price of a tick of overload, and what any overload costs besides.
    price: float = 1.0
    least_price: float = 0.02
    surcharge: float = 0.1
    # The least price of a broken rule. Rules are many, and all must hold at the same moment.
    least_fault_price: float = 1.5


@dataclass(frozen=True)
class Tuning:
    # Hot enough to trade tasks between distant stations; warm keeps the outline of its plan. Both end so cold that
    # the shortest walk matters.
    hot: Style = Style(hot=0.6, cold=0.02, early_overload=0.35)
    warm: Style = Style(hot=0.18, cold=0.02, early_overload=0.35)
    # For a first plan: overload is dear from the start.
    mending: Style = Style(hot=0.25, cold=0.05, early_overload=0.05, price=4.0, least_price=2.0, least_fault_price=8.0)
    # Where a move weighs one typical task: from today's line, and from the best plan.
    from_today: Style = Style(hot=0.5, cold=0.1, early_overload=0.2, least_fault_price=2.0)
    from_best: Style = Style(hot=0.3, cold=0.1, early_overload=0.2, least_fault_price=2.0)
    # These never leave the plans that hold. On a very tight line, one that is left is not found again.
    holding: Style = Style(
        hot=0.25, cold=0.08, early_overload=0.01, price=100, least_price=100, surcharge=1, least_fault_price=100
    )
    polishing: Style = Style(
        hot=0.02, cold=0.0005, early_overload=0.01, price=100, least_price=100, surcharge=1, least_fault_price=100
    )
    late_overloaded_stations: float = 0.4
    most_late_overload: float = 0.05

    # A price can rise by e to this power in one cooling, and by at most `largest_price_step` at once.
    price_range: float = 100.0
    largest_price_step: float = 0.15
    # A survey visits every station, so it pays only every few steps for each.
    stretch: int = 8
    # Chances in 256: to start at a station in trouble or up to `trouble_reach` from it, and to take a task home.
    from_trouble: int = 64
    trouble_reach: int = 3
    homeward: int = 96
    # Every shift already puts its task at the best slot, so few steps need to reorder a station.
    reorder: int = 12
    # A target that is met drops by this part of itself. Every other long cooling asks for a single tick.
    tightening: float = 0.002
    one_tick: float = 1e-9
    long_effort: float = 2000.0
    # The first cooling aims so far from the best cycle, and each later one this many times what the last has gained.
    first_leap: float = 0.15
    leap_growth: float = 2.0

    # Where the place or the order changes a task's time, work is worth saving: it makes room.
    work_weight: float = 1.0
    # What decides only between plans that are otherwise equal.
    tie_weight: float = 0.05
    # A figure that is being made least, and one that an earlier wish has settled and that must stay so.
    aim_weight: float = 0.5
    settled_weight: float = 4.0
    # Of the square of a station's load, in takts.
    roughness_weight: float = 0.5

    # Steps for each task in the first cooling, and their growth. For moves, many short coolings crossed with each
    # other do better than a long one.
    first_effort: float = 60.0
    effort_growth: float = 2.0
    # What a line must gain is first sought near today's line, and from this effort on also far from it.
    effort_before_freedom: float = 200.0
    most_effort_for_moves: float = 2000.0


TUNING = Tuning()
