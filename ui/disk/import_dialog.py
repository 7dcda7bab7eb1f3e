"""The import assistant: the sheet with its reading coloured on it, and all that it takes to correct the reading."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QSpinBox, QTableView, QWidget

from planner import files
from planner.files import AmbiguousLayout, Choices, Workbook
from planner.files.foreign.choices import Reading
from planner.files.grid import Sheet
from planner.model import InputError
from planner.model.numbers import counted
from planner.model.problems import errors_in
from ui.basics import widgets
from ui.basics.jobs import Job, Jobs
from ui.disk import import_answers
from ui.disk.import_answers import Answer, Unseen
from ui.disk.more_sheets import MoreSheets
from ui.disk.role_list import RoleList
from ui.disk.sheet_preview import SheetPreview

# Fits a screen of 1366 x 768 with its task bar.
_SIZE = (1200, 640)
_UNITS = {
    "As the sheet says": "",
    "Seconds": "s",
    "Minutes": "min",
    "Hours": "h",
    "Days": "days",
    "1/100 min": "cmin",
    "TMU": "tmu",
}
_ADVICE = (
    "Say what each column holds. Click a row's number to skip the row, or to take it as a task. "
    "Point at a column's letter or a row's number to see why it was read so."
)
_MOST_REMARKS = 3
_ROW_HEADER_WIDTH, _WIDEST_COLUMN, _NARROWEST_COLUMN = 210, 240, 70


@dataclass(frozen=True)
class Question:
    """All that the assistant starts from. `tables` are the addresses of the likely ones."""

    text: str
    sheets: list[Sheet]
    tables: list[str]
    choices: Choices
    doubted: tuple[int, ...]
    layout: str


def question_about(paths: Sequence[Path], refusal: InputError | None, choices: Choices | None, _: Job) -> Question:
    sheets, text = import_answers.sheets_of(paths[0]), refusal.problems[0].message if refusal else "Check the reading."
    doubt = refusal if isinstance(refusal, AmbiguousLayout) else None
    if doubt is None:
        found = _read(paths, Choices(review=True), _)
        tables = [preview.sheet for preview in found.previews] if isinstance(found, AmbiguousLayout) else []
    else:
        text, tables, choices = doubt.question, [preview.sheet for preview in doubt.previews], doubt.suggestion
    tables = [table or sheets[0].name for table in tables]
    tables += [sheet.name for sheet in sheets if sheet.rows and sheet.name not in tables]
    choices = replace(choices or Choices(), review=False)
    if refusal is not None and not isinstance(refusal, Unseen) and not choices.sheet and len(sheets) > 1:
        choices = replace(choices, sheet=next(iter(tables), ""))
    return Question(text, sheets, tables, choices, doubt.doubted if doubt else (), import_answers.layout_of(paths))


def _read(paths: Sequence[Path], choices: Choices, _: Job) -> tuple[Workbook, Answer] | InputError:
    try:
        return files.read(*paths, choices=choices), import_answers.answer_for(paths[0], choices)
    except InputError as refusal:
        return refusal


class ImportDialog(QDialog):
    """Each change reads the file again, so that what the user accepts is what they saw."""

    def __init__(self, parent: QWidget, paths: Sequence[Path], question: Question) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {paths[0].name}")
        self.resize(*_SIZE)
        self._paths, self._question, self._jobs = paths, question, Jobs(self, 1)
        self.workbook: Workbook | None = None
        self.choices, self.answer = question.choices, Answer(question.choices)
        self._make_controls()
        self._make_grid()
        self.reading, self.remarks = widgets.label(role="plain", wraps=True), widgets.label(role="muted", wraps=True)
        self.remember = widgets.having(QCheckBox("Use these choices for every sheet with these headers"), checked=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        named = {"Header row": self.header_row, "Rows": self.first_row, "to": self.last_row}
        labelled = [part for name, box in (named | {"Unit": self.unit}).items() for part in (widgets.label(name), box)]
        layout = widgets.column(
            widgets.label(question.text, "heading", wraps=True),
            widgets.label(_ADVICE, "muted", wraps=True),
            widgets.row(widgets.label("Sheet"), self.sheet, self.more_sheets, *labelled, self.across, widgets.STRETCH),
            widgets.row(self.roles, self.grid),
            self.reading,
            self.remarks,
            widgets.row(self.remember, widgets.STRETCH, buttons),
            margins=(14, 12),
            spacing=8,
        )
        layout.setStretch(3, 1)
        self.setLayout(layout)
        self._show_sheet(question.choices, question.doubted)

    def _make_controls(self) -> None:
        choices = self.choices
        self.sheet = widgets.chooser("Sheet", self._pick_sheet, 18)
        self._tables = list(dict.fromkeys(filter(None, [*self._question.tables, choices.sheet, *choices.more_sheets])))
        widgets.offer(self.sheet, [(table, table) for table in self._tables], choices.sheet)
        self.more_sheets = MoreSheets()
        self.more_sheets.changed.connect(lambda: self._change(more_sheets=self.more_sheets.ticked))
        self.more_sheets.show_tables(self._tables, first=choices.sheet, ticked=choices.more_sheets)
        self.unit = widgets.chooser("Unit of the times", lambda: self._change(unit=self.unit.currentData()))
        widgets.offer(self.unit, _UNITS.items(), choices.unit)
        self.across = widgets.having(QCheckBox("Tasks run across"), checked=choices.across)
        self.across.toggled.connect(self._pick_sheet)
        self.header_row, self.first_row, self.last_row = QSpinBox(), QSpinBox(), QSpinBox()
        names = (("Header row", "none"), ("First row", "first"), ("Last row", "last"))
        for box, (name, zero) in zip((self.header_row, self.first_row, self.last_row), names):
            widgets.having(box, accessibleName=name, specialValueText=zero, keyboardTracking=False, minimumWidth=80)
        self.header_row.valueChanged.connect(self._pick_header_row)
        self.first_row.valueChanged.connect(lambda row: self._change(first_row=row or None))
        self.last_row.valueChanged.connect(lambda row: self._change(last_row=row or None))

    def _make_grid(self) -> None:
        self.preview, self.grid, self.roles = SheetPreview(), QTableView(), RoleList()
        self.grid.setModel(self.preview)
        self.grid.setAccessibleName("The sheet")
        self.grid.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.grid.setWordWrap(False)
        self.grid.verticalHeader().setFixedWidth(_ROW_HEADER_WIDTH)
        self.grid.verticalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.grid.verticalHeader().sectionClicked.connect(self._toggle_row)
        self.grid.horizontalHeader().setMaximumSectionSize(_WIDEST_COLUMN)
        self.grid.horizontalHeader().setMinimumSectionSize(_NARROWEST_COLUMN)
        self.grid.horizontalHeader().setResizeContentsPrecision(50)
        self.roles.picked.connect(lambda column: self._change(columns=self.roles.roles(column)))

    def _pick_sheet(self) -> None:
        self._show_sheet(Choices(self.sheet.currentData(), unit=self.choices.unit, across=self.across.isChecked()))

    def _show_sheet(self, choices: Choices, doubted: tuple[int, ...] = ()) -> None:
        self._doubted, self._is_new_sheet = doubted, True
        self._read_tables: tuple[str, ...] = ()
        self._show_cells(choices.sheet or self.sheet.currentData() or "", choices.across)
        self._try(choices)

    def _show_cells(self, address: str, is_across: bool) -> None:
        sheet = import_answers.sheet_named(self._question.sheets or [Sheet("", [])], address)
        self.preview.show_sheet(sheet.transposed() if is_across else sheet)
        for box in (self.header_row, self.first_row, self.last_row):
            with QSignalBlocker(box):
                box.setMaximum(self.preview.rowCount())

    def _pick_header_row(self, row: int) -> None:
        self._doubted = ()
        self._change(header_row=row, first_row=None, columns=())

    def _toggle_row(self, index: int) -> None:
        row, choices = index + 1, self.choices
        skipped, kept = set(choices.skip_rows), set(choices.keep_rows)
        if row not in skipped | kept:
            (skipped if index in self.preview.task_rows else kept).add(row)
        else:
            skipped, kept = skipped - {row}, kept - {row}
        self._change(skip_rows=tuple(sorted(skipped)), keep_rows=tuple(sorted(kept)))

    def _change(self, **changes: object) -> None:
        """From the first change on, the tables are those that the user has in front of them."""
        choices, tables = self.choices, self._read_tables
        if tables and not choices.sheet:
            choices = replace(choices, sheet=tables[0], more_sheets=tables[1:])
        self._try(replace(choices, **changes))  # type: ignore[arg-type]

    def _try(self, choices: Choices) -> None:
        self.choices, self.workbook = choices, None
        self.import_button.setEnabled(False)
        self.reading.setText("Reading…")
        show = partial(self._show, choices)
        self._jobs.start(partial(_read, self._paths, choices), show, show)

    def _show(self, choices: Choices, outcome: tuple[Workbook, Answer] | InputError) -> None:
        if choices is not self.choices:
            return
        if isinstance(outcome, InputError):
            doubt = outcome if isinstance(outcome, AmbiguousLayout) else None
            self._show_reading(doubt.reading if doubt else None, doubt.doubted if doubt else ())
            self._say(doubt.question if doubt else outcome.problems[0].message, "", "bad")
            return
        self.workbook, self.answer = outcome
        self.import_button.setEnabled(True)
        if self._is_new_sheet:
            self.import_button.setFocus()
        self._show_reading(self.workbook.reading, ())
        faults = errors_in(self.workbook.problems)
        trouble = f" {counted(len(faults), 'problem')} to mend afterwards." if faults else ""
        # Each of several sheets may give the same warning.
        warnings = {own.message: own for own in self.workbook.problems if own.severity == "warning"}.values()
        remarks = "\n".join(f"{problem.place}: {problem.message}" for problem in [*faults, *warnings][:_MOST_REMARKS])
        self._say(f"This reads {self.workbook.summary()}.{trouble}", remarks, "bad" if faults else "good")

    def _say(self, summary: str, remarks: str, role: str) -> None:
        self.reading.setText(summary)
        self.remarks.setText(remarks)
        widgets.set_role(self.reading, role)

    def _follow(self, reading: Reading) -> None:
        """The controls show the tables that were read, which the choices may have left open."""
        self._read_tables = reading.tables
        first, *others = [table or reading.sheet for table in reading.tables] or [self.choices.sheet or reading.sheet]
        self._tables += [table for table in (first, *others) if table not in self._tables]
        widgets.offer(self.sheet, [(table, table) for table in self._tables], first)
        self.more_sheets.show_tables(self._tables, first=first, ticked=others or self.choices.more_sheets)
        if reading.across and not self.choices.across:
            self.choices = replace(self.choices, across=True)
            with QSignalBlocker(self.across):
                self.across.setChecked(True)
        if self._is_new_sheet:
            self._show_cells(reading.sheet, reading.across)

    def _show_reading(self, reading: Reading | None, doubted: tuple[int, ...]) -> None:
        if reading:
            self._follow(reading)
        self.preview.show_reading(reading, doubted)
        if reading is None:
            return
        self.roles.show_reading(reading, doubted or self._doubted)
        rows = [row + 1 for row in (*reading.task_rows, *reading.skipped)] or [0]
        header = reading.header_rows[0] + 1 if reading.header_rows else 0
        shown = (header, self.choices.first_row or min(rows), self.choices.last_row or max(rows))
        for box, row in zip((self.header_row, self.first_row, self.last_row), shown):
            with QSignalBlocker(box):
                box.setValue(row)
        self.grid.resizeColumnsToContents()
        if self._is_new_sheet:
            self._is_new_sheet = False
            self.grid.verticalScrollBar().setValue(header - 3)
            self.grid.scrollTo(self.preview.index(max(header - 1, 0), max(doubted or self._doubted or (0,))))

    def done(self, result: int) -> None:
        self._jobs.close()
        super().done(result)
