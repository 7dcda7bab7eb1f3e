"""Blocks from the clipboard, and edits that need a question first."""

import pytest
from PySide6.QtCore import QPoint, Qt

from planner.files import Workbook, save
from planner.files.edits import with_cells, with_columns
from planner.model import Line, Task
from tests.files.sheets import written
from tests.files.test_in_place import times
from tests.files.test_users_parts import spilling_book
from tests.ui.user import CONTROL

LINE = Line(tuple(Task(str(10 * n), n, current_station=f"S{n}") for n in (1, 2, 3)))


@pytest.fixture
def user(user, tmp_path):
    workbook = Workbook.from_line(LINE)
    table = with_columns(workbook.tables["Tasks"], ["Tool"])
    table = with_cells(table, {(1, len(table.headers) - 1): "Press", (2, len(table.headers) - 1): "Drill"})
    save(workbook.with_tables({**workbook.tables, "Tasks": table}), tmp_path / "line.xlsx")
    user.open(tmp_path / "line.xlsx")
    return user


def rows(user, *headers):
    table = user.document.workbook.tables["Tasks"]
    return [tuple(row[table.headers.index(header)] for header in headers) for row in table.rows]


def test_a_block_with_a_task_column_goes_to_those_tasks(user):
    user.click_data(0, "Task")
    user.paste("Time\tTask\n7\t5\n9\t30\n8\t25\n6\t10\n")
    assert rows(user, "Task", "Time", "Current station", "Tool") == [
        ("10", 6, "S1", None),
        ("20", 2, "S2", "Press"),
        ("5", 7, None, None),
        ("30", 9, "S3", "Drill"),
        ("25", 8, None, None),
    ]
    user.command("Undo")
    assert user.document.line == LINE


def test_a_task_that_is_pasted_twice_is_marked_and_not_lost(user):
    user.click_data(0, "Task")
    user.paste("Task\tTime\n20\t7\n20\t8\n")
    assert rows(user, "Time") == [(1,), (7,), (8,), (3,)] and "listed twice" in str(user.document.problems()[0])


def test_a_column_copied_by_its_header_lands_beside_its_own_rows(user):
    user.click_data(0, "Tool")
    grid = user.workspace.data.grid
    header = grid.horizontalHeader()
    user.click(header.viewport(), QPoint(header.sectionViewportPosition(grid.currentIndex().column()) + 12, 5))
    user.press(Qt.Key.Key_C, CONTROL)
    user.click_data(0, "Machine")
    user.press(Qt.Key.Key_V, CONTROL)
    assert [task.machine for task in user.document.line.tasks] == ["", "Press", "Drill"]


def test_a_column_of_the_users_own_goes_by_its_header(user):
    user.click_data(0, "Task")
    user.paste("tool\nSaw\nPress\n")
    assert rows(user, "Task", "Tool") == [("10", "Saw"), ("20", "Press"), ("30", "Drill")]


def test_an_array_formula_is_broken_up_only_after_a_question(user, tmp_path):
    user.open(spilling_book(tmp_path))
    before = user.document.workbook
    user.type_cell(1, "Time", "7")
    user.click_data(0, "Task")
    user.workspace.data.grid.delete_rows()
    assert user.document.workbook is before and ["B2:B4" in question for question in user.asked] == [True, True]
    user.answers.append("Replace")
    user.type_cell(1, "Time", "7")
    assert times(user.document.workbook) == {"a": 4, "b": 7, "c": 8}


def test_a_rename_that_upsets_a_formula_is_asked_about(user, tmp_path):
    tasks = [["Task", "Time"], ["Weld", "=SUMIF(Study!A:A,A2,Study!B:B)"], ["Pack", 5]]
    sheets = {"Line": [["Setting", "Value"], ["Format version", 1]], "Tasks": tasks, "Study": [["Weld", 45]]}
    user.open(written(tmp_path, sheets))
    user.type_cell(0, "Task", "Weld frame")
    assert "Tasks!B2" in user.asked[0] and times(user.document.workbook) == {"Weld": 45, "Pack": 5}
    user.type_cell(1, "Task", "Box")
    assert len(user.asked) == 1 and times(user.document.workbook) == {"Weld": 45, "Box": 5}


def test_codes_under_a_new_header_stay_as_they_are(user):
    user.window.filing.new()
    user.click_data(0, "Task")
    user.paste("Task\tTime\tERP\na\t1\t1.10\nb\t2\t1E5\nc\t3\t12\n")
    tasks = user.document.workbook.tables["Tasks"]
    assert [row[tasks.headers.index("ERP")] for row in tasks.rows] == ["1.10", "1E5", 12]
