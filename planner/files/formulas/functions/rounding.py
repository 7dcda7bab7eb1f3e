"""Rounding, which must not be thrown by the noise of binary numbers."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from planner.files.formulas.functions.function import Function
from planner.files.formulas.values import (
    DIVISION_BY_ZERO,
    VANISHED,
    Declined,
    Failure,
    certain,
    near_whole,
    to_15_digits,
)

Cut = Callable[[float], int]
# Beyond these, a number has no digits left to round.
_MOST_DECIMALS, _MOST_STEPS = 15, 1e11
# Excel's MOD gave up on larger quotients.
_MOST_QUOTIENT = 2**27


def has_noise(number: float) -> bool:
    return number != to_15_digits(number)


def _steps(number: float, step: float) -> float:
    if abs(number / step) > _MOST_STEPS:
        raise Declined
    return near_whole(certain(number) / step)


def _half_away(steps: float) -> int:
    return math.floor(near_whole(2 * steps) / 2 + 0.5)


def _to_decimals(cut: Cut, number: float, decimals: int = 0) -> float:
    """Alike on both sides of zero."""
    if abs(decimals) > _MOST_DECIMALS:
        raise Declined
    size = abs(certain(number)) if cut is math.ceil else abs(number)
    return math.copysign(float(Decimal(cut(_steps(size, 10.0**-decimals))).scaleb(-decimals)), number) + 0.0


def rounded(number: float, decimals: int = 0) -> float:
    result = _to_decimals(_half_away, number, decimals)
    if not decimals and abs(result) > math.floor(abs(number) + 0.5):
        raise Declined  # Spreadsheets disagree on a number that only its noise keeps below a half.
    return result


def _to_multiple(cut: Cut, number: float, step: float = 1.0) -> float:
    if step <= 0 or (number < 0 and cut is _half_away):
        raise Declined
    return cut(_steps(number, step)) * step


def _nearest_multiple(number: float, step: float) -> float:
    """Which way Excel takes a half is open where the step has decimals, or the number noise."""
    if step > 0 and _steps(2 * number, step) % 2 == 1 and (not step.is_integer() or has_noise(number)):
        raise Declined
    return _to_multiple(_half_away, number, step)


def _remainder(number: float, divisor: float) -> float:
    if not certain(divisor):
        raise Failure(DIVISION_BY_ZERO)
    steps, left = _steps(number, divisor), number % divisor
    if abs(steps) >= _MOST_QUOTIENT:
        raise Declined
    if not steps.is_integer() or not left:
        return left
    if abs(left) > abs(divisor) / 2:
        raise Declined  # Excel leaves nearly the whole divisor here, and other spreadsheets nothing.
    return VANISHED


FUNCTIONS = {
    "ROUND": Function("ni", rounded),
    "ROUNDUP": Function("ni", partial(_to_decimals, math.ceil)),
    "ROUNDDOWN": Function("ni", partial(_to_decimals, math.floor)),
    "TRUNC": Function("ni", partial(_to_decimals, math.floor), optional=1),
    "INT": Function("n", partial(_to_multiple, math.floor)),
    "CEILING": Function("nn", partial(_to_multiple, math.ceil)),
    "FLOOR": Function("nn", partial(_to_multiple, math.floor)),
    "CEILING.MATH": Function("nn", partial(_to_multiple, math.ceil), optional=1),
    "FLOOR.MATH": Function("nn", partial(_to_multiple, math.floor), optional=1),
    "MROUND": Function("nn", _nearest_multiple),
    "MOD": Function("nn", _remainder),
}
