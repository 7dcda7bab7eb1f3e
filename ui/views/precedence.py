"""The Precedence tab."""

from functools import partial

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QLineEdit, QMenu

from planner.evaluation.moves import current_stations
from planner.files.edits import with_link
from planner.files.ordering import with_links_from_rows
from ui.basics import widgets
from ui.basics.text import menu_text
from ui.drawings.drawing import Drawing
from ui.drawings.graph import Graph
from ui.drawings.pictures import Chart
from ui.state.document import Document
from ui.state.selection import Target
from ui.views.canvas import Canvas
from ui.views.view import View

_SMALLEST_FIRST_ZOOM = 0.8


class PrecedenceView(View):
    title = "Precedence"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._drawn: tuple[object, ...] = ()
        self._is_new = True
        self.product = widgets.chooser("Product", self.refresh, 10)
        self.search = widgets.having(
            QLineEdit(), placeholderText="Find a task", clearButtonEnabled=True, maximumWidth=170
        )
        self.search.textEdited.connect(lambda: self._find(0))
        self.search.returnPressed.connect(lambda: self._find(1))
        self.canvas = canvas = Canvas("Precedence graph", document.selection, self._graph)
        canvas.can_zoom = True
        canvas.dropped.connect(self._link_dropped)
        canvas.menu_wanted.connect(self._open_menu)
        widgets.action(canvas, "Remove link", lambda: self._unlink(document.selection.target), "Del")
        widgets.action(self, "Find", self.search.setFocus, QKeySequence.StandardKey.Find)
        zooms = [
            widgets.button("Zoom out", lambda: canvas.set_zoom(canvas.zoom / 1.25)),
            widgets.button("Zoom in", lambda: canvas.set_zoom(canvas.zoom * 1.25)),
            widgets.button("Fit", self.fit),
        ]
        hint = widgets.label("Drag from task to task to link them. Delete removes a link.", "muted")
        hint.setMinimumWidth(1)
        self.link_rows = widgets.button("Make links from row order", self._link_rows)
        tools = widgets.row(self.product, self.search, *zooms, self.link_rows, widgets.STRETCH, hint, margins=(10, 4))
        self.set_content(widgets.column(tools, canvas))
        document.opened.connect(lambda: setattr(self, "_is_new", True))

    def what_is_missing(self) -> str:
        return (
            ""
            if self.document.line.tasks
            else "There are no tasks yet.\nType or paste them under Data, or open a file."
        )

    @property
    def _product(self) -> str:
        names = self.document.line.product_names
        return self.product.currentData() if self.product.currentData() in names else names[0]

    def _graph(self, _width: float, _height: float) -> Drawing:
        line, shown = self.document.line, self.document.shown
        if shown and self._product in shown.products:
            return Graph(line, self._product, shown.plan.stations_of(self._product), shown.stations)
        return Graph(line, self._product, current_stations(line), list(line.known_stations))

    def draw(self) -> None:
        line, shown = self.document.line, self.document.shown
        widgets.offer(self.product, [(name, name) for name in line.product_names])
        self.product.setVisible(len(line.product_names) > 1)
        self.link_rows.setVisible(line.task_order == "rows" or not line.all_arcs)
        drawn = (line, shown and shown.plan, self._product)
        if (
            len(drawn) != len(self._drawn)
            or drawn[2] != self._drawn[2]
            or any(a is not b for a, b in zip(drawn[:2], self._drawn))
        ):
            self._drawn = drawn
            self.canvas.redraw()
        if self._is_new:
            self._is_new = False
            self.fit(_SMALLEST_FIRST_ZOOM)
        self.canvas.viewport().update()

    def fit(self, smallest: float = 0) -> None:
        if drawing := self.canvas.drawing:
            room = (self.width() - 20) / drawing.width, (self.height() - 60) / drawing.height
            self.canvas.set_zoom(max(smallest, min(1.15, *room)))
            self.canvas.horizontalScrollBar().setValue(0)
            self.canvas.verticalScrollBar().setValue(self.canvas.verticalScrollBar().maximum() // 2)

    def _find(self, skip: int) -> None:
        """The first match, or with Enter the next one. A task of that very name comes first."""
        wanted, picked = self.search.text().strip().casefold(), self.document.selection.target.task
        tasks = [task.id for task in self.document.line.tasks if wanted in f"{task.id} {task.description}".casefold()]
        tasks.sort(key=lambda task: task.casefold() != wanted)
        if wanted and tasks:
            index = (tasks.index(picked) + 1) % len(tasks) if skip and picked in tasks else 0
            self.canvas.set_zoom(max(self.canvas.zoom, _SMALLEST_FIRST_ZOOM))
            self.document.selection.pick(Target(self._product, task=tasks[index]))

    def _link_dropped(self, start: Target, point: QPointF) -> None:
        end = self.canvas.drawing and self.canvas.drawing.target_at(point, self.canvas.area)
        if end and end.task and not end.leader and end.task != start.task:
            self._set_link(start.task, end.task, True)

    def _unlink(self, arc: Target) -> None:
        if arc.leader:
            self._set_link(arc.leader, arc.task, False)
            self.document.selection.pick(Target(arc.product, task=arc.task))

    def _set_link(self, before: str, after: str, is_linked: bool) -> None:
        document = self.document
        if {before, after} <= document.line.task_index.keys():
            book = document.workbook
            book = (
                book.with_tables(with_links_from_rows(book.tables, book.line))
                if book.line.task_order == "rows"
                else book
            )
            tables = with_link(book.tables, book.line, self._product, before, after, is_linked)
            document.change_tables(f"{'link' if is_linked else 'unlink'} {before} → {after}", tables)

    def _link_rows(self) -> None:
        document = self.document
        document.change_tables(
            "make links from row order", with_links_from_rows(document.workbook.tables, document.line)
        )
        document.told.emit(
            "To let some tasks go in any order, select their rows under Data and choose Free these tasks."
        )

    def _open_menu(self, target: Target, place: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        arcs = [arc for arc in self.document.line.binding_arcs(self._product) if target.task in arc]
        for before, after in [(target.leader, target.task)] if target.leader else arcs[:20]:
            arc = Target(self._product, "", after, before)
            menu.addAction(menu_text(f"Remove link {before} → {after}"), partial(self._unlink, arc))
        menu.addSeparator()
        menu.addActions([item for item in self.window().actions() if item.property("for_charts")])
        menu.popup(place)

    def show_selection(self) -> None:
        self.canvas.show_selection()

    def chart(self) -> Chart | None:
        return Chart.of(self.canvas.drawing) if self.canvas.drawing else None
