"""What is asked of a mixed line: the limits that a plan must keep, and the figures to make least, in turn."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal, NamedTuple

from planner.solving.mixed.arrangement import Arrangement

# Each is a property of an arrangement.
Figure = Literal[
    "cycle", "stations", "operators", "opened", "moves", "unseated", "machines", "shared", "work", "roughness"
]
# The figures that count over the whole line what it is built and staffed with.
COUNTS: tuple[Figure, ...] = ("stations", "operators", "opened")
Value = Fraction | int | float


class Wish(NamedTuple):
    """A figure to make least. Below `enough` it counts for nothing."""

    figure: Figure
    enough: int = 0

    def value_of(self, arrangement: Arrangement) -> Value:
        value: Value = getattr(arrangement, self.figure)
        return max(value, self.enough)


@dataclass(frozen=True)
class Goal:
    wishes: tuple[Wish, ...]
    # The most of each count. The takt always binds; a `cycle` binds besides, and is to be beaten if strict.
    most: Mapping[Figure, int] = field(default_factory=dict)
    cycle: Fraction | None = None
    is_strict: bool = False
    least_stations: int = 0
    # So many of the wishes are the question itself. The others only break ties.
    aims: int = 1

    def minds_today(self, turn: int) -> bool:
        """Whether moves from today's line count while this wish is pursued. What a line must gain comes just before."""
        wish = self.wishes[turn]
        is_growth = turn + 1 < self.aims and wish.figure != "cycle"
        return is_growth or any(own.figure == "moves" for own in self.wishes[: turn + 1])

    def rank(self, arrangement: Arrangement) -> tuple[Value, ...]:
        return tuple(wish.value_of(arrangement) for wish in self.wishes)

    def allows_counts(self, arrangement: Arrangement) -> bool:
        is_within = all(getattr(arrangement, figure) <= most for figure, most in self.most.items())
        return is_within and arrangement.stations >= self.least_stations

    def within(self, figure: Figure, value: Value, is_strict: bool = False) -> "Goal":
        """With a further limit."""
        if figure == "cycle":
            return replace(self, cycle=Fraction(value), is_strict=is_strict)
        most = int(value) - is_strict
        return replace(self, most={**self.most, figure: min(most, self.most.get(figure, most))})

    def most_of(self, *figures: Figure, otherwise: int) -> int:
        return min([otherwise, *(self.most[figure] for figure in figures if figure in self.most)])
