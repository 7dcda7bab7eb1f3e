"""What the numbers of several columns show about each other."""

import math
import re
import statistics
from collections.abc import Sequence
from itertools import pairwise

from planner.files.foreign.blocks import Block
from planner.files.formulas.references import TOKEN, Area, copied
from planner.files.grid import spot_of
from planner.files.vocabulary import unit_in

# Sheets round their figures and have odd rows, so a rule need hold only so nearly, and in this share of the rows.
_TOLERANCE, _MOST_ROWS = 0.02, 0.8
# A product's times lie within this factor of another's in most rows.
_LIKENESS = 1.6
_ROWS_SAMPLED = 300
# Columns are compared in pairs, so on a very wide sheet only the first so many are.
MOST_COMPARED = 24


def rows_of(block: Block, columns: Sequence[int]) -> list[list[float]]:
    """The rows in which the first of these columns has a number. Blanks count as 0."""
    rows = zip(*(block.amounts(column)[:_ROWS_SAMPLED] for column in columns))
    return [[value or 0.0 for value in row] for row in rows if row[0]]


def _mostly(results: Sequence[bool]) -> bool:
    return bool(results) and sum(results) >= _MOST_ROWS * len(results)


def is_near(first: float, second: float, slack: float = 0.011) -> bool:
    return math.isclose(first, second, rel_tol=_TOLERANCE, abs_tol=slack)


def is_other_unit(block: Block, column: int, other: int) -> bool:
    """The same times again in another unit, of which at most one goes unnamed."""
    units = [unit_in(block.headers[c]) for c in (column, other)]
    if units[0] == units[1]:
        return False
    factors = [float(units[1] / units[0])] if units[0] and units[1] else [60, 1 / 60]
    rows = [row for row in rows_of(block, (column, other)) if row[1]]
    return any(
        _mostly([is_near(own, theirs * factor, 0.006 * max(factor, 1)) for own, theirs in rows]) for factor in factors
    )


def is_sum_of(block: Block, column: int, parts: Sequence[int]) -> bool:
    return len(parts) > 1 and _mostly([is_near(total, sum(rest)) for total, *rest in rows_of(block, (column, *parts))])


def is_mean_of(block: Block, column: int, readings: Sequence[int]) -> bool:
    rows = [(mean, list(filter(None, rest))) for mean, *rest in rows_of(block, (column, *readings))]
    return len(readings) > 1 and _mostly([is_near(mean, statistics.fmean(rest), 0.051) for mean, rest in rows if rest])


def follows_from(block: Block, column: int, source: int) -> bool:
    """By one factor for all rows, or by a rating and an allowance that stand between the two."""
    between = [c for c in block.headers if source < c < column and any(block.amounts(c))][:4]
    rows = [row for row in rows_of(block, (column, source, *between)) if row[1]]
    if len(rows) < 3:
        return False
    usual = statistics.median(own / theirs for own, theirs, *_ in rows)

    def products(value: float, factors: Sequence[float]) -> list[float]:
        if not factors:
            return [value]
        ways = (1, factors[0], factors[0] / 100, 1 + factors[0], 1 + factors[0] / 100)
        return [result for way in ways for result in products(value * way, factors[1:])]

    by_factor = _mostly([is_near(own, theirs * usual) for own, theirs, *_ in rows])
    return by_factor or _mostly(
        [any(is_near(own, value) for value in products(theirs, rest)) for own, theirs, *rest in rows]
    )


def columns_read_by(block: Block, column: int) -> set[int]:
    """The columns of the same row that the column's formulas read, directly or through others."""
    sheet, found = block.sheet, set[int]()
    row = next(
        (row for row in block.rows if (row, column) in sheet.formulas and not _sums_down(block, row, column)), -1
    )
    queue = [column]
    for own in queue:
        for area in areas_in(block, row, own):
            fresh = set(range(area.left, area.right + 1)) - found if area.top == area.bottom == row else set()
            found |= fresh
            queue += fresh
    return found


def areas_in(block: Block, row: int, column: int) -> list[Area]:
    """Those on its own sheet that a cell's formula reads."""
    formula = block.sheet.formulas.get((row, column))
    tokens = TOKEN.finditer(copied(formula.text, spot_of(formula.cell), (row, column))) if formula else ()
    return [Area.parse(token["area"]) for token in tokens if token["area"] and not token["sheet"]]


def _sums_down(block: Block, row: int, column: int) -> bool:
    formula = block.sheet.formulas.get((row, column))
    is_sum = formula is not None and re.match(r"(?i)=\+?(SUM|SUBTOTAL)\(", formula.text)
    return bool(is_sum) and all(area.left == area.right == column for area in areas_in(block, row, column))


def is_sum_formula(block: Block, row: int, column: int) -> bool:
    """One that adds up other rows of this table."""
    areas = areas_in(block, row, column)
    return bool(areas) and _sums_down(block, row, column) and all(block.top < area.bottom for area in areas)


def adds_rows(block: Block, row: int, column: int) -> bool:
    """A formula such as =C5+C9, of cells in its own column."""
    formula = block.sheet.formulas.get((row, column))
    if formula is None or not re.fullmatch(r"=\+?[$\w]+(\+[$\w]+)+", formula.text):
        return False
    areas = areas_in(block, row, column)
    return len(areas) > 1 and all(area.left == column for area in areas)


def is_product_of(block: Block, column: int, factors: Sequence[int]) -> bool:
    """As a time for each unit is that of one piece times the pieces. Factors that are all 1 show nothing."""
    rows = rows_of(block, (column, *factors))
    is_telling = all(any(row[place] != 1 for row in rows) for place in range(1, len(factors) + 1))
    return is_telling and _mostly([is_near(own, math.prod(rest), slack=0) for own, *rest in rows])


def is_copy_with_gaps(block: Block, column: int, other: int) -> bool:
    """The other column again, but for rows that were set to 0."""
    return _mostly([is_near(own, theirs) for own, theirs in rows_of(block, (column, other))])


def are_alike(block: Block, column: int, other: int) -> bool:
    """As the times of two products are: long where the other's are long."""
    rows = [row for row in rows_of(block, (column, other)) if row[1]]
    return len(rows) > 1 and _mostly([1 / _LIKENESS <= own / theirs <= _LIKENESS for own, theirs in rows])


def one_in_each_row(block: Block, columns: Sequence[int]) -> list[int] | None:
    """For each row with a number, which of these columns has it; None if the rows mostly have several."""
    rows = zip(*(block.amounts(column) for column in columns))
    filled = [found for row in rows if (found := [index for index, value in enumerate(row) if value])]
    single = [found[0] for found in filled if len(found) == 1]
    return single if len(set(single)) > 1 and len(single) >= 0.7 * len(filled) else None


def only_rises(block: Block, column: int) -> bool:
    """As a sort order or a running total does, and task times hardly ever."""
    values = list(filter(None, block.amounts(column)))
    return len(values) > 4 and all(first < then for first, then in pairwise(values))
