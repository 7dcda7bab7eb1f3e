"""The Configurations tab."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from ui.basics import widgets
from ui.drawings.board import Board
from ui.drawings.drawing import Drawing
from ui.drawings.pictures import Chart
from ui.state.document import Document
from ui.state.shown import Shown
from ui.views.moves import MovesPanel
from ui.views.plan_canvas import PlanCanvas
from ui.views.view import View

_MOST_TASKS_IN_FULL = 150


class ConfigurationsView(View):
    title = "Configurations"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.compact = QCheckBox("Names only")
        self.compact.toggled.connect(self.refresh)
        self.canvas = PlanCanvas("Tasks at the stations", document, self._board, stations_run_down=True)
        self.moves = MovesPanel(document)
        hint = widgets.label("← says where a task comes from. Drag to move, or use Ctrl+arrows. P pins.", "muted")
        hint.setMinimumWidth(1)
        self._parked = widgets.label("Parked: the product lacks this task, but its equipment stands here.", "muted")
        self._parked.setContentsMargins(10, 2, 10, 2)
        tools = widgets.row(self.compact, widgets.STRETCH, hint, margins=(10, 4))
        board = widgets.holder(widgets.column(tools, self.canvas, self._parked))
        self.set_content(
            widgets.column(widgets.splitter(Qt.Orientation.Horizontal, [board, self.moves], [800, 250], 0))
        )
        document.opened.connect(self._suit_line)

    def _suit_line(self) -> None:
        tasks = self.document.line.tasks
        self.compact.setChecked(
            len(tasks) > _MOST_TASKS_IN_FULL or (bool(tasks) and not any(t.description for t in tasks))
        )

    def _board(self, shown: Shown, width: float, _: float) -> Drawing:
        return Board(shown, width, self.compact.isChecked())

    def draw(self) -> None:
        assert self.document.shown is not None
        self._parked.setVisible(any(at.parked for own in self.document.shown.plan.products.values() for at in own))
        self.moves.draw(self.document.shown)
        self.canvas.draw(self.compact.isChecked())

    def show_selection(self) -> None:
        self.canvas.show_selection()
        self.moves.show_selection()

    def chart(self) -> Chart | None:
        return Chart.of(self.canvas.drawing) if self.canvas.drawing else None
