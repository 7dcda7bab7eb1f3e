"""Saving changes only what was edited, and formulas stay alive."""

import base64
import datetime as dt
import io
import json
import shutil
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from random import Random

import ironcalc
import openpyxl
import pytest
from hypothesis import given
from openpyxl.comments import Comment
from openxml_audit import OpenXmlValidator

from planner import cli
from planner.files import edits, read, renaming, save
from planner.files.saving import draft_for
from planner.files.sources.xlsx_details import sheet_parts
from planner.model import Line, Rule, Scenario, Settings, Task
from planner.studies import solve
from samples import SAMPLES
from tests.answers import messages
from tests.files.libreoffice import calculated, needs_libreoffice
from tests.files.working_books import BASES, NAMES, tasks_book, working_book
from tests.small_lines import chain, seeds

FIXTURE = Path(__file__).parent / "fixtures" / "format-1.xlsx"
BOOKKEEPING = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def changed_parts(before, path):
    """Those that are not the same to the byte, but for the lists of sheets and styles and the hidden sheet."""
    after = parts(path)
    with zipfile.ZipFile(io.BytesIO(), "w") as archive:
        for name, data in before.items():
            archive.writestr(name, data)
        store = sheet_parts(archive)["Linewright"]
    return {name for name in before if before[name] != after.get(name)} - BOOKKEEPING - {store}


def schema_faults(path):
    """Text in the cell itself is valid; the validator only remarks that Excel will store it another way."""
    return [str(fault) for fault in OpenXmlValidator().validate(path).errors if "inline-string" not in str(fault)]


def edited(workbook, change, sheet="Tasks"):
    table = workbook.tables[sheet]
    return workbook.with_tables(
        {**workbook.tables, sheet: edits.without_blanks(change(edits.with_all_columns(table)), table)}
    )


def typed(workbook, row, **values):
    return edited(workbook, lambda t: edits.with_cells(t, {(row, t.headers.index(h)): v for h, v in values.items()}))


def times(workbook):
    return {task.id: task.time for task in workbook.line.tasks}


def with_balance(workbook, name="Try"):
    settings = Settings("balance", time_limit=5)
    return workbook.with_scenarios([*workbook.scenarios, Scenario(name, settings, solve(workbook.line, settings))])


@pytest.fixture
def path(tmp_path):
    return working_book(tmp_path / "ligne é.xlsx")


def test_solving_and_saving_twice_touches_nothing_of_the_users(path):
    before = parts(path)
    for _ in range(2):
        assert cli.main(["balance", str(path), "-o", str(path)]) == 0
    assert changed_parts(before, path) == set() and schema_faults(path) == []
    assert [item.name for item in read(path).scenarios] == ["Balance", "Balance 2"]
    assert set(openpyxl.load_workbook(path).defined_names) == {"Factor", "Last"}


def test_the_shared_workbooks_keep_every_part(shared, tmp_path):
    for source in sorted((shared / "round-trips").glob("*.xlsx")):
        path, before, line = Path(shutil.copyfile(source, tmp_path / source.name)), parts(source), read(source).line
        for _ in range(2):
            assert cli.main(["balance", str(path), "-o", str(path)]) == 0, source.name
        assert (changed_parts(before, path), read(path).line) == (set(), line), source.name


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.file_name)
def test_what_is_written_meets_the_schemas(tmp_path, sample):
    line, settings = read(sample.path).line, Settings(sample.study, time_limit=1)
    result = solve(line, settings)
    workbook = read(sample.path).from_line(line, [Scenario("Try", settings, replace(result, plans=result.plans[:2]))])
    save(workbook, tmp_path / "new.xlsx")
    assert schema_faults(tmp_path / "new.xlsx") == []


def test_an_edit_is_worked_through_the_formulas_and_saved(path):
    workbook = typed(typed(read(path), 1, Base=21), 2, Base=31)
    assert list(times(workbook).values()) == [20, 42, 62, 30, 50, 24]
    save(workbook, path)
    results, formulas = (openpyxl.load_workbook(path, data_only=only) for only in (True, False))
    assert (results["Tasks"]["B9"].value, results["Time study"]["B6"].value) == (228, 114)
    assert (formulas["Tasks"]["B4"].value, times(read(path))) == ("='Time study'!B4", times(workbook))


def test_formulas_that_were_never_calculated_are_worked_out(tmp_path):
    workbook = read(working_book(tmp_path / "a.xlsx", is_calculated=False))
    assert times(workbook) == {name: 2 * base for name, base in zip(NAMES, BASES)} and workbook.line.all_arcs == [
        ("T0", "T1")
    ]


def test_new_and_deleted_rows_keep_every_reference_right(path):
    workbook = edited(read(path), lambda table: edits.with_blank_rows(table, 0, 2))
    workbook = typed(
        typed(typed(workbook, 0, Task="A", Time=1), 1, Task="B", Time=2), 8, Task="Z", Time=3, Description="x"
    )
    workbook = workbook.with_tables(renaming.without_tasks(workbook.tables, {5}))
    assert not draft_for(workbook, path).losses
    save(workbook, path)
    book = openpyxl.load_workbook(path)
    tasks = book["Tasks"]
    assert [cell.value for cell in tasks["A"]] == [
        "Kettle line",
        "Task",
        "A",
        "B",
        "T0",
        "T1",
        "T2",
        "T4",
        "T5",
        "Z",
        "Total",
    ]
    assert (tasks["B11"].value, tasks.tables["Work"].ref, book["Time study"]["B4"].value) == (
        "=SUM(B3:B10)",
        "A2:D10",
        "=Tasks!D6*B1",
    )
    assert (book.defined_names["Last"].value, book["Time study"]["A8"].hyperlink.location) == ("Tasks!$B$9", "Tasks!A8")
    assert (
        tasks["A7"].comment.text == "Ask the foreman" and tasks["A10"].font.bold and tasks["E2"].value == "Description"
    )
    rules = {str(area.sqref): rule.formula for area in tasks.conditional_formatting for rule in area.rules}
    assert rules["B3:B10"] == ["B3>2*D3"] and b"Tasks!$B$3:$B$10" in parts(path)["xl/charts/chart1.xml"]
    assert times(read(path)) == times(workbook) and schema_faults(path) == []


def test_deleting_a_row_that_others_use_is_told_before_saving(path):
    workbook = read(path)
    workbook = workbook.with_tables(renaming.without_tasks(workbook.tables, {1, 5}))
    assert "the name Last, Time study!B4" in draft_for(workbook, path).losses[0]


def test_a_renamed_task_leaves_the_formulas_that_repeat_its_name(path):
    save(renaming.renamed(read(path), "Tasks", "T0", "First"), path)
    assert (openpyxl.load_workbook(path)["Tasks"]["C4"].value, read(path).line.all_arcs) == ("=A3", [("First", "T1")])


@pytest.mark.parametrize("text", ["=C2+[1]Other!A1", '=C2+LEN(WEBSERVICE("x"))', "=IFERROR(MYMACRO(C2),1)", "=C2+B2"])
def test_a_formula_that_cannot_be_worked_out_keeps_its_result_until_an_edit_outdates_it(tmp_path, text):
    def write(_, sheet):
        (
            sheet.write_row(0, 0, ["Task", "Time", "Base"]),
            sheet.write_row(1, 0, ["a", None, 4]),
            sheet.write_row(2, 0, ["b", None, 1]),
        )
        sheet.write_formula("B2", text, None, 7), sheet.write_formula("B3", "=B2+C3", None, 8)

    workbook = read(path := tasks_book(tmp_path / "a.xlsx", write))
    assert times(typed(workbook, 1, Base=2)) == {"a": 7, "b": 9}
    outdated = typed(workbook, 0, Base=5)
    assert [problem.place.cell for problem in outdated.problems if "save it in Excel" in problem.message] == [
        "B2",
        "B3",
    ]
    save(outdated, path)
    assert b'fullCalcOnLoad="1"' in parts(path)["xl/workbook.xml"] and "B2" in messages(read(path).problems)


def test_units_clock_formulas_merged_cells_and_a_typed_total_outlast_an_edit(tmp_path):
    def write(book, sheet):
        clock = book.add_format({"num_format": "mm:ss"})
        sheet.write_row(0, 0, ["Task", "Time", "Current station", "Start", "Space"])
        sheet.merge_range("C2:C3", "S1")
        for row, name in enumerate("ab", 2):
            sheet.write(f"A{row}", name), sheet.write(f"D{row}", 10 / 86400, clock), sheet.write(f"E{row}", 2)
            sheet.write_formula(f"B{row}", f"=D{row}*3", clock, 30 / 86400)
        sheet.write("A4", "Total"), sheet.write("E4", 4)

    workbook = read(path := tasks_book(tmp_path / "a.xlsx", write))
    workbook = typed(workbook, 1, **{"Start": dt.timedelta(seconds=15), "Current station": "S2", "Space": 3})
    assert times(workbook) == {"a": 30, "b": 45} and "would be split" in draft_for(workbook, path).losses[0]
    save(workbook, path)
    assert read(path).line == workbook.line and openpyxl.load_workbook(path)["Tasks"]["B3"].value == "=D3*3"


def random_edits(workbook, dice):
    history = [workbook]
    for _ in range(dice.randint(1, 8)):
        workbook, names = history[-1], renaming.keys_of(history[-1].tables["Tasks"])
        row, kind = dice.randrange(len(names)), dice.choice(["change", "insert", "delete", "paste", "rename", "undo"])
        if kind == "change":
            workbook = typed(workbook, row, **{dice.choice(["Base", "Base", "Time"]): dice.randint(1, 40)})
        elif kind == "insert":
            row = dice.randint(0, len(names))
            workbook = typed(
                edited(workbook, lambda t, r=row: edits.with_blank_rows(t, r, 1)),
                row,
                Task=f"N{dice.random():.8f}",
                Time=7,
                Base=1,
            )
        elif kind == "delete" and len(names) > 2:
            workbook = workbook.with_tables(renaming.without_tasks(workbook.tables, {row}))
        elif kind == "paste":
            for target in range(row, row + 3):
                new = {"Task": f"P{dice.random():.8f}", "Time": 5} if target >= len(names) else {}
                workbook = typed(workbook, target, Base=dice.randint(1, 40), **new)
        elif kind == "rename":
            workbook = renaming.renamed(workbook, "Tasks", names[row], f"R{dice.random():.8f}")
        history = history[:-1] or history if kind == "undo" else [*history, workbook]
    return history[-1]


def times_in(rows):
    return {
        row[0]: pytest.approx(float(row[1])) for row in rows if row[0] not in (None, "", "Kettle line", "Task", "Total")
    }


@given(seed=seeds)
def test_after_random_edits_another_program_works_out_the_times_that_were_shown(tmp_path, seed):
    dice, path = Random(seed), working_book(tmp_path / "a.xlsx")
    workbook = read(path)
    for _ in range(2):
        save(workbook := random_edits(workbook, dice), path)
    assert times(read(path)) == times(workbook)
    other = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")
    other.evaluate()
    rows = [[other.get_formatted_cell_value(1, row, column) for column in (1, 2)] for row in range(1, 80)]
    assert times_in(rows) == times(workbook)
    assert [float(row[1]) for row in rows if row[0] == "Total"] == [sum(times(workbook).values())]


@needs_libreoffice
def test_libreoffice_works_out_the_same_times(tmp_path):
    shown = {}
    for seed in range(8):
        path = working_book(tmp_path / f"{seed}.xlsx")
        save(workbook := random_edits(read(path), Random(seed)), path)
        openpyxl.load_workbook(path).save(path)  # Drops the stored results.
        shown[path] = times(workbook)
    for path, expected in zip(calculated(list(shown), tmp_path), shown.values()):
        assert times_in(openpyxl.load_workbook(path, data_only=True)["Tasks"].values) == expected


def test_notes_beside_a_plan_stay_with_their_task(path):
    save(with_balance(read(path)), path)
    book = openpyxl.load_workbook(path)
    sheet = book["Try plan"]
    row = next(row for row in sheet.iter_rows() if row[4].value == "T3")
    sheet["K1"], sheet.cell(row[0].row, 11).value, row[4].comment = "My note", "needs a jig", Comment("heavy", "me")
    row[2].value = next(cell.value for cell in sheet["C"][1:] if cell.value != row[2].value)
    book.save(path)
    for _ in range(2):
        save(typed(read(path), 0, Base=Random().randint(1, 9)), path)
    rows = {row[4]: row for row in openpyxl.load_workbook(path)["Try plan"].values}
    assert (rows["Task"][-2:], rows["T3"][-2:], rows["T2"][-2:]) == (
        ("My note", "Comments"),
        ("needs a jig", "heavy"),
        (None, None),
    )
    assert "would go with its scenario" in draft_for(read(path).with_scenarios([]), path).losses[0]


def test_a_deleted_scenario_takes_its_sheets_and_charts_along(path):
    before = set(parts(path))
    save(with_balance(read(path)), path)
    save(read(path).with_scenarios([]), path)
    assert len(parts(path)) == len(before) and schema_faults(path) == []


def test_a_new_data_sheet_joins_the_file(path):
    workbook = read(path)
    rule = edited(
        workbook, lambda table: edits.with_cells(table, {(0, 0): "apart", (0, 1): "T0", (0, 2): "T1"}), "Rules"
    )
    save(rule, path)
    assert read(path).line.rules == (Rule("apart", "T0", "T1"),) and schema_faults(path) == []


def test_a_line_saved_over_a_workbook_keeps_the_users_work_and_the_formulas_that_still_hold(path):
    line = read(path).line
    save(line := replace(line, tasks=(Task("New", 1), *line.tasks)), path)
    book = openpyxl.load_workbook(path)
    assert (read(path).line, book["Tasks"]["B5"].value, book["Tasks"]["D5"].value) == (line, "='Time study'!B4", 20)
    save(Line((Task("x", 2),)), path)
    assert times(read(path)) == {"x": 2} and "Time study" in openpyxl.load_workbook(path).sheetnames


def test_results_of_the_first_release_stay_current_and_untouched(tmp_path):
    path, before = Path(shutil.copyfile(FIXTURE, tmp_path / "a.xlsx")), parts(FIXTURE)
    save(read(path), path)
    again = read(path)
    assert (again.scenarios[0].fingerprint, changed_parts(before, path)) == (again.fingerprint, set())
    outdated = typed(again, 0, Description="Other words")
    assert not draft_for(outdated, path).losses
    save(outdated, path)
    assert "Other words" in str(list(openpyxl.load_workbook(path)["Trade-off plan"].values))


def stored(path, change=None):
    """The hidden sheet's scenarios, after a change to their packed text."""
    book = openpyxl.load_workbook(path)
    if change:
        book["Linewright"]["A3"] = change(book["Linewright"]["A3"].value)
        book.save(path)
        return None
    return json.loads(zlib.decompress(base64.b64decode(book["Linewright"]["A3"].value)))


def test_one_unreadable_scenario_is_carried_along_and_harms_no_other(tmp_path):
    save(chain(4, 5, 6, cycle_time=9), path := tmp_path / "a.xlsx")
    save(with_balance(with_balance(read(path), "Later"), "Sound"), path)
    body = stored(path)
    body["scenarios"][0]["settings"]["study"] = "of a later release"
    stored(path, lambda _: base64.b64encode(zlib.compress(json.dumps(body).encode())).decode())
    workbook = read(path)
    assert [item.name for item in workbook.scenarios] == ["Sound"] and '"Later" cannot be read' in messages(
        workbook.problems
    )
    save(with_balance(workbook, "Later"), path)
    assert body["scenarios"][0] in stored(path)["scenarios"] and "Later plan" in openpyxl.load_workbook(path).sheetnames


def test_a_store_that_is_cut_off_gives_up_what_it_can_and_loses_nothing(tmp_path):
    save(chain(*range(1, 60), cycle_time=90), path := tmp_path / "a.xlsx")
    workbook = with_balance(read(path), "First")
    other = Settings("balance", cycle_time=60, time_limit=2)
    save(workbook.with_scenarios([*workbook.scenarios, Scenario("Second", other, solve(workbook.line, other))]), path)
    stored(path, lambda text: text[: len(text) // 4 * 4 - 100])
    damaged = openpyxl.load_workbook(path)["Linewright"]["A3"].value
    save(read(path), path)
    book = openpyxl.load_workbook(path)
    assert [item.name for item in read(path).scenarios] == ["First"]
    assert book["Linewright"]["B2"].value == damaged and "Second plan" in book.sheetnames
