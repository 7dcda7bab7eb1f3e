"""The Proposal tab."""

from ui.basics import widgets
from ui.drawings.before_after import BeforeAfter
from ui.drawings.drawing import Drawing
from ui.drawings.pictures import Chart
from ui.state.document import Document
from ui.views.canvas import Canvas
from ui.views.listing import Listing
from ui.views.view import View

_TABLE_WIDTH = 560


class DecisionView(View):
    title = "Proposal"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.table = Listing("Today against the proposal")
        self.table.setFixedWidth(_TABLE_WIDTH)
        self.reason = widgets.label(role="heading", wraps=True)
        self.steps, self.remarks = widgets.label(wraps=True), widgets.label(role="muted", wraps=True)
        self.canvas = Canvas("Loads today and as proposed", document.selection, self._loads)
        words = widgets.column(self.reason, self.steps, self.remarks, widgets.STRETCH, margins=(8, 6), spacing=8)
        content = widgets.column(widgets.row(self.table, words), self.canvas)
        content.setStretch(1, 1)
        self.set_content(content)

    def _loads(self, width: float, height: float) -> Drawing | None:
        shown = self.document.shown
        return BeforeAfter(shown.decision, width, height) if shown and shown.decision else None

    def what_is_missing(self) -> str:
        shown = self.document.shown
        if shown is None or shown.decision or shown.is_nearest:
            return self.no_plan_holds() or super().what_is_missing()
        if shown.settings.is_as_it_stands:
            return "This is today's line.\nPress Run for a plan to set beside it."
        if shown.plan.measured:
            return "This is a simulation. Loads shows where the time goes,\nand Compare sets it beside another."
        if shown.settings.traits.stations_move:
            return "This study has no current line to set a plan beside.\nCompare shows any two scenarios."
        return 'To set this plan beside today\'s line, give the tasks their "Current station" under Data.'

    def draw(self) -> None:
        shown = self.document.shown
        assert shown is not None and shown.decision is not None
        decision, table = shown.decision, self.table
        table.fill(["", "Today", "Proposed", "Change"], decision.texts(), (1, 2, 3), wide=0)
        table.setFixedHeight(table.horizontalHeader().sizeHint().height() + table.verticalHeader().length() + 4)
        self.reason.setText(shown.reason or shown.scenario.name)
        self.steps.setText("\n".join(decision.actions()))
        self.remarks.setText(" ".join(decision.remarks()))
        self.canvas.redraw()

    def chart(self) -> Chart | None:
        return Chart.of(self.canvas.drawing) if self.canvas.drawing else None
