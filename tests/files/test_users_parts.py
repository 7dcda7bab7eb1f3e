"""Parts of a workbook that are easily taken for something else. All the files are invented."""

import re
import zipfile

import openpyxl
import pytest

from planner.files import SaveError, edits, read, renaming, save
from planner.files.saving import draft_for
from planner.model import InputError
from tests.answers import messages
from tests.files.test_in_place import edited, parts, times, typed
from tests.files.working_books import tasks_book

ROWS = [("Task", "Time", "Allowed stations", "Base"), ("a", 4, None, 2), ("b", 6, None, 3), ("c", 8, None, 4)]
SHEET = "xl/worksheets/sheet1.xml"


def book_with(tmp_path, more=lambda *_: None):
    def write(book, sheet):
        for row, values in enumerate(ROWS):
            sheet.write_row(row, 0, values)
        more(book, sheet)

    return tasks_book(tmp_path / "a.xlsx", write)


def rewritten(path, change, added=()):
    whole = {name: change(name, data) for name, data in parts(path).items()} | dict(added)
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in whole.items():
            archive.writestr(name, data)
    return path


def with_first_row(workbook):
    return typed(edited(workbook, lambda table: edits.with_blank_rows(table, 0, 1)), 0, Task="new", Time=1)


def without_first_row(workbook):
    return workbook.with_tables(renaming.without_tasks(workbook.tables, {0}))


@pytest.mark.parametrize("last", ["E4", "C9"])
def test_the_list_of_a_drop_down_is_no_cells_formula(tmp_path, last):
    extension = b'<extLst><ext uri="u" xmlns:xm="x"><xm:f>Tasks!$A$2:$A$4</xm:f></ext></extLst></worksheet>'
    path = book_with(tmp_path, lambda book, sheet: sheet.write_blank(last, None, book.add_format({"bold": True})))
    plain = read(path)
    workbook = read(rewritten(path, lambda _, data: data.replace(b"</worksheet>", extension)))
    assert (workbook.tables, workbook.problems) == (plain.tables, ())


def test_a_strict_workbook_is_not_saved_over_and_a_copy_says_what_it_lacks(tmp_path):
    path = book_with(tmp_path, lambda _, sheet: sheet.write_formula("B2", "=D2*2", None, 4))
    strict = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
    rewritten(path, lambda _, data: data.replace(b"http://schemas.openxmlformats.org/spreadsheetml/2006/main", strict))
    before = path.read_bytes()
    with pytest.raises(SaveError, match="Strict Open XML"):
        save(read(path), path)
    assert path.read_bytes() == before and "without formulas" in messages(
        save(read(path), tmp_path / "b.xlsx").problems
    )


def test_a_stray_cell_far_below_is_named(tmp_path):
    with pytest.raises(InputError, match="Tasks!Z1048576"):
        read(book_with(tmp_path, lambda _, sheet: sheet.write("Z1048576", "x")))


def test_links_elsewhere_and_names_like_cells_do_not_move_with_the_rows(tmp_path):
    def more(book, sheet):
        sheet.write_url("E2", "https://example.invalid/plan#op20"), sheet.write_url("E3", "external:b.xlsx#Tasks!A3")
        sheet.write_url("E4", "internal:Tasks!A3"), sheet.write_formula("B2", "=YTD2025", None, 4)
        book.define_name("YTD_2025", "=Tasks!$D$4")

    path = rewritten(book_with(tmp_path, more), lambda _, data: data.replace(b"YTD_2025", b"YTD2025"))
    save(with_first_row(read(path)), path)
    sheet = openpyxl.load_workbook(path)["Tasks"]
    assert [sheet[f"E{row}"].hyperlink.location for row in (3, 4, 5)] == ["op20", "Tasks!A3", "Tasks!A4"]
    assert (sheet["B3"].value, times(typed(read(path), 3, Base=9))["a"]) == ("=YTD2025", 9)


@pytest.mark.parametrize(("change", "pivot"), [(with_first_row, b"G9:H11"), (without_first_row, b"G7:H9")])
def test_a_tables_formula_and_a_pivot_table_follow_the_rows(tmp_path, change, pivot):
    def more(_, sheet):
        columns = [{"header": name} for name in ROWS[0]]
        columns[1]["formula"] = "=D2*2"
        sheet.add_table("A1:D4", {"columns": columns})

    kind = b"http://schemas.openxmlformats.org/officeDocument/2006/relationships/pivotTable"
    link = b'<Relationship Id="p" Type="' + kind + b'" Target="../pivotTables/pivotTable1.xml"/></Relationships>'
    table = b'<pivotTableDefinition xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
    table += b'<location ref="G8:H10"/></pivotTableDefinition>'
    path = rewritten(
        book_with(tmp_path, more),
        lambda name, data: data.replace(b"</Relationships>", link) if "sheet1" in name else data,
        {"xl/pivotTables/pivotTable1.xml": table},
    )
    save(change(read(path)), path)
    assert re.findall(rb"<calculatedColumnFormula>([^<]*)", parts(path)["xl/tables/table1.xml"]) == [b"D2*2"]
    assert pivot in parts(path)["xl/pivotTables/pivotTable1.xml"]


def spilling_book(tmp_path):
    def more(_, sheet):
        sheet.write_dynamic_array_formula("B2:B4", "=D2:D4*2", None, 4)
        sheet.write("B3", 6), sheet.write("B4", 8)

    return book_with(tmp_path, more)


@pytest.mark.parametrize(
    ("change", "expected"),
    [(lambda workbook: typed(workbook, 1, Time=7), {"a": 4, "b": 7, "c": 8}), (without_first_row, {"b": 6, "c": 8})],
)
def test_an_array_formula_gives_way_as_a_whole_and_that_is_told(tmp_path, change, expected):
    workbook = change(read(path := spilling_book(tmp_path)))
    assert "The array formula in B2:B4" in draft_for(workbook, path).losses[0]
    save(workbook, path)
    assert times(workbook) == times(read(path)) == expected and b"<f" not in parts(path)[SHEET]
