"""The numbers that steer the allocation search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # Temperatures in typical task times. Hot enough to trade tasks between distant stations; cold enough that the
    # shortest adjustment matters. A warm start keeps the outline of its plan.
    hot: float = 0.25
    warm: float = 0.12
    cold: float = 0.02
    # The share of stations that prices leave overloaded: many at first so that tasks can pass, and at the end so few
    # that the whole line is often free of overload.
    early_overload: float = 0.35
    late_overloaded_stations: float = 0.4
    # Added to any overload, in typical task times, so that a slight one is not nearly free.
    surcharge: float = 0.1
    # A price can rise by e to this power in one cooling, and by at most `largest_price_step` at once.
    price_range: float = 150.0
    largest_price_step: float = 0.15
    # With paced costs or free stations, work is still worth saving: it makes room.
    least_load_weight: float = 0.02
    # What a move weighs, in typical task times, while ties are broken. Far less than a change of cost.
    move_weight: float = 0.05
    calming_cost_weight: float = 4.0
    # A move from today's station weighs less than one between products, which is the first tie-break. So many steps
    # in 256 then try to take a task home.
    today_share: float = 0.4
    homeward: int = 32
    # A target that is met drops by this part of itself, or by one tick if that is more.
    tightening: float = 0.002
    # A survey visits every place, so it pays only every few steps for each.
    stretch: int = 4
    # Chances in 256 of a kind of step. Tasks here have wide windows, so pushing others along seldom pays.
    reorder: int = 20
    nearby: int = 56
    push: int = 4

    # Steps for each task in a cooling of the first round, and their growth from round to round.
    first_effort: float = 40.0
    effort_growth: float = 3.5
    # The fastest plan is the hardest point, and gets as much as this many others.
    speed_effort: float = 5.0
    # Steps for each task to compare two choices of resources, and the price of overload while doing so.
    choice_effort: float = 150.0
    choice_price: float = 1.5
    # The part of such a trial in which the tasks settle on the new resources, and which is not measured.
    settling_share: float = 0.4
    # Cycle times are tried this far apart at the fast end, and further apart by `widening` x their distance from it.
    finest_step: float = 0.01
    widening: float = 0.08
    # Beyond this multiple of the fastest cycle there is room to spare, and a third of the effort does.
    easy_cycle: float = 1.5
    # A round that gains less than this share, on average along the front, has gained nothing.
    least_gain: float = 0.0003
    idle_rounds: int = 2

    # More plans than this help nobody choose, and make saving slow.
    most_points: int = 48
    # Judging takes at most this share of one thread, and so many seconds at a time.
    judging_share: float = 0.08
    longest_publication: float = 0.25


TUNING = Tuning()
