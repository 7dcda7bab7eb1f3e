"""SUMIF, COUNTIF and their kin."""

import re
from collections.abc import Callable
from functools import partial

from planner.files.formulas.functions import scalars
from planner.files.formulas.functions.function import Function
from planner.files.formulas.functions.sums import SUMMARIES, Summary, numbers_among
from planner.files.formulas.ranges import Block, Operand, as_key, as_range, value_at
from planner.files.formulas.values import WRONG_KIND, Declined, Failure, Value, certain, number_in

_CRITERION = re.compile(r"(?s)(<>|<=|>=|<|>|=|)(.*)")
_WILDCARD = re.compile(r"(?s)~[*?~]|.")


def has_wildcards(text: str) -> bool:
    return not set(text).isdisjoint("*?~")


def fits_pattern(pattern: str) -> Callable[[Value], bool]:
    """For keys, which are in lower case."""
    marks = {"*": ".*", "?": "."}
    parts = (marks.get(part) or re.escape(part[-1]) for part in _WILDCARD.findall(pattern.casefold()))
    expression = re.compile("".join(parts), re.DOTALL)
    return lambda key: isinstance(key, str) and bool(expression.fullmatch(key))


def _split(criterion: Value) -> tuple[str, float | str]:
    """Its comparison, and what it compares with."""
    if isinstance(criterion, float):
        return "=", certain(criterion)
    if not isinstance(criterion, str) or not criterion:
        raise Declined
    mark, text = _CRITERION.findall(criterion)[0]
    if text.strip().upper() in ("TRUE", "FALSE") or text.startswith("#") or text != text.strip():
        raise Declined
    number = None if has_wildcards(text) else number_in(text)
    return mark or "=", text if number is None else number


def _equal_positions(cells: Block, wanted: float | str) -> list[int]:
    positions = cells.positions()
    if wanted == "":
        return positions.get(None, [])
    if isinstance(wanted, str) and has_wildcards(wanted):
        cells.book.spend(len(positions))
        if any(isinstance(key, float) or key == "" for key in positions):
            raise Declined  # Whether a pattern also finds those differs between spreadsheets.
        return [position for key in filter(fits_pattern(wanted), positions) for position in positions[key]]
    if isinstance(wanted, float) and cells.book.has_numerals(cells):
        raise Declined  # Excel takes the texts 7, 07 and 7.0 for one number here, and other spreadsheets do not.
    return positions.get(as_key(wanted), [])


def _matching(cells: Block, criterion: Value) -> set[int]:
    mark, wanted = _split(criterion)
    takes_blanks = (mark == "<>") != (wanted == "")
    if takes_blanks and cells.rows_read < cells.size[0]:
        raise Declined
    if mark == "=":
        return set(_equal_positions(cells, wanted))
    if mark == "<>":
        return set(range(len(cells.values()))) - set(_equal_positions(cells, wanted))
    if isinstance(wanted, str):
        raise Declined
    compare, numbers = scalars.FUNCTIONS[mark].run, enumerate(cells.values())
    if any(isinstance(value, bool) for value in cells.values()):
        raise Declined
    return {position for position, value in numbers if isinstance(value, float) and compare(value, wanted)}


def _block(operand: Operand) -> Block:
    if not isinstance(cells := as_range(operand), Block):
        raise Declined
    return cells


def _matching_all(*pairs: Operand) -> set[int]:
    blocks = list(map(_block, pairs[::2]))
    if len({block.size for block in blocks}) > 1:
        raise Failure(WRONG_KIND)
    criteria: list[Value] = list(pairs[1::2])  # type: ignore[arg-type]
    found = set.intersection(*map(_matching, blocks, criteria))
    if len(blocks) > 1 and found and None in (value_at(blocks[0], min(found)), value_at(blocks[0], max(found))):
        raise Declined  # Not every spreadsheet counts the blanks at the ends of the first range.
    return found


def _summed_if_all(summary: Summary, summed: Operand, *pairs: Operand) -> float:
    cells = _block(summed)
    if cells.size != _block(pairs[0]).size:
        raise Declined  # SUMIF stretches it to fit, over cells that the formula does not name.
    positions = sorted(_matching_all(*pairs))
    cells.book.spend(len(positions) * 10)
    return summary(numbers_among([value_at(cells, position) for position in positions]))


def _summed_if(summary: Summary, tested: Operand, criterion: Value, summed: Operand = None) -> float:
    return _summed_if_all(summary, tested if summed is None else summed, tested, criterion)


FUNCTIONS = {
    "COUNTIF": Function("re", lambda *pair: float(len(_matching_all(*pair)))),
    "COUNTIFS": Function("re", lambda *pairs: float(len(_matching_all(*pairs))), repeated=2),
    **{f"{name}IF": Function("rer", partial(_summed_if, SUMMARIES[name]), optional=1) for name in ("SUM", "AVERAGE")},
    **{
        f"{name}IFS": Function("rre", partial(_summed_if_all, SUMMARIES[name]), repeated=2)
        for name in ("SUM", "AVERAGE", "MAX", "MIN")
    },
}
