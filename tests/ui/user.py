"""Works the window as a person would, by mouse and keyboard."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from samples import SAMPLES
from ui.state.selection import Target

LEFT, CONTROL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier
PATIENCE = 120_000


class User:
    def __init__(self, qtbot, window, folder):
        self.qtbot, self.window, self.document, self.folder = qtbot, window, window.document, folder
        # What the user was asked, and what they will answer and pick in file dialogs.
        self.asked, self.answers, self.names = [], [], []
        window.showNormal()
        window.resize(1366, 728)
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow, timeout=PATIENCE)

    @property
    def workspace(self):
        return self.window.workspace

    def be_asked(self, _parent, text, detail="", answers=(), **_):
        self.asked.append(f"{text} {detail}")
        return self.answers.pop(0) if answers and self.answers else ""

    def wait_until(self, holds):
        self.qtbot.waitUntil(lambda: bool(holds()), timeout=PATIENCE)

    def settle(self):
        self.wait_until(lambda: not self.window.filing.jobs.is_busy and not self.window.solves.open)

    def click(self, widget, point=None):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT, pos=widget.rect().center() if point is None else point)

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.keyClick(self.window.focusWidget() or self.window, key, modifier)

    def command(self, name):
        action = self.window.commands.named[name]
        assert action.isEnabled(), name
        action.trigger()

    def open(self, path):
        self.names.append(path)
        self.press(Qt.Key.Key_O, CONTROL)
        self.settle()

    def open_sample(self, study):
        self.click(self.window.start_page.samples[next(sample for sample in SAMPLES if sample.study == study)])
        self.settle()

    def save_as(self, name):
        self.names.append(self.folder / name)
        self.press(Qt.Key.Key_F12)
        self.settle()
        return self.folder / name

    def turn_to(self, view):
        bar = self.workspace.tabs.tabBar()
        self.click(bar, bar.tabRect(self.workspace.views.index(view)).center())
        QTest.qWait(1)
        return view

    def ask_for(self, **answers):
        form = self.workspace.study.form
        for name, value in answers.items():
            control = form.inputs[name]
            if not control.isVisible() and not form.advanced.isChecked():
                self.click(form.advanced)
            if hasattr(control, "findData"):
                control.setCurrentIndex(control.findData(value))
            else:
                control.clear()
                QTest.keyClicks(control, str(value))

    def start(self, **answers):
        self.ask_for(**answers)
        self.click(self.workspace.study.run_button)

    def run(self, **answers):
        self.start(**answers)
        self.settle()
        return self.document.scenario

    def click_cell(self, table, row, column):
        table.scrollTo(index := table.model().index(row, column))
        self.click(table.viewport(), table.visualRect(index).center())

    def turn_to_sheet(self, name):
        data = self.turn_to(self.workspace.data)
        tab = next(tab for tab in range(data.sheets.count()) if data.sheets.tabText(tab).startswith(name))
        self.click(data.sheets, data.sheets.tabRect(tab).center())
        return data

    def click_data(self, row, header):
        data = self.turn_to(self.workspace.data)
        self.click_cell(data.grid, row, data.model.order.index(data.model.table.headers.index(header)))

    def type_cell(self, row, header, text):
        self.click_data(row, header)
        self.press(Qt.Key.Key_F2)
        self.press(Qt.Key.Key_A, CONTROL)
        QTest.keyClicks(self.window.focusWidget(), text)
        self.press(Qt.Key.Key_Return)
        QTest.qWait(1)

    def paste(self, text):
        QGuiApplication.clipboard().setText(text)
        self.press(Qt.Key.Key_V, CONTROL)

    def spot(self, canvas, target):
        return canvas.to_viewport(QPointF(canvas.drawing.rect_of(target).center()))

    def pick(self, canvas, task, product=""):
        self.document.selection.pick(Target(product, task=task))  # Scrolls it into sight.
        self.click(canvas.viewport(), self.spot(canvas, Target(product, task=task)))

    def hold(self, canvas, start, end):
        QTest.mousePress(canvas.viewport(), LEFT, pos=start)
        QTest.mouseMove(canvas.viewport(), start + QPoint(12, 0))
        QTest.mouseMove(canvas.viewport(), end)

    def drag(self, canvas, start, end):
        self.hold(canvas, start, end)
        QTest.mouseRelease(canvas.viewport(), LEFT, pos=end)

    def station_of(self, task):
        return self.document.shown.plan.stations_of(self.document.shown.products[0])[task]
