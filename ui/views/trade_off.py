"""The Trade-off tab."""

from PySide6.QtCore import Qt

from planner.evaluation import wording
from planner.evaluation.spec import options_of, spec_of
from ui.basics import theme, widgets
from ui.drawings.front_plot import FrontPlot
from ui.drawings.pictures import Chart
from ui.state import plan_tables
from ui.state.document import Document
from ui.views.listing import Listing
from ui.views.view import View


class TradeOffView(View):
    title = "Trade-off"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._drawn: tuple[object, ...] = (None, None)
        self.plot, self.table = FrontPlot(), Listing("Plans")
        self.plot.picked.connect(self._pick)
        self.table.picked.connect(lambda row, _: self._pick(row))
        self._hint = widgets.label(role="muted", wraps=True)
        self._hint.setContentsMargins(10, 6, 10, 0)
        chart = widgets.holder(widgets.column(self._hint, self.plot))
        self.set_content(
            widgets.column(widgets.splitter(Qt.Orientation.Horizontal, [chart, self.table], [575, 485], 0))
        )

    def _pick(self, plan: int) -> None:
        if scenario := self.document.scenario:
            self.document.show(scenario.name, plan)

    def what_is_missing(self) -> str:
        return self.no_plan_holds() or super().what_is_missing()

    def draw(self) -> None:
        document, scenario = self.document, self.document.scenario
        assert scenario is not None
        if self._drawn[0] is document.shown and self._drawn[1] is theme.current():
            return
        self._drawn = (document.shown, theme.current())
        today = plan_tables.today_on_front(document.line, scenario, document.today(scenario.settings))
        self.plot.draw(document.line, scenario, today, theme.current())
        headers, rows = plan_tables.plans_table(document.line, scenario)
        headers = ["\n".join(header.rsplit(" ", 1)) for header in headers]
        self.table.fill(headers, rows, range(len(headers) - 1))
        self.table.mark(scenario.chosen)
        hint = f"{document.shown.reason if document.shown else ''} Click a point to propose that plan instead."
        if any(plan.weights for plan in scenario.result.plans):
            hint += " w is the weight on speed: 1 is the fastest, 0 the cheapest."
        if len(rows) == 1 and scenario.name not in document.running:
            hint = (
                'This is a single plan. For more points, ask for a trade-off or a "What if" on the left and press Run.'
            )
            if scenario.settings.traits.gives_front and not scenario.result.plans[0].edited:
                hint = spec_of(scenario.settings).why_one_plan(options_of(scenario.settings))
        gap = wording.gap_text(scenario.result, [(point.x, point.y) for point in self.plot.points])
        self._hint.setText(f"{hint} {gap}".strip())

    def chart(self) -> Chart | None:
        return self.plot.chart()
