"""Today against the proposal, as the sheet that a workbook starts with."""

from itertools import zip_longest

from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter

from planner.evaluation.decision import Decision
from planner.files.export import charts
from planner.files.export.sheets import BOLD, CENTRED, RULE_ABOVE, SheetWriter

COLUMNS = (("Figure", 34.0), ("Today", 16.0), ("Proposed", 16.0), ("Change", 22.0))
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_CHARACTERS_ACROSS, _LINE_POINTS, _CHART_ROWS = 90, 15, 21


def write_proposal(writer: SheetWriter, decision: Decision, remarks: list[str]) -> None:
    writer.sheet.sheet_view.showGridLines = False
    for row in decision.rows:
        style = {"alignment": CENTRED, "border": RULE_ABOVE}
        shape = "#,##0" if not row.decimals else "General"
        values = (float(round(value, row.decimals if value >= 1 else 4)) for value in (row.today, row.proposed))
        numbers = [writer.cell(value, number_format=shape, **style) for value in values]
        writer.append(
            [writer.cell(row.title, font=BOLD, border=RULE_ABOVE), *numbers, writer.cell(row.change or None, **style)]
        )
    writer.append([None])
    for sentence in (*remarks, *decision.actions(), *decision.remarks()):
        place = writer.rows + 1
        writer.sheet.row_dimensions[place].height = _LINE_POINTS * (1 + len(sentence) // _CHARACTERS_ACROSS)
        writer.sheet.merged_cells.add(f"A{place}:{get_column_letter(len(COLUMNS))}{place}")
        writer.append([writer.cell(sentence, alignment=_WRAPPED)])
    _add_loads(writer, decision)


def _add_loads(writer: SheetWriter, decision: Decision) -> None:
    """The chart comes first, and the figures that it is drawn from stand under it."""
    anchor, (today, proposed), takt = f"A{writer.rows + 2}", decision.paces(), decision.takt
    for _ in range(_CHART_ROWS):
        writer.append([None])
    unit = f" ({decision.line.time_unit})" if decision.line.time_unit else ""
    headers = zip_longest(
        (decision.pace_name.capitalize() + unit, "Today", "Proposed", "Takt" if takt else None),
        (None,),
        fillvalue=CENTRED,
    )
    writer.append([writer.cell(text, font=BOLD, alignment=alignment) for text, alignment in headers])
    first = writer.rows
    for station in decision.stations():
        values = (today.get(station), proposed.get(station), takt)
        writer.append(
            [station, *(writer.cell(value and float(round(value, 3)), alignment=CENTRED) for value in values)]
        )
    titles = ("Loads today and as proposed", "Station", f"Time{unit}")
    chart = charts.bar_chart(writer, (2, 3), writer.rows, titles, False, 4 if takt else None, first)
    chart.width, chart.series[0].graphicalProperties.solidFill = 17.5, charts.COLOURS[-1]
    chart.series[1].graphicalProperties.solidFill = charts.COLOURS[0]
    writer.sheet.add_chart(chart, anchor)
