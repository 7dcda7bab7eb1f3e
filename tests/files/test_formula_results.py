"""A formula gets Excel's answer, or none."""

import datetime as dt
import os
import re

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from planner.files import read, save
from planner.files.formulas.engine import KNOWN_FUNCTIONS
from planner.files.formulas.ranges import is_uncalculated
from planner.files.grid import Unreadable
from planner.files.sources import read_sheets
from tests.answers import messages
from tests.files import formula_cases
from tests.files.libreoffice import calculated, libreoffice_version, needs_libreoffice
from tests.files.test_in_place import parts, times, typed
from tests.files.working_books import tasks_book

BOOKS = int(os.environ.get("LINEWRIGHT_TEST_CASES", "25")) // 6


def first_sheet(path):
    return read_sheets(path, path.read_bytes())[0][0]


def is_same(mine, theirs):
    """LibreOffice has kinds of error of its own, and no kind for TRUE. A text of spaces is read as a blank."""
    if isinstance(mine, Unreadable):
        return isinstance(theirs, Unreadable)
    if type(mine) is float and type(theirs) is float:
        return mine == pytest.approx(theirs, rel=1e-9, abs=1e-9)
    return mine == theirs or (theirs is None and not str(mine).strip())


def differences(path, reference):
    """Also how many were declined."""
    own, other, found, declined = first_sheet(path), first_sheet(reference), [], 0
    for spot, formula in own.formulas.items():
        mine, theirs = own.at(*spot), other.serials.get(spot, other.at(*spot))
        if is_uncalculated(mine):
            declined += 1
        elif not is_same(mine, theirs):
            found.append((formula.text, mine, theirs))
    return found, declined


@needs_libreoffice
def test_no_generated_formula_differs_from_libreoffice_without_being_declined(tmp_path):
    has_latest, count = libreoffice_version() >= (24, 8), 1500
    paths = [formula_cases.write_formulas(tmp_path / f"{seed}.xlsx", seed, count, has_latest) for seed in range(BOOKS)]
    for path, reference in zip(paths, calculated(paths, tmp_path)):
        found, declined = differences(path, reference)
        assert found == [] and declined < count * 0.15


def test_every_known_function_is_among_the_generated():
    shapes = " ".join([*formula_cases.SHAPES.values(), *formula_cases.ARRAYS, *formula_cases.LATEST])
    assert KNOWN_FUNCTIONS - set(re.findall(r"([A-Z][A-Z.\d]*)\(", shapes)) == set()


def result_of(tmp_path, text):
    book = openpyxl.Workbook()
    for row in ([text, 50, "a", 0.1], [None, 3, "b", 0.2], [None, "7", "c", 0.3]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    return first_sheet(tmp_path / "a.xlsx").at(0, 0)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("=CEILING(B1*1.1,5)", 55),
        ("=FLOOR(4.35*100,1)+INT(0.7*10+0.1*10)", 443),
        ("=MOD(B1*1.1,5)", 0),
        ("=IF(B1*1.1>55,1,2)", 2),
        ('="T"&B1*1.1', "T55"),
        ("=ROUND(1.005,2)", 1.01),
        ("=D1+D2-D3", 0),
        ("=-B2^2+B3", 16),
        ("=SUM(B1:B3)+B:B", 103),
        ('=_xlfn.XLOOKUP("b",C1:C3,B1:B3)', 3),
        ("=_xlfn.LET(_xlpm.x,B2*2,_xlpm.x+_xlpm.x)", 12),
        ("=C1*2", Unreadable("#VALUE!")),
    ],
)
def test_results_are_a_spreadsheets(tmp_path, text, expected):
    assert result_of(tmp_path, text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "=MOD(D3,D1)",
        "=IF(D1+D2-D3>0,1,2)",
        "=SUM(B1:B2*2)",
        '="1,5"*2',
        '=TEXT(B1,"TT.MM.")',
        "=VLOOKUP(4,B1:C2,2)",
        "=TODAY()",
        "=SUM(B1:B2 B2:D2)",
    ],
)
def test_what_depends_on_excels_version_or_language_is_declined(tmp_path, text):
    assert result_of(tmp_path, text) == Unreadable(text)


def book_with(tmp_path, more):
    def write(book, sheet):
        for row, values in enumerate([("Task", "Time", "Base"), ("a", 4, 1.5), ("b", 5, 2), ("c", 6, 3)]):
            sheet.write_row(row, 0, values)
        more(book, sheet)

    return tasks_book(tmp_path / "a.xlsx", write)


def test_a_formula_whose_saved_result_comes_out_otherwise_is_left_to_excel(tmp_path):
    # As a German Excel saves it.
    path = book_with(tmp_path, lambda _, sheet: sheet.write_formula("B2", '=FIND(",",C2&",")+C3', None, 4))
    assert "Tasks!B2: Linewright cannot work out" in messages(typed(read(path), 1, Base=3).problems)


@pytest.mark.parametrize(("is_filtered", "expected"), [(False, [17, 12, 17]), (True, [12, 12, 12])])
def test_subtotals_leave_out_each_other_and_hidden_rows(tmp_path, is_filtered, expected):
    def more(book, sheet):
        sheet.set_row(2, options={"hidden": True})
        if is_filtered:
            sheet.autofilter("A1:C4")
            sheet.filter_column_list("A", ["a", "c"])
        sums, without_b = book.add_worksheet("Sums"), 10 if is_filtered else 15
        sums.write_formula("A1", "=SUBTOTAL(9,Tasks!B2:B4)", None, without_b)
        sums.write_formula("A2", "=SUBTOTAL(109,Tasks!B2:B4)", None, 10)
        sums.write_formula("A3", "=A1", None, without_b)
        sums.write_formula("A4", "=SUBTOTAL(9,A1:A3)", None, without_b)

    save(typed(read(path := book_with(tmp_path, more)), 0, Time=6), path)
    sums = openpyxl.load_workbook(path, data_only=True)["Sums"]
    assert [sums[cell].value for cell in ("A1", "A2", "A4")] == expected
    assert b'fullCalcOnLoad="1"' in parts(path)["xl/workbook.xml"]


def test_dates_counted_from_1904_stay_so(tmp_path):
    book = openpyxl.load_workbook(path := book_with(tmp_path, lambda *_: None))
    book.epoch, due = CALENDAR_MAC_1904, book.create_sheet("Due")
    due.append([dt.datetime(2026, 3, 5), "=A1+Tasks!B2", "=YEAR(B1)"])
    due["B1"].number_format = "yyyy-mm-dd"
    book.save(path)
    save(typed(read(path), 0, Time=5), path)
    row = next(openpyxl.load_workbook(path, data_only=True)["Due"].values)
    assert row == (dt.datetime(2026, 3, 5), dt.datetime(2026, 3, 10), 2026)


def test_a_long_chain_upwards_is_worked_out(tmp_path):
    def write(_, sheet):
        sheet.write_row(0, 0, ["Task", "Time"])
        for row in range(1, 3000):
            sheet.write(row, 0, f"t{row}")
            sheet.write_formula(row, 1, f"=B{row + 2}+1", None, 3001 - row)
        sheet.write_row(3000, 0, ["last", 1])

    assert times(typed(read(tasks_book(tmp_path / "a.xlsx", write)), 2999, Time=11))["t1"] == 3010
