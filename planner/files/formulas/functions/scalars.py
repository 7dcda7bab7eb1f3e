"""Operators, and the functions that test or join single values."""

import math
import operator
import re
from collections.abc import Callable
from functools import partial

from planner.files.formulas.functions.function import Function
from planner.files.formulas.functions.rounding import has_noise, rounded
from planner.files.formulas.ranges import Array, Block, Operand
from planner.files.formulas.values import (
    BAD_NUMBER,
    DIVISION_BY_ZERO,
    NOT_FOUND,
    Declined,
    Failure,
    Value,
    as_logical,
    as_number,
    as_text,
    cancelled,
    certain,
    compared,
    finite,
    valid,
)
from planner.files.grid import MOST_CHARACTERS, Unreadable

_COMPARISONS: dict[str, Callable[[int], bool]] = {
    "=": lambda order: order == 0,
    "<>": lambda order: order != 0,
    "<": lambda order: order < 0,
    ">": lambda order: order > 0,
    "<=": lambda order: order <= 0,
    ">=": lambda order: order >= 0,
}


def _add(first: float, second: float) -> float:
    return cancelled(finite(first + second), abs(first))


def _divide(first: float, second: float) -> float:
    if not certain(second):
        raise Failure(DIVISION_BY_ZERO)
    return finite(first / second)


def _power(base: float, exponent: float) -> float:
    if (certain(base) == 0 and exponent <= 0) or (base < 0 and not exponent.is_integer()):
        raise Declined
    try:
        return math.pow(base, exponent)
    except OverflowError:
        raise Failure(BAD_NUMBER) from None


def _root(number: float) -> float:
    if certain(number) < 0:
        raise Failure(BAD_NUMBER)
    return math.sqrt(number)


def _joined(*texts: str) -> str:
    if sum(map(len, texts)) > MOST_CHARACTERS:
        raise Declined
    return "".join(texts)


def _all_values(operands: tuple[Operand, ...]) -> list[Value]:
    """Row by row."""
    values: list[Value] = []
    for operand in operands:
        if isinstance(operand, Block | Array):
            own, rows = operand.values(), operand.rows_read
            values += (value for row in range(rows) for value in own[row::rows])
        else:
            values.append(operand)
    return values


def _text_join(mark: str, skips_blanks: bool, *operands: Operand) -> str:
    if not skips_blanks and any(isinstance(own, Block) and own.rows_read < own.size[0] for own in operands):
        raise Declined
    texts = map(as_text, _all_values(operands))
    return _joined(mark.join(text for text in texts if text or not skips_blanks))


def _logicals(operands: tuple[Operand, ...]) -> list[bool]:
    """Text and blanks in cells are passed over."""
    if any(operand is None or isinstance(operand, str) for operand in operands):
        raise Declined
    values = [as_logical(value) for value in _all_values(operands) if not isinstance(value, str | None)]
    if not values:
        raise Declined
    return values


def _value_of(value: Value) -> float:
    if value is None or isinstance(value, bool):
        raise Declined
    return as_number(value)


def _formatted(number: float, code: str) -> str:
    """Only plain digits, such as 000 and 0.0. The letters of other codes depend on Excel's language."""
    parts = re.fullmatch(r"(0+)(?:\.(0{1,9}))?", code)
    if not parts or not 0 <= number < 10**12:
        raise Declined
    decimals = len(parts[2] or "")
    text, unrounded = (f"{value:0{len(code)}.{decimals}f}" for value in (rounded(number, decimals), number))
    if text != unrounded and has_noise(number):
        raise Declined
    return text


def _in_case(change: Callable[[str], str], text: str) -> str:
    """Not for letters that have no single partner, as the German sharp s."""
    if change(text) != "".join(change(letter) for letter in text if letter.swapcase().swapcase() == letter):
        raise Declined
    return change(text)


def _is_number(value: Value) -> bool:
    if isinstance(value, bool):
        raise Declined
    return isinstance(value, float)


def _number_or_zero(value: Value) -> float:
    return 0.0 if isinstance(valid(value), str) else as_number(value)


FUNCTIONS = {
    "+": Function("nn", _add),
    "-": Function("nn", lambda first, second: _add(first, -second)),
    "*": Function("nn", lambda first, second: finite(first * second)),
    "/": Function("nn", _divide),
    "^": Function("nn", _power),
    "sign": Function("n", operator.neg),
    "&": Function("tt", _joined),
    **{mark: Function("ee", partial(compared, test)) for mark, test in _COMPARISONS.items()},
    "POWER": Function("nn", _power),
    "SQRT": Function("n", _root),
    "ABS": Function("n", abs),
    "SIGN": Function("n", lambda number: math.copysign(1, number) if certain(number) else 0.0),
    "PI": Function("", lambda: math.pi),
    "TRUE": Function("", lambda: True),
    "FALSE": Function("", lambda: False),
    "NA": Function("", lambda: NOT_FOUND),
    "NOT": Function("b", operator.not_),
    "AND": Function("r", lambda *operands: all(_logicals(operands)), repeated=1),
    "OR": Function("r", lambda *operands: any(_logicals(operands)), repeated=1),
    "ISBLANK": Function("e", lambda value: value is None),
    "ISNUMBER": Function("e", _is_number),
    "ISTEXT": Function("e", lambda value: isinstance(value, str)),
    "ISERROR": Function("e", lambda value: isinstance(value, Unreadable)),
    "ISERR": Function("e", lambda value: isinstance(value, Unreadable) and value != NOT_FOUND),
    "ISNA": Function("e", lambda value: value == NOT_FOUND),
    "N": Function("v", _number_or_zero),
    "VALUE": Function("v", _value_of),
    "UPPER": Function("t", partial(_in_case, str.upper)),
    "LOWER": Function("t", partial(_in_case, str.lower)),
    "TEXT": Function("nt", _formatted),
    "CONCATENATE": Function("t", _joined, repeated=1),
    "CONCAT": Function("r", partial(_text_join, "", True), repeated=1),
    "TEXTJOIN": Function("tbr", _text_join, repeated=1),
}
