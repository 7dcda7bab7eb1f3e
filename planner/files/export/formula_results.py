"""openpyxl writes a formula without its result, which would read back as never calculated. This puts the results in."""

import datetime as dt
import html
import io
import re
import zipfile

from openpyxl.utils.datetime import to_excel

from planner.files.export.data_sheets import Results
from planner.files.export.sheets import stored_text
from planner.files.grid import Cell, Unreadable
from planner.files.sources.xlsx_details import sheet_parts

_FORMULA_CELL = re.compile(r'<c r="([A-Z]+\d+)"([^>]*)>(<f>[^<]*</f>)<v\s*(?:/>|></v>)')


def with_results(data: bytes, results: Results) -> bytes:
    if not any(results.values()):
        return data
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as target:
        by_part = {part: results.get(name) for name, part in sheet_parts(source).items()}
        for part in source.namelist():
            known = by_part.get(part)
            target.writestr(part, _filled(source.read(part).decode("utf-8"), known) if known else source.read(part))
    return packed.getvalue()


def _filled(xml: str, results: dict[str, Cell]) -> str:
    def fill(match: re.Match[str]) -> str:
        value = results.get(match[1])
        if isinstance(value, Unreadable) and value.text.startswith("="):
            return match[0]
        if isinstance(value, dt.date | dt.timedelta):
            value = to_excel(value)
        kind = (
            "e"
            if isinstance(value, Unreadable)
            else "b"
            if isinstance(value, bool)
            else "n"
            if isinstance(value, int | float)
            else "str"
        )
        text = html.escape(
            stored_text(str(int(value) if isinstance(value, bool) else "" if value is None else value)), quote=False
        )
        style = re.sub(r' t="\w+"', "", match[2])
        return f'<c r="{match[1]}"{style} t="{kind}">{match[3]}<v>{text}</v>'

    return _FORMULA_CELL.sub(fill, xml)
