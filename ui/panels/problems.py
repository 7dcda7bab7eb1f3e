"""Everything that is wrong or worth knowing, each with the cell to jump to."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QIcon

from planner.model import Problem
from ui.basics import theme
from ui.state.document import Document
from ui.views.listing import Listing

_ROWS_IN_SIGHT, _MOST_LISTED = 4, 2000


class ProblemsPanel(Listing):
    wanted = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__("Problems")
        self._document = document
        self.problems: list[Problem] = []
        self.content.icons = self._icon
        self.horizontalHeader().hide()
        self.picked.connect(lambda row, _: self.wanted.emit(self.problems[row]))
        self.setStyleSheet("border-top: 1px solid palette(mid)")
        document.changed.connect(self._refresh)

    def _icon(self, row: int) -> QIcon:
        severity, colours = self.problems[row].severity, theme.current()
        return theme.icon(severity, {"error": colours.bad, "warning": colours.moved, "note": colours.muted}[severity])

    def _refresh(self) -> None:
        self.problems = self._document.problems()[:_MOST_LISTED]
        self.fill(["Where", "Problem"], [[str(problem.place), problem.message] for problem in self.problems], wide=1)
        if not any(str(problem.place) for problem in self.problems):
            self.setColumnWidth(0, 26)
        self.setVisible(bool(self.problems))
        self.setFixedHeight(min(len(self.problems), _ROWS_IN_SIGHT) * self.verticalHeader().defaultSectionSize() + 4)
