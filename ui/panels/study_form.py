"""The settings of one study as a form."""

import re
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QSlider, QToolButton, QWidget

from planner.evaluation import limits
from planner.evaluation.spec import specs
from planner.files.cells import typed_time
from planner.model import InputError, Line, Settings
from planner.model.options import RUN_OPTIONS, Option
from ui.basics import widgets
from ui.basics.text import number, tooltip, typed_number
from ui.panels.presence import Presence

_WEIGHT_STEPS = 20


def _as_sentence(text: str) -> str:
    """Help that speaks of flags is for the command line alone."""
    return f"{text[0].upper()}{text[1:]}." if text and "--" not in text else ""


class StudyForm(QWidget):
    def __init__(self, study: str, run: Callable[[], object]) -> None:
        super().__init__()
        self._study, self._line, self._run = study, Line(), run
        self._fields = (*specs()[study].declared, *RUN_OPTIONS)
        self.inputs: dict[str, Any] = {}
        self._rows: dict[str, QWidget] = {}
        self._choices_by_data: dict[str, str] = {}
        self.advanced = widgets.having(QToolButton(), text="Advanced", checkable=True, autoRaise=True)
        self.advanced.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.advanced.setStyleSheet("border: none")
        self.advanced.toggled.connect(self._show_what_applies)
        self._form = form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(5)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for field in self._fields:
            if field.is_advanced and form.indexOf(self.advanced) < 0:
                form.addRow(self.advanced)
            self._rows[field.name] = row = self._input(field)
            row.setToolTip(tooltip(field.tip or _as_sentence(field.help)))
            form.addRow(row) if field.kind in ("flag", "weight") else form.addRow(field.label, row)
        self.show_settings(Settings(study))

    def _input(self, field: Option) -> QWidget:
        made: Any
        if field.kind == "choice":
            made = widgets.chooser(
                field.label, self._suggest_values if field.name == "vary" else self._show_what_applies, 8
            )
            widgets.offer(made, [(text, value) for value, text in field.choices.items()])
        elif field.kind == "flag":
            made = QCheckBox(field.label)
            made.toggled.connect(self._show_what_applies)
        elif field.kind == "people":
            made = Presence(field.label)
        elif field.kind == "weight":
            self.inputs[field.name] = made = widgets.having(
                QSlider(Qt.Orientation.Horizontal), maximum=_WEIGHT_STEPS, pageStep=2
            )
            made.setAccessibleName(field.label)
            return widgets.holder(widgets.row(widgets.label("Cheapest"), made, widgets.label("Fastest")))
        else:
            made = QLineEdit()
            made.returnPressed.connect(self._run)
        self.inputs[field.name] = made
        return made

    def _answers(self) -> dict[str, Any]:
        """Choices and ticks, of the fields that apply. A field may depend on those after it only through `vary`."""
        answers: dict[str, Any] = {"products": len(self._line.product_names), "people": len(self._line.people)}
        for field in self._fields:
            control = self.inputs[field.name]
            if field.kind in ("choice", "flag") and field.applies(answers):
                answers[field.name] = control.currentData() if field.kind == "choice" else control.isChecked()
        return answers

    def _show_what_applies(self) -> None:
        answers, is_open = self._answers(), self.advanced.isChecked()
        self.advanced.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        for field in self._fields:
            self._form.setRowVisible(
                self._rows[field.name], bool(field.applies(answers)) and (is_open or not field.is_advanced)
            )
        self._show_defaults(answers)

    def _show_defaults(self, answers: dict[str, Any]) -> None:
        """A blank field shows what the run will take instead."""
        line, choices = (
            self._line,
            {name: value for name, value in answers.items() if name not in ("products", "people", "vary")},
        )
        settings = Settings.of(self._study, **choices)
        cycles = {limits.cycle_limit(line, settings, name) for name in line.product_names}
        cycle = "each product's own" if len(cycles) > 1 else (only := cycles.pop()) and line.with_unit(number(only))
        stations = limits.station_limit(line, settings)
        may_grow = settings.traits.opens_anywhere and settings.traits.takt == "held" and not line.station_count
        defaults = {
            "cycle_time": cycle,
            "stations": "as few as it takes" if may_grow else stations,
            "operators": len(line.people) or "no limit",
            "max_operators": line.max_operators_per_station or 1,
            "peak": line.peak_limit and number(100 * line.peak_limit),
            "time_limit": number(settings.seconds),
            "seed": "0",
            "threads": "all cores",
        }
        for field in (field for field in self._fields if field.kind in ("number", "count")):
            self.inputs[field.name].setPlaceholderText(str(defaults.get(field.name) or field.default or field.blank))

    def _suggest_values(self) -> None:
        line, varied = self._line, self.inputs["vary"].currentData()
        typed = typed_number(self.inputs["cycle_time"].text())
        cycle = float(typed or line.takt(line.product_names[0]) or limits.first_guess_cycle(line) or 60)
        work = max((float(sum(tasks.values())) for tasks in line.tasks_of.values()), default=0)
        count = line.station_count or len(line.known_stations) or max(2, round(work / cycle))
        count = int(typed_number(self.inputs["operators"].text()) or count) if varied == "operators" else count
        first = count if Settings(self._study).traits.parks_tasks else max(1, count - 2)
        cycles = [float(f"{cycle * share:.3g}") for share in (0.9, 1, 1.1, 1.2, 1.3)]
        self.inputs["values"].setText(
            " ".join(map(number, range(first, first + 5) if varied != "cycle_time" else cycles))
        )
        self._show_what_applies()

    def set_line(self, line: Line) -> None:
        if line is not self._line:
            self._line = line
            self._follow_data()
            for control in (control for control in self.inputs.values() if isinstance(control, Presence)):
                control.show_people(line.people)
            self._show_what_applies()

    def _follow_data(self) -> None:
        """A choice with no default of its own takes the line's, and changes when that does."""
        earlier = self._choices_by_data
        open_choices = [f for f in self._fields if f.kind == "choice" and f.default not in f.choices]
        suggested = specs()[self._study].first_question(self._line)[0] if open_choices else {}
        self._choices_by_data = {f.name: suggested.get(f.name) or next(iter(f.choices)) for f in open_choices}
        for name, value in self._choices_by_data.items() - earlier.items():
            self.inputs[name].setCurrentIndex(self.inputs[name].findData(value))

    def show_settings(self, settings: Settings) -> None:
        for field in self._fields:
            control, value = self.inputs[field.name], settings.value(field)
            with QSignalBlocker(control):
                if isinstance(control, QComboBox):
                    control.setCurrentIndex(
                        max(0, control.findData(value or self._choices_by_data.get(field.name, value)))
                    )
                elif isinstance(control, QCheckBox):
                    control.setChecked(value)
                elif isinstance(control, Presence):
                    control.show_absent(value)
                elif isinstance(control, QSlider):
                    control.setValue(round(value * _WEIGHT_STEPS))
                else:
                    values = (
                        value
                        if field.kind == "numbers"
                        else [value]
                        if value is not None and field.name != "threads" and (value or field.name != "seed")
                        else []
                    )
                    control.setText(" ".join(number(item, 9) for item in values))
        self._show_what_applies()

    def settings(self) -> Settings:
        """Raises InputError, with the focus on the field at fault."""
        answers = self._answers()
        for field in self._fields:
            if field.kind == "weight" and field.applies(answers):
                answers[field.name] = self.inputs[field.name].value() / _WEIGHT_STEPS
            elif field.kind in ("number", "count", "numbers") and field.applies(answers):
                answers |= self._typed(field, answers.get("vary") != "cycle_time")
            elif field.kind == "people" and field.applies(answers):
                answers[field.name] = self.inputs[field.name].absent()
        del answers["products"], answers["people"]
        return Settings.of(self._study, **answers)

    def _typed(self, field: Option, counts_stations: bool) -> dict[str, Any]:
        text, is_list = self.inputs[field.name].text().strip(), field.kind == "numbers"
        if not text and not is_list:
            return {}
        if field.name == "cycle_time" and (time := typed_time(text, self._line.time_unit)):
            return {field.name: time}
        is_whole = field.kind == "count" or (is_list and counts_stations)
        separator = r"[\s;,]+" if is_whole else r",?[\s;]+|,$" if text.count(",") < 2 or " " in text else ","
        values = (
            [typed_number(part) for part in filter(None, re.split(separator, text))]
            if is_list
            else [typed_number(text)]
        )
        least = 0 if field.may_be_zero else 1e-12
        if not values or any(value is None or value < least or (is_whole and value != int(value)) for value in values):
            self.advanced.setChecked(self.advanced.isChecked() or field.is_advanced)
            self.inputs[field.name].setFocus()
            kind = "whole number" if is_whole else "number"
            raise InputError(f'"{field.label}" needs {f"{kind}s" if is_list else f"a {kind}"} above 0, not "{text}".')
        return {field.name: tuple(values) if is_list else values[0]}
