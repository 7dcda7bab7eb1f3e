"""What calamine does not tell of an .xlsx file: formulas, error values, pictures and clock formats.

The sheets are scanned as bytes, because openpyxl needs many seconds for one that is formatted to its last row.
"""

import datetime as dt
import html
import io
import posixpath
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from defusedxml import ElementTree

from planner.files.grid import (
    EPOCH_1900,
    EPOCH_1904,
    ExcelTable,
    Formula,
    HoursMinutes,
    Picture,
    Sheet,
    Spot,
    Unreadable,
    cell_name,
    spot_of,
)
from planner.files.sources.number_formats import kinds_by_style
from planner.model import InputError, Place
from planner.model.problems import error

MOST_CELLS = 20_000_000
# A rectangle of more cells than this is read only if it is not nearly empty: 40 bytes go on each, blank or not.
_MOST_BLANK_CELLS, _BYTES_FOR_A_CELL = 3_000_000, 2
# A cell's formula and its number begin within so many bytes of its tag.
_NEAR = 4000
_FORMULA = re.compile(rb"<(?:\w+:)?f\b([^>]*?)(?:/>|>([^<]*)</[^>]*>)\s*(?:<(?:\w+:)?v\b[^>/]*>([^<]*))?")
_UP_TO_VALUE = rb"(?:\s*<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</[^>]*>))?\s*<(?:\w+:)?v>"
_ERROR = re.compile(rb't="e"[^>]*>' + _UP_TO_VALUE + rb"([^<]*)")
_NUMBER_IN_CELL = _UP_TO_VALUE + rb"(-?\d+\.?\d*(?:[Ee][+-]?\d+)?)<"
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\s[^>]*?hidden="(?:1|true)"[^>]*>')
_FILTER = re.compile(rb'<(?:\w+:)?autoFilter\s[^>]*?ref="([^"]+)"[^>/]*>\s*<(?:\w+:)?filterColumn[^>/]*>')
_ADDRESS = re.compile(rb'\sr="([A-Z]{1,3}\d+)"')
_FILLED_CELL = re.compile(rb' r="([A-Z]{1,3})\d+"[^>/]*>\s*<(?!/)')


@dataclass
class Details:
    # Cell -> formula text, the cell it was written for, and whether it has a result.
    formulas: dict[Spot, tuple[str, str, bool]] = field(default_factory=dict)
    errors: dict[Spot, str] = field(default_factory=dict)
    # Clock times below zero, which calamine turns into a time of the day before.
    negatives: dict[Spot, dt.timedelta] = field(default_factory=dict)
    # Fields of `Sheet` by name.
    others: dict[str, Any] = field(default_factory=dict)


def scan(archive: zipfile.ZipFile) -> dict[str, Details]:
    found, parts = {}, sheet_parts(archive)
    book = archive.read("xl/workbook.xml") if parts else b"<none/>"
    kinds, names = kinds_by_style(archive) if parts else {}, _defined_names(book)
    for name, part in parts.items():
        xml, links = archive.read(part), list(_links(archive, part).values())
        tables = [archive.read(link) for link in links if "/tables/" in link]
        filters = tuple(
            area.decode() for text in (xml, *tables) if b"filterColumn" in text for area in _FILTER.findall(text)
        )
        # What follows the cells has formulas too, such as those of drop-down lists.
        xml = xml[: xml.rfind(b"sheetData")]
        _refuse_far_cells(name, xml)
        errors = {
            spot: match[1].decode() for match in _ERROR.finditer(xml) if (spot := _cell_around(xml, match.start())[0])
        }
        found[name] = details = Details(errors=errors)
        _add_formulas(details, xml, b'fullCalcOnLoad="1"' in book, kinds)
        serials = dict(_serials(xml, kinds))
        details.negatives = {
            spot: dt.timedelta(days=days)
            for spot, (days, kind) in serials.items()
            if kind != "date" and -1e6 < days < 0
        }
        drawings = [archive.read(link) for link in links if re.search(r"drawings/[^/]*\.xml$", link)]
        details.others |= {
            "pictures": dict(_pictures(archive, part)),
            "names": names[""] | names[name],
            "tables": list(map(_table, tables)),
            "epoch": EPOCH_1904 if re.search(rb'date1904="(1|true)"', book) else EPOCH_1900,
            "is_precise_as_shown": bool(re.search(rb'fullPrecision="(0|false)"', book)),
            "serials": {spot: days for spot, (days, _) in serials.items()},
            "hidden_rows": _hidden_rows(xml),
            "filters": filters,
            "comments": {spot: text for link in links for spot, text in _comments(archive, link)},
            "has_charts": any(b"graphicFrame" in drawing for drawing in drawings),
            "has_shapes": any(re.search(rb"<(\w+:)?(sp|cxnSp)[ >]", drawing) for drawing in drawings),
        }
    return found


def _serials(xml: bytes, kinds: dict[bytes, str]) -> Iterator[tuple[Spot, tuple[float, str]]]:
    """The number in each cell that shows a date or a time, and which it shows."""
    if not kinds:
        return
    styled = rb'\ss="(' + b"|".join(kinds) + rb')"[^>/]*>' + _NUMBER_IN_CELL
    for match in re.finditer(styled, xml):
        spot, tag = _cell_around(xml, match.start() + 1)
        if spot and not re.search(rb'\st="[^n]', tag):
            yield spot, (float(match[2]), kinds[match[1]])


def _hidden_rows(xml: bytes) -> frozenset[int]:
    tags = _HIDDEN_ROW.findall(xml) if b"hidden=" in xml else ()
    return frozenset(int(number[1]) - 1 for tag in tags if (number := re.search(rb'\sr="(\d+)"', tag)))


def _defined_names(book: bytes) -> dict[str, dict[str, str]]:
    """By the sheet that they hold on, or "" for all."""
    root, names = ElementTree.fromstring(book), defaultdict[str, dict[str, str]](dict)
    sheets = {str(index): sheet.get("name") for index, sheet in enumerate(root.iterfind("{*}sheets/*"))}
    for name in root.iterfind("{*}definedNames/*"):
        names[sheets.get(name.get("localSheetId"), "")][name.get("name").casefold()] = name.text or ""
    return names


def _table(xml: bytes) -> ExcelTable:
    root = ElementTree.fromstring(xml)
    columns = tuple(column.get("name") for column in root.iterfind("{*}tableColumns/*"))
    rows = (int(root.get("headerRowCount", 1)), int(root.get("totalsRowCount", 0)))
    return ExcelTable(root.get("displayName", ""), root.get("ref", "A1"), columns, *rows)


def _comments(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[Spot, str]]:
    is_list = re.search(r"/comments?\d*\.xml$", part)
    for comment in ElementTree.fromstring(archive.read(part)).iterfind("{*}commentList/*") if is_list else ():
        yield (
            spot_of(comment.get("ref").partition(":")[0]),
            "".join(run.text or "" for run in comment.iterfind(".//{*}t")),
        )


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Sheet name -> its part in the archive; empty for other kinds of archive."""
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    links = _links(archive, "xl/workbook.xml")
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    return {sheet.get("name"): links[key] for sheet in sheets if (key := _linked(sheet, "id")) in links}


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, str]:
    folder, name = posixpath.split(part)
    listing, names = f"{folder}/_rels/{name}.rels", set(archive.namelist())
    items = ElementTree.fromstring(archive.read(listing)) if listing in names else []
    targets = {
        item.get("Id"): posixpath.normpath(posixpath.join(folder, item.get("Target"))).lstrip("/") for item in items
    }
    return {key: target for key, target in targets.items() if target in names}


def _linked(element: Any, attribute: str) -> str:
    return next((value for key, value in element.attrib.items() if key.endswith("}" + attribute)), "")


def _cell_around(xml: bytes, position: int, reach: int = _NEAR) -> tuple[Spot | None, bytes]:
    """The address and opening tag of the cell that a position lies in."""
    start = -1
    for mark in (b"<c ", b":c ", b"<c>"):
        start = max(start, xml.rfind(mark, max(start + 1, position - reach), position + 2))
    tag = xml[start : xml.find(b">", start)] if start >= 0 else b""
    address = _ADDRESS.search(tag)
    inside = address and not _CELL_END.search(xml, start, position)
    return (spot_of(address[1].decode()) if address and inside else None), tag


def _refuse_far_cells(name: str, xml: bytes) -> None:
    """calamine keeps the whole rectangle up to the last value in memory."""
    last, _ = _cell_around(xml, max(xml.rfind(b"</v>"), xml.rfind(b":v>"), xml.rfind(b"</t>"), 0), len(xml))
    most = min(MOST_CELLS, max(_MOST_BLANK_CELLS, len(xml) // _BYTES_FOR_A_CELL))
    if not last or (last[0] + 1) * 16384 <= most:
        return
    widest = max(set(_FILLED_CELL.findall(xml)), key=lambda letters: (len(letters), letters), default=b"A").decode()
    columns = spot_of(f"{widest}1")[1] + 1
    if (last[0] + 1) * columns > most:
        far_right = re.search(rf' r="({widest}\d+)"[^>/]*>\s*<(?!/)'.encode(), xml)
        strays = dict.fromkeys([cell_name(*last), far_right[1].decode() if far_right else cell_name(*last)])
        message = (
            f"The values on this sheet spread over more than {most:,} cells, as far as {' and '.join(strays)}. "
            "Delete stray cells far from the table."
        )
        raise InputError(error(message, Place(name, next(iter(strays)))))


def _add_formulas(details: Details, xml: bytes, stale: bool, kinds: dict[bytes, str]) -> None:
    formulas, results, arrays, number_kinds = details.formulas, set(), {}, {}
    shared: dict[bytes, tuple[str, str]] = {}
    for match in _FORMULA.finditer(xml) if b"<f" in xml or b":f" in xml else ():
        spot, tag = _cell_around(xml, match.start())
        if spot is None:
            continue
        written = ("=" + html.unescape((match[2] or b"").decode("utf-8", "replace")), cell_name(*spot))
        if group := re.search(rb'si="(\d+)"', match[1]):
            written = shared.setdefault(group[1], written)
        formulas[spot] = (*written, bool(match[3]) or b't="str"' in tag)
        results.add(match[3])
        if re.search(rb't="(array|dataTable)"', match[1]) and (area := re.search(rb'ref="([^"]+)"', match[1])):
            arrays[spot] = area[1].decode()
        if (style := re.search(rb'\ss="(\d+)"', tag)) and style[1] in kinds:
            number_kinds[spot] = kinds[style[1]]
    details.others |= {"arrays": arrays, "number_kinds": number_kinds}
    # Some programs store 0 for every formula and leave the calculation to Excel.
    if stale and results == {b"0"}:
        details.formulas = {spot: (text, cell, False) for spot, (text, cell, _) in formulas.items()}


def _pictures(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[Spot, Picture]]:
    for drawing in (target for target in _links(archive, part).values() if re.search(r"drawings/[^/]*\.xml$", target)):
        images = _links(archive, drawing)
        for anchor in ElementTree.fromstring(archive.read(drawing)) if images else []:
            start, end, image = anchor.find("{*}from"), anchor.find("{*}to"), anchor.find(".//{*}blip")
            if start is not None and image is not None and _linked(image, "embed") in images:
                # A picture often laps over the rows above and below its own.
                rows = [int(corner.findtext("{*}row")) for corner in (start, end) if corner is not None]
                row = rows[0] + 1 if rows[-1] - rows[0] == 2 else rows[0]
                yield (row, int(start.findtext("{*}col"))), Picture(archive.read(images[_linked(image, "embed")]))


def add_to(sheets: list[Sheet], details: dict[str, Details], data: bytes) -> None:
    for sheet in (sheet for sheet in sheets if sheet.name in details):
        found = details[sheet.name]
        vars(sheet).update(found.others)
        for spot, text in found.errors.items():
            sheet.put(*spot, Unreadable(text))
        _mark_hours_and_minutes(sheet, data)
        for spot, time in found.negatives.items():
            sheet.put(*spot, time)
        for spot, (text, cell, has_result) in found.formulas.items():
            sheet.put(*spot, sheet.at(*spot) if has_result else Unreadable(text))
            sheet.formulas[spot] = Formula(text, cell, sheet.at(*spot))


def _mark_hours_and_minutes(sheet: Sheet, data: bytes) -> None:
    clocks = {
        (row, column): cell
        for row, cells in enumerate(sheet.rows)
        if dt.timedelta in map(type, cells)
        for column, cell in enumerate(cells)
        if isinstance(cell, dt.timedelta) and cell and not cell.total_seconds() % 60
    }
    if not clocks:
        return
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        source = openpyxl.load_workbook(io.BytesIO(data), read_only=True)[sheet.name]
        source.reset_dimensions()
        for row, cells in enumerate(source.iter_rows(max_row=max(clocks)[0] + 1)):
            for column, cell in enumerate(cells):
                if (row, column) in clocks and "s" not in (cell.number_format or "s").lower():
                    sheet.put(row, column, HoursMinutes(seconds=clocks[row, column].total_seconds()))
