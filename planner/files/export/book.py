"""A whole workbook as the bytes of an .xlsx file."""

import io
import warnings
from collections.abc import Collection

import openpyxl

from planner.files import scenario_store
from planner.files.export.data_sheets import write_tables
from planner.files.export.formula_results import with_results
from planner.files.export.result_sheets import ResultSheets
from planner.files.export.sheets import SheetWriter, free_title
from planner.files.workbook import Workbook


def workbook_bytes(
    workbook: Workbook, original: bytes | None, user_sheets: Collection[str], with_empty: bool = False
) -> bytes:
    """The user's sheets are taken from `original`; all others are written anew."""
    book = _carrying(original, user_sheets) if original else openpyxl.Workbook(write_only=True)
    carried = len(book.sheetnames)
    results = write_tables(book, workbook.tables, with_empty)
    scenarios = [
        ResultSheets(book, workbook.line, scenario, scenario.fingerprint not in ("", workbook.fingerprint)).write()
        for scenario in workbook.scenarios
    ]
    generated = [title for sheets in scenarios for title in sheets.titles]
    mark, *rest = scenario_store.pack(
        workbook.scenarios, workbook.pins, [sheets.plan_sheet for sheets in scenarios], generated
    )
    store = SheetWriter(book, free_title(book, scenario_store.SHEET), [mark], [80])
    store.sheet.sheet_state = "hidden"
    for part in rest:
        store.append([part])
    for _ in range(carried):
        book.move_sheet(book.sheetnames[0], len(book.sheetnames) - 1)
    book.active = book.sheetnames.index(scenarios[-1].titles[0] if scenarios else "Tasks")
    book.properties.creator = "Linewright"
    # Otherwise formulas whose results are all 0 would read back as never calculated.
    book.calculation.fullCalcOnLoad = False
    data = io.BytesIO()
    book.save(data)
    return with_results(data.getvalue(), results)


def _carrying(original: bytes, user_sheets: Collection[str]) -> openpyxl.Workbook:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(io.BytesIO(original), rich_text=True)
    for sheet in book.worksheets:
        sheet.sheet_view.tabSelected = False
        if sheet.title not in user_sheets:
            book.remove(sheet)
    return book
