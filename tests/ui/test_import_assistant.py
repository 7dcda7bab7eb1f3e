"""The import assistant, on invented sheets."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication

from planner.files.foreign.choices import layout_key
from tests.files.sheets import NAMES, NUMBERS, SECONDS, columns_as_rows, written
from ui.basics import preferences
from ui.disk.import_dialog import ImportDialog

LEFT, ROLE = Qt.MouseButton.LeftButton, Qt.ItemDataRole


def assistant(user):
    def shown():
        return [dialog for dialog in user.window.findChildren(ImportDialog) if dialog.isVisible()]

    user.wait_until(shown)
    return settled(user, shown()[0])


def settled(user, dialog):
    user.wait_until(lambda: dialog.reading.text() != "Reading…")
    return dialog


def pick(user, dialog, box, value):
    assert not box.visibleRegion().isEmpty()
    user.qtbot.mouseClick(box, LEFT)
    view = box.view()
    user.wait_until(view.isVisible)
    user.qtbot.wait(QGuiApplication.styleHints().mouseDoubleClickInterval() + 50)  # Or the list ignores the click.
    index = box.model().index(box.findData(value), 0)
    user.qtbot.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())
    assert box.currentData() == value
    settled(user, dialog)


def click_row(user, dialog, row):
    header = dialog.grid.verticalHeader()
    user.qtbot.mouseClick(header.viewport(), LEFT, pos=QPoint(20, header.sectionViewportPosition(row - 1) + 10))
    settled(user, dialog)


def step_down(user, dialog, box):
    user.qtbot.mouseClick(box, LEFT, pos=QPoint(box.width() - 6, box.height() - 5))
    settled(user, dialog)


def finish(user, dialog):
    user.click(dialog.import_button)
    user.window.activateWindow()
    user.wait_until(user.window.isActiveWindow)


def cryptic(first="Trial run"):
    """Headers that say nothing, far to the right, with a row and a last line that only its owner knows are no tasks."""
    names, spare = [first, *NAMES, "Spare"], {f"Note {letter}": ["x"] * 7 for letter in "abcdefghijklmnopqrst"}
    times = {"Alpha": [7, 2, 4.5, 1, 6.5, 2.5, 3], "Bravo": [3, 30, 1, 80, 2, 9, 40], "Delta": [5, 1, 2, 3, 4, 5, 8]}
    return columns_as_rows({"What": names, **spare, **times})


def test_a_sheet_that_cannot_be_guessed_is_finished_by_clicks(user):
    user.window.resize(1366, 768)
    user.open(written(user.folder, cryptic()))
    dialog = assistant(user)
    assert dialog.width() <= 1366 and dialog.height() <= 700 and not dialog.import_button.isEnabled()
    pick(user, dialog, dialog.roles.pickers[21], "product-time")
    pick(user, dialog, dialog.roles.pickers[23], "product-time")
    pick(user, dialog, dialog.unit, "min")
    click_row(user, dialog, 2)
    step_down(user, dialog, dialog.last_row)
    assert "5 tasks, total work 16.5 / 15 min" in dialog.reading.text()
    finish(user, dialog)
    line = user.window.document.line
    assert (line.product_names, [task.description for task in line.tasks]) == (("Alpha", "Delta"), NAMES)

    user.window.filing.review_columns()
    dialog = assistant(user)
    assert (dialog.unit.currentData(), dialog.last_row.value(), dialog.choices.skip_rows) == ("min", 7, (2,))
    finish(user, dialog)

    user.open(written(user.folder, cryptic(), "copy.xlsx"))
    assert user.window.document.title == "copy.xlsx" and user.window.document.line == line

    user.open(written(user.folder, cryptic("Unpack"), "other rows.xlsx"))
    assert "7 tasks" in assistant(user).reading.text()


def test_an_answer_holds_for_the_next_sheet_with_these_headers(user):
    user.open(written(user.folder, columns_as_rows({"Task": NUMBERS, "Old time": [9] * 5, "New time": SECONDS})))
    dialog = assistant(user)
    pick(user, dialog, dialog.roles.pickers[1], "time")
    pick(user, dialog, dialog.roles.pickers[2], "time")
    finish(user, dialog)
    assert "total work 165 " in user.window.summary.text()
    rows = columns_as_rows({"Task": [1, 2, 3], "Old time": [9, 9, 9], "New time": [1, 2, 4]})
    user.open(written(user.folder, rows, "next week.xlsx"))
    assert "total work 7" in user.window.summary.text()


@pytest.mark.parametrize("headers", ["Task\tTime: A\tTime: B", "Op\tTime A (s)\tTime B (s)", "Task\tModel A\tModel B"])
def test_a_block_with_two_products_is_pasted(user, headers):
    user.window.filing.new()
    user.click_data(0, "Task")
    user.paste(f"{headers}\n1\t10\t12\n2\t20\t\n3\t5\t7\n")
    workbook = user.window.document.workbook
    assert [problem.message for problem in workbook.problems if problem.severity == "error"] == []
    assert [sum(times.values()) for times in workbook.line.tasks_of.values()] == [35, 19]


def with_a_subtotal(last=9):
    rows = [[1, "Place base", 10], [2, "Fit lid", 15], [None, None, 25], [3, "Weld", 7], [4, "Pack", last]]
    return [["No", "Operation", "Time (s)"], *rows]


def test_a_new_layout_is_shown_once_and_enter_accepts_it(user):
    user.open(written(user.folder, with_a_subtotal()))
    dialog = assistant(user)
    said = [
        dialog.preview.headerData(3, Qt.Orientation.Vertical, role) for role in (ROLE.DisplayRole, ROLE.ToolTipRole)
    ]
    assert "skipped: subtotal" in said[0] and "equals its section" in said[1]
    user.qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
    user.window.activateWindow()
    user.wait_until(user.window.isActiveWindow)
    assert "total work 41 " in user.window.summary.text()
    user.open(written(user.folder, {"Another name": with_a_subtotal(last=19)}, "next month.xlsx"))
    assert "total work 51 " in user.window.summary.text()


def test_a_plain_list_opens_at_once(user):
    user.open(written(user.folder, columns_as_rows({"No": NUMBERS, "Operation": NAMES, "Time": SECONDS})))
    assert "total work 165" in user.window.summary.text()


def test_sheets_for_models_are_offered_together_and_one_can_be_left_out(user):
    sheets = {
        name: columns_as_rows({"No": NUMBERS, "Operation": NAMES, "Time": SECONDS}) for name in ("K1", "K2", "K3")
    }
    user.open(written(user.folder, sheets))
    dialog = assistant(user)
    assert dialog.more_sheets.ticked == ("K2", "K3") and dialog.import_button.isEnabled()
    menu = dialog.more_sheets.choices
    menu.popup(dialog.mapToGlobal(QPoint(0, 0)))
    user.qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(menu.actions()[0]).center())
    finish(user, settled(user, dialog))
    assert user.document.line.product_names == ("K1", "K3")


@pytest.mark.parametrize(
    "stored", [["", [["time", "Set-up time"]]], {"choices": {"columns": [["time", "Set-up time"]]}}]
)
def test_what_a_release_remembered_for_a_question_holds_where_there_is_none(user, stored):
    headers = ("Task", "Set-up time", "Time")
    preferences.remember("layouts", {layout_key([("", headers)]): stored})
    user.open(written(user.folder, [headers, [1, 2, 30], [2, 3, 40]]))
    assert "total work 5" in user.window.summary.text()
