"""What has to be proven for each mode of the study."""

import math
from collections.abc import Sequence
from fractions import Fraction

from planner.engines.run import Run
from planner.model import Status
from planner.studies.allocation import weights
from planner.studies.allocation.exact.search import Optimum, Search


def prove(search: Search, run: Run) -> tuple[Status, int]:
    """Whether the answer is proven, or that there is none; and the shortest cycle if that is proven, else 0."""
    search.run, options = run, search.data.options
    cheapest, fastest = search.extremes()
    if "infeasible" in (cheapest.status, fastest.status):
        return "infeasible", 0
    if run.over:
        return "unknown", fastest.cycle
    if options.mode == "front":
        longest = cheapest.cycle if cheapest.status == "optimal" else search.longest_cycle
        is_proven = search.complete_front(fastest.cycle, min(longest, search.longest_cycle))
    else:
        is_proven = _solve_weights(search, weights.asked_by(options), cheapest, fastest)
    return "optimal" if is_proven else "unknown", fastest.cycle


def _solve_weights(search: Search, asked: Sequence[float], cheapest: Optimum, fastest: Optimum) -> bool:
    """Every plan met on the way enters the archive, from which each weight then picks its point."""
    if cheapest.status != "optimal" or fastest.status != "optimal":
        return search.complete_front(0, search.longest_cycle)
    # A weight of 1 or 0 must still give the best plan in the other respect, and a zero ideal needs the other end.
    # The cheapest of the fastest plans also narrows the cycles that any other weight need try.
    if any(asked) or not cheapest.cost:
        fastest = search.optimise(0, 1, fastest.cycle)
    if 0 in asked or not fastest.cycle:
        cheapest = search.optimise(1, 0, cheapest.cycle, cheapest.cost)
    if fastest.status != "optimal" or cheapest.status != "optimal":
        return False
    statuses = []
    for weight in (weight for weight in asked if 0 < weight < 1):
        per_cycle, per_cost = weights.prices(weight, (fastest.cycle, cheapest.cost), (cheapest.cycle, fastest.cost))
        ratio = Fraction(per_cycle / per_cost)
        if ratio.denominator * (fastest.cost + 1) * len(search.data.stations) ** 2 > 2**50:
            return search.complete_front(fastest.cycle, cheapest.cycle)  # The weights do not fit whole numbers.
        # No cycle so long can win: its extra time alone outweighs all that could be saved.
        worthwhile = fastest.cycle + math.floor((fastest.cost - cheapest.cost) / ratio)
        statuses.append(search.optimise(ratio.numerator, ratio.denominator, min(cheapest.cycle, worthwhile)).status)
    return all(status == "optimal" for status in statuses)
