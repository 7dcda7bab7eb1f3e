"""What a formula works on, and how Excel turns one kind of value into another.

Wherever the answer depends on Excel's version or language, or on the last bits of a number, it is declined.
"""

import math
import re
from collections.abc import Callable
from decimal import Decimal

from planner.files.grid import Unreadable

# None is a blank cell.
Value = float | str | bool | Unreadable | None
DIVISION_BY_ZERO, WRONG_KIND, NOT_FOUND, BAD_NUMBER, NO_CELL = map(
    Unreadable, ("#DIV/0!", "#VALUE!", "#N/A", "#NUM!", "#REF!")
)
# Numbers closer than this share are one number to a spreadsheet.
_NOISE = 2.0**-48
# Spreadsheets disagree on whether noise up to this share is ignored when a number is cut to a whole one.
_DOUBTFUL_NOISE = 1e-11
# Outside these, a number in a text may be written with an exponent.
_LEAST_PLAIN, _MOST_PLAIN = 1e-4, 1e15
_PLAIN_NUMBER = re.compile(r" *[+-]?\d{1,15}(\.\d+)? *", re.ASCII)


class Declined(Exception):
    """Excel's answer is not known."""


class Failure(Exception):
    """Excel's answer is an error value."""

    def __init__(self, error: Unreadable) -> None:
        self.error = error


class Vanished(float):
    """What is left when two equal numbers cancel. Excel may keep a trace of noise, of either sign."""


VANISHED = Vanished(0)


def certain(number: float) -> float:
    if isinstance(number, Vanished):
        raise Declined
    return number


def to_15_digits(number: float) -> float:
    return float(f"{number:.15g}")


def finite(number: float) -> float:
    if not math.isfinite(number):
        raise Failure(BAD_NUMBER)
    return number


def cancelled(total: float, largest_term: float) -> float:
    return VANISHED if 0 < abs(total) < _NOISE * largest_term else total


def near_whole(number: float) -> float:
    """Without its noise, before it is cut to a whole number: 1.1 x 50 is 55."""
    tidy, whole = to_15_digits(certain(number)), round(number)
    if tidy != whole and abs(tidy - whole) < _DOUBTFUL_NOISE * abs(whole):
        raise Declined
    return tidy


def valid(value: Value) -> float | str | bool | None:
    if isinstance(value, Unreadable):
        raise Failure(value)
    return value


def number_in(text: str) -> float | None:
    """None where the text is certainly no number. Dates, money and decimal commas go by Excel's language."""
    if _PLAIN_NUMBER.fullmatch(text):
        return float(text)
    has_digits = any(character.isdigit() for character in text)
    # A code such as Op10 is no number. Mar10 and 1E5 are.
    if has_digits and not re.fullmatch(r"(?i)([A-Z]{1,2}|[A-Z]*[HQWXY_][A-Z_]*)[ -]?\d+[A-Z]?", text):
        raise Declined
    return None


def as_number(value: Value) -> float:
    if isinstance(value, float):
        return value
    given = valid(value)
    number = number_in(given) if isinstance(given, str) else float(given or 0)
    if number is None:
        if str(given).strip().upper() in ("TRUE", "FALSE"):
            raise Declined
        raise Failure(WRONG_KIND)
    return number


def as_whole(value: Value) -> int:
    """For a count or a position. Whether 2.9999999999999996 is 2 or 3 differs from function to function."""
    number = as_number(value)
    if math.trunc(near_whole(number)) != math.trunc(number):
        raise Declined
    return math.trunc(number)


def as_text(value: Value) -> str:
    given = valid(value)
    if given is None or isinstance(given, str):
        return given or ""
    # TRUE is spelt in Excel's language.
    if isinstance(given, bool) or (certain(given) and not _LEAST_PLAIN <= abs(given) < _MOST_PLAIN):
        raise Declined
    return f"{Decimal(f'{given or 0:.15g}'):f}"


def as_logical(value: Value) -> bool:
    given = valid(value)
    if isinstance(given, str):
        raise Declined
    return bool(given if given is None else certain(given))


def are_equal(first: float, second: float) -> bool:
    if first == second:
        return certain(first) == certain(second)
    is_close = abs(first - second) < _NOISE * min(abs(first), abs(second))
    if is_close != (to_15_digits(first) == to_15_digits(second)):
        raise Declined
    return is_close


def compared(test: Callable[[int], bool], first: Value, second: Value) -> bool:
    """`test` gets -1, 0 or 1. A blank is 0 or no text, and any text is more than any number."""
    first, second = valid(first), valid(second)
    blank = "" if isinstance(first, str) or isinstance(second, str) else 0.0
    left, right = (blank if value is None else value for value in (first, second))
    if isinstance(first, bool) or isinstance(second, bool):
        if not all(value is None or isinstance(value, bool) for value in (first, second)):
            raise Declined
        return test(bool(first) - bool(second))
    if isinstance(left, float) and isinstance(right, float):
        return test(0 if are_equal(left, right) else int(math.copysign(1, left - right)))
    if isinstance(left, float) or isinstance(right, float):
        return test(-1 if isinstance(left, float) else 1)
    return test(_text_order(as_text(left).lower(), as_text(right).lower(), is_sorting=test(-1) != test(1)))


def _text_order(first: str, second: str, is_sorting: bool) -> int:
    """Accents and punctuation sort by the language."""
    if first != second and first.casefold() == second.casefold():
        raise Declined
    if is_sorting and first != second and not re.fullmatch(r"[a-z0-9]*", first + second):
        raise Declined
    return (first > second) - (first < second)
