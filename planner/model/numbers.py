"""Exact arithmetic on the numbers that people type."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

ZERO = Fraction(0)
SECONDS_PER_UNIT = {"s": 1, "min": 60, "h": 3600}


@lru_cache(maxsize=65536)
def exact(value: float) -> Fraction:
    """The number as it was meant: 0.1 is one tenth, and 0.666666666666667 (40 s in minutes) is two thirds."""
    typed = Fraction(f"{value:.15g}")
    if typed.denominator > 10**9:
        simple = typed.limit_denominator(36000)
        if abs(simple - typed) <= abs(typed) * Fraction(1, 10**14):
            return simple
    return typed


def tidy(value: float | Fraction) -> float:
    """Excel's 15 digits, so that a number survives saving; whole numbers lose their point."""
    rounded = float(f"{float(value):.15g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded


def shown(value: float | Fraction, decimals: int = 3) -> str:
    """A number for a sentence: no trailing zeros, and small values keep three digits."""
    number = float(value)
    if 0 < abs(number) < 0.1:
        return f"{number:.3g}"
    return f"{number:.{decimals}f}".rstrip("0").rstrip(".") if decimals else f"{number:.0f}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def listed(names: Iterable[str], most: int = 8) -> str:
    items = list(names)
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")


@dataclass(frozen=True)
class Scale:
    """Turns quantities into the whole ticks that solvers count in."""

    factor: Fraction
    is_exact: bool

    @classmethod
    def fitting(cls, values: Iterable[Fraction], most_ticks: int = 10**8) -> "Scale":
        """The coarsest tick that measures every value, or a rounded one if the largest would pass `most_ticks`."""
        distinct = {value for value in values if value}
        if not distinct:
            return cls(Fraction(1), True)
        largest, denominator = max(distinct), 1
        for value in distinct:
            denominator = math.lcm(denominator, value.denominator)
            if denominator > 10**40:
                break
        else:
            factor = Fraction(denominator, math.gcd(*(int(value * denominator) for value in distinct)))
            if largest * factor <= most_ticks:
                return cls(factor, True)
        return cls(Fraction(10) ** math.floor(math.log10(most_ticks / largest)), False)

    def need(self, value: Fraction) -> int:
        """Ticks that something takes, rounded up."""
        return math.ceil(value * self.factor)

    def room(self, value: Fraction) -> int:
        """Ticks that a limit allows, rounded down."""
        return math.floor(value * self.factor)

    def value(self, ticks: int) -> Fraction:
        return int(ticks) / self.factor
