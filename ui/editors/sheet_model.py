"""One data sheet for Qt's table view, with a blank row at the end to type into."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor, QFont, QIcon, QPixmap

from planner.files import cells, schema
from planner.files.edits import sort_order
from planner.files.formulas.references import copied
from planner.files.grid import Cell, Formula, Picture, Spot, spot_of
from planner.files.tables import Table
from planner.model import Problem
from ui.basics import theme
from ui.basics.text import in_locale, one_line, tooltip
from ui.editors.sheet_edits import SheetEdits, column_at
from ui.state.document import Document
from ui.views.listing import ROOT, Index, Role


def cell_text(cell: Cell) -> str:
    value = cell.value if isinstance(cell, Formula) else cell
    return in_locale(cells.text(value)) if isinstance(value, float) else cells.text(cell)


_LONGEST_ROW_TITLE = 16


class SheetModel(QAbstractTableModel):
    def __init__(
        self, document: Document, confirm: Callable[[str], bool], confirm_rename: Callable[[str], bool]
    ) -> None:
        super().__init__(document)
        self._document, self._confirm, self._confirm_rename = document, confirm, confirm_rename
        # Sorting changes only this: the table's rows in the order of the screen.
        self.row_order: list[int] = []
        self.edits = SheetEdits(document, "Tasks")
        self.table = Table.blank("Tasks")
        # The table's columns in the order of the screen: the format's own first, then the user's.
        self.order: list[int] = []
        self._source: Table | None = None
        self._faults: dict[Spot, list[Problem]] = {}
        self._pictures: dict[Picture, QIcon] = {}

    def load(self, name: str) -> bool:
        """True if the columns have changed."""
        workbook = self._document.workbook
        if workbook.tables[name] is self._source:
            return False
        self._source, self.edits, self._faults = (
            workbook.tables[name],
            SheetEdits(self._document, name, confirm=self._confirm, confirm_rename=self._confirm_rename),
            {},
        )
        for problem in workbook.problems:
            if (spot := problem.place.spot) and spot[0] == name and problem.severity != "note":
                self._faults.setdefault(spot[1:], []).append(problem)
        table = self.edits.table
        order = _screen_order(table)
        self._keep_sorting(table)
        is_reshaped = [table.name, *(table.headers[c] for c in order)] != [
            self.table.name,
            *(self.table.headers[c] for c in self.order),
        ]
        if is_reshaped:
            self.beginResetModel()
            self.table, self.order = table, order
            self.endResetModel()
        else:
            self._replace_rows(table, order)
        return is_reshaped

    def _keep_sorting(self, table: Table) -> None:
        """Edited rows stay where they are, and new ones go last. Once rows come or go elsewhere, sorting ends."""
        old = self.table
        has_grown = len(table.rows) > len(old.rows) and table.rows[: len(old.rows)] == old.rows
        if table.name != old.name or (len(table.rows) != len(old.rows) and not has_grown):
            self.row_order = []

    def sort_by(self, column: int | None, descending: bool = False) -> None:
        """None shows the rows as the file has them."""
        self.row_order = [] if column is None else sort_order(self.table, column, descending)
        self._replace_rows(self.table, self.order)

    def table_row(self, row: int) -> int:
        return self.row_order[row] if 0 <= row < len(self.row_order) else row

    def screen_row(self, row: int) -> int:
        return self.row_order.index(row) if row in self.row_order else row

    def _replace_rows(self, table: Table, order: list[int]) -> None:
        """Without a reset, so that the cursor and the scroll position stay."""
        before, after = len(self.table.rows), len(table.rows)
        if after > before:
            self.beginInsertRows(ROOT, before + 1, after)
        elif after < before:
            self.beginRemoveRows(ROOT, after + 1, before)
        self.table, self.order = table, order
        if after != before:
            self.endInsertRows() if after > before else self.endRemoveRows()
        self.dataChanged.emit(self.index(0, 0), self.index(after, len(order) - 1))
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, after)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.rows) + 1

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_fixed = not index.isValid() or isinstance(self.cell(index), Picture)
        return super().flags(index) | (Qt.ItemFlag.NoItemFlags if is_fixed else Qt.ItemFlag.ItemIsEditable)

    def spot(self, index: Index) -> Spot:
        return self.table_row(index.row()), self.order[index.column()]

    def cell(self, index: Index) -> Cell:
        row, column = self.spot(index)
        return self.table.rows[row][column] if row < len(self.table.rows) else None

    def meaning(self, index: Index) -> schema.Column | None:
        return column_at(self.table, *self.spot(index))

    def _row_number(self, row: int) -> str:
        """As in the saved workbook."""
        if self._source and self._source.placement and row < len(self._source.rows):
            return str(spot_of(self._source.place(row, 0).cell or "A1")[0] + 1)
        return str(row + 2) if row < len(self.table.rows) else "+"

    def _row_title(self, row: int) -> str:
        """With the task, which thus stays in sight however far the sheet is scrolled."""
        column = 0 if self.table.is_matrix else self.table.column("Task")
        is_named = column is not None and row < len(self.table.rows)
        task = one_line(cell_text(self.table.rows[row][column or 0])) if is_named else ""
        return f"{self._row_number(row)}   {task[:_LONGEST_ROW_TITLE]}".strip()

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self._row_title(self.table_row(section)) if role == Role.DisplayRole else None
        if section >= len(self.order):
            return None
        column = self.order[section]
        if role == Role.ToolTipRole:
            heading, faults = self.table.headings[column], self._faults.get((-1, column), [])
            hint = (
                heading.column.hint
                if heading
                else ""
                if self.table.is_matrix
                else "Your own column: kept, but not read."
            )
            return tooltip(hint, *(fault.message for fault in faults))
        return one_line(self.table.headers[column]) if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.EditRole):
            text = "" if isinstance(cell := self.cell(index), Picture) else cell_text(cell)
            return one_line(text) if role == Role.DisplayRole else text
        if role == Role.TextAlignmentRole:
            cell = self.cell(index)
            is_number = isinstance(cell.value if isinstance(cell, Formula) else cell, int | float)
            return (
                Qt.AlignmentFlag.AlignRight if is_number else Qt.AlignmentFlag.AlignLeft
            ) | Qt.AlignmentFlag.AlignVCenter
        if role in (Role.FontRole, Role.ForegroundRole) and isinstance(self.cell(index), Formula):
            font = QFont()
            font.setItalic(True)
            return font if role == Role.FontRole else QColor(theme.current().accent)
        if role in (Role.BackgroundRole, Role.DecorationRole, Role.ToolTipRole):
            return self._marking(index, role)
        return None

    def formula_at(self, index: Index) -> str:
        """As the file that was opened has it."""
        cell, (row, column) = self.cell(index), self.spot(index)
        if not isinstance(cell, Formula):
            return ""
        spot = (self.table.sheet_rows[row] or 0, self.table.sheet_columns[column] or 0)
        return f"Formula: {copied(cell.text, spot_of(cell.cell), spot)}"

    def _marking(self, index: Index, role: int) -> Any:
        cell, faults, colours = self.cell(index), self._faults.get(self.spot(index), []), theme.current()
        if role == Role.ToolTipRole:
            meant = self.meaning(index) if self.table.name == "Line" else None
            formula = self.formula_at(index)
            return tooltip(*(fault.message for fault in faults), formula, meant.hint if meant else "")
        if isinstance(cell, Picture) and role == Role.DecorationRole:
            if cell not in self._pictures:
                picture = QPixmap()
                picture.loadFromData(cell.data)
                self._pictures[cell] = QIcon(picture)
            return self._pictures[cell]
        if not faults:
            return None
        is_error = any(fault.severity == "error" for fault in faults)
        if role == Role.BackgroundRole:
            return QColor(colours.bad_fill if is_error else colours.moved_fill)
        return theme.icon("error", colours.bad) if is_error else theme.icon("warning", colours.moved)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if str(value) != cell_text(self.cell(index)):
            self.edits.type(*self.spot(index), str(value))
        return True

    def suggestions(self, index: Index) -> list[str]:
        """What the cell is likely to hold: its choices, or the names on the sheet that it refers to."""
        meant, line = self.meaning(index), self._document.line
        if meant is None or meant.kind == "list":
            return []
        names = {"Tasks": tuple(line.task_index), "Stations": line.known_stations, "Products": line.product_names}
        return list(meant.choices or names.get(meant.names, ()))


def _screen_order(table: Table) -> list[int]:
    known = schema.TABLES[table.name]
    ranks = [(known.index(item.column), bool(item.product)) if item else (len(known), False) for item in table.headings]
    return sorted(range(len(ranks)), key=ranks.__getitem__)
