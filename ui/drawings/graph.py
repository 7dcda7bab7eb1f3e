"""The precedence graph, coloured by station, with loops in red."""

from collections.abc import Mapping
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath, QPainterPathStroker

from planner.model import Line
from planner.model.numbers import listed
from planner.model.precedence import Arc
from ui.basics.text import number
from ui.drawings.drawing import Drawing, Marks
from ui.drawings.layers import layered
from ui.drawings.sketch import RIGHT, SMALL, Sketch, text_width
from ui.state.selection import NOTHING, Target

_GAP, _ROW_GAP, _MARGIN = 38, 12, 18
_SMALLEST_READABLE_ZOOM = 0.3


class Graph(Drawing):
    def __init__(self, line: Line, product: str | None, stations: Mapping[str, str], order: list[str]) -> None:
        """`product` None shows the links of all products. `stations` places the tasks; `order` picks the colours."""
        self._line, self._product, self._stations = line, product, stations
        self._colours = {name: index for index, name in enumerate(order)}
        arcs = line.all_arcs if product is None else dict.fromkeys(line.binding_arcs(product))
        self._layers = layers = layered(tuple(line.task_index), tuple(arcs))
        self._has_descriptions = any(task.description for task in line.tasks)
        longest = text_width(max(line.task_index, key=len, default=""), bold=True)
        self._box_width = min(190, max(128 if self._has_descriptions else 62, longest + 44))
        self._box_height = 20 + 14 * (self._has_descriptions + bool(stations))
        self._boxes = {task: self._box(*place) for task, place in layers.places.items()}
        heights = [height for places in (layers.places.values(), *layers.routes.values()) for _, height in places]
        self.width = max((box.right() for box in self._boxes.values()), default=0) + _MARGIN + _GAP / 2
        self.height = self._box(0, max(heights, default=0)).bottom() + _MARGIN
        self._paths: dict[Arc, QPainterPath] = {}

    def _box(self, layer: int, height: float) -> QRectF:
        x, y = _MARGIN + layer * (self._box_width + _GAP), _MARGIN + round(height * (self._box_height + _ROW_GAP))
        return QRectF(round(x) + 0.5, y + 0.5, self._box_width, self._box_height)

    def _path(self, arc: Arc) -> QPainterPath:
        if arc not in self._paths:
            boxes = [
                self._boxes[arc[0]],
                *(self._box(*place) for place in self._layers.routes[arc]),
                self._boxes[arc[1]],
            ]
            path = QPainterPath(QPointF(boxes[0].right(), boxes[0].center().y()))
            for first, then in pairwise(boxes):
                start, end = QPointF(first.right(), first.center().y()), QPointF(then.left(), then.center().y())
                is_backwards = end.x() < start.x()
                reach = (
                    QPointF(_GAP * 2, self._box_height * 1.6) if is_backwards else QPointF((end.x() - start.x()) / 2, 0)
                )
                path.lineTo(start)
                path.cubicTo(start + reach, end + QPointF(-reach.x(), reach.y()), end)
            self._paths[arc] = path
        return self._paths[arc]

    def _arcs_in(self, area: QRectF) -> list[Arc]:
        left, right, step = area.left() - _GAP * 3, area.right() + _GAP * 3, self._box_width + _GAP
        places = self._layers.places
        spans = ((arc, sorted((places[arc[0]][0], places[arc[1]][0]))) for arc in self._layers.routes)
        return [arc for arc, (first, last) in spans if first * step <= right and (last + 1) * step >= left]

    def paint(self, sketch: Sketch, area: QRectF, marks: Marks) -> None:
        theme, picked = sketch.theme, marks.picked
        is_readable = sketch.painter.worldTransform().m11() >= _SMALLEST_READABLE_ZOOM
        marked = []
        for arc in self._arcs_in(area):
            is_picked = arc == (picked.leader, picked.task) if picked.leader else picked.task in arc
            if is_picked or arc in self._layers.in_loops:
                marked.append(
                    (
                        arc,
                        theme.accent
                        if is_picked and (picked.leader or arc not in self._layers.in_loops)
                        else theme.bad,
                    )
                )
            else:
                self._paint_arc(sketch, arc, theme.tint(theme.muted, 0.7), 1)
        for arc, colour in marked:
            self._paint_arc(sketch, arc, colour, 2.4)
        for task, box in self._boxes.items():
            if box.intersects(area):
                self._paint_task(sketch, task, box, picked, is_readable)
        if marks.dragged.task in self._boxes and marks.pointer:
            start = self._boxes[marks.dragged.task]
            sketch.line(start.right(), start.center().y(), marks.pointer.x(), marks.pointer.y(), theme.accent, 2, True)
            if end := self._boxes.get(self.target_at(marks.pointer, area).task):
                sketch.box(end, "", theme.accent, 2.5, 4)

    def _paint_arc(self, sketch: Sketch, arc: Arc, colour: str, width: float) -> None:
        sketch.use("", colour, width)
        sketch.painter.drawPath(self._path(arc))
        x, y = self._boxes[arc[1]].left(), self._boxes[arc[1]].center().y()
        sketch.polygon(colour, (x, y), (x - 6 - width, y - 2.5 - width / 2), (x - 6 - width, y + 2.5 + width / 2))

    def _time(self, task: str) -> str:
        products = self._line.product_names if self._product is None else [self._product]
        line, station = self._line, self._stations.get(task, "")
        works = {name: line.work(task, name, station) for name in products if task in line.tasks_of[name]}
        times = [work.total if work and station else line.tasks_of[name][task] for name, work in works.items()]
        return number(max(times), 2) if times else ""

    def _paint_task(self, sketch: Sketch, task: str, box: QRectF, picked: Target, is_readable: bool) -> None:
        theme, station, time = sketch.theme, self._stations.get(task), self._time(task)
        colour = theme.series(self._colours[station]) if station in self._colours else theme.border
        is_picked = (task == picked.task and not picked.leader) or (not picked.task and station == picked.station)
        fill = theme.tint(colour, 0.28) if time else theme.paper
        sketch.box(
            box, fill, theme.text if is_picked else colour, 2.5 if is_picked else 1, 4, not time and not is_picked
        )
        if not is_readable:
            return
        row = QRectF(box.x() + 6, box.y() + 2, box.width() - 12, 16)
        sketch.text(row, time, theme.muted, RIGHT, SMALL)
        sketch.text(row.adjusted(0, 0, -text_width(time, SMALL) - 2, 0), task, bold=True)
        details = [(self._line.task(task).description, theme.text)] * self._has_descriptions
        for index, (text, ink) in enumerate([*details, (f"at {station}" if station else "", theme.muted)], 1):
            sketch.text(row.translated(0, 14 * index), text, ink, size=SMALL)

    def target_at(self, point: QPointF, area: QRectF) -> Target:
        for task, box in self._boxes.items():
            if box.contains(point):
                return Target(self._product or "", self._stations.get(task, ""), task)
        stroker, spot = QPainterPathStroker(), QRectF(point.x() - 5, point.y() - 5, 10, 10)
        stroker.setWidth(8)
        for arc in self._arcs_in(spot):
            path = self._path(arc)
            if path.controlPointRect().adjusted(-5, -5, 5, 5).contains(point) and stroker.createStroke(path).contains(
                point
            ):
                return Target(self._product or "", "", arc[1], arc[0])
        return NOTHING

    def rect_of(self, target: Target) -> QRectF | None:
        return None if target.leader else self._boxes.get(target.task)

    def about(self, target: Target) -> list[str]:
        if target.leader:
            return [f"{target.leader} comes before {target.task}", "Click, then press Delete, to remove this link"]
        leaders = [before for before, after in self._layers.routes if after == target.task]
        time = self._time(target.task)
        return [
            f"{target.task}  {self._line.task(target.task).description}".strip(),
            self._line.with_unit(time) if time else "This product lacks the task",
            f"After {listed(leaders)}" if leaders else "",
        ]
