"""The grid of a data sheet, with Excel's keys."""

from PySide6.QtCore import QModelIndex, QSize, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from planner.files import schema
from planner.files.grid import Picture
from ui.basics import widgets
from ui.basics.clipboard import as_excel_text, from_excel_text
from ui.editors.sheet_model import SheetModel, cell_text
from ui.views.listing import Index

_ROWS_MEASURED, _PICTURE = 80, QSize(72, 44)
Key = QKeySequence.StandardKey


class _Editor(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor, model = QLineEdit(parent, frame=False), index.model()
        assert isinstance(model, SheetModel)
        if suggestions := model.suggestions(index):
            editor.setCompleter(QCompleter(suggestions, editor, caseSensitivity=Qt.CaseSensitivity.CaseInsensitive))
        return editor


class SheetView(QTableView):
    def __init__(self, sheet: SheetModel) -> None:
        super().__init__()
        self.sheet = sheet
        self.setAccessibleName("Data sheet")
        self.setModel(sheet)
        self.setItemDelegate(_Editor(self))
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.verticalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.commands = [
            widgets.action(self, "Cu&t", self.cut, Key.Cut),
            widgets.action(self, "&Copy", self.copy, Key.Copy),
            widgets.action(self, "&Paste", self.paste, Key.Paste),
            widgets.action(self, "C&lear cells", self.clear_cells, "Del"),
            widgets.action(self, "&Insert rows", self.insert_rows, "Ctrl++"),
            widgets.action(self, "&Delete rows", self.delete_rows, "Ctrl+-"),
            widgets.action(self, "Delete column", self.delete_column),
            widgets.action(self, "&Free these tasks", self.free_tasks),
        ]

    def fit_columns(self) -> None:
        table, width_of = self.sheet.table, self.fontMetrics().horizontalAdvance
        for section, column in enumerate(self.sheet.order):
            texts = [table.headers[column], *(cell_text(row[column]) for row in table.rows[:_ROWS_MEASURED])]
            least = (
                200 if table.name == "Line" or table.headers[column] == "Description" else 44 if table.is_matrix else 70
            )
            self.setColumnWidth(section, max(least, min(280, max(map(width_of, texts)) + 24)))
        has_pictures = schema.PICTURE in table.headers
        self.setIconSize(_PICTURE if has_pictures else QSize(14, 14))
        self.verticalHeader().setDefaultSectionSize(
            _PICTURE.height() + 4 if has_pictures else self.fontMetrics().height() + 8
        )

    def _picked(self) -> tuple[list[int], list[int]]:
        """The rows and the screen columns of the selection, or of the cursor."""
        selection, current = self.selectionModel().selection(), self.currentIndex()
        ranges = [selection.at(index) for index in range(selection.count())]
        rows = {row for part in ranges for row in range(part.top(), part.bottom() + 1)} or {max(current.row(), 0)}
        columns = {c for part in ranges for c in range(part.left(), part.right() + 1)} or {max(current.column(), 0)}
        return sorted(rows), sorted(columns)

    def copy(self) -> None:
        (rows, sections), table = self._picked(), self.sheet.table
        columns = [self.sheet.order[section] for section in sections]
        texts = [
            [cell_text(table.rows[self.sheet.table_row(row)][column]) for column in columns]
            for row in rows
            if row < len(table.rows)
        ]
        headers = [[table.headers[column] for column in columns]] if len(rows) > max(1, len(table.rows)) else []
        QGuiApplication.clipboard().setText(as_excel_text(headers + texts))

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def _fill_selection(self, what: str, text: str) -> None:
        cells = [index for index in self.selectedIndexes() or [self.currentIndex()] if index.isValid()]
        kept = [index for index in cells if not (text and isinstance(self.sheet.cell(index), Picture))]
        self.sheet.edits.fill(
            what, {self.sheet.spot(index): text for index in kept if text or index.row() < len(self.sheet.table.rows)}
        )

    def clear_cells(self) -> None:
        self._fill_selection("clear cells", "")

    def paste(self) -> None:
        pasted, (rows, sections) = from_excel_text(QGuiApplication.clipboard().text()), self._picked()
        if len(pasted) == 1 and len(pasted[0]) == 1 and len(rows) * len(sections) > 1:
            self._fill_selection("paste", pasted[0][0])
        elif any(pasted):
            self.sheet.edits.paste(
                [row or [""] for row in pasted],
                rows[0],
                self.sheet.order[sections[0]],
                self.sheet.order,
                self.sheet.row_order,
            )

    def insert_rows(self) -> None:
        rows, _ = self._picked()
        self.sheet.edits.insert_rows(before := self.sheet.table_row(rows[0]), len(rows))
        self.setCurrentIndex(self.sheet.index(before, 0))
        self.setFocus()

    def free_tasks(self) -> None:
        self.sheet.edits.free_tasks({self.sheet.table_row(row) for row in self._picked()[0]})

    def delete_rows(self) -> None:
        if rows := {self.sheet.table_row(row) for row in self._picked()[0] if row < len(self.sheet.table.rows)}:
            self.clearSelection()
            self.sheet.edits.delete_rows(rows)

    def delete_column(self) -> None:
        self.sheet.edits.delete_column(self.sheet.order[self._picked()[1][0]])

    def sort(self, descending: bool) -> None:
        self.sheet.sort_by(self.sheet.order[self._picked()[1][0]], descending)

    def finish_editing(self) -> None:
        """What is being typed counts, as it would had Enter been pressed."""
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._move_down()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.state() != QTableView.State.EditingState:
            self._move_down()
        else:
            super().keyPressEvent(event)

    def _move_down(self) -> None:
        below: QModelIndex = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if below.isValid():
            self.setCurrentIndex(below)
