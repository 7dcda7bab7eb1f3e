"""Products side by side, stations in rows, and tasks as cards in working order."""

import math
from bisect import bisect_right

from PySide6.QtCore import QPointF, QRectF

from planner.evaluation.editing import with_all_stations
from planner.model import StationPlan
from planner.model.loads import StationLoad
from planner.model.numbers import counted
from ui.basics.text import number
from ui.drawings import stations
from ui.drawings.drawing import Drawing, Drop, Marks, paint_destination
from ui.drawings.sketch import LEFT, RIGHT, SMALL, Sketch, text_width
from ui.state.selection import NOTHING, Target
from ui.state.shown import Shown

_HEADER, _GAUGE, _CARD, _GAP, _PAD, _NOTE = 30, 17, 21, 3, 6, 15
_NARROWEST_COLUMN, _NARROWEST_FULL_CARD = 180, 270


class Board(Drawing):
    frozen_top = _HEADER

    def __init__(self, shown: Shown, width: float, is_compact: bool) -> None:
        self._shown, self._is_compact = shown, is_compact
        plan = with_all_stations(shown.line, shown.settings, shown.plan)
        self._layouts = {name: {at.station: at for at in plan.products[name]} for name in shown.products}
        self._loads = {name: {at.station: at for at in loads} for name, loads in shown.evaluation.loads.items()}
        self._stations = list(dict.fromkeys(name for layout in self._layouts.values() for name in layout))
        first = self._loads[shown.products[0]]
        self._notes = {
            name: stations.station_notes(shown, first[name]) if name in first else [] for name in self._stations
        }
        captions = [*map(stations.station_title, self._stations), *(n for ns in self._notes.values() for n, _ in ns)]
        self.frozen_left = min(190, max([64, *(text_width(text, bold=True) for text in captions)]) + 20)
        self._column = max(_NARROWEST_COLUMN, (width - self.frozen_left) / len(shown.products))
        self._across = max(1, int((self._column - 2 * _PAD + _GAP) // self._narrowest_card()))
        self._card_width = (self._column - 2 * _PAD + _GAP) / self._across - _GAP
        self._tops = [float(_HEADER)]
        for name in self._stations:
            self._tops.append(self._tops[-1] + self._row_height(name))
        self.width, self.height = self.frozen_left + self._column * len(shown.products), self._tops[-1] + 1
        self._slowest = max((float(at.pace) for loads in self._loads.values() for at in loads.values()), default=0)

    def _narrowest_card(self) -> float:
        if not self._is_compact:
            return _NARROWEST_FULL_CARD
        origins = {origin for moved in self._shown.moved.values() for origin in moved.values()}
        longest_name = text_width(max(self._shown.line.task_index, key=len, default=""), bold=True)
        mark = text_width(f"← {max(origins, key=len)}", SMALL, True) + 4 if origins else 0
        return min(170, longest_name + mark + 16 + 12 * bool(self._shown.pins))

    def _cards(self, product: str, station: str) -> tuple[str, ...]:
        at = self._layouts[product].get(station) or StationPlan(station)
        return tuple(task for task in (*at.tasks, *at.parked) if task in self._shown.line.task_index)

    def _row_height(self, station: str) -> float:
        most = max(len(self._cards(product, station)) for product in self._layouts)
        cards = _GAUGE + math.ceil(most / self._across) * (_CARD + _GAP) + _PAD
        return max(cards, 26 + len(self._notes[station]) * _NOTE + 2)

    def _cell(self, column: int, row: int) -> QRectF:
        top = self._tops[row]
        return QRectF(self.frozen_left + column * self._column, top, self._column, self._tops[row + 1] - top)

    def _card(self, cell: QRectF, index: int) -> QRectF:
        down, along = divmod(index, self._across)
        x, y = cell.x() + _PAD + along * (self._card_width + _GAP), cell.y() + _GAUGE + 2 + down * (_CARD + _GAP)
        return QRectF(round(x) + 0.5, y + 0.5, round(self._card_width) - 1, _CARD)

    def _row_at(self, y: float) -> int:
        return min(max(bisect_right(self._tops, y) - 1, 0), len(self._stations) - 1)

    def _column_at(self, x: float) -> int:
        return min(max(int((x - self.frozen_left) // self._column), 0), len(self._layouts) - 1)

    def paint(self, sketch: Sketch, area: QRectF, marks: Marks) -> None:
        rows = range(self._row_at(area.top()), self._row_at(area.bottom()) + 1) if self._stations else range(0)
        columns = range(self._column_at(area.left()), self._column_at(area.right()) + 1)
        for row in rows:
            for column in columns:
                self._paint_cell(sketch, column, row, area, marks)
            self._paint_station(sketch, row, area, marks)
        theme = sketch.theme
        sketch.box(QRectF(area.left(), area.top(), area.width(), _HEADER), theme.window)
        for column in columns:
            self._paint_product(sketch, column, area)
        sketch.box(QRectF(area.left(), area.top(), self.frozen_left, _HEADER), theme.window)
        sketch.line(area.left(), area.top() + _HEADER - 0.5, area.right(), area.top() + _HEADER - 0.5, theme.border)

    def _paint_product(self, sketch: Sketch, column: int, area: QRectF) -> None:
        shown, product = self._shown, self._shown.products[column]
        rect = QRectF(self.frozen_left + column * self._column + _PAD, area.top(), self._column - 2 * _PAD, _HEADER)
        sketch.text(rect, product, bold=True)
        if moved := len(shown.moved[product]):
            is_series = len(shown.products) > 1 and not shown.settings.traits.one_configuration
            remark = f"{counted(moved, 'move')} from {shown.products[column - 1] if is_series else 'today'}"
            rest = rect.adjusted(text_width(product, bold=True) + 8, 0, 0, 0)
            fitting = remark if text_width(remark, SMALL) <= rest.width() else counted(moved, "move")
            sketch.text(rest, fitting, sketch.theme.moved, RIGHT, SMALL)

    def _paint_station(self, sketch: Sketch, row: int, area: QRectF, marks: Marks) -> None:
        theme, name, top, bottom = sketch.theme, self._stations[row], self._tops[row], self._tops[row + 1]
        fill = theme.selected if marks.picked.station == name else theme.window
        sketch.box(QRectF(area.left(), top, self.frozen_left, bottom - top), fill)
        rect = QRectF(area.left() + 10, top + 4, self.frozen_left - 14, 20)
        is_used = name in self._shown.stations
        sketch.text(rect, stations.station_title(name), theme.text if is_used else theme.muted, bold=is_used)
        for index, (note, is_moved) in enumerate(self._notes[name]):
            place = QRectF(rect.x(), rect.bottom() + index * _NOTE, rect.width(), _NOTE)
            if is_moved:
                sketch.box(place.adjusted(-3, 0.5, 0, -0.5), theme.moved_fill, radius=3)
            sketch.text(place, note, theme.moved if is_moved else theme.muted, size=SMALL, bold=is_moved)
        sketch.line(area.left(), bottom - 0.5, min(area.right(), self.width), bottom - 0.5, theme.rule)

    def _paint_cell(self, sketch: Sketch, column: int, row: int, area: QRectF, marks: Marks) -> None:
        product, station, cell = self._shown.products[column], self._stations[row], self._cell(column, row)
        load, cards = self._loads[product].get(station), self._cards(product, station)
        sketch.line(cell.left(), cell.top(), cell.left(), cell.bottom(), sketch.theme.rule)
        if load and load.steps:
            self._paint_gauge(sketch, QRectF(cell.x() + _PAD, cell.y() + 2, cell.width() - 2 * _PAD, 15), product, load)
        else:
            remark = "no work" if load else "not used"
            sketch.text(
                QRectF(cell.x() + _PAD, cell.y() + 2, 100, 15 if cards else 24), remark, sketch.theme.muted, size=SMALL
            )
        times = {step.task: step.work.total for step in load.steps} if load else {}
        for index, task in enumerate(cards):
            if (rect := self._card(cell, index)).intersects(area):
                time = number(times[task], 2) if task in times else ""
                self._paint_card(sketch, rect, Target(product, station, task), time, marks)
        if marks.dragged.product == product:
            paint_destination(sketch, cell.adjusted(2, 1.5, -2, -2), station, marks)
            if marks.drop and marks.drop.station == station:
                self._paint_caret(sketch, cell, cards, marks.drop)

    def _paint_gauge(self, sketch: Sketch, rect: QRectF, product: str, load: StationLoad) -> None:
        shown, theme = self._shown, sketch.theme
        takt, is_over = stations.takt_of(shown, product), stations.is_overloaded(shown, product, load)
        is_bottleneck = (product, load.station) in shown.evaluation.bottlenecks
        text = shown.time(float(load.pace)) + (" per machine" if load.machines > 1 else "")
        sketch.text(rect, text, theme.bad if is_over else theme.muted, RIGHT, SMALL, is_over or is_bottleneck)
        if is_bottleneck:
            sketch.bottleneck_mark(rect.right() - text_width(text, SMALL, True) - 8, rect.center().y())
        room = rect.width() - (150 if shown.settings.traits.parallel_machines else 72)
        track = QRectF(rect.x(), rect.center().y() - 2, max(20, min(240, room)), 4)
        sketch.box(track, theme.band, radius=2)
        track.setWidth(track.width() * min(1, float(load.pace) / (takt or self._slowest or 1)))
        sketch.box(track, theme.bad if is_over else theme.tint(theme.accent, 0.7), radius=2)

    def _paint_card(self, sketch: Sketch, rect: QRectF, card: Target, time: str, marks: Marks) -> None:
        shown, theme, key = self._shown, sketch.theme, (card.product, card.task)
        origin, is_picked = shown.moved[card.product].get(card.task), marks.picked.task == card.task
        fill, stroke = (theme.moved_fill, theme.tint(theme.moved, 0.6)) if origin else (theme.band, theme.rule)
        if key in shown.troubled:
            fill, stroke = theme.bad_fill, theme.bad
        stroke = theme.accent if is_picked else stroke if time or origin else theme.border
        sketch.box(rect, fill if time or origin else "", stroke, 2 if is_picked else 1, 3, not time and not is_picked)
        rest = rect.adjusted(5, 0, -5, 0)
        for name, colour in (("warning", theme.bad),) * (key in shown.troubled) + (("pin", theme.accent),) * (
            key in shown.pinned
        ):
            sketch.symbol(name, QRectF(rest.x() - 2, rest.y() + 4, 13, 13), colour)
            rest.setLeft(rest.x() + 12)
        sketch.text(rest, card.task, theme.text if time else theme.muted, bold=True)
        rest.setLeft(rest.x() + text_width(card.task, bold=True) + 4)
        trailing = [] if self._is_compact else [(time or "parked", theme.muted, False)]
        for text, colour, bold in trailing + ([(f"← {origin}", theme.moved, True)] if origin else []):
            sketch.text(rest, text, colour, RIGHT, SMALL, bold)
            rest.setRight(rest.right() - text_width(text, SMALL, bold) - 6)
        if not self._is_compact:
            at = self._layouts[card.product][card.station]
            use = dict(zip(at.tasks, at.uses)).get(card.task)
            words = filter(None, [shown.line.task(card.task).description, use and f"on {use}"])
            sketch.text(rest.adjusted(1, 0, 0, 0), " · ".join(words), theme.text if time else theme.muted, LEFT, SMALL)

    def _paint_caret(self, sketch: Sketch, cell: QRectF, cards: tuple[str, ...], drop: Drop) -> None:
        if drop.before is None:
            return
        rect = self._card(cell, cards.index(drop.before) if drop.before else max(0, len(cards) - 1))
        is_after, colour = bool(cards) and not drop.before, sketch.theme.accent
        if self._across == 1:
            y = rect.bottom() + 1.5 if is_after else rect.top() - 1.5
            sketch.line(rect.left(), y, rect.right(), y, colour, 3)
        else:
            x = rect.right() + 2 if is_after else rect.left() - 2
            sketch.line(x, rect.top(), x, rect.bottom(), colour, 3)

    def target_at(self, point: QPointF, area: QRectF) -> Target:
        if not area.top() + _HEADER <= point.y() < self._tops[-1]:
            return NOTHING
        column, row = self._column_at(point.x()), self._row_at(point.y())
        product, station, cell = self._shown.products[column], self._stations[row], self._cell(column, row)
        if point.x() < area.left() + self.frozen_left:
            return Target(station=station)
        cards = enumerate(self._cards(product, station))
        return Target(product, station, next((task for i, task in cards if self._card(cell, i).contains(point)), ""))

    def rect_of(self, target: Target) -> QRectF | None:
        products = self._shown.products
        for column in sorted(range(len(products)), key=lambda column: products[column] != target.product):
            for row, station in enumerate(self._stations):
                if not target.task and station == target.station:
                    return self._cell(column, row)
                if target.task and target.task in (cards := self._cards(products[column], station)):
                    return self._card(self._cell(column, row), cards.index(target.task))
        return None

    def about(self, target: Target) -> list[str]:
        return stations.about(self._shown, target)

    def drop_at(self, point: QPointF, dragged: Target) -> Drop | None:
        if not _HEADER <= point.y() < self._tops[-1]:
            return None
        row = self._row_at(point.y())
        station, cell = self._stations[row], self._cell(self._shown.products.index(dragged.product), row)
        at = self._layouts[dragged.product].get(station) or StationPlan(station)
        for index, task in enumerate(self._cards(dragged.product, station)):
            rect = self._card(cell, index).adjusted(-_GAP / 2, -_GAP / 2, _GAP / 2, _GAP / 2)
            if rect.contains(point) and task in at.tasks:
                is_ahead = point.y() < rect.center().y() if self._across == 1 else point.x() < rect.center().x()
                later = [
                    other for other in at.tasks[at.tasks.index(task) + 1 :] if other in self._shown.line.task_index
                ]
                return Drop(station, task if is_ahead else next(iter(later), ""))
        return Drop(station)
