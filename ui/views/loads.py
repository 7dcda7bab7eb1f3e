"""The Loads tab."""

from PySide6.QtWidgets import QCheckBox

from planner.evaluation import wording
from planner.evaluation.breakdowns import has_values
from ui.basics import widgets
from ui.drawings.drawing import Drawing
from ui.drawings.load_chart import LoadChart
from ui.drawings.pictures import Chart
from ui.drawings.stations import takt_of
from ui.drawings.time_shares import TimeShares
from ui.drawings.time_split import TimeSplit
from ui.state.document import Document
from ui.state.shown import Shown
from ui.views.canvas import Canvas
from ui.views.plan_canvas import PlanCanvas
from ui.views.view import View

_SHARES_HEIGHT = 180


def _meanings(shown: Shown) -> str:
    """For the study whose chart splits a part's time, since its indices follow from that split."""
    figures = shown.spec.figures if shown.spec.time_terms else ()
    return "  ".join(f"{figure.label}: {figure.meaning}" for figure in figures if figure.meaning)


class LoadsView(View):
    title = "Loads"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.product = widgets.chooser("Product", self.refresh)
        self.percent = QCheckBox("Percent of takt")
        self.percent.toggled.connect(self.refresh)
        self.by_value = QCheckBox("Colour by value")
        self.by_value.toggled.connect(self.refresh)
        self.machines = widgets.label(role="muted", wraps=True)
        self.machines.setContentsMargins(10, 2, 10, 2)
        self.canvas = PlanCanvas("Loads of the stations", document, self._bars, stations_run_down=False)
        self.split = Canvas("Time per part", document.selection, self._time_split)
        hint = widgets.label("Drag a task to move it, or use Ctrl+arrows. P pins it.", "muted")
        tools = widgets.row(self.product, self.percent, self.by_value, widgets.STRETCH, hint, margins=(10, 4))
        self.set_content(widgets.column(tools, self.split, self.canvas, self.machines))

    def _bars(self, shown: Shown, width: float, height: float) -> Drawing:
        products = [name for name in shown.products if name == self.product.currentData()] or shown.products
        by_value = self.by_value.isChecked() and has_values(shown.line)
        return LoadChart(shown, width, height, products, self.percent.isChecked(), by_value=by_value)

    def _time_split(self, width: float, _: float) -> Drawing | None:
        shown = self.document.shown
        if shown and shown.plan.measured:
            return TimeShares(shown, width, _SHARES_HEIGHT)
        return TimeSplit(shown, width) if shown and shown.spec.time_terms else None

    def draw(self) -> None:
        shown = self.document.shown
        assert shown is not None
        widgets.offer(self.product, [("All products", ""), *((name, name) for name in shown.products)])
        self.product.setVisible(len(shown.products) > 1)
        self.percent.setVisible(all(takt_of(shown, name) for name in shown.products))
        self.by_value.setVisible(has_values(shown.line))
        self.machines.setText(wording.machine_list(shown.line, shown.settings, shown.plan) or _meanings(shown))
        self.machines.setVisible(bool(self.machines.text()))
        split = self._time_split(self.width(), 0)
        self.split.setVisible(split is not None)
        self.split.setFixedHeight(round(split.height) if split else 0)
        self.split.redraw()
        self.canvas.draw(self.product.currentData(), self.percent.isChecked(), self.by_value.isChecked())

    def show_selection(self) -> None:
        self.canvas.show_selection()

    def chart(self) -> Chart | None:
        return Chart.of(*filter(None, [self.split.drawing, self.canvas.drawing]))
