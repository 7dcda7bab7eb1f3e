"""The question, its settings, and Run."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QScrollArea, QWidget

from planner.model import InputError, Settings
from planner.model.numbers import counted
from ui import plan_edits, widgets
from ui.document import Document
from ui.panels.questions import STUDIES, first_guess_cycle, scenario_name
from ui.panels.study_form import StudyForm
from ui.solves import Solves


class StudyPanel(QWidget):
    def __init__(self, document: Document, solves: Solves) -> None:
        super().__init__()
        self._document, self._solves = document, solves
        self.study = widgets.chooser("Study", lambda: document.set_study(self.study.currentData()))
        widgets.offer(self.study, [(study.title, name) for name, study in STUDIES.items()])
        self._question = widgets.label(role="heading", wraps=True)
        self.forms = {name: StudyForm(name, self.run) for name in STUDIES}
        self._guess = widgets.label(
            "The file gives no cycle time; the one above is a first guess.", "muted", wraps=True
        )
        self._pins, unpin = (
            widgets.label(),
            widgets.button("Unpin all", lambda: plan_edits.clear_pins(document), "link"),
        )
        self._pin_row = widgets.holder(widgets.row(self._pins, widgets.STRETCH, unpin))
        self.run_button = widgets.button("Run", self.run, "primary")
        self.stop_button = widgets.button("Stop", solves.stop)
        self.stop_button.setMinimumHeight(self.run_button.sizeHint().height())
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        parts = (self.study, self._question, *self.forms.values(), self._guess, widgets.STRETCH)
        scroll.setWidget(widgets.holder(widgets.column(*parts, margins=(10, 8), spacing=7)))
        buttons = widgets.row(self.run_button, self.stop_button)
        buttons.setStretch(0, 1)
        self.setLayout(widgets.column(scroll, widgets.column(self._pin_row, buttons, margins=(10, 8), spacing=2)))
        self.setMinimumWidth(max(form.minimumSizeHint().width() for form in self.forms.values()) + 36)
        self._guessed = ""
        document.opened.connect(self._start_over)
        document.changed.connect(self._refresh)
        solves.changed.connect(self._refresh)
        solves.refused.connect(self._point_at_gap)
        self.forms["balance"].inputs["cycle_time"].textEdited.connect(self._refresh)

    @property
    def form(self) -> StudyForm:
        return self.forms[self._document.study]

    def _start_over(self) -> None:
        document, line = self._document, self._document.line
        for name, form in self.forms.items():
            form.show_settings(Settings(name))
        for scenario in document.workbook.scenarios:
            self.forms[scenario.settings.study].show_settings(scenario.settings)
        self._guessed = ""
        if document.study == "balance" and not document.workbook.scenarios and not line.takt(line.product_names[0]):
            if line.station_count or line.known_stations:
                self.form.show_settings(Settings("balance", objective="cycle-time"))
            else:
                self.form.show_settings(Settings("balance", cycle_time=first_guess_cycle(line)))
                self._guessed = self.form.inputs["cycle_time"].text()

    def show_settings(self, settings: Settings) -> None:
        self.forms[settings.study].show_settings(settings)
        self._document.set_study(settings.study)

    def _refresh(self) -> None:
        document, pinned = self._document, len({pin.task for pin in self._document.workbook.pins})
        with QSignalBlocker(self.study):
            self.study.setCurrentIndex(self.study.findData(document.study))
        self._question.setText(STUDIES[document.study].question)
        for form in self.forms.values():
            form.setVisible(form is self.form)
        self.form.set_line(document.line)
        guess = self.forms["balance"].inputs["cycle_time"]
        self._guess.setVisible(bool(self._guessed) and guess.isVisibleTo(self) and guess.text() == self._guessed)
        self._pin_row.setVisible(bool(pinned))
        self._pins.setText(f"{counted(pinned, 'task')} pinned")
        self.run_button.setText("Solve the rest" if pinned else "Run")
        self.stop_button.setEnabled(bool(self._solves.open))

    def _point_at_gap(self) -> None:
        """Where the study lacks a cycle time or a number of stations, the field for it gets the focus."""
        message = " ".join(problem.message for problem in self._document.refusals[:1]).lower()
        for name, words in (("cycle_time", "needs a cycle time"), ("stations", "number of stations")):
            if words in message and name in self.form.inputs:
                self.form.inputs[name].setFocus()

    def run(self) -> None:
        self._document.finish_typing.emit()
        try:
            settings = self.form.settings()
        except InputError as refusal:
            self._solves.refuse(refusal)
        else:
            self._solves.start(scenario_name(self._document.line, settings), settings)
