"""Format 3, and its names in workbooks that are older than it. All lines are invented."""

from dataclasses import replace

import openpyxl
import pytest

from planner.files import Workbook, read, save, write_template
from planner.files.edits import with_all_columns, with_cells
from planner.files.parsing import with_setting
from planner.files.renaming import renamed, without_operators, without_tasks
from planner.model import Station
from planner.model.checks import check_line
from planner.model.problems import errors_in
from tests.answers import messages
from tests.files.sheets import plain, written
from tests.rebalanced import LINE
from tests.small_lines import chain

WALKS = [["From", "To", "Time", "Return time"], [1, 2, 3, 0], [2, 1, 4, None], [1, 3, None, 5], [4, 4, None, 2]]
STAFF = [["Operator"], ["Ana"], ["Bo"]]


def settings_of(path):
    return dict(openpyxl.load_workbook(path)["Line"].values)


def book(folder, version, *settings, **sheets):
    rows = [["Setting", "Value"], ["Format version", version], *settings]
    return read(written(folder, {"Line": rows, "Tasks": plain(), **sheets}))


def faults(workbook):
    return [str(problem) for problem in errors_in(workbook.problems)]


@pytest.mark.parametrize(
    ("line", "version"),
    [
        (chain(3, 4, adjustments={"": {"1": {"2": 1}}}), 1),
        (chain(3, 4, peak_limit=1.073), 3),
        (chain(3, 4, return_times={"": {"2": {"1": 0}}}), 3),
        (chain(3, 4, adjustments={"": {"1": {"1": 2, "2": 1}}}, return_times={"2": {"1": {"2": 4}}}), 3),
        (replace(LINE, peak_limit=None), 3),
        (replace(LINE, peak_limit=None, stations=()), 2),
    ],
)
def test_a_line_comes_back_whole_in_the_lowest_format(tmp_path, line, version):
    saved = save(line, path := tmp_path / "line.xlsx")
    again = read(path)
    assert (settings_of(path)["Format version"], again.line, again.problems) == (version, saved.line, ())
    for name in ("peak_limit", "adjustments", "return_times", "stations"):
        assert getattr(again.line, name) == getattr(line, name)


@pytest.mark.parametrize("cell", [115, "115 %", "115%", 1.15, "1,15"])
def test_the_ways_to_write_a_peak_limit(tmp_path, cell):
    assert book(tmp_path, 3, ["Peak limit", cell]).line.peak_limit == 1.15


@pytest.mark.parametrize("cell", [99, "90 %", 0.9, 0, 15, 5, -115, "high", 5000])
def test_a_bad_peak_limit_is_told_at_its_cell(tmp_path, cell):
    (fault,) = faults(book(tmp_path, 3, ["Peak limit", cell]))
    assert fault.startswith("Line!B3") and "is not a peak limit" in fault


def test_a_return_time_of_0_is_no_blank(tmp_path):
    line = book(tmp_path, 3, Adjustments=WALKS).line
    assert line.adjustments == {"": {"1": {"2": 3}, "2": {"1": 4}}}
    assert [line.return_time(last, first, "1") for last, first in ("12", "21", "13", "44")] == [0, 4, 5, 2]


def test_two_return_times_for_one_pair(tmp_path):
    assert faults(book(tmp_path, 3, Adjustments=[*WALKS, [1, 2, 3, 1]])) == [
        "Adjustments!D6: 1 and 2 already have another return time further up."
    ]


def test_a_seat_needs_a_known_person_who_has_no_other(tmp_path):
    seats = [["Station", "Current operator"], ["S1", "Ana"], ["S2", "Eve"], ["S3", "ana"]]
    unknown, twice = faults(book(tmp_path, 3, Stations=seats, Operators=STAFF))
    assert unknown.startswith('Stations!B3: "Eve" is not') and twice.startswith("Stations!B4: Ana already works at S1")


def test_a_scripts_line_is_checked_too():
    assert "1.15 for 115 %" in messages(check_line(replace(LINE, peak_limit=115)))
    stations = (*LINE.stations, Station("X", current_operator="Bo"), Station("Y", current_operator="Eve"))
    assert len(check_line(replace(LINE, stations=stations))) == 2


@pytest.mark.parametrize("version", [1, 2])
def test_in_an_older_format_the_names_are_the_users_own(tmp_path, version):
    seats = [["Station", "Current operator"], ["S1", "night shift"]]
    workbook = book(tmp_path, version, ["Peak limit", 120], Adjustments=WALKS, Stations=seats)
    assert (workbook.line.peak_limit, workbook.line.return_times, faults(workbook)) == (None, {}, [])
    assert messages(workbook.problems).count("set Format version to 3") == 3
    save(workbook, path := tmp_path / "same.xlsx")
    assert (settings_of(path), read(path).line) == (
        {"Setting": "Value", "Format version": version, "Peak limit": 120},
        workbook.line,
    )


def test_own_names_last_from_format_1_through_2_to_3(tmp_path):
    workbook, path = book(tmp_path, 1, Adjustments=WALKS, Operators=STAFF), tmp_path / "line.xlsx"
    for setting, value, version, own in (
        ("Task order", "rows", 2, "Operators"),
        ("Peak limit", 110, 3, "Adjustments/Return time, Operators"),
    ):
        tables = {**workbook.tables, "Line": with_setting(workbook.tables["Line"], setting, value)}
        save(edited := workbook.with_tables(tables), path)
        workbook = read(path)
        assert (settings_of(path)["Format version"], settings_of(path)["Own names"]) == (version, own)
        assert (workbook.line, workbook.line.return_times, workbook.line.people) == (edited.line, {}, {})
    assert (workbook.line.peak_limit, workbook.problems) == (1.1, ())


def test_with_no_version_they_are_read_where_they_fit(tmp_path):
    workbook = book(tmp_path, None, ["Peak limit", "40 kW"], Adjustments=WALKS)
    assert workbook.line.return_times and workbook.line.peak_limit is None and not faults(workbook)
    assert '"Peak limit" does not hold' in messages(workbook.problems)


def test_the_template_has_the_names_and_keeps_its_format(tmp_path):
    write_template(path := tmp_path / "blank.xlsx")
    sheets = openpyxl.load_workbook(path)
    assert "Return time" in next(sheets["Adjustments"].values) and "Current operator" in next(sheets["Stations"].values)
    workbook = read(path)
    tasks = with_all_columns(workbook.tables["Tasks"])
    tasks = with_cells(tasks, {(0, 0): "a", (0, tasks.column("Time")): 3, (0, tasks.column("Machine")): "Saw"})
    save(workbook.with_tables({**workbook.tables, "Tasks": tasks}), path)
    assert (settings_of(path)["Format version"], settings_of(path)["Peak limit"]) == (3, None)


def test_renaming_and_deleting_carry_through():
    workbook = Workbook.from_line(replace(LINE, return_times={"ST010": {"b": {"a": 0}}, "": {"e": {"e": 1}}}))
    for sheet, old, new in (("Tasks", "b", "B2"), ("Stations", "ST010", "First"), ("Operators", "Ana", "Anna")):
        workbook = renamed(workbook, sheet, old, new)
    assert (workbook.line.return_times["First"], workbook.line.seats["Anna"]) == ({"B2": {"a": 0}}, "First")
    workbook = workbook.with_tables(without_operators(without_tasks(workbook.tables, [5]), [0]))
    assert (list(workbook.line.return_times), list(workbook.line.seats)) == (["First"], ["Bo", "Cy", "Di"])
    assert workbook.problems == ()
