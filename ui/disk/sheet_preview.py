"""A sheet as it stands in the file, with its reading coloured on it."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont

from planner.files import cells
from planner.files.foreign.choices import ROLES, TIME_ROLES, Reading
from planner.files.grid import Sheet, column_letter
from ui.basics import theme
from ui.basics.text import one_line, tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_LONGEST_TEXT = 40


class SheetPreview(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self._sheet, self._width = Sheet("", []), 0
        self._reading: Reading | None = None
        self._doubted: tuple[int, ...] = ()
        self.task_rows: frozenset[int] = frozenset()

    def show_sheet(self, sheet: Sheet) -> None:
        self.beginResetModel()
        self._sheet, self._width = sheet, max(map(len, sheet.rows), default=0)
        self._reading, self.task_rows = None, frozenset()
        self.endResetModel()

    def show_reading(self, reading: Reading | None, doubted: tuple[int, ...]) -> None:
        self._reading, self._doubted = reading, doubted
        self.task_rows = frozenset(reading.task_rows if reading else ())
        if self.rowCount() and self._width:
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self._width - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self._width - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self._sheet.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else self._width

    def _role(self, column: int) -> str:
        return self._reading.roles.get(column, "ignore") if self._reading else "ignore"

    def _fill(self, row: int, column: int) -> str:
        colours, role = theme.current(), self._role(column)
        if self._reading and row in self._reading.header_rows:
            return colours.rule
        if row in self.task_rows and column in self._doubted:
            return colours.moved_fill
        if row not in self.task_rows or role == "ignore":
            return ""
        return colours.good_fill if role in TIME_ROLES else colours.selected

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        row, column = index.row(), index.column()
        if role == Role.DisplayRole:
            cell = self._sheet.at(row, column)
            return f"{cell:.6g}" if isinstance(cell, float) else one_line(cells.text(cell))[:_LONGEST_TEXT]
        if role == Role.BackgroundRole and (fill := self._fill(row, column)):
            return QColor(fill)
        if role == Role.ForegroundRole and not self._fill(row, column):
            return QColor(theme.current().muted)
        if role == Role.FontRole and self._reading and row in self._reading.skipped:
            font = QFont()
            font.setStrikeOut(True)
            return font
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        is_column = orientation == Qt.Orientation.Horizontal
        if role == Role.DisplayRole:
            return self._column_title(section) if is_column else f"{section + 1}  {self._row_state(section)}"
        if role == Role.ToolTipRole and self._reading:
            evidence = (self._reading.column_evidence if is_column else self._reading.row_evidence).get(section)
            return tooltip(f"{'Read so' if is_column else 'Skipped'} because {evidence}.") if evidence else None
        return None

    def _column_title(self, column: int) -> str:
        if column in self._doubted:
            return f"{column_letter(column)}  ?"
        used = self._role(column)
        return column_letter(column) if used == "ignore" else f"{column_letter(column)}  {ROLES[used].split(' (')[0]}"

    def _row_state(self, row: int) -> str:
        if self._reading is None:
            return ""
        if row in self._reading.header_rows:
            return "header"
        if reason := self._reading.skipped.get(row):
            return f"skipped: {reason.removeprefix('a ').split(' or ')[0]}"
        kind = "unit" if "operation" in self._reading.roles.values() else "task"
        return kind if row in self.task_rows else ""
