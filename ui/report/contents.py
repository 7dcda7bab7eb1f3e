"""What the report says: the proposal, charts, work sheets, the changeover lists and an appendix."""

import itertools
import math

from PySide6.QtCore import QBuffer, QDate, QLocale, QRectF
from PySide6.QtGui import QPdfWriter

from planner import __version__
from planner.evaluation import wording
from planner.evaluation.breakdowns import has_values
from planner.model import Line, Scenario
from planner.model.numbers import counted
from ui.basics.text import number
from ui.basics.theme import LIGHT
from ui.drawings.before_after import BeforeAfter
from ui.drawings.front_plot import front_chart
from ui.drawings.load_chart import LoadChart
from ui.drawings.pictures import Chart
from ui.drawings.time_shares import TimeShares
from ui.drawings.time_split import TimeSplit
from ui.report.pages import HEIGHT, WIDTH, Pages
from ui.report.work_sheets import WorkSheets
from ui.state import plan_tables
from ui.state.shown import Shown

_MOST_BARS_A_PAGE, _MOST_PRODUCTS_A_CHART, _MOST_PROBLEMS = 40, 5, 25
_FRONT_HEIGHT, _ROW = 390, 22


class Report:
    """Made on the window's thread, which pyqtgraph needs; `pdf` may then run on any."""

    def __init__(self, line: Line, scenario: Scenario, today: Scenario | None, title: str, is_stale: bool) -> None:
        assert scenario.plan is not None
        self._shown, self._title, self._is_stale = Shown(line, scenario, scenario.plan), line.name or title, is_stale
        self._front = None
        if len(scenario.result.plans) > 1:
            beside = plan_tables.today_on_front(line, scenario, today)
            self._front = front_chart(line, scenario, beside, WIDTH, _FRONT_HEIGHT).image(3)

    def pdf(self) -> bytes:
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer, name = QPdfWriter(buffer), f"{self._title} – {self._shown.scenario.name}"
        writer.setTitle(name)
        writer.setCreator(f"Linewright {__version__}")
        pages = Pages(writer, f"{name} – {QLocale().toString(QDate.currentDate(), 'd MMMM yyyy')}")
        try:
            sheets = WorkSheets(self._shown).write
            for part in (self._proposal, self._loads, sheets, self._changeovers, self._appendix, self._trade_off):
                part(pages)
        finally:
            pages.end()
        return bytes(buffer.data().data())

    def _proposal(self, pages: Pages) -> None:
        """The manager's page, which has no word of the search."""
        shown, decision = self._shown, self._shown.decision
        pages.heading(self._title + ("" if shown.settings.is_as_it_stands else ": proposal"), 26)
        pages.paragraph(shown.reason or shown.spec.question)
        if self._is_stale:
            pages.paragraph(
                "The data has changed since this was worked out. The figures are for the data as it is now.", LIGHT.bad
            )
        for task in sorted(shown.line.untimed)[:1]:
            pages.paragraph(f"{task} has no time yet, so the loads are too low.", LIGHT.bad)
        if decision is None:
            self._figures(pages)
            if shown.plan.measured:
                for problem in (problem for problem in shown.scenario.result.problems if problem.severity == "warning"):
                    pages.paragraph(problem.message, LIGHT.bad)
                pages.chart(Chart.of(TimeShares(shown, WIDTH, _FRONT_HEIGHT - 60)))
            elif not shown.settings.is_as_it_stands and not shown.settings.traits.stations_move:
                pages.paragraph('For a comparison with today, fill in the tasks\' "Current station".', LIGHT.muted)
            return
        pages.table(["", "Today", "Proposed", "Change"], decision.texts(), ())
        for sentence in decision.actions():
            pages.paragraph(sentence)
        pages.paragraph(" ".join(decision.remarks()), LIGHT.muted)
        pages.chart(Chart.of(BeforeAfter(decision, WIDTH, HEIGHT - pages.y - 8)))

    def _figures(self, pages: Pages) -> None:
        shown = self._shown
        pages.figures(plan_tables.figures_table(shown).rows)
        if machines := wording.machine_list(shown.line, shown.settings, shown.plan):
            pages.paragraph(machines)
        for figure in (figure for figure in shown.spec.figures if figure.meaning):
            pages.paragraph(f"{figure.label}: {figure.meaning}", LIGHT.muted)
        for fault in shown.evaluation.broken[:1]:
            pages.paragraph(
                f"The plan breaks {counted(len(shown.evaluation.broken), 'rule')}: {fault.message}", LIGHT.bad
            )

    def _appendix(self, pages: Pages) -> None:
        shown, scenario = self._shown, self._shown.scenario
        status = wording.status_text(shown.line, scenario.settings, scenario.result, number)
        pages.new_page()
        pages.heading("Appendix", 22)
        pages.paragraph(f"{shown.spec.question}  {scenario.name}: {status}.")
        if shown.decision:
            self._figures(pages)
        problems = list(dict.fromkeys([*shown.evaluation.broken, *scenario.result.problems]))
        for problem in problems[:_MOST_PROBLEMS]:
            pages.paragraph(problem.message, LIGHT.bad if problem.severity == "error" else LIGHT.muted)
        if len(problems) > _MOST_PROBLEMS:
            pages.paragraph(f"…and {len(problems) - _MOST_PROBLEMS} more.", LIGHT.muted)

    def _trade_off(self, pages: Pages) -> None:
        if image := self._front:
            shown, place = self._shown, QRectF(0, 0, WIDTH, _FRONT_HEIGHT)
            pages.heading("Trade-off", needs=_FRONT_HEIGHT)
            pages.chart(Chart(WIDTH, _FRONT_HEIGHT, lambda painter: painter.drawImage(place, image)))
            if any(plan.weights for plan in shown.scenario.result.plans):
                pages.paragraph("w is the weight on speed: 1 is the fastest, 0 the cheapest.", LIGHT.muted)
            headers, rows = plan_tables.plans_table(shown.line, shown.scenario)
            pages.heading("All plans", needs=_ROW * (len(rows) + 1))
            pages.table(headers, rows, [len(headers) - 1], [shown.scenario.chosen])

    def _loads(self, pages: Pages) -> None:
        shown = self._shown
        colourings = (False, True) if has_values(shown.line) else (False,)
        for by_value, first in itertools.product(colourings, range(0, len(shown.products), _MOST_PRODUCTS_A_CHART)):
            products = shown.products[first : first + _MOST_PRODUCTS_A_CHART]
            charts = math.ceil(len(shown.stations) / min(22, _MOST_BARS_A_PAGE // len(products)))
            at_once = math.ceil(len(shown.stations) / charts) if charts else 1
            for start in range(0, len(shown.stations), at_once):
                pages.heading("Loads by value" if by_value else "Loads", needs=400)
                split = [TimeSplit(shown, WIDTH)] if shown.spec.time_terms else []
                room = HEIGHT - pages.y - sum(item.height for item in split) - 1
                pages.chart(
                    Chart.of(
                        *split, LoadChart(shown, WIDTH, room, products, False, slice(start, start + at_once), by_value)
                    )
                )

    def _changeovers(self, pages: Pages) -> None:
        shown = self._shown
        lists = wording.changeover_lists(shown.line, shown.settings, shown.plan)
        if not any(lists.values()):
            return
        pages.new_page()
        pages.heading("Changeover lists", 22)
        for (first, then), moves in lists.items():
            pages.heading(
                f"{first} → {then}: {counted(len(moves), 'task')} to move", 14, _ROW * min(len(moves) + 1, 24)
            )
            rows = [
                [move.task, shown.line.task(move.task).description, move.origin, move.target, "☐"] for move in moves
            ]
            if rows:
                pages.table(["Task", "Description", "From station", "To station", "Done"], rows, (0, 1))
