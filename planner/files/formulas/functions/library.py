"""Functions of text, dates and statistics, from formualizer. It gets plain values, so it can reach nothing else."""

import math
import re
import threading
from functools import cache, partial
from typing import Any

from planner.files.formulas.functions.function import Function
from planner.files.formulas.functions.sums import numbers_of
from planner.files.formulas.ranges import Array, Block, Operand
from planner.files.formulas.values import WRONG_KIND, Declined, Value

# Their arguments, with the optional ones after the bar.
_DECLARED = {
    "n": "EXP LN LOG10 SIN COS TAN ATAN RADIANS DEGREES NORMSINV NORM.S.INV",
    "n|n": "LOG",
    "nnn": "NORMINV NORM.INV",
    "nnnb": "NORMDIST NORM.DIST",
    "nnn|ni": "PMT PV FV",
    "t": "LEN TRIM",
    "t|i": "LEFT RIGHT",
    "tii": "MID",
    "tt": "EXACT",
    "tt|i": "FIND SEARCH",
    "ttt|i": "SUBSTITUTE",
    "r": "MEDIAN",
    "ri": "LARGE SMALL",
    "rn": "PERCENTILE PERCENTILE.INC",
    "d": "YEAR MONTH DAY",
    "d|i": "WEEKDAY",
    "dd": "NETWORKDAYS DAYS",
    "iii": "DATE TIME",
    "di": "EDATE EOMONTH WORKDAY",
}
_GIVE_DATES = ("DATE", "EDATE", "EOMONTH", "WORKDAY")
# Not finding a text is an answer that formulas test for. Which error the others give is not known to be Excel's.
_MAY_FAIL = ("FIND", "SEARCH")
# Excel counts a character past this one as two.
_LAST_SINGLE_CHARACTER = "\uffff"
# The library knows the capitals of English only, and wildcards not as Excel does.
_PLAIN_SEARCH = r"[^*?~\x80-\U0010ffff]*"
_lock = threading.Lock()


@cache
def _calculator() -> Any:
    import formualizer

    book = formualizer.Workbook()
    book.set_changelog_enabled(False)
    book.set_temporal_egress("serial")
    book.add_sheet("S")
    return book


def _written(argument: Operand | int) -> str:
    if isinstance(argument, Block | Array):
        numbers = numbers_of([argument])
        if not numbers:
            raise Declined
        return "{" + ",".join(map(repr, numbers)) + "}"
    if isinstance(argument, str):
        if max(argument, default="") > _LAST_SINGLE_CHARACTER:
            raise Declined
        return '"' + argument.replace('"', '""') + '"'
    if not isinstance(argument, int | float):
        raise Declined
    return repr(argument).upper()


def _called(name: str, *arguments: Operand | int) -> Value:
    if name == "SEARCH" and not re.fullmatch(_PLAIN_SEARCH, f"{arguments[0]}{arguments[1]}"):
        raise Declined
    formula = f"={name}({','.join(map(_written, arguments))})"
    with _lock:
        try:
            _calculator().set_formula("S", 1, 1, formula)
            answer = _calculator().evaluate_cell("S", 1, 1)
        except Exception as failure:
            raise Declined from failure
    if isinstance(answer, str | bool):
        return answer
    if isinstance(answer, int | float) and math.isfinite(answer):
        return float(answer)
    if name in _MAY_FAIL and isinstance(answer, dict) and answer.get("kind") == "Value":
        return WRONG_KIND
    raise Declined


FUNCTIONS = {
    name: Function(
        kinds=kinds.replace("|", ""),
        run=partial(_called, name),
        optional=len(kinds.partition("|")[2]),
        gives_date=name in _GIVE_DATES,
    )
    for kinds, names in _DECLARED.items()
    for name in names.split()
}
