"""Numbers in the user's format, and the user's words kept from being taken for markup."""

import html
import re
from fractions import Fraction

from PySide6.QtCore import QLocale

from planner.model.numbers import shown, tidy

_CONTROL = re.compile(r"[\x00-\x1f\x7f\u2028\u2029]")


def number(value: float | Fraction, decimals: int = 4) -> str:
    return in_locale(shown(value, decimals))


def in_locale(digits: str) -> str:
    return digits.replace(".", QLocale().decimalPoint())


def typed_number(text: str) -> float | None:
    """What the user's own number format makes of the text; a point or a comma is taken for a decimal mark otherwise."""
    locale, text = QLocale(), text.strip()
    # 0.250 is a fraction wherever the point groups thousands.
    value, is_read = (0.0, False) if text.startswith("0") else locale.toDouble(text)
    if not is_read and re.fullmatch(r"\d+[.,]?\d*|[.,]\d+", text):
        value, is_read = float(text.replace(",", ".")), True
    return tidy(value) if is_read and abs(value) < 1e15 else None


def one_line(text: str) -> str:
    return _CONTROL.sub(" ", text)


def tooltip(*lines: str) -> str:
    """Qt reads a tooltip as markup if it looks like some, so it is always made markup, escaped."""
    body = "<br>".join(html.escape(one_line(line)) for line in lines if line)
    wrapping = "normal" if any(len(line) > 90 for line in lines) else "pre"
    return f"<p style='white-space:{wrapping}'>{body}</p>" if body else ""


def menu_text(text: str) -> str:
    return one_line(text).replace("&", "&&")
