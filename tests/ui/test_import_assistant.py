"""The import assistant, on invented sheets."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication

from tests.files.sheets import NAMES, NUMBERS, SECONDS, columns_as_rows, written
from ui.disk.import_dialog import ImportDialog

LEFT = Qt.MouseButton.LeftButton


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
