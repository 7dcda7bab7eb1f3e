"""What the report says: figures, charts, a work sheet for each station, and the changeover lists."""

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
from ui.drawings import stations
from ui.drawings.front_plot import front_chart
from ui.drawings.load_chart import LoadChart
from ui.drawings.pictures import Chart
from ui.drawings.time_split import TimeSplit
from ui.report.pages import HEIGHT, WIDTH, Pages
from ui.state import plan_tables
from ui.state.shown import Shown

_MOST_BARS_A_PAGE, _MOST_PRODUCTS_A_CHART, _MOST_PROBLEMS = 40, 5, 25
_FRONT_HEIGHT, _ROW = 390, 22


class Report:
    """Made on the window's thread, which pyqtgraph needs; `pdf` may then run on any."""

    def __init__(self, line: Line, scenario: Scenario, today: Scenario | None, title: str, is_stale: bool) -> None:
        assert scenario.plan is not None
        self._shown, self._title, self._is_stale = Shown(line, scenario, scenario.plan), line.name or title, is_stale
        self._unit = f" ({line.time_unit})" if line.time_unit else ""
        self._front = None
        if len(scenario.result.plans) > 1:
            beside = plan_tables.today_beside(line, scenario, today)
            self._front = front_chart(line, scenario, beside, WIDTH, _FRONT_HEIGHT).image(3)

    def pdf(self) -> bytes:
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer, name = QPdfWriter(buffer), f"{self._title} – {self._shown.scenario.name}"
        writer.setTitle(name)
        writer.setCreator(f"Linewright {__version__}")
        pages = Pages(writer, f"{name} – {QLocale().toString(QDate.currentDate(), 'd MMMM yyyy')}")
        try:
            for part in (self._summary, self._trade_off, self._loads, self._work_sheets, self._changeovers):
                part(pages)
        finally:
            pages.end()
        return bytes(buffer.data().data())

    def _summary(self, pages: Pages) -> None:
        shown, scenario = self._shown, self._shown.scenario
        count = len(scenario.result.plans)
        which = f", plan {scenario.chosen + 1} of {count}" if count > 1 else ""
        status = wording.status_text(shown.line, scenario.settings, scenario.result, number)
        pages.heading(self._title, 26)
        pages.paragraph(f"{shown.spec.question}  {scenario.name}{which}: {status}.")
        if self._is_stale:
            pages.paragraph(
                "The data has changed since this was worked out. The figures are for the data as it is now.", LIGHT.bad
            )
        pages.figures(plan_tables.figures_table(shown).rows)
        if machines := wording.machine_list(shown.line, shown.settings, shown.plan):
            pages.paragraph(machines)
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

    def _work_sheets(self, pages: Pages) -> None:
        """Each starts a page, to hang at its station."""
        shown = self._shown
        for station in shown.stations:
            own = [
                (name, at) for name, loads in shown.evaluation.loads.items() for at in loads if at.station == station
            ]
            pages.new_page()
            pages.heading(title := f"Work sheet: {stations.station_title(station)}", 22)
            if notes := stations.station_notes(shown, own[0][1]):
                pages.paragraph(", ".join(text for text, _ in notes), LIGHT.muted)
            for product, at in own:
                takt = stations.takt_of(shown, product)
                summary = stations.about_station(shown, product, station)[1]
                needs = _ROW * (len(at.steps) + 1)
                if product != own[0][0] and pages.y + needs + 2 * _ROW > HEIGHT:
                    pages.new_page()
                    pages.heading(f"{title}, continued", 22)
                pages.heading(summary + (f"; takt {shown.time(takt)}" if takt else ""), 14, needs)
                if at.steps:
                    self._steps(pages, product, station)

    def _steps(self, pages: Pages, product: str, station: str) -> None:
        shown, unit = self._shown, self._unit
        load = next(at for at in shown.evaluation.loads[product] if at.station == station)
        planned = next(at for at in shown.plan.products[product] if at.station == station)
        steps, uses, moved = load.steps, dict(zip(planned.tasks, planned.uses)), shown.moved[product]
        change = shown.settings.traits.adjustment_name
        columns = {
            "No.": [str(index) for index in range(1, len(steps) + 1)],
            "Task": [step.task for step in steps],
            "Description": [shown.line.task(step.task).description or " " for step in steps],
            "Machine": [shown.line.task(step.task).machine for step in steps],
            "Configuration": [uses.get(step.task, "") for step in steps],
            f"{change} before{unit}": [number(step.adjustment) if step.adjustment else "" for step in steps],
            f"Operator{unit}": [number(step.work.operator) if load.parallel else "" for step in steps],
            f"Machine time{unit}": [number(step.work.machine) if load.parallel else "" for step in steps],
            f"Time{unit}": [number(step.work.total) for step in steps],
            "Moved from": [moved.get(step.task, "") for step in steps],
        }
        filled = {header: cells for header, cells in columns.items() if any(cells)}
        pages.table(
            list(filled), list(zip(*filled.values())), (1, 2), [i for i, step in enumerate(steps) if step.task in moved]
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
