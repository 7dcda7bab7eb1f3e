"""Rows as the XML of a sheet. openpyxl takes 40 microseconds a cell, which is minutes for a long line's plans."""

import datetime as dt
import io
import math
import re
import zipfile
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from planner.files.formulas.dates import serial
from planner.files.grid import ERROR_VALUES, Formula, Unreadable, column_letter

# Three times as quick as the usual level, for a file that is a fifth larger.
_QUICK_PACKING = 2
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Styled(NamedTuple):
    value: Any
    # Its number in the workbook's list of styles.
    style: int


def stored_text(text: str) -> str:
    """Characters that XML cannot hold, in Excel's own escape."""
    if text.isprintable() and "_x" not in text:
        return text
    return _UNSAFE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


@lru_cache(maxsize=4096, typed=True)
def _content(value: Any) -> str:
    """All that follows a cell's address and style. Text stays text, whatever it starts with."""
    if isinstance(value, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{escape(stored_text(value))}</t></is></c>'
    if value is None:
        return "/>"
    if isinstance(value, bool):
        return f' t="b"><v>{int(value)}</v></c>'
    if isinstance(value, Formula):
        return f"><f>{escape(value.text.removeprefix('='))}</f></c>"
    if isinstance(value, Unreadable):
        # A formula that had no result stays an error, lest its text pass for a name.
        return f' t="e"><v>{value.text if value.text in ERROR_VALUES else "#N/A"}</v></c>'
    number = serial(value) if isinstance(value, dt.date | dt.timedelta) else value
    return f"><v>{float(number):.16g}</v></c>" if math.isfinite(number) else "/>"  # type: ignore[arg-type]


def row_xml(number: int, cells: Sequence[Styled], height: float | None) -> str:
    parts = [f'<row r="{number}" ht="{height}" customHeight="1">' if height else f'<row r="{number}">']
    for column, (value, style) in enumerate(cells):
        if style:
            parts.append(f'<c r="{column_letter(column)}{number}" s="{style}"{_content(value)}')
        elif value is not None:
            parts.append(f'<c r="{column_letter(column)}{number}"{_content(value)}')
    return "".join(parts) + "</row>"


def with_rows(workbook: bytes, rows: Mapping[str, Sequence[str]]) -> bytes:
    """`rows` are by the part of the file that is their sheet, which has only its header row so far."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    for name, own in rows.items():
        parts[name] = parts[name].replace(b"</sheetData>", "".join([*own, "</sheetData>"]).encode(), 1)
    return zipped(parts)


def zipped(parts: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=_QUICK_PACKING) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return packed.getvalue()
