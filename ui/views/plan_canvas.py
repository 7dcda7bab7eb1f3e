"""A canvas on which tasks are moved and pinned, by mouse or by keyboard."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QMenu

from planner.right_of_way import window_first
from ui.basics.text import menu_text
from ui.drawings.drawing import Drawing
from ui.drawings.stations import station_title
from ui.state import plan_edits
from ui.state.document import Document
from ui.state.selection import Target
from ui.state.shown import Shown
from ui.views.canvas import Canvas

# Arrow -> steps (across, down).
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
_MOST_MENU_ENTRIES = 40


class PlanCanvas(Canvas):
    def __init__(
        self, name: str, document: Document, make: Callable[[Shown, float, float], Drawing], stations_run_down: bool
    ) -> None:
        super().__init__(name, document.selection, lambda w, h: make(document.shown, w, h) if document.shown else None)
        self._document, self._stations_run_down = document, stations_run_down
        self._drawn: object = None
        self.drag_started.connect(self._start_drag)
        self.dropped.connect(self._drop)
        self.menu_wanted.connect(self._open_menu)

    def draw(self, *options: object) -> None:
        """Lay out anew only if the plan or the view's options have changed."""
        drawn = (id(self._document.shown), options)
        if drawn != self._drawn:
            self._drawn, self._shown = drawn, self._document.shown
            self.end_drag()
            self.redraw()
        self.viewport().update()

    def _start_drag(self, target: Target) -> None:
        if shown := self._document.shown:
            self.marks.destinations = plan_edits.destinations(shown, target)

    def _drop(self, target: Target, point: QPointF) -> None:
        drop = self.drawing and self.drawing.drop_at(point, target)
        if drop and (drop.station != target.station or drop.before is not None):
            in_all = bool(QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier)
            with window_first():
                plan_edits.move(self._document, target, drop.station, drop.before, in_all)

    def _located(self, shown: Shown, target: Target) -> Target:
        """A task picked in another view may lack a product, or have moved since."""
        for product in sorted(shown.products, key=lambda name: name != target.product):
            if target.task in shown.line.task_index and (station := shown.plan.stations_of(product).get(target.task)):
                return Target(product, station, target.task)
        return Target(station=target.station)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        shown, key = self._document.shown, event.key()
        if not shown or key not in (*_ARROWS, Qt.Key.Key_P):
            super().keyPressEvent(event)
            return
        target = self._located(shown, self._document.selection.target)
        if key == Qt.Key.Key_P:
            plan_edits.toggle_pin(self._document, target)
            return
        across, down = _ARROWS[Qt.Key(key)]
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            plan_edits.step(self._document, target, *((down, across) if self._stations_run_down else (across, -down)))
            self.show_selection()
        else:
            self._walk(shown, target, down if self._stations_run_down else -down, across)

    def _walk(self, shown: Shown, start: Target, tasks: int, across: int) -> None:
        """To the next task in working order, or sideways: to the next product or, in the bars, the next station."""
        product = start.product or shown.products[0]
        if across and self._stations_run_down and len(shown.products) > 1:
            product = shown.products[(shown.products.index(product) + across) % len(shown.products)]
        cards = [Target(product, at.station, step.task) for at in shown.evaluation.loads[product] for step in at.steps]
        if not cards:
            return
        here = next((index for index, card in enumerate(cards) if card.task == start.task), None)
        if here is None:
            here = next((index for index, card in enumerate(cards) if card.station == start.station), 0)
        elif across and not self._stations_run_down:
            onward = range(here, len(cards)) if across > 0 else range(here, -1, -1)
            here = next((index for index in onward if cards[index].station != start.station), here)
        elif product == start.product:
            here = min(max(here + tasks + across, 0), len(cards) - 1)
        self._document.selection.pick(cards[here])

    def _open_menu(self, picked: Target, place: QPoint) -> None:
        document, shown, menu = self._document, self._document.shown, QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        target = self._located(shown, picked) if shown else picked
        if shown and target.task:
            verb = "Unpin" if (target.product, target.task) in shown.pinned else "Pin"
            menu.addAction(f"{verb} {menu_text(target.task)}\tP", partial(plan_edits.toggle_pin, document, target))
            if len(shown.products) > 1 and not shown.settings.traits.one_configuration:
                menu.addAction("Pin it here in all products", lambda: plan_edits.toggle_pin(document, target, True))
            moves, options = menu.addMenu("Move to"), plan_edits.destinations(shown, target)
            is_one = len(shown.products) == 1 or shown.settings.traits.one_configuration
            everywhere = None if is_one else menu.addMenu("Move in all products to")
            for station, is_open in sorted(options.items(), key=lambda item: not item[1])[:_MOST_MENU_ENTRIES]:
                if station != target.station:
                    text = menu_text(station_title(station)) + ("" if is_open else "\tbreaks a rule")
                    moves.addAction(text, partial(plan_edits.move, document, target, station))
                if everywhere:
                    move = partial(plan_edits.move, document, target, station, None, True)
                    everywhere.addAction(menu_text(station_title(station)), move)
        if shown and target.station:
            whole = Target(station=target.station)
            menu.addAction("Pin or unpin the whole station", lambda: plan_edits.toggle_pin(document, whole))
        menu.addSeparator()
        menu.addActions([item for item in self.window().actions() if item.property("for_charts")])
        menu.popup(place)
