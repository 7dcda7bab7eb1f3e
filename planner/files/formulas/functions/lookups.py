"""Functions that find a value, or give a range."""

from bisect import bisect_right
from itertools import pairwise

from planner.files.formulas.functions.criteria import fits_pattern, has_wildcards
from planner.files.formulas.functions.function import Function
from planner.files.formulas.ranges import Block, Operand, Range, as_key, as_range, value_at
from planner.files.formulas.references import LAST_COLUMN, LAST_ROW, Area
from planner.files.formulas.values import NO_CELL, NOT_FOUND, Declined, Failure, Value, are_equal, certain


def _line_of(operand: Operand) -> Range:
    cells = as_range(operand)
    if min(cells.size) > 1:
        raise Declined
    return cells


def _first_equal(wanted: Value, cells: Range, takes_patterns: bool = True) -> int:
    if wanted is None or wanted == "" or isinstance(wanted, bool):
        raise Declined
    positions = cells.positions()
    if isinstance(wanted, str) and takes_patterns and has_wildcards(wanted):
        if any(isinstance(key, float) or key == "" for key in positions):
            raise Declined
        found = [positions[key][0] for key in filter(fits_pattern(wanted), positions)]
    else:
        found = positions.get(as_key(wanted), [])
    if not found:
        raise Failure(NOT_FOUND)
    # Here Excel minds even the noise, and other spreadsheets do not.
    if isinstance(wanted, float) and value_at(cells, min(found)) != certain(wanted):
        raise Declined
    return min(found)


def _last_not_above(wanted: Value, cells: Range) -> int:
    """Among rising numbers. Any other list leads Excel's halving search to a place of its own."""
    values = cells.values()
    places = [place for place, value in enumerate(values) if value is not None]
    numbers = [value for value in values if isinstance(value, float)]
    if not isinstance(wanted, float) or len(numbers) < len(places) or any(a >= b for a, b in pairwise(numbers)):
        raise Declined
    rank = bisect_right(numbers, certain(wanted))
    if rank < len(numbers) and are_equal(numbers[rank], wanted):
        raise Declined
    if not rank:
        raise Failure(NOT_FOUND)
    return places[rank - 1]


def _match(wanted: Value, among: Operand, kind: int = 1) -> float:
    if kind not in (0, 1):
        raise Declined
    return 1.0 + (_last_not_above if kind else _first_equal)(wanted, _line_of(among))


def _vertical(wanted: Value, table: Operand, column: int, is_near: bool = True) -> Value:
    cells = as_range(table)
    if not 1 <= column <= cells.size[1]:
        raise Declined
    return cells.at(int(_match(wanted, cells.part(0, 0, (cells.size[0], 1)), is_near)) - 1, column - 1)


def _horizontal(wanted: Value, table: Operand, row: int, is_near: bool = True) -> Value:
    cells = as_range(table)
    if not 1 <= row <= cells.size[0]:
        raise Declined
    return cells.at(row - 1, int(_match(wanted, cells.part(0, 0, (1, cells.size[1])), is_near)) - 1)


def _cell_of(line: Range, place: int) -> Range:
    return line.part(place, 0, (1, 1)) if line.size[1] == 1 else line.part(0, place, (1, 1))


def _lookup(wanted: Value, among: Operand, results: Operand) -> Operand:
    keys, given = _line_of(among), _line_of(results)
    if keys.size != given.size:
        raise Declined
    return _cell_of(given, _last_not_above(wanted, keys)).at(0, 0)


def _exact_lookup(wanted: Value, among: Operand, results: Operand, otherwise: Value = None, mode: int = 0) -> Operand:
    keys, given = _line_of(among), _line_of(results)
    if keys.size != given.size or mode:
        raise Declined
    try:
        return _cell_of(given, _first_equal(wanted, keys, takes_patterns=False))
    except Failure:
        return NOT_FOUND if otherwise is None else otherwise


def _index(table: Operand, row: int, column: int | None = None) -> Range:
    """A row or a column of 0 stands for all."""
    cells = as_range(table)
    if column is None:
        row, column = (1, row) if _line_of(cells).size[0] == 1 else (row, 1)
    if min(row, column) < 0:
        raise Declined
    if row > cells.size[0] or column > cells.size[1]:
        raise Failure(NO_CELL)
    size = (1 if row else cells.size[0], 1 if column else cells.size[1])
    return cells.part(max(row - 1, 0), max(column - 1, 0), size)


def _offset(start: Operand, down: int, across: int, height: int | None = None, width: int | None = None) -> Block:
    cells = as_range(start)
    size = (cells.size[0] if height is None else height, cells.size[1] if width is None else width)
    if not isinstance(cells, Block) or min(size) < 1:
        raise Declined
    moved = cells.part(down, across, size)
    if min(moved.area.top, moved.area.left) < 0 or moved.area.bottom > LAST_ROW or moved.area.right > LAST_COLUMN:
        raise Declined
    return moved


def _span(start: Operand, end: Operand) -> Block:
    first, last = as_range(start), as_range(end)
    if not (isinstance(first, Block) and isinstance(last, Block) and first.page is last.page):
        raise Declined
    tops, lefts, bottoms, rights = zip(first.area[:4], last.area[:4])
    return Block(first.book, first.page, Area(min(tops), min(lefts), max(bottoms), max(rights)))


FUNCTIONS = {
    ":": Function("rr", _span),
    "MATCH": Function("vri", _match, optional=1),
    "VLOOKUP": Function("vrib", _vertical, optional=1),
    "HLOOKUP": Function("vrib", _horizontal, optional=1),
    "LOOKUP": Function("vaa", _lookup),
    "XLOOKUP": Function("vrrei", _exact_lookup, optional=2),
    "INDEX": Function("aii", _index, optional=1),
    "OFFSET": Function("riiii", _offset, optional=2),
    "ROWS": Function("r", lambda cells: float(as_range(cells).size[0])),
    "COLUMNS": Function("r", lambda cells: float(as_range(cells).size[1])),
}
