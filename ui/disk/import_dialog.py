"""Asks which table and which columns are meant, where a sheet could be read in more than one way."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox, QTableWidget, QTableWidgetItem, QWidget

from planner import files
from planner.files import AmbiguousLayout, Choices, Workbook
from planner.files.foreign.choices import ROLES
from planner.model import InputError
from planner.model.numbers import counted
from planner.model.problems import errors_in
from ui.basics import widgets
from ui.basics.jobs import Job, Jobs
from ui.basics.text import one_line


def _read(paths: Sequence[Path], choices: Choices, _: Job) -> Workbook:
    return files.read(*paths, choices=choices)


class ImportDialog(QDialog):
    """Each change of a role reads the file again, so that what the user accepts is what they saw."""

    def __init__(self, parent: QWidget, paths: Sequence[Path], doubt: AmbiguousLayout) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {paths[0].name}")
        self.resize(940, 540)
        self._paths, self._previews, self._jobs = paths, doubt.previews, Jobs(self, 1)
        self.workbook: Workbook | None = None
        self.choices = Choices()
        self.pickers: list[QComboBox] = []
        self.sheet = widgets.chooser("Table", self._show_table, 30)
        widgets.offer(
            self.sheet, [(preview.sheet or paths[0].name, index) for index, preview in enumerate(doubt.previews)]
        )
        self.sheet.setEnabled(len(doubt.previews) > 1)
        self.grid = QTableWidget()
        self.grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.grid.verticalHeader().hide()
        self.reading = widgets.label(role="plain", wraps=True)
        self.remember = widgets.having(QCheckBox("Use this answer for every file with this layout"), checked=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        advice = 'Pick a role under each header. Several "Time" columns are read as one product each.'
        layout = widgets.column(
            widgets.label(doubt.question, "heading", wraps=True),
            widgets.label(advice, "muted", wraps=True),
            widgets.row(widgets.label("Table"), self.sheet, widgets.STRETCH),
            self.grid,
            self.reading,
            widgets.row(self.remember, widgets.STRETCH, buttons),
            margins=(14, 12),
            spacing=8,
        )
        self.setLayout(layout)
        self._show_table()

    def _show_table(self) -> None:
        preview, grid = self._previews[self.sheet.currentIndex()], self.grid
        grid.clear()
        grid.setRowCount(len(preview.rows) + 1)
        grid.setColumnCount(len(preview.headers))
        grid.setHorizontalHeaderLabels([one_line(header or key) for header, key in zip(preview.headers, preview.keys)])
        self.pickers = []
        for column, role in enumerate(preview.roles):
            picker = widgets.chooser(f"Role of {preview.keys[column]}", self._try_roles, 12)
            widgets.offer(picker, [(text, name) for name, text in ROLES.items()], role if role in ROLES else "ignore")
            grid.setCellWidget(0, column, picker)
            self.pickers.append(picker)
            for row, cells in enumerate(preview.rows, 1):
                grid.setItem(row, column, QTableWidgetItem(one_line(cells[column])[:60]))
        grid.resizeColumnsToContents()
        grid.resizeRowsToContents()
        self._try_roles()

    def _try_roles(self) -> None:
        preview = self._previews[self.sheet.currentIndex()]
        # A column with a role that is not on offer here, such as a move cost, keeps it unless another is picked.
        roles = [
            (picker.currentData(), key)
            for picker, key, found in zip(self.pickers, preview.keys, preview.roles)
            if found in ROLES or picker.currentData() != "ignore"
        ]
        self.choices = choices = Choices(preview.sheet, tuple(roles))
        given = {role for role, _ in roles}
        if not given & {"time", "station-time"}:
            self._show(choices, InputError('Pick "Time" for the column that holds the task times.'))
            return
        self._show(choices, None)
        self._jobs.start(
            partial(_read, self._paths, choices), partial(self._show, choices), partial(self._show, choices)
        )

    def _show(self, choices: Choices, outcome: Workbook | InputError | None) -> None:
        if choices is not self.choices:
            return
        self.workbook = outcome if isinstance(outcome, Workbook) else None
        self.import_button.setEnabled(self.workbook is not None)
        faults = errors_in(outcome.problems) if outcome else []
        if isinstance(outcome, Workbook):
            trouble = f" {counted(len(faults), 'problem')} to mend afterwards, such as: {faults[0]}" if faults else ""
            self.reading.setText(f"This reads {outcome.summary()}.{trouble}")
        else:
            self.reading.setText(getattr(outcome, "question", faults[0].message) if faults else "Reading…")
        widgets.set_role(self.reading, "bad" if faults else "good" if outcome else "plain")

    def done(self, result: int) -> None:
        self._jobs.close()
        super().done(result)
