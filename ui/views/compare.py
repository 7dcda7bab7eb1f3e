"""The Compare tab."""

from PySide6.QtCore import Qt

from planner.model.numbers import counted
from ui.basics import widgets
from ui.state import plan_tables
from ui.state.document import Document
from ui.state.selection import Target
from ui.state.shown import Shown
from ui.views.listing import Listing
from ui.views.view import View


class CompareView(View):
    title = "Compare"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.first = widgets.chooser("First scenario", self.refresh, 24)
        self.second = widgets.chooser("Second scenario", self.refresh, 24)
        self.figures, self.tasks = Listing("Figures compared"), Listing("Tasks that differ")
        self.tasks.picked.connect(self._pick)
        self.heading = widgets.label(role="heading")
        self.basis = widgets.label(role="muted", wraps=True)
        self._differences: list[tuple[str, str, str, str]] = []
        self._drawn: list[Shown] = []
        self._followed = ""
        sides = [
            widgets.holder(widgets.column(widgets.row(title, margins=(8, 6)), table))
            for title, table in ((widgets.label("Figures", "heading"), self.figures), (self.heading, self.tasks))
        ]
        names = (widgets.label("A", "heading"), self.first, 12, widgets.label("B", "heading"), self.second)
        split = widgets.splitter(Qt.Orientation.Horizontal, sides, [420, 640], 1)
        content = widgets.column(
            widgets.row(*names, widgets.STRETCH, margins=(10, 6)), split, widgets.row(self.basis, margins=(10, 6))
        )
        content.setStretch(1, 1)
        self.set_content(content)

    def _on_offer(self) -> dict[str, Shown]:
        line = self.document.line
        scenarios = self.document.scenarios()
        return {item.name: Shown(line, item, plan) for item in scenarios if (plan := item.plan_or_nearest)}

    def what_is_missing(self) -> str:
        if len(self._on_offer()) < 2:
            return "Comparing needs two scenarios.\nRun a study with other settings, or move a task by hand."
        return ""

    def _caption(self, shown: Shown) -> str:
        scenario = shown.scenario
        plan = f", plan {scenario.chosen + 1}" if len(scenario.result.plans) > 1 else ""
        plan += " (nearest plan; does not hold)" if shown.is_nearest else ""
        return scenario.name + plan + (" (data has changed)" if self.document.is_stale(scenario) else "")

    def _beside(self, shown: Shown, other: Shown) -> Shown:
        """Today's line is measured as the plan that it is compared with."""
        today = self.document.today(other.settings) if shown.scenario is self.document.today() else None
        return Shown(shown.line, today, today.plan) if today and today.plan else shown

    def draw(self) -> None:
        options, scenario = self._on_offer(), self.document.scenario
        entries = [(self._caption(shown), name) for name, shown in options.items()]
        newly_shown = (
            scenario.name if scenario and scenario.name in options and scenario.name != self._followed else None
        )
        widgets.offer(self.first, entries)
        widgets.offer(self.second, entries, newly_shown)
        if newly_shown:
            self._followed = newly_shown
            if self.first.currentData() == newly_shown:
                widgets.offer(self.first, entries, next(name for name in options if name != newly_shown))
        first, second = (options[box.currentData()] for box in (self.first, self.second))
        pair = [self._beside(first, second), self._beside(second, first)]
        if self._drawn and all(new.plan is old.plan and new.line is old.line for new, old in zip(pair, self._drawn)):
            return
        self._drawn, line = pair, self.document.line
        self.figures.fill(["Figure", "A", "B", "B − A"], plan_tables.figure_differences(*pair), (1, 2, 3), wide=0)
        self.basis.setText(plan_tables.bases_text(*pair))
        self._differences = plan_tables.task_differences(*pair)
        count = len({task for _, task, _, _ in self._differences})
        self.heading.setText(
            f"{counted(count, 'task')} at another station" if count else "Every task is at the same station"
        )
        rows = [[product, task, line.task(task).description, a, b] for product, task, a, b in self._differences]
        self.tasks.fill(["Product", "Task", "Description", "Station in A", "Station in B"], rows, (3, 4), wide=2)
        self.tasks.setColumnHidden(0, len(line.product_names) == 1)

    def _pick(self, row: int, _: int) -> None:
        self.document.selection.pick(Target(self._differences[row][0], task=self._differences[row][1]))

    def show_selection(self) -> None:
        picked = self.document.selection.target
        rows = [row for row, (_, task, _, _) in enumerate(self._differences) if task == picked.task]
        self.tasks.mark(min(rows, key=lambda row: self._differences[row][0] != picked.product, default=None), 1)
