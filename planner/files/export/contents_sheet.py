"""A list of the workbook's sheets, with links."""

from collections.abc import Sequence
from typing import Any

from openpyxl.styles import Font
from openpyxl.worksheet.hyperlink import Hyperlink

from planner.files import schema
from planner.files.export import charts
from planner.files.export.sheets import SheetWriter
from planner.files.formulas.references import quoted
from planner.files.scenario_store import Entry

TITLE = "Contents"
_LINK = Font(name="Calibri", size=11, color="0563C1", underline="single")
_KINDS = {
    "proposal": "Today against the proposed plan. Start here",
    "summary": "The figures of each plan",
    "loads": "The load of each station",
    "plan": "Each task's station. Change one, and Linewright judges the plan anew",
    "moves": "The tasks to move",
}


def write_contents(book: Any, title: str, entries: Sequence[Entry], others: Sequence[str]) -> None:
    writer = SheetWriter(book, title, ("Sheet", "What it holds (Linewright writes this list anew)"), (36, 80))
    writer.sheet.sheet_view.showGridLines, writer.sheet.sheet_properties.tabColor = False, charts.COLOURS[1]
    results = {own: _KINDS.get(own.rpartition(" ")[2], "") for entry in reversed(entries) for own in entry.sheets}
    rest = {own: "Data" if schema.table_named(own) else "Your own" for own in others if own not in results}
    for sheet, holds in (results | rest).items():
        link = writer.cell(sheet, font=_LINK)
        writer.links.append(Hyperlink(f"A{writer.rows + 1}", location=f"{quoted(sheet)}!A1"))
        writer.append([link, holds])
