"""The open workbook: the question and scenarios on the left, the views on the right."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from planner.evaluation.spec import spec_of
from planner.model import Problem, Settings
from planner.model.problems import errors_in
from ui.basics import widgets
from ui.editors.data_view import DataView
from ui.panels.headline import Headline
from ui.panels.problems import ProblemsPanel
from ui.panels.scenario_list import ScenarioList
from ui.panels.study_panel import StudyPanel
from ui.state.document import Document
from ui.state.selection import Target
from ui.state.solves import Solves
from ui.views.compare import CompareView
from ui.views.configurations import ConfigurationsView
from ui.views.decision import DecisionView
from ui.views.loads import LoadsView
from ui.views.precedence import PrecedenceView
from ui.views.trade_off import TradeOffView
from ui.views.view import View


class Workspace(QWidget):
    def __init__(self, document: Document, solves: Solves) -> None:
        super().__init__()
        self._document = document
        self.study, self.scenarios = StudyPanel(document, solves), ScenarioList(document, solves)
        self.headline, self.problems = Headline(document), ProblemsPanel(document)
        self.data, self.precedence = DataView(document), PrecedenceView(document)
        self.trade_off, self.loads = TradeOffView(document), LoadsView(document)
        self.configurations, self.compare = ConfigurationsView(document), CompareView(document)
        self.decision = DecisionView(document)
        self.views = (
            self.data,
            self.precedence,
            self.trade_off,
            self.loads,
            self.configurations,
            self.compare,
            self.decision,
        )
        self.tabs = QTabWidget()
        for view in self.views:
            self.tabs.addTab(view, view.title)
        listing = widgets.holder(
            widgets.column(widgets.row(widgets.label("Scenarios", "heading"), margins=(10, 6)), self.scenarios)
        )
        side = widgets.splitter(Qt.Orientation.Vertical, [self.study, listing], [370, 290], 1)
        main = widgets.holder(layout := widgets.column(self.headline, self.tabs, self.problems))
        layout.setStretch(1, 1)
        self.splitters = {
            "side": side,
            "main": widgets.splitter(Qt.Orientation.Horizontal, [side, main], [285, 1080], 1),
        }
        self.setLayout(widgets.column(self.splitters["main"]))
        self.scenarios.settings_picked.connect(self.study.show_settings)
        self.problems.wanted.connect(self._go_to)
        document.finish_typing.connect(self.data.grid.finish_editing)
        document.opened.connect(self._show_first_view)
        solves.started.connect(self._show_answer)

    @property
    def view(self) -> View:
        return self.views[self.tabs.currentIndex()]

    def _show_first_view(self) -> None:
        document = self._document
        self.tabs.setCurrentWidget(self.data)
        if document.scenario and not errors_in(document.workbook.problems) and not document.workbook.is_imported:
            self._show_answer(document.scenario.settings)

    def _show_answer(self, settings: Settings) -> None:
        """Turn to the view that answers the question, unless one that suits it is in sight already."""
        if self.view is self.decision:
            return
        if settings.traits.gives_front or settings.vary:
            if not (settings.pins and self.view in (self.loads, self.configurations)):
                self.tabs.setCurrentWidget(self.trade_off)
        elif self.view not in (self.loads, self.configurations, self.compare):
            self.tabs.setCurrentWidget(next(view for view in self.views if view.title == spec_of(settings).view))

    def _go_to(self, problem: Problem) -> None:
        """A plan's broken rule shows its task; anything else its cell."""
        shown = self._document.shown
        is_of_plan = bool(shown and problem in shown.evaluation.broken and problem.tasks)
        if problem.tasks:
            products = [name for name in (shown.products if shown else []) if problem.message.startswith(f"{name}: ")]
            self._document.selection.pick(Target(next(iter(products), ""), task=problem.tasks[0]))
        if is_of_plan and self.view not in (self.loads, self.precedence):
            self.tabs.setCurrentWidget(self.configurations)
        elif problem.place.spot and not is_of_plan:
            self.tabs.setCurrentWidget(self.data)
            self.data.go_to(*problem.place.spot)
