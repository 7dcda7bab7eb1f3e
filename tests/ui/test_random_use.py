"""A seeded run of user actions in any order. pytest-qt fails the test on any exception in the window."""

import os
from random import Random

from PySide6.QtCore import QPoint, Qt

from tests.ui.user import CONTROL

TYPED = ["", "7", "0", "2,5", "x", "Op03", "Op03, Op44", "=1+1", "<b>", "-1", "Prep 2", "yes", "Basic"]
ARROWS = [Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down]


class Actions:
    def __init__(self, user, dice):
        self.user, self.dice, self.workspace = user, dice, user.workspace

    def _anywhere(self, widget):
        return QPoint(self.dice.randrange(max(1, widget.width())), self.dice.randrange(max(1, widget.height())))

    def _canvas(self):
        views = [self.workspace.loads, self.workspace.configurations, self.workspace.precedence]
        view = self.user.turn_to(self.dice.choice(views))
        return None if view.is_empty else view.canvas

    def _cell(self):
        data = self.user.turn_to(self.workspace.data)
        data.sheets.setCurrentIndex(self.dice.choice([0, 0, self.dice.randrange(data.sheets.count())]))
        self.user.click_cell(data.grid, *map(self.dice.randrange, (data.model.rowCount(), data.model.columnCount())))
        return data.grid

    def look(self):
        view = self.user.turn_to(self.dice.choice(self.workspace.views))
        if child := view.childAt(self._anywhere(view)):
            child.grab()

    def drag(self):
        if canvas := self._canvas():
            self.user.drag(canvas, self._anywhere(canvas.viewport()), self._anywhere(canvas.viewport()))

    def key(self):
        if canvas := self._canvas():
            self.user.click(canvas.viewport(), self._anywhere(canvas.viewport()))
            self.user.press(self.dice.choice([*ARROWS, Qt.Key.Key_P, Qt.Key.Key_Delete]))
            self.user.press(self.dice.choice(ARROWS), CONTROL)

    def paste(self):
        self._cell()
        self.user.paste("\t".join(self.dice.sample(TYPED, self.dice.randint(1, 2))))

    def change_rows(self):
        grid = self._cell()
        self.dice.choice([*grid.commands[:6], grid.commands[0]]).trigger()

    def undo(self):
        for _ in range(self.dice.randint(1, 3)):
            self.user.press(Qt.Key.Key_Z, CONTROL)

    def mend(self):
        while self.user.document.workbook.problems and self.user.document.history.canUndo():
            self.user.command("Undo")

    def redo(self):
        self.user.press(Qt.Key.Key_Y, CONTROL)

    def run(self):
        box = self.workspace.study.study
        box.setCurrentIndex(self.dice.choice([0, 0, self.dice.randrange(box.count())]))
        self.user.start(time_limit=0.4)

    def stop(self):
        self.user.press(Qt.Key.Key_F5, Qt.KeyboardModifier.ShiftModifier)

    def use_scenario(self):
        scenarios = self.workspace.scenarios
        self.user.click(scenarios.viewport(), self._anywhere(scenarios.viewport()))
        self.dice.choice(scenarios.commands[1:]).trigger()


def test_500_actions_raise_nothing_and_undo_back_to_the_start(user):
    user.open_sample("allocate")
    start, dice = user.document.workbook, Random(int(os.environ.get("LINEWRIGHT_TEST_SEED", "1")))
    actions, most_steps = Actions(user, dice), 0
    names = [name for name in vars(Actions) if not name.startswith("_")]
    for _ in range(500):
        getattr(actions, dice.choice([*names, "drag", "key"]))()
        user.qtbot.wait(2)
        most_steps = max(most_steps, user.document.history.index())
        assert not [problem for problem in user.document.refusals if "log" in problem.message.split()]
    user.settle()
    while user.document.history.canUndo():
        user.command("Undo")
    assert most_steps > 5
    assert (user.document.workbook, user.document.is_modified) == (start, False)
    assert not list(user.folder.glob("logs/*"))
