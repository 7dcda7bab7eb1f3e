"""Cell values of .xlsx, .xlsm, .xlsb, .xls and .ods files, through calamine."""

import datetime as dt
import io
import logging
import zipfile
from collections.abc import Callable
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from planner.files.grid import ERROR_VALUES, Cell, Sheet, Unreadable
from planner.files.sources import xlsx_details
from planner.model import InputError

MOST_UNPACKED_BYTES = 500 * 2**20
log = logging.getLogger(__name__)


def read_spreadsheet(name: str, data: bytes) -> list[Sheet]:
    try:
        details = _inspect_archive(name, data) if data.startswith(b"PK") else {}
        sheets = _values(data, marks_errors=bool(details))
        xlsx_details.add_to(sheets, details, data)
        return sheets
    except (InputError, KeyboardInterrupt):
        raise
    except PasswordError:
        raise InputError(f"{name} is protected by a password. Save a copy without one.") from None
    except BaseException as failure:  # calamine's panics are no Exception.
        log.info("Unreadable workbook", exc_info=True)
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(f"{name} is protected by a password. Save a copy without one.") from None
        raise InputError(f"{name} is damaged or is not a workbook. Open it in Excel and save it again.") from failure


def _inspect_archive(name: str, data: bytes) -> dict[str, xlsx_details.Details]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
        if size > MOST_UNPACKED_BYTES:
            raise InputError(
                f"{name} unpacks to {size / 2**20:,.0f} MB; Linewright reads up to {MOST_UNPACKED_BYTES // 2**20} MB."
            )
        # This also catches parts that are larger than they claim.
        if damaged := archive.testzip():
            raise zipfile.BadZipFile(damaged)
        return xlsx_details.scan(archive)


def _values(data: bytes, marks_errors: bool) -> list[Sheet]:
    """Where the file marks its error values, a text such as #N/A is only a text."""
    sheets, from_text = [], _blank_or_text if marks_errors else text_cell
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                source = book.get_sheet_by_name(about.name)
                rows: list[list[Any]] = source.to_python(skip_empty_area=False)
                shared: dict[float, float] = {}
                for index, row in enumerate(rows):
                    # Equal numbers share one object, which matters for a matrix of millions.
                    rows[index] = (
                        [shared.setdefault(v, v) if type(v) is float else _cell(v, from_text) for v in row]
                        if any(row) or set(row) != {""}
                        else []
                    )
                hidden = about.visible != SheetVisibleEnum.Visible
                sheets.append(Sheet(about.name, rows, hidden, list(source.merged_cell_ranges or [])))
    return sheets


def _cell(value: Any, from_text: Callable[[str], Cell]) -> Cell:
    if isinstance(value, str):
        return from_text(value)
    if isinstance(value, dt.time):
        return dt.timedelta(
            hours=value.hour, minutes=value.minute, seconds=value.second, microseconds=value.microsecond
        )
    if isinstance(value, dt.datetime) and value.year <= 1900:
        return value - dt.datetime(1899, 12, 31)
    return value


def text_cell(text: str) -> Cell:
    return Unreadable(text) if text in ERROR_VALUES else _blank_or_text(text)


def _blank_or_text(text: str) -> Cell:
    return text if text.strip().strip("\u200b\ufeff") else None
