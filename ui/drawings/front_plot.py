"""A scenario's plans as points of two figures, drawn by pyqtgraph."""

import html
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QPainter

from planner.evaluation import Evaluation, wording
from planner.evaluation.spec import spec_of
from planner.model import Line, Scenario
from ui.basics.text import in_locale, number, tooltip
from ui.basics.theme import LIGHT, Theme
from ui.drawings.pictures import Chart
from ui.drawings.sketch import NORMAL, SMALL, font, text_width
from ui.state.shown import judged

_SYMBOLS = ("o", "d", "s", "t1")


class Point(NamedTuple):
    x: float
    y: float
    plan: int
    is_late: bool
    about: str


class _Axis(pg.AxisItem):
    is_count = False

    def tickValues(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, list[float]]]:
        """No figure is negative, and a count has no halves."""
        return [
            (spacing, [value for value in values if value >= 0 and not (self.is_count and value % 1)])
            for spacing, values in super().tickValues(minVal, maxVal, size)
        ]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [in_locale(f"{value:.10g}") for value in values]


class FrontPlot(pg.PlotWidget):
    picked = Signal(int)

    def __init__(self, sharpness: float = 1) -> None:
        """`sharpness` is the pixels of an exported picture to one of the screen; pyqtgraph's pens ignore it."""
        super().__init__(axisItems={side: _Axis(side) for side in ("left", "bottom")}, enableMenu=False)
        self._sharpness = sharpness
        self.setAccessibleName("Trade-off chart")
        self.setAntialiasing(True)
        self.getPlotItem().layout.setContentsMargins(6, 10, 14, 4)
        self._legend = self.addLegend(offset=(-6, 4))
        # Otherwise it would stay screen-sized in a sharper picture.
        self._legend.setFlag(self._legend.GraphicsItemFlag.ItemIgnoresTransformations, False)
        # One for good: a discarded one's label would stay wired to the scene, and be called half collected.
        self._limit = pg.InfiniteLine(label="", labelOpts={"position": 0.97})
        self.points: list[Point] = []
        self._labels: list[tuple[Any, str]] = []
        self._drawn: tuple[Any, ...] = ()
        self._framed: object = None
        self.getViewBox().sigTransformChanged.connect(self._thin_labels)

    def draw(self, line: Line, scenario: Scenario, today: Evaluation | None, theme: Theme) -> None:
        self._drawn, figures = (line, scenario, today), wording.trade_off_axes(scenario.settings)
        self.clear()
        self._legend.clear()
        self._labels, spec = [], spec_of(scenario.settings)
        self._dress(line, figures, theme)
        evaluations = [judged(line, plan, scenario.settings) for plan in scenario.result.plans]
        finite = [value for item in evaluations if (value := item.metrics.get(figures[1])) is not None]
        # An unbounded efficiency index stands above all others, and is labelled so.
        beyond = max(finite, default=1) * 1.25
        series: dict[str, list[Point]] = defaultdict(list)
        for index, (plan, evaluation) in enumerate(zip(scenario.result.plans, evaluations)):
            x, y = (evaluation.metrics.get(name) for name in figures)
            if x is not None:
                late = bool(spec.is_late(evaluation.figures))
                values = (
                    f"{name}: {value}"
                    for name, value in wording.headline(line, scenario.settings.study, evaluation, number)
                )
                about = tooltip(
                    f"Plan {index + 1}", *values, wording.plan_remark(scenario.settings, plan, evaluation, number)
                )
                point = Point(x, beyond if y is None else y, index, late, about)
                series[spec.series(plan)].append(point)
                ends = dict.fromkeys(map(number, plan.weights[:1] + plan.weights[-1:]))
                self._add_label(
                    point,
                    wording.figure(figures[1]).without_value if y is None else f"w {'–'.join(ends)}" if ends else "",
                    theme.muted,
                )
        self.points = [point for points in series.values() for point in points]
        for index, (name, points) in enumerate(series.items()):
            self._add_series(name, points, index, theme)
        self._add_floor(scenario.result.floor, theme)
        self._add_marks(line, scenario, today, theme)
        self._legend.setVisible(bool(self._legend.items))
        todays_point = [today.metrics.get(name) for name in figures] if today else None
        # The user's zoom stays for as long as the same points are drawn.
        spots = (figures, [point[:2] for point in self.points], todays_point, scenario.result.floor)
        if spots != self._framed:
            self._framed = spots
            self._frame(scenario.result.floor, todays_point, wording.figure(figures[1]).higher_is_better)
        self._thin_labels()

    def _pen(self, colour: str, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> Any:
        return pg.mkPen(colour, width=width * self._sharpness, style=style)

    def _dress(self, line: Line, figures: Sequence[str], theme: Theme) -> None:
        self.setBackground(theme.paper)
        self.showGrid(x=True, y=True, alpha=0.35)
        for side, figure in zip(("bottom", "left"), figures):
            axis = self.getAxis(side)
            axis.is_count = wording.figure(figure).unit == "count"
            axis.enableAutoSIPrefix(False)
            axis.setPen(self._pen(theme.border))
            axis.setTextPen(theme.muted)
            axis.setStyle(tickFont=font(SMALL), maxTickLevel=1, maxTextLevel=1)
            axis.setLabel(html.escape(wording.title_of(line, figure)), color=theme.text, **{"font-size": f"{NORMAL}px"})
        self._legend.setLabelTextColor(theme.text)
        self._legend.setBrush(theme.paper + "d8")

    def _add_series(self, name: str, points: list[Point], index: int, theme: Theme) -> None:
        colour, symbol = theme.series(index) if index else theme.accent, _SYMBOLS[index % len(_SYMBOLS)]
        ordered = sorted(points)
        self.addItem(
            pg.PlotCurveItem(
                [p.x for p in ordered], [p.y for p in ordered], pen=self._pen(theme.tint(colour, 0.5), width=1.5)
            )
        )
        dots = pg.ScatterPlotItem(
            [point.x for point in points],
            [point.y for point in points],
            data=[point.plan for point in points],
            brush=[pg.mkBrush(theme.paper if point.is_late else colour) for point in points],
            pen=self._pen(colour, width=1.5),
            symbol=symbol,
            size=10,
            hoverable=True,
            hoverSize=14,
            tip=lambda x, y, data: next(point.about for point in points if point.plan == data),
        )
        dots.sigClicked.connect(lambda _, spots, *__: self.picked.emit(spots[0].data()))
        dots.setZValue(2)
        self.addItem(dots)
        if name:
            self._explain(name, symbol, colour, colour)

    def _add_floor(self, floor: Sequence[tuple[float, float]], theme: Theme) -> None:
        """The best front lies somewhere between the points and this line."""
        if floor and self.points:
            top = 2 * max(floor[0][1], *(point.y for point in self.points))
            across, up = zip((floor[0][0], top), *floor)
            curve = pg.PlotCurveItem(list(across), list(up), pen=self._pen(theme.muted, 1.2, Qt.PenStyle.DotLine))
            self.addItem(curve, ignoreBounds=True)
            self._legend.addItem(curve, "No plan lies beyond")

    def _explain(self, name: str, symbol: str, pen: str, fill: str) -> None:
        self._legend.addItem(
            pg.ScatterPlotItem(symbol=symbol, size=10, pen=self._pen(pen, width=1.5), brush=fill), name
        )

    def _add_marks(self, line: Line, scenario: Scenario, today: Evaluation | None, theme: Theme) -> None:
        figures = wording.trade_off_axes(scenario.settings)
        for point in (point for point in self.points if point.plan == scenario.chosen):
            self.addItem(
                pg.ScatterPlotItem([point.x], [point.y], size=21, pen=self._pen(theme.text, width=2), brush=None)
            )
        x, y = (today.metrics.get(name) for name in figures) if today else (None, None)
        if x is not None and y is not None:
            self.addItem(pg.ScatterPlotItem([x], [y], symbol="star", size=17, pen=theme.moved, brush=theme.moved))
            self._add_label(Point(x, y, -1, False, ""), "Current line", theme.moved, is_first=True)
        if any(point.is_late for point in self.points):
            self._explain("On time (filled)", "o", theme.muted, theme.muted)
            self._explain("Late (hollow)", "o", theme.muted, theme.paper)
        takts = {line.takt(name) for name in line.product_names}
        limit = {"total_time": line.due_time, "cycle_time": takts.pop() if len(takts) == 1 else None}.get(figures[0])
        if limit:
            self._limit.setValue(float(limit))
            self._limit.setPen(self._pen(theme.bad, width=1.2, style=Qt.PenStyle.DashLine))
            self.addItem(self._limit, ignoreBounds=True)
            self._limit.label.setColor(theme.bad)
            self._limit.label.setFormat("Due" if figures[0] == "total_time" else "Takt")

    def _add_label(self, point: Point, text: str, colour: str, is_first: bool = False) -> None:
        if text:
            item = pg.TextItem(text, colour, anchor=(-0.15, 1.2))
            item.setFont(font(SMALL))
            item.setPos(point.x, point.y)
            self.addItem(item, ignoreBounds=True)
            self._labels.insert(0 if is_first else len(self._labels), (item, text))

    def _thin_labels(self) -> None:
        """A label that would cover another is left out; the table still has it."""
        taken: list[QRectF] = []
        for item, text in self._labels:
            spot = self.getViewBox().mapViewToScene(item.pos())
            rect = QRectF(spot.x(), spot.y(), text_width(text, SMALL) + 4, 13)
            item.setVisible(not any(rect.intersects(other) for other in taken))
            taken += [rect] if item.isVisible() else []

    def _frame(self, floor: Sequence[tuple[float, float]], today: Sequence[float | None] | None, rises: bool) -> None:
        """With room for labels and the legend, and never so close that whole numbers turn into fractions."""
        spots = [(point.x, point.y) for point in self.points]
        spots += [(today[0], today[1])] if today and today[0] is not None and today[1] is not None else []
        spots += [*floor[:1], *floor[-1:]] if spots else []
        ranges = []
        for values, more in zip(zip(*spots), (0.2, 0.12)):
            low, high = min(values), max(values)
            span = max(high - low, 4 if all(value == round(value) for value in values) else 0) or abs(high) * 0.2 or 1
            middle = (low + high) / 2
            ranges.append((middle - span * 0.58, middle + span * (0.5 + more)))
        if ranges:
            self.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)
        self._legend.anchor(*[(1, 1) if rises else (1, 0)] * 2, (-6, -6 if rises else 4))

    def chart(self) -> Chart:
        return front_chart(
            self._drawn[0], self._drawn[1], self._drawn[2], max(760, self.width()), max(420, self.height())
        )


def front_chart(line: Line, scenario: Scenario, today: Evaluation | None, width: int, height: int) -> Chart:
    """Painted straight from a scene of its own, since pyqtgraph's SVG exporter fails on PySide6."""

    def paint(painter: QPainter) -> None:
        sharpness = painter.transform().m11()
        plot = FrontPlot(sharpness)
        plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        plot.resize(width, height)
        plot.show()
        plot.draw(line, scenario, today, LIGHT)
        plot.getPlotItem().hideButtons()
        plot.grab()  # Axes learn their width by being painted once.
        plot.getPlotItem().layout.activate()
        for item in plot.scene().items():
            if hasattr(item, "setExportMode"):
                item.setExportMode(True, {"antialias": True, "resolutionScale": sharpness})
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(QRectF(0, 0, width, height), LIGHT.paper)
        plot.scene().prepareForPaint()
        plot.scene().render(painter, QRectF(0, 0, width, height), QRectF(0, 0, width, height))
        plot.hide()
        plot.deleteLater()

    return Chart(width, height, paint)
