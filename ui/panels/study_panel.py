"""The question, its settings, and Run."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QScrollArea, QWidget

from planner.evaluation.spec import specs
from planner.evaluation.wording import scenario_name
from planner.model import InputError, Settings
from planner.model.numbers import counted
from ui.basics import widgets
from ui.basics.text import number
from ui.panels.study_form import StudyForm
from ui.state import plan_edits
from ui.state.document import Document
from ui.state.solves import Solves


class StudyPanel(QWidget):
    def __init__(self, document: Document, solves: Solves) -> None:
        super().__init__()
        self._document, self._solves = document, solves
        self.study = widgets.chooser("Study", lambda: document.set_study(self.study.currentData()))
        widgets.offer(self.study, [(study.title, name) for name, study in specs().items()])
        self._question = widgets.label(role="heading", wraps=True)
        self.forms = {name: StudyForm(name, self.run) for name in specs()}
        self._guess = widgets.label(role="muted", wraps=True)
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
        self.check_button = widgets.button("Check under variation", self.check_plan, "link")
        self.setLayout(
            widgets.column(
                scroll, widgets.column(self._pin_row, buttons, self.check_button, margins=(10, 8), spacing=2)
            )
        )
        self.setMinimumWidth(max(form.minimumSizeHint().width() for form in self.forms.values()) + 36)
        # The study and the cycle time that were guessed for this file.
        self._guessed = ("", "")
        document.opened.connect(self._start_over)
        document.changed.connect(self._refresh)
        solves.changed.connect(self._refresh)
        solves.refused.connect(self._point_at_gap)
        for form in (form for form in self.forms.values() if "cycle_time" in form.inputs):
            form.inputs["cycle_time"].textEdited.connect(self._refresh)

    @property
    def form(self) -> StudyForm:
        return self.forms[self._document.study]

    def _start_over(self) -> None:
        document, line = self._document, self._document.line
        for name, form in self.forms.items():
            form.set_line(line)
            form.show_settings(
                Settings.of(name, **(specs()[name].first_question(line)[0] if specs()[name].takes_plan else {}))
            )
        for scenario in document.workbook.scenarios:
            self.forms[scenario.settings.study].show_settings(scenario.settings)
        self._guessed = ("", "")
        if not document.workbook.scenarios:
            options, remark = specs()[document.study].first_question(line)
            self.form.show_settings(Settings.of(document.study, **options))
            self._guess.setText(remark)
            self._guessed = (document.study, self._typed_cycle()) if remark else self._guessed

    def _typed_cycle(self) -> str:
        typed = self.form.inputs.get("cycle_time")
        return typed.text() if typed and typed.isVisibleTo(self.form) else ""

    def show_settings(self, settings: Settings) -> None:
        self.forms[settings.study].show_settings(settings)
        self._document.set_study(settings.study)

    def _refresh(self) -> None:
        document, pinned = self._document, len({pin.task for pin in self._document.workbook.pins})
        with QSignalBlocker(self.study):
            self.study.setCurrentIndex(self.study.findData(document.study))
        self._question.setText(specs()[document.study].question)
        for form in self.forms.values():
            form.setVisible(form is self.form)
        self.form.set_line(document.line)
        self._guess.setVisible(bool(self._guessed[1]) and self._guessed == (document.study, self._typed_cycle()))
        self._pin_row.setVisible(bool(pinned))
        self._pins.setText(f"{counted(pinned, 'task')} pinned")
        self.run_button.setText("Solve the rest" if pinned else "Run")
        self.check_button.setVisible(document.shown is not None and not specs()[document.study].takes_plan)
        self.stop_button.setEnabled(bool(self._solves.open))

    def _point_at_gap(self) -> None:
        """Where the study lacks a cycle time or a number of stations, the field for it gets the focus."""
        message = " ".join(problem.message for problem in self._document.refusals[:1]).lower()
        for name, words in (
            ("cycle_time", "needs a cycle time"),
            ("stations", "number of stations"),
            ("operators", "or operators"),
        ):
            if words in message and name in self.form.inputs:
                self.form.inputs[name].setFocus()

    def check_plan(self) -> None:
        """Runs the study that examines a plan, on the one in sight."""
        self._document.set_study(next(name for name, spec in specs().items() if spec.takes_plan))
        self.run()

    def run(self) -> None:
        self._document.finish_typing.emit()
        try:
            settings = self.form.settings()
        except InputError as refusal:
            self._solves.refuse(refusal)
        else:
            self._solves.start(scenario_name(self._document.line, settings, number), settings)
