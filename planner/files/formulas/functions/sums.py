"""Functions of all the numbers in some ranges."""

import math
import statistics
from collections.abc import Callable, Iterable
from functools import partial

from planner.files.formulas.functions.function import Function
from planner.files.formulas.ranges import Array, Block, Operand, as_range
from planner.files.formulas.values import (
    DIVISION_BY_ZERO,
    WRONG_KIND,
    Declined,
    Failure,
    Value,
    as_number,
    cancelled,
    finite,
    valid,
)
from planner.files.grid import Unreadable

Summary = Callable[[list[float]], float]
# Added to SUBTOTAL's first argument, it leaves out the rows that were hidden by hand.
_WITHOUT_HIDDEN = 100


def numbers_among(values: list[Value]) -> list[float]:
    """Text and blanks in cells are passed over. TRUE is too, but not by every spreadsheet."""
    kinds = set(map(type, values))
    if Unreadable in kinds:
        errors = {value for value in values if isinstance(value, Unreadable)}
        raise Failure(errors.pop()) if len(errors) == 1 else Declined
    if bool in kinds:
        raise Declined
    return [value for value in values if isinstance(value, float)]


def numbers_of(operands: Iterable[Operand]) -> list[float]:
    numbers: list[float] = []
    for operand in operands:
        if operand is None or isinstance(operand, str):
            raise Declined
        numbers += numbers_among(operand.values()) if isinstance(operand, Block | Array) else [as_number(operand)]
    return numbers


def total(numbers: list[float]) -> float:
    return cancelled(finite(math.fsum(numbers)), max(numbers, default=0.0))


def _at_least(count: int, summary: Summary, numbers: list[float]) -> float:
    if len(numbers) < count:
        raise Failure(DIVISION_BY_ZERO)
    return summary(numbers)


SUMMARIES: dict[str, Summary] = {
    "SUM": total,
    "AVERAGE": partial(_at_least, 1, lambda numbers: total(numbers) / len(numbers)),
    "MAX": lambda numbers: max(numbers, default=0.0),
    "MIN": lambda numbers: min(numbers, default=0.0),
    "PRODUCT": lambda numbers: finite(math.prod(numbers)) if numbers else 0.0,
    "STDEV": partial(_at_least, 2, statistics.stdev),
    "STDEV.S": partial(_at_least, 2, statistics.stdev),
    "STDEVP": partial(_at_least, 1, statistics.pstdev),
    "STDEV.P": partial(_at_least, 1, statistics.pstdev),
    "VAR": partial(_at_least, 2, statistics.variance),
    "VARP": partial(_at_least, 1, statistics.pvariance),
}
_SUBTOTALS = ("AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT", "STDEV", "STDEVP", "SUM", "VAR", "VARP")


def _summed_up(summary: Summary, *operands: Operand) -> float:
    return summary(numbers_of(operands))


def _counted(counts: Callable[[Value], bool], *operands: Operand) -> float:
    values: list[Value] = []
    for operand in operands:
        if operand is None or isinstance(operand, str | Unreadable):
            raise Declined
        values += operand.values() if isinstance(operand, Block | Array) else [operand]
    if any(isinstance(value, bool) for value in values):
        raise Declined
    return float(sum(map(counts, values)))


def _count_blank(operand: Operand) -> float:
    cells = as_range(operand)
    return float(math.prod(cells.size) - sum(value not in (None, "") for value in cells.values()))


def _sum_product(*operands: Operand) -> float:
    arrays = [own if isinstance(own, Block | Array) else Array([valid(own)], (1, 1)) for own in operands]
    if len({array.size for array in arrays}) > 1:
        raise Failure(WRONG_KIND)
    columns = [array.values() for array in arrays]
    numbers_among([value for values in columns for value in values])
    return total([math.prod(value if isinstance(value, float) else 0.0 for value in own) for own in zip(*columns)])


def _rows_left_out(block: Block, without_hidden: bool) -> set[int]:
    """A row that a filter hides never counts. The file does not say whether it was the filter that hid a row."""
    page, area = block.page, block.area
    hidden = {row for row in page.hidden_rows if area.top <= row <= area.bottom}
    if without_hidden:
        return hidden
    filtered = {row for row in hidden if any(own.top < row <= own.bottom for own in page.filters)}
    if page.filters and filtered != hidden:
        raise Declined
    return filtered


def _subtotal(code: int, *operands: Operand) -> Operand:
    """Other subtotals in its ranges do not count."""
    if not 1 <= code % _WITHOUT_HIDDEN <= len(_SUBTOTALS) or not 0 < code < 2 * _WITHOUT_HIDDEN:
        raise Declined
    values: list[Value] = []
    for block in map(as_range, operands):
        if not isinstance(block, Block) or any(map(block.area.holds, block.book.spots_using(block.page, "AGGREGATE"))):
            raise Declined
        left_out, nested = _rows_left_out(block, code > _WITHOUT_HIDDEN), block.book.spots_using(block.page, "SUBTOTAL")
        rows = range(block.area.top, block.area.top + block.rows_read)
        spots = ((row, column) for column in range(block.area.left, block.area.right + 1) for row in rows)
        values += (
            value for value, spot in zip(block.values(), spots) if spot[0] not in left_out and spot not in nested
        )
    return FUNCTIONS[_SUBTOTALS[code % _WITHOUT_HIDDEN - 1]].run(Array(values, (len(values), 1)))


FUNCTIONS: dict[str, Function] = {
    **{name: Function("r", partial(_summed_up, summary), repeated=1) for name, summary in SUMMARIES.items()},
    "COUNT": Function("r", partial(_counted, lambda value: isinstance(value, float)), repeated=1),
    "COUNTA": Function("r", partial(_counted, lambda value: value is not None), repeated=1),
    "COUNTBLANK": Function("r", _count_blank),
    "SUMPRODUCT": Function("a", _sum_product, repeated=1),
    "SUBTOTAL": Function("ir", _subtotal, repeated=1),
}
