"""Delimited text in any usual encoding and separator."""

import codecs
import csv
import io
import re
from collections import Counter

from planner.files.grid import Sheet
from planner.files.sources.spreadsheet import text_cell
from planner.files.vocabulary import header_role
from planner.model import InputError, Place, Problem
from planner.model.problems import error, warning

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ("cp1252", "cp1254", "cp1250", "cp1251", "gb18030", "cp932", "cp949", "big5", "cp850", "mac_roman")
_SEPARATORS = ("\t", ";", "|", ",")
MOST_LINES = 1_100_000


def decode(name: str, data: bytes) -> tuple[str, list[Problem]]:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) // 5:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    problems = []
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        encoding = _code_page(data[:20000])
        text = data.decode(encoding, "replace")
        problems.append(
            warning(
                f"The file does not state its encoding and was read as {encoding}. If names look wrong, "
                "save it as CSV UTF-8."
            )
        )
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    if "\0" in text or len(re.findall(r"[\x01-\x08\x0e-\x1f\ufffd]", text[:5000])) > 20 + len(text[:5000]) // 50:
        raise InputError(f"{name} is damaged, or is neither a workbook nor a text table.")
    return text, problems


def _code_page(sample: bytes) -> str:
    """The one in which the headers make most sense; then Western, unless the text is plainly not in Latin letters."""

    def known_headers(encoding: str) -> int:
        cells = re.split(r"[,;\t|\r\n]", sample[:1500].decode(encoding, "replace"))
        return sum(1 for cell in cells[:40] if not cell.isascii() and "\ufffd" not in cell and header_role(cell))

    nearly = sample.decode("utf-8", "replace")
    if sum(not char.isascii() for char in nearly) > 3 * nearly.count("\ufffd"):
        return "utf-8"  # With a stray byte or two.
    best = max(_CODE_PAGES, key=known_headers)
    if (
        best == "cp1252"
        and re.search(rb"[\xd0\xdd\xde\xf0\xfd\xfe]", sample)
        and not re.search(rb"[\x80-\xff]{4}", sample)
    ):
        return "cp1254"  # Turkish letters, where Western has rare Icelandic ones.
    if known_headers(best) or not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", sample):
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best()
    return guess.encoding if guess else best


def read_delimited(name: str, data: bytes) -> tuple[list[Sheet], list[Problem]]:
    text, problems = decode(name, data)
    if max(text.count("\n"), text.count("\r")) > MOST_LINES:
        raise InputError(f"{name} has more than {MOST_LINES:,} lines, which is more than a sheet holds.")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError(f"{name} is a web page or XML file. Open it in Excel and save it as .xlsx.")
    stated = re.match(r'"?sep=(.)"?[^\r\n]*', text)
    if stated:
        text = text[stated.end() :]
    separator = stated[1] if stated else max(_SEPARATORS, key=lambda mark: _regularity(text[:50000], mark))
    if not _regularity(text[:50000], separator):
        text, separator = re.sub(r"(?<=\S) {2,}" if re.search(r"\S {2,}\S", text) else r"(?<=\S) ", "\t", text), "\t"
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != "\t")
    try:
        rows = list(reader)
    except csv.Error as failure:
        raise InputError(error(f"This line cannot be read: {failure}.", Place(name, f"A{reader.line_num}"))) from None
    # A quote that is never closed swallows the lines after it.
    for index, row in enumerate(rows if text.count('"') % 2 else ()):
        if any(re.search(rf"[\r\n].*{re.escape(separator)}", cell) for cell in row):
            raise InputError(
                error("A quotation mark opens on this line and is never closed.", Place(name, f"A{index + 1}"))
            )
    cells = [
        [text_cell(re.sub(r'^="(.*)"$', r"\1", cell) if cell[:1] == "=" else cell) for cell in row] for row in rows
    ]
    return [Sheet(name, cells, separator=separator)], problems


def _regularity(text: str, separator: str) -> float:
    """How many lines split into the usual number of fields. Commas count for less: they have other uses."""
    try:
        rows = [row for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator) if len(row) > 1]
    except csv.Error:
        return 0
    usual = max(Counter(map(len, rows)).values(), default=0)
    # One that only parts lists within cells is missing from other lines, and frees no numbers.
    share = len(rows) / max(sum(map(bool, text.splitlines())), 1)
    with_numbers = [any(re.fullmatch(r"\s*\d+([.,:]\d+)?\s*", field) for field in row[1:]) for row in rows]
    # Nor does it part the header, so the first line that it parts is a task's.
    first = text.lstrip().partition("\n")[0]
    misses_header = separator not in first and any(first.count(other) > 1 for other in _SEPARATORS)
    weight = (0.6 if separator == "," else 1) * (0.5 if misses_header and with_numbers[:1] != [False] else 1)
    return (usual + len(rows) + 2 * sum(with_numbers)) * share**2 * weight
