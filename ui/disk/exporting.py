"""Hands charts, the report and the blank template to files and the clipboard."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from planner import files
from planner.files.saving import write_file
from planner.model import InputError
from ui.basics import dialogs
from ui.disk.filing import Filing
from ui.drawings.pictures import Chart
from ui.state.document import Document


class Exporting:
    def __init__(self, window: QWidget, document: Document, filing: Filing) -> None:
        self._window, self._document, self._filing = window, document, filing

    def _write(self, path: Path, work: Callable[[], object], then: Callable[[], object] = lambda: None) -> None:
        def done(_: object) -> None:
            self._document.told.emit(f"Saved {path}")
            then()

        def failed(refusal: InputError) -> None:
            dialogs.ask(self._window, str(refusal))

        self._filing.jobs.start(lambda _: work(), done, failed)

    def copy_chart(self, chart: Chart | None) -> None:
        if chart:
            QGuiApplication.clipboard().setImage(chart.image())
            self._document.told.emit("The chart is on the clipboard.")

    def save_chart(self, chart: Chart | None, title: str, suffix: str) -> None:
        if chart and (path := dialogs.file_to_write(self._window, self._filing.suggestion(suffix, title.lower()))):
            data = chart.svg() if suffix == ".svg" else chart.png()
            self._write(path, lambda: write_file(path, data))

    def save_report(self) -> None:
        from ui.report import Report

        document, shown, scenario = self._document, self._document.shown, self._document.scenario
        if (
            shown
            and scenario
            and scenario.plan
            and (path := dialogs.file_to_write(self._window, self._filing.suggestion(".pdf", scenario.name)))
        ):
            today = document.today(scenario.settings)
            report = Report(document.line, scenario, today, document.title, document.is_stale(scenario))
            self._write(path, lambda: write_file(path, report.pdf()))

    def save_template(self) -> None:
        if path := dialogs.file_to_write(self._window, dialogs.usual_folder() / "Line template.xlsx"):
            self._write(path, lambda: files.write_template(path), lambda: self._filing.open([path]))
