"""Shows a drawing: scrolling, zoom, tooltips, picking, and the start and end of a drag."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QApplication, QToolTip

from planner.right_of_way import window_first
from ui.basics import theme
from ui.basics.text import tooltip
from ui.drawings.drawing import Drawing, Marks
from ui.drawings.sketch import CENTRE, Sketch, text_width
from ui.state.selection import NOTHING, Selection, Target

_EDGE, _EDGE_STEP = 28, 14


class Canvas(QAbstractScrollArea):
    drag_started = Signal(object)
    # The target that was dragged, and where in the drawing it was let go.
    dropped = Signal(object, QPointF)
    menu_wanted = Signal(object, QPoint)

    def __init__(self, name: str, selection: Selection, make: Callable[[float, float], Drawing | None]) -> None:
        """`make` lays the drawing out for a width and a height."""
        super().__init__()
        self.setAccessibleName(name)
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._selection, self._make = selection, make
        self.drawing: Drawing | None = None
        self.marks, self.zoom, self.can_zoom = Marks(), 1.0, False
        self._pressed: tuple[QPointF, Target] | None = None
        self._pointer, self._laid_out_for = QPointF(), self.size()
        self._edge_scroll = QTimer(self, interval=30)
        self._edge_scroll.timeout.connect(self._scroll_at_edges)

    def redraw(self) -> None:
        """Room for scroll bars is set aside here, since letting them come and go would lay the drawing out for ever."""
        whole, bar = self.size(), self.verticalScrollBar().sizeHint().width()
        self._laid_out_for = whole
        self.drawing = drawing = self._make(whole.width(), whole.height())
        if drawing and not self.can_zoom:
            is_wide, is_tall = drawing.width > whole.width() + 1, drawing.height > whole.height() + 1
            if is_wide or is_tall:
                self.drawing = self._make(whole.width() - bar * is_tall, whole.height() - bar * is_wide)
        self._fit_scroll_bars()

    def _fit_scroll_bars(self) -> None:
        sizes = (self.drawing.width, self.drawing.height) if self.drawing else (0, 0)
        # Measured without the bars first: two bars would otherwise keep each other needed.
        whole = (self.width(), self.height())
        fits = all(round(size * self.zoom) <= room + 1 for size, room in zip(sizes, whole))
        rooms = whole if fits else (self.viewport().width(), self.viewport().height())
        for bar, size, room in zip((self.horizontalScrollBar(), self.verticalScrollBar()), sizes, rooms):
            excess = round(size * self.zoom) - room
            bar.setRange(0, excess if excess > 1 else 0)
            bar.setPageStep(room)
            bar.setSingleStep(24)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.drawing and not self.can_zoom and self.size() != self._laid_out_for:
            self.redraw()
        else:
            self._fit_scroll_bars()

    @property
    def area(self) -> QRectF:
        return QRectF(self.to_drawing(QPointF()), self.viewport().size().toSizeF() / self.zoom)

    def to_drawing(self, point: QPointF) -> QPointF:
        return (point + QPointF(self.horizontalScrollBar().value(), self.verticalScrollBar().value())) / self.zoom

    def to_viewport(self, point: QPointF) -> QPoint:
        return ((point - self.area.topLeft()) * self.zoom).toPoint()

    def target_at(self, point: QPointF) -> Target:
        return self.drawing.target_at(self.to_drawing(point), self.area) if self.drawing else NOTHING

    def set_zoom(self, zoom: float, anchor: QPointF | None = None) -> None:
        anchor = QPointF(self.viewport().rect().center()) if anchor is None else anchor
        spot, self.zoom = self.to_drawing(anchor), min(2.5, max(0.05, zoom))
        self._fit_scroll_bars()
        self.horizontalScrollBar().setValue(round(spot.x() * self.zoom - anchor.x()))
        self.verticalScrollBar().setValue(round(spot.y() * self.zoom - anchor.y()))

    def show_selection(self) -> None:
        """Bring what is picked into sight, unless the pointer is on it."""
        drawing, area = self.drawing, self.area
        rect = drawing.rect_of(self._selection.target) if drawing and not self._pressed else None
        if drawing and rect:
            seen = area.adjusted(drawing.frozen_left, drawing.frozen_top, 0, 0)
            if not seen.left() <= rect.center().x() <= seen.right():
                self.horizontalScrollBar().setValue(round((rect.center().x() - area.width() / 2) * self.zoom))
            if not seen.top() <= rect.center().y() <= seen.bottom():
                self.verticalScrollBar().setValue(round((rect.center().y() - area.height() / 2) * self.zoom))
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with window_first(), QPainter(self.viewport()) as painter:
            sketch, area, marks = Sketch(painter, theme.current()), self.area, self.marks
            sketch.box(QRectF(self.viewport().rect()), sketch.theme.paper)
            painter.scale(self.zoom, self.zoom)
            painter.translate(-area.topLeft())
            marks.picked = self._selection.target
            if self.drawing:
                self.drawing.paint(sketch, area, marks)
            if marks.destinations and marks.pointer:
                width = text_width(marks.dragged.task, bold=True) + 16
                tag = QRectF(marks.pointer.x() + 12, marks.pointer.y() + 6, width, 21)
                sketch.box(tag, sketch.theme.accent, radius=3)
                sketch.text(tag, marks.dragged.task, sketch.theme.on_accent, CENTRE, bold=True)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            target = self.target_at(QPointF(event.pos()))
            lines = self.drawing.about(target) if self.drawing and target != NOTHING else []
            QToolTip.showText(event.globalPos(), tooltip(*lines), self.viewport())
            return True
        return super().viewportEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.can_zoom and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.set_zoom(self.zoom * 1.0015 ** event.angleDelta().y(), event.position())
        elif not self.verticalScrollBar().maximum():
            QApplication.sendEvent(self.horizontalScrollBar(), event)
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.end_drag()
        target = self.target_at(event.position())
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed, self._pointer = (event.position(), target), event.position()
        self._selection.pick(target)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._pressed:
            return
        (start, target), shift, self._pointer = self._pressed, event.position() - self._pointer, event.position()
        if not target.task or target.leader:
            self._scroll_by(-round(shift.x()), -round(shift.y()))
        elif self.marks.dragged.task:
            self._follow_pointer()
        elif (event.position() - start).manhattanLength() >= QApplication.startDragDistance() / 2:
            self.marks.dragged = target
            self._edge_scroll.start()
            self.drag_started.emit(target)
            self._follow_pointer()

    def _follow_pointer(self) -> None:
        if self.drawing and self.marks.dragged.task:
            self.marks.pointer = self.to_drawing(self._pointer)
            self.marks.drop = self.drawing.drop_at(self.marks.pointer, self.marks.dragged)
            self.viewport().update()

    def _scroll_by(self, across: int, down: int) -> None:
        self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() + across)
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() + down)

    def _scroll_at_edges(self) -> None:
        x, y, size = self._pointer.x(), self._pointer.y(), self.viewport().size()
        across, down = (x > size.width() - _EDGE) - (x < _EDGE), (y > size.height() - _EDGE) - (y < _EDGE)
        if across or down:
            self._scroll_by(across * _EDGE_STEP, down * _EDGE_STEP)
            self._follow_pointer()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dragged = self.marks.dragged
        self.end_drag()
        if dragged.task and self.viewport().rect().contains(event.position().toPoint()):
            self.dropped.emit(dragged, self.to_drawing(event.position()))

    def end_drag(self) -> None:
        self._edge_scroll.stop()
        self._pressed, self.marks = None, Marks()
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.end_drag()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        self.menu_wanted.emit(
            self.target_at(QPointF(event.pos())) if by_mouse else self._selection.target, event.globalPos()
        )
