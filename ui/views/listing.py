"""A table to read, not to edit."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView

from ui.basics.clipboard import as_excel_text
from ui.basics.text import one_line, tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
_ROWS_MEASURED = 60


class _Rows(QAbstractTableModel):
    headers: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    row_headers: Sequence[str] = ()
    centred: Sequence[int] = ()
    colours: Mapping[tuple[int, int], str] | None = None
    icons: Callable[[int], QIcon] | None = None

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.headers)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        is_column = orientation == Qt.Orientation.Horizontal
        names = self.headers if is_column else self.row_headers
        if role == Role.TextAlignmentRole and is_column and section not in self.centred:
            return Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        if section >= len(names) or role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        return names[section] if role == Role.DisplayRole else tooltip(names[section])

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole:
            return one_line(self.rows[index.row()][index.column()])
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter if index.column() in self.centred else None
        if role == Role.ForegroundRole and self.colours:
            colour = self.colours.get((index.row(), index.column()))
            return colour and QColor(colour)
        if role == Role.DecorationRole and self.icons and not index.column():
            return self.icons(index.row())
        return tooltip(self.rows[index.row()][index.column()]) if role == Role.ToolTipRole else None


class Listing(QTableView):
    # By mouse or keyboard, never by the program: row, column.
    picked = Signal(int, int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.content = _Rows(self)
        self.setModel(self.content)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setMinimumSectionSize(24)
        self.pressed.connect(lambda index: self.picked.emit(index.row(), index.column()))

    def fill(
        self,
        headers: Sequence[str],
        rows: Sequence[Sequence[str]],
        centred: Sequence[int] = (),
        wide: int | None = None,
        colours: Mapping[tuple[int, int], str] | None = None,
    ) -> None:
        """The `wide` column takes the room that is left; without one, the last does, and may scroll."""
        content, header = self.content, self.horizontalHeader()
        if (content.headers, content.rows, content.colours) == (headers, rows, colours):
            return
        content.beginResetModel()
        content.headers, content.rows, content.centred, content.colours = headers, rows, centred, colours
        content.endResetModel()
        header.setStretchLastSection(wide is None)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        width_of = self.fontMetrics().horizontalAdvance
        for column, title in enumerate(headers):
            texts = [*title.split("\n"), *(row[column] for row in rows[:_ROWS_MEASURED])]
            icon = 22 if content.icons and not column else 0
            header.resizeSection(column, min(260, max(map(width_of, texts)) + 18 + icon))
        if wide is not None:
            header.setSectionResizeMode(wide, QHeaderView.ResizeMode.Stretch)

    def mark(self, row: int | None, column: int = 0) -> None:
        if row is None:
            self.clearSelection()
        elif self.currentIndex().row() != row or self.currentIndex().column() < column or not self.selectedIndexes():
            self.setCurrentIndex(self.content.index(row, column))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            headers = [one_line(header) for header in self.content.headers]
            QGuiApplication.clipboard().setText(as_excel_text([headers, *self.content.rows]))
            return
        before = self.currentIndex()
        super().keyPressEvent(event)
        now = self.currentIndex()
        if now.isValid() and (now != before or event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            self.picked.emit(now.row(), now.column())
