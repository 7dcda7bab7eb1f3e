"""The Data tab."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QMenu, QPushButton, QTabBar

from planner.files import renaming, schema
from planner.model.problems import errors_in
from ui.basics import dialogs, theme, widgets
from ui.editors.sheet_model import SheetModel
from ui.editors.sheet_view import SheetView
from ui.state.document import Document
from ui.state.selection import Target
from ui.views.view import View

_SHEETS = ["Tasks", *(name for name in schema.TABLES if name != "Tasks")]


class DataView(View):
    title = "Data"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.sheets = widgets.having(QTabBar(), objectName="sheets", expanding=False, drawBase=False)
        self.sheets.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for name in _SHEETS:
            self.sheets.addTab(name)
        self.sheets.currentChanged.connect(self._turn_sheet)
        self.model = SheetModel(document, confirm=self._may_type_over, confirm_rename=self._may_rename)
        self.grid = grid = SheetView(self.model)
        grid.selectionModel().currentChanged.connect(self._cursor_moved)
        self._is_following = False
        self._hint = widgets.label(role="muted")
        self._hint.setMinimumWidth(1)
        columns, menu = QPushButton("Add column"), QMenu(self)
        self._product_actions = [
            menu.addAction("Times of one product…", lambda: self._add_product_column("Time")),
            menu.addAction("Predecessors of one product…", lambda: self._add_product_column("Predecessors")),
        ]
        menu.addAction("A column of your own…", self._add_own_column)
        columns.setMenu(menu)
        tools = widgets.row(
            widgets.button("Insert row", grid.insert_rows),
            widgets.button("Delete rows", grid.delete_rows),
            widgets.button("Sort up", lambda: grid.sort(False)),
            widgets.button("Sort down", lambda: grid.sort(True)),
            widgets.button("File order", lambda: self.model.sort_by(None)),
            columns,
            self._hint,
            margins=(10, 4),
            spacing=6,
        )
        tools.setStretchFactor(self._hint, 1)
        self.set_content(widgets.column(tools, grid, self.sheets))
        document.opened.connect(self._start_over)

    @property
    def sheet(self) -> str:
        return _SHEETS[self.sheets.currentIndex()]

    def _may_rename(self, text: str) -> bool:
        advice = "Your own sheets, and names inside formulas, keep the old name. Change it there too, in Excel."
        return bool(dialogs.ask(self, text, advice, ["Rename"]))

    def _may_type_over(self, text: str) -> bool:
        return bool(
            dialogs.ask(self, text, "A typed value no longer follows the cells that it came from.", ["Replace"])
        )

    def _start_over(self) -> None:
        self.model.sort_by(None)
        self.sheets.setCurrentIndex(0)
        self.model.load("Tasks")
        self.grid.fit_columns()
        self.grid.scrollToTop()

    def _turn_sheet(self) -> None:
        self.grid.finish_editing()
        self.refresh()
        self.grid.horizontalScrollBar().setValue(0)

    def what_is_missing(self) -> str:
        return ""

    def draw(self) -> None:
        workbook, colours = self.document.workbook, theme.current()
        current, was_empty = self.grid.currentIndex(), not self.model.table.rows
        cursor = (current.row(), current.column()) if self.model.table.name == self.sheet else None
        self._is_following = True
        is_reshaped = self.model.load(self.sheet)
        if is_reshaped or (was_empty and len(self.model.table.rows) > 1):
            self.grid.fit_columns()
        if is_reshaped and cursor:
            self.grid.setCurrentIndex(self.model.index(*cursor))
        self._is_following = False
        faulty = {problem.place.spot[0] for problem in errors_in(workbook.problems) if problem.place.spot}
        for index, name in enumerate(_SHEETS):
            count = len(workbook.tables[name].rows) if name != "Line" else 0
            self.sheets.setTabText(index, name + (f" ({count})" if count else "") + (" !" if name in faulty else ""))
            # A sheet of that name which is the user's own must not be written over.
            self.sheets.setTabVisible(index, name not in map(schema.table_named, workbook.user_sheets))
            self.sheets.setTabTextColor(index, colours.bad if name in faulty else colours.text)
        for action in self._product_actions:
            action.setVisible(self.sheet == "Tasks")
        self._show_hint()

    def _show_hint(self) -> None:
        index, table = self.grid.currentIndex(), self.model.table
        meant = self.model.meaning(index) if index.isValid() else None
        if not table.rows:
            self._hint.setText("Type into the first row, or paste from Excel (Ctrl+V), with or without headers.")
        elif index.isValid() and (formula := self.model.formula_at(index)):
            self._hint.setText(formula)
        elif table.is_matrix:
            self._hint.setText("Time to adjust from the task in the row to the task in the column.")
        else:
            self._hint.setText(meant.hint if meant else "")

    def _cursor_moved(self) -> None:
        self._show_hint()
        keys, row = renaming.keys_of(self.model.table), self.model.table_row(self.grid.currentIndex().row())
        if not self._is_following and 0 <= row < len(keys) and self.sheet in ("Tasks", "Stations"):
            self.document.selection.pick(Target(task=keys[row]) if self.sheet == "Tasks" else Target(station=keys[row]))

    def show_selection(self) -> None:
        target, keys = self.document.selection.target, renaming.keys_of(self.model.table)
        name, index = {"Tasks": target.task, "Stations": target.station}.get(self.sheet), self.grid.currentIndex()
        if (
            name
            and name in keys
            and not (0 <= index.row() < len(keys) and keys[self.model.table_row(index.row())] == name)
        ):
            self._is_following = True
            self.grid.setCurrentIndex(self.model.index(self.model.screen_row(keys.index(name)), max(0, index.column())))
            self._is_following = False

    def go_to(self, sheet: str, row: int, column: int) -> None:
        with QSignalBlocker(self.sheets):
            self.sheets.setCurrentIndex(_SHEETS.index(sheet))
        self.draw()
        section = self.model.order.index(column) if column in self.model.order else 0
        self.grid.setCurrentIndex(
            self.model.index(min(self.model.screen_row(max(row, 0)), self.model.rowCount() - 1), section)
        )
        self.grid.setFocus()

    def _add_product_column(self, header: str) -> None:
        names = [product.name for product in self.document.line.products]
        self.model.edits.add_product_column(header, dialogs.ask_text(self, "Add column", "For which product?", names))

    def _add_own_column(self) -> None:
        self.model.edits.add_column(dialogs.ask_text(self, "Add column", "The column's header:"))
