"""What the tabs share: drawing only while in sight, and saying what to do when there is nothing to show."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QStackedLayout, QWidget

from planner.model.problems import errors_in
from planner.right_of_way import window_first
from ui.basics import widgets
from ui.drawings.pictures import Chart
from ui.state.document import Document


class View(QWidget):
    title = ""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.advice = widgets.label(role="empty", wraps=True)
        self.advice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(widgets.holder(widgets.column(self.advice), "paper"))
        document.changed.connect(self.refresh)
        document.selection.changed.connect(self._follow_selection)

    def set_content(self, layout: QLayout) -> None:
        self._pages.addWidget(widgets.holder(layout, "paper"))

    @property
    def is_empty(self) -> bool:
        return self._pages.currentIndex() == 0

    @property
    def has_chart(self) -> bool:
        return type(self).chart is not View.chart and not self.what_is_missing()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        self._follow_selection()

    def refresh(self) -> None:
        if self.isVisible():
            advice = self.what_is_missing()
            self.advice.setText(advice)
            self._pages.setCurrentIndex(0 if advice else 1)
            if not advice:
                with window_first():
                    self.draw()

    def _follow_selection(self) -> None:
        if self.isVisible() and not self.is_empty:
            self.show_selection()

    def what_is_missing(self) -> str:
        """Why there is nothing to show and what to do next, or "" if there is something."""
        document, scenario = self.document, self.document.scenario
        if document.shown:
            return ""
        if scenario and scenario.name in document.running:
            return "Searching. The first plan appears here as soon as there is one."
        if scenario and scenario.plan_or_nearest:
            return "This plan is for products that the line no longer has.\nPress Run to plan the line as it is now."
        if not document.line.tasks:
            return "There are no tasks yet.\nType or paste them under Data, or open a file."
        causes = document.refusals or errors_in(document.workbook.problems) or (scenario and scenario.result.problems)
        if causes:
            sentences = "\n".join(problem.message for problem in (errors_in(causes) or causes)[:3])
            return f"{sentences}\n\nChange the data or the question, then press Run."
        return "There is no plan yet.\nChoose a question on the left and press Run (F5)."

    def no_plan_holds(self) -> str:
        """For a view that has no use for the nearest plan."""
        shown = self.document.shown
        if shown is None or not shown.is_nearest:
            return ""
        return "There is no plan that holds.\nLoads shows the nearest one, and what it breaks is listed below."

    def draw(self) -> None:
        raise NotImplementedError

    def show_selection(self) -> None:
        pass

    def chart(self) -> Chart | None:
        """The view as a picture, if it has one."""
        return None
