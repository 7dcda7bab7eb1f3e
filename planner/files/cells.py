"""One cell as a name, a number, a time or a yes or no. Each parser gives a value or raises CellError."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from planner.files import vocabulary
from planner.files.grid import Cell, Formula, HoursMinutes, Picture, Unreadable
from planner.model.checks import HIGHEST_PEAK
from planner.model.numbers import SECONDS_PER_UNIT, exact, tidy

LARGEST_NUMBER = 1e12
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))
_CURRENCY = re.compile(r"(?i)[€$£¥₺]|\b(eur|usd|gbp|chf|cny|rmb|brl|try|tl)\b|r\$")
_AMOUNT_OF_TIME = re.compile(r"(\d[\d.,]*|[.,]\d+)\s*([^\W\d]+\.?|''|['\"′″])\s*")
_MARK_UNITS = {"'": 60, "′": 60, '"': 1, "″": 1, "''": 1, "m": 60, "d": 86400, "day": 86400}

# Beyond these a figure is more likely a skill level or a slip than a pace.
_SLOWEST_PACE, _FASTEST_PACE = 0.1, 2.5
# A bare 5 is more likely meant as "5 % over" than as five takts, and must not pass for the latter.
_HIGHEST_BARE_PEAK = 3


class CellError(ValueError):
    """Its text is a sentence for the user."""


def shown(cell: Cell) -> Cell:
    """A formula's result, or else the cell itself."""
    return cell.value if isinstance(cell, Formula) else cell


def plain(cell: Cell) -> Cell:
    """The value that a cell shows."""
    if isinstance(cell, Formula):
        cell = cell.value
    if isinstance(cell, Unreadable):
        if cell.text.startswith("="):
            raise CellError(
                f"Linewright cannot work out the formula {cell}. Save the file, then open and save it in Excel."
            )
        raise CellError(f"The cell holds the Excel error {cell}. Mend its formula, or type a value.")
    return None if isinstance(cell, Picture) else cell


def text(cell: Cell) -> str:
    """Any cell as text; the number 7 and the text 7 give the same."""
    if isinstance(cell, str):
        return cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()
    if isinstance(cell, Formula):
        return text(cell.value)
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else str(cell)


def identifier(cell: Cell) -> str:
    value = plain(cell)
    if isinstance(value, dt.date):
        raise CellError(
            f"Excel turned this name into the date {value:%Y-%m-%d}. Format the column as text and type it again."
        )
    return text(value)


def is_nothing(cell: Cell) -> bool:
    """A blank, or one of the ways to write "none"."""
    cell = shown(cell)
    if not isinstance(cell, str):
        return cell is None
    word = vocabulary.squeezed(cell)
    return word in vocabulary.NOTHING or (not word and "?" not in cell)


def decimal_mark(cells: Iterable[Cell]) -> str:
    """The decimal mark that a column's texts prove, or "" if they prove none or both."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and (match := re.search(r"(\d[\d.,]*)?([.,])(\d+)\D*$", cell)):
            whole, mark, decimals = match[1] or "0", match[2], match[3]
            if mark not in whole and (len(decimals) != 3 or len(whole) > 3 or whole.startswith("0")):
                marks.add(mark)
    return marks.pop() if len(marks) == 1 else ""


def number(cell: Cell, mark: str = "") -> float:
    """`mark` is the column's decimal mark; "?" says that even 1.234 must not be taken for granted."""
    value = plain(cell)
    if isinstance(value, dt.date):
        raise CellError(
            f"Excel turned this number into the date {value:%Y-%m-%d}. Format the cell as a number and type it again."
        )
    if isinstance(value, str):
        value = _number_in(value, mark)
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float)
        or (isinstance(value, float) and not math.isfinite(value))
    ):
        raise CellError(f'"{text(cell)}" is not a number.')
    if value < 0:
        raise CellError(f"{text(cell)} is negative; it must be 0 or more.")
    if value > LARGEST_NUMBER:
        raise CellError(f"{text(cell)} is too large.")
    return tidy(value) if value >= 1e-12 else 0


def _number_in(written: str, mark: str) -> float | None:
    if written.isascii() and written.isdigit():
        return float(written)
    digits = _CURRENCY.sub("", unicodedata.normalize("NFKC", text(written))).replace("−", "-").strip().lstrip("'")
    digits = re.sub(r"(?<=\d)[ '’](?=\d{3}\b)", "", digits)
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits):
        if mark == "?" or (not mark and "," in digits):
            whole, rest = digits[:-4], digits[-3:]
            raise CellError(
                f'"{digits}" could be {whole}{rest} or {whole} and a fraction. Write {whole}{rest} or {digits}0.'
            )
        if mark and digits[-4] not in mark:
            digits = digits[:-4] + digits[-3:]
    elif grouped := re.fullmatch(r"-?[1-9]\d{0,2}(?:([.,])\d{2,3}(?=\1))*([.,])\d{3}(?:(?!\2)[.,]\d*)?", digits):
        digits = (
            digits.replace(grouped[2], "")
            if grouped[1] in (None, grouped[2]) and len(re.findall("[.,]", digits)) > 1
            else digits
        )
    digits = digits.replace(",", ".")
    return float(digits) if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", digits) else None


def stated_seconds(cell: Cell, header: str = "", mark: str = "") -> Fraction | None:
    """The seconds in a cell that brings its own unit, such as a clock cell, 1:15 or "2 min"; None for any other."""
    value = plain(cell)
    if isinstance(value, dt.timedelta):
        seconds = exact(number(round(value.total_seconds(), 3)))
        mistyped = isinstance(value, HoursMinutes) and means_minutes_and_seconds(header)
        return seconds / 60 if mistyped else seconds
    if not isinstance(value, str) or len(value) > 60:
        return None
    written = unicodedata.normalize("NFKC", text(value)).replace("′′", "″")
    written = re.sub(r"(?<=[a-z])\?$", "", written)  # MS Project marks an estimate so.
    if clock := re.fullmatch(r"(?:(\d{1,6}):)?(\d{1,6}):([0-5]?\d(?:[.,]\d+)?)", written):
        seconds = int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + Fraction(clock[3].replace(",", "."))
        in_hours = vocabulary.says_hours_and_minutes(header) or vocabulary.unit_in(header) == 3600
        return seconds * 60 if clock[1] is None and in_hours else seconds
    parts = _AMOUNT_OF_TIME.findall(written)
    units = [vocabulary.UNITS.get(vocabulary.words(unit)) or _MARK_UNITS.get(unit) for _, unit in parts]
    if not parts or _AMOUNT_OF_TIME.sub("", written) or not all(units):
        return None
    return sum((exact(number(amount, mark)) * (unit or 0) for (amount, _), unit in zip(parts, units)), Fraction(0))


def means_minutes_and_seconds(header: str) -> bool:
    return vocabulary.says_minutes_and_seconds(header) or vocabulary.unit_in(header) == 1


def duration(cell: Cell, unit: Fraction, header: str = "", mark: str = "", written_in: Fraction | None = None) -> float:
    """A time in the line's `unit` (in seconds). Bare numbers are in `written_in`, if the header names a unit."""
    seconds = None if type(cell) in (int, float) else stated_seconds(cell, header, mark)
    if seconds is not None:
        return number(float(seconds / unit))
    value = number(cell, mark)
    if written_in is None or written_in == unit:
        return value
    return number(float(exact(value) * written_in / unit))


def typed_time(written: str, unit: str | None) -> float | None:
    """A time that brings its own unit, such as 5:00 or "2 min", in the line's unit; None for any other text."""
    try:
        seconds = stated_seconds(written, "", ".,")
    except CellError:
        return None
    return None if seconds is None else tidy(seconds / SECONDS_PER_UNIT[unit or "s"])


def is_quantity(cell: Cell) -> bool:
    """Whether a cell looks like a number or a time, even a faulty one."""
    if not isinstance(cell, str):
        return isinstance(cell, int | float | dt.timedelta) and not isinstance(cell, bool)
    return _is_written_quantity(cell)


@lru_cache(maxsize=65536)
def _is_written_quantity(written: str) -> bool:
    try:
        return any(map(str.isdigit, written)) and (
            _number_in(written, ".") is not None or stated_seconds(written, "", ".") is not None
        )
    except CellError:
        return True


def flag(cell: Cell) -> bool:
    value = text(plain(cell))
    word = vocabulary.squeezed(value)
    if (word in vocabulary.YES and not value.startswith("-")) or value in ("✓", "✔", "√", "×", "●", "•", "*", "+"):
        return True
    if word in vocabulary.NO or is_nothing(value):
        return False
    raise CellError(f'"{value}" is neither yes nor no.')


def _ratio(cell: Cell, mark: str, most: float) -> float:
    """A bare number above `most` is in percent."""
    written = plain(cell)
    percent = isinstance(written, str) and "%" in written
    value = number(text(written).replace("%", "") if percent else written, mark)
    return tidy(value / 100) if percent or value > most else value


def share(cell: Cell, mark: str = "") -> float:
    """0.85, 85 and 85 % all mean the same."""
    if not 0 < (value := _ratio(cell, mark, 1)) <= 1:
        raise CellError(f"{text(cell)} is not a share between 0 and 100 %.")
    return value


def pace(cell: Cell, mark: str = "") -> float:
    """1.1, 110 and 110 % all mean a tenth faster than standard."""
    if not _SLOWEST_PACE <= (value := _ratio(cell, mark, _FASTEST_PACE)) <= _FASTEST_PACE:
        raise CellError(f"{text(cell)} is not an efficiency between 10 and 250 %.")
    return value


def peak(cell: Cell, mark: str = "") -> float:
    """1.15, 115 and 115 % all mean 15 % over the takt."""
    plain(cell)  # An Excel error is told in its own words.
    try:
        value = round(_ratio(cell, mark, _HIGHEST_BARE_PEAK), 12)
    except CellError:
        value = 0
    if not 1 <= value <= HIGHEST_PEAK:
        raise CellError(
            f'"{text(cell)}" is not a peak limit. Give the most that one unit may take, from 100 to '
            f"{100 * HIGHEST_PEAK} % of the takt: for example 115 %."
        )
    return value
