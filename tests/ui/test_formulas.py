"""A workbook with the user's own work in it, through the window."""

import threading

import openpyxl
from PySide6.QtCore import Qt

from planner.files import read
from tests.files.test_in_place import changed_parts, parts, times
from tests.files.working_books import working_book
from ui.disk import filing

CONTROL = Qt.KeyboardModifier.ControlModifier


def save(user):
    user.command("Save")
    user.settle()


def test_solving_sorting_and_saving_touch_nothing_of_the_users(user, tmp_path):
    path = working_book(tmp_path / "a.xlsx")
    before = parts(path)
    user.open(path)
    user.click_data(0, "Base")
    user.workspace.data.grid.sort(True)
    model = user.workspace.data.model
    assert [model.index(row, 0).data() for row in range(3)] == ["T2", "T4", "T1"]
    assert model.headerData(0, Qt.Orientation.Vertical) == "5   T2"
    user.run()
    save(user)
    assert changed_parts(before, path) == set() and len(read(path).scenarios) == 1


def test_an_edit_recalculates_and_a_formula_is_typed_over_only_after_a_warning(user, tmp_path):
    user.open(path := working_book(tmp_path / "a.xlsx"))
    user.type_cell(1, "Base", "21")
    user.type_cell(0, "Time", "5")
    assert "B3 holds a formula" in user.asked[-1] and list(times(user.document.workbook).values())[:2] == [20, 42]
    user.answers.append("Replace")
    user.type_cell(0, "Time", "5")
    save(user)
    user.document.history.undo()
    save(user)
    sheet = openpyxl.load_workbook(path)["Tasks"]
    assert (sheet["B3"].value, sheet["D4"].value) == ("=D3*'Time study'!$B$1", 21)


def test_a_save_that_would_lose_something_offers_a_copy(user, tmp_path):
    user.open(path := working_book(tmp_path / "a.xlsx"))
    before = path.read_bytes()
    user.click_data(5, "Task")
    user.workspace.data.grid.delete_rows()
    user.answers.append("Save a copy…"), user.names.append(tmp_path / "copy.xlsx")
    save(user)
    assert "the name Last" in user.asked[-1] and path.read_bytes() == before
    assert len(read(tmp_path / "copy.xlsx").line.tasks) == 5


def test_a_new_line_is_not_bound_to_the_file_of_a_save_that_ends_late(user, monkeypatch):
    may_end, write = threading.Event(), filing.write_draft
    monkeypatch.setattr(filing, "write_draft", lambda *given: (may_end.wait(60), write(*given)))
    user.open_sample("balance")
    user.names.append(user.folder / "chair.xlsx")
    user.press(Qt.Key.Key_F12)
    user.press(Qt.Key.Key_N, CONTROL)
    may_end.set()
    user.settle()
    assert (user.document.path, user.document.title) == (None, "New line") and read(
        user.folder / "chair.xlsx"
    ).line.tasks


def test_closing_waits_for_a_save_that_is_under_way(user, monkeypatch, tmp_path):
    may_draft, draft = threading.Event(), filing.draft_for
    monkeypatch.setattr(filing, "draft_for", lambda *given: (may_draft.wait(60), draft(*given))[1])
    (tmp_path / "list.csv").write_text("Operation,Seconds\nCut,4\nFold,5\n", encoding="utf-8")
    user.open(tmp_path / "list.csv")
    user.names.append(tmp_path / "list.xlsx")
    user.press(Qt.Key.Key_F12)
    assert not user.window.close()
    may_draft.set()
    user.wait_until(lambda: not user.window.isVisible())
    assert len(read(tmp_path / "list.xlsx").line.tasks) == 2 and user.asked == []
