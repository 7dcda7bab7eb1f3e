"""Native Excel charts, drawn from the cells of the result sheets."""

from collections.abc import Sequence
from typing import Any

from openpyxl.chart import BarChart, LineChart, Reference, ScatterChart, Series
from openpyxl.chart.legend import Legend
from openpyxl.chart.shapes import GraphicalProperties

from planner.files.export.sheets import SheetWriter, label_text
from planner.model.records import VALUE_CLASSES

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("0072B2", "E69F00", "009E73", "CC79A7", "56B4E9", "F0E442", "999999")
TAKT_COLOUR = "D55E00"
_VALUE_COLOURS = dict(zip(VALUE_CLASSES, ("009E73", "F0E442", "CC79A7")))


def _dress(chart: Any, title: str, across: str, up: str) -> None:
    chart.title, chart.x_axis.title, chart.y_axis.title = map(label_text, (title, across, up))
    for heading in (chart.title, chart.x_axis.title, chart.y_axis.title):
        heading.overlay = False
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.width, chart.height, chart.roundedCorners = 23, 9.5, False
    chart.legend.position = "b"
    for axis in (chart.x_axis, chart.y_axis):
        if axis.majorGridlines:
            axis.majorGridlines.spPr = GraphicalProperties()
            axis.majorGridlines.spPr.line.solidFill = "E0E4E8"


def front_chart(
    writer: SheetWriter,
    columns: tuple[int, int],
    titles: tuple[str, str],
    groups: Sequence[tuple[str, int, int]],
    lows: Sequence[float],
) -> ScatterChart:
    """`groups` are (name, first row, last row); `lows` are where the two axes start."""
    chart = ScatterChart(scatterStyle="lineMarker")
    _dress(chart, f"{titles[1]} against {titles[0].lower()}", *titles)
    chart.x_axis.scaling.min, chart.y_axis.scaling.min = lows
    for index, (name, first, last) in enumerate(groups):
        across, up = (Reference(writer.sheet, min_col=column, min_row=first, max_row=last) for column in columns)
        series = Series(up, across, title=name)
        series.marker.symbol, series.marker.size, series.smooth = (
            ("circle", "diamond", "square", "triangle")[index % 4],
            7,
            False,
        )
        series.marker.graphicalProperties.solidFill = series.marker.graphicalProperties.line.solidFill = COLOURS[
            index % len(COLOURS)
        ]
        series.graphicalProperties.line.solidFill, series.graphicalProperties.line.width = (
            COLOURS[index % len(COLOURS)],
            9000,
        )
        chart.series.append(series)
    if len(groups) == 1:
        chart.legend = None
    return chart


def bar_chart(
    writer: SheetWriter,
    columns: Sequence[int],
    last_row: int,
    titles: tuple[str, str, str],
    stacked: bool,
    takt_column: int | None = None,
    header_row: int = 1,
) -> BarChart:
    """Bars for these columns over the first column's labels."""
    chart = BarChart()
    _dress(chart, *titles)
    chart.gapWidth, chart.y_axis.scaling.min = 60, 0
    if stacked:
        chart.grouping, chart.overlap = "stacked", 100
    for index, column in enumerate(columns):
        chart.add_data(
            Reference(writer.sheet, min_col=column, min_row=header_row, max_row=last_row), titles_from_data=True
        )
        chart.series[-1].graphicalProperties.solidFill = COLOURS[index % len(COLOURS)]
    chart.set_categories(Reference(writer.sheet, min_col=1, min_row=header_row + 1, max_row=last_row))
    if takt_column:
        takt = LineChart()
        takt.add_data(
            Reference(writer.sheet, min_col=takt_column, min_row=header_row, max_row=last_row), titles_from_data=True
        )
        stroke = takt.series[0].graphicalProperties.line
        stroke.solidFill, stroke.width, stroke.dashStyle = TAKT_COLOUR, 22000, "dash"
        takt.series[0].marker.symbol, takt.series[0].smooth = "none", False
        chart += takt
    return chart


def colour_by_value(chart: BarChart, values: Sequence[str]) -> None:
    for series, value in zip(chart.series, values):
        series.graphicalProperties.solidFill = _VALUE_COLOURS.get(value, COLOURS[-1])


def add_marks(chart: ScatterChart, writer: SheetWriter, name: str, rows: tuple[int, int]) -> None:
    """Today's point, or the two ends of the takt line, from the sheet's second and third columns."""
    across, up = (Reference(writer.sheet, min_col=column, min_row=rows[0], max_row=rows[1]) for column in (2, 3))
    series, is_point = Series(up, across, title=name), rows[0] == rows[1]
    series.marker.symbol, series.marker.size, series.smooth = "diamond" if is_point else "none", 11, False
    series.marker.graphicalProperties.solidFill = series.marker.graphicalProperties.line.solidFill = COLOURS[1]
    stroke = series.graphicalProperties.line
    stroke.solidFill, stroke.width, stroke.dashStyle = COLOURS[1] if is_point else TAKT_COLOUR, 19000, "dash"
    chart.series.append(series)
    chart.legend = Legend(legendPos="b")
