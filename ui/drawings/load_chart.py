"""The yamazumi: a stacked bar for each station and product, against the takt."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from PySide6.QtCore import QPointF, QRectF

from planner.evaluation import wording
from planner.model.loads import StationLoad
from ui.basics.text import number
from ui.drawings import stations
from ui.drawings.drawing import Drawing, Drop, Marks, paint_destination
from ui.drawings.load_bars import Block, blocks_of
from ui.drawings.load_marks import LINE, Legend, paint_label, paint_overhead, product_fill, value_fill
from ui.drawings.sketch import CENTRE, RIGHT, SMALL, Sketch, text_width, wrapped
from ui.state.selection import NOTHING, Target
from ui.state.shown import Shown

_LEGEND, _TOP, _GROUP_GAP, _END = 30, 52, 12, 10
_NARROWEST_BAR, _WIDEST_BAR, _PARALLEL_WIDENING = 20, 150, 1.5


class LoadChart(Drawing):
    frozen_left = 54

    def __init__(
        self,
        shown: Shown,
        width: float,
        height: float,
        products: Sequence[str],
        in_percent: bool,
        part: slice = slice(None),
        by_value: bool = False,
    ) -> None:
        """`part` picks some of the stations, for a page of the report."""
        self._shown, self._products, self._stations = shown, list(products), shown.stations[part]
        self._loads = {name: {at.station: at for at in shown.evaluation.loads[name]} for name in products}
        self._takts = {name: stations.takt_of(shown, name) for name in products}
        self._in_percent = in_percent and all(self._takts.values())
        self._per_time = {name: 100 / (takt or 1) if self._in_percent else 1.0 for name, takt in self._takts.items()}
        self._peak, self._means = stations.peak_of(shown), stations.means_of(shown)
        self._lay_out_groups(width)
        self._captions = [self._caption(index) for index in range(len(self._stations))]
        self._parallel = [any(at.parallel for _, at in self._at(name)) for name in self._stations]
        self._legend = Legend(shown, self._loads, self._takts, by_value)
        self._by_value = by_value
        self.height = max(height, 230)
        lines = max(map(len, self._captions), default=1)
        self._floor = self.height - 10 - lines * LINE - 12 * any(self._parallel)
        tops = [float(at.pace) * self._per_time[of] for of, loads in self._loads.items() for at in loads.values()]
        tops += [takt * (self._peak or 1) * self._per_time[name] for name, takt in self._takts.items() if takt]
        tops += [float(mean) * self._per_time[self._products[0]] for mean in self._means.values()]
        self._highest = max(tops, default=0) or 1
        self._pixels = (self._floor - _TOP - 26) / self._highest

    def _at(self, station: str) -> list[tuple[str, StationLoad]]:
        return [(name, loads[station]) for name, loads in self._loads.items() if station in loads]

    def _lay_out_groups(self, width: float) -> None:
        shares = [_PARALLEL_WIDENING if any(at.parallel for _, at in self._at(name)) else 1 for name in self._stations]
        room = width - self.frozen_left - _END - _GROUP_GAP * len(shares)
        heaviest = max((at.pace for loads in self._loads.values() for at in loads.values()), default=0)
        figure = text_width("100" if self._in_percent else number(heaviest, 0), SMALL, True) + 3
        narrowest = max(_NARROWEST_BAR, figure, 40 / len(self._products))
        bar = min(_WIDEST_BAR, max(narrowest, room / (sum(shares) * len(self._products) or 1)))
        gap = _GROUP_GAP + max(0, min(60, (room - bar * sum(shares) * len(self._products)) / (len(shares) or 1)))
        self._bars, self._lefts, self._gap = [bar * share for share in shares], [float(self.frozen_left)], gap
        for own in self._bars:
            self._lefts.append(self._lefts[-1] + own * len(self._products) + gap)
        self.width = max(width, round(self._lefts[-1] + _END))

    def _caption(self, index: int) -> list[tuple[str, bool]]:
        name, room = self._stations[index], self._lefts[index + 1] - self._lefts[index] - 4
        lines = [(line, False) for line in wrapped(name, room, SMALL, True)[:2]]
        # The preparation area has a band of its own here.
        notes = stations.station_notes(self._shown, replace(self._at(name)[0][1], preparation=False))
        return lines + notes[:5]

    def _y(self, product: str, time: float) -> float:
        return self._floor - time * self._per_time[product] * self._pixels

    def _group(self, index: int) -> QRectF:
        left = self._lefts[index]
        return QRectF(left, _TOP - 4, self._lefts[index + 1] - left, self.height - _TOP + 2)

    def _index_at(self, x: float) -> int:
        return min(max(bisect_right(self._lefts, x) - 1, 0), len(self._stations) - 1)

    def _bar(self, index: int, product: str) -> tuple[float, float]:
        """Its left edge and width."""
        width = self._bars[index]
        return self._lefts[index] + self._gap / 2 + self._products.index(product) * width + 1, width - 2

    def _blocks(self, index: int, product: str) -> Iterator[tuple[Block, QRectF]]:
        left, width = self._bar(index, product)
        at = self._loads[product].get(self._stations[index])
        for block in blocks_of(at) if at else ():
            x, own = (left, width) if block.side is None else (left + block.side * width / 2, width / 2)
            top = self._y(product, block.end)
            yield block, QRectF(x, top, own, self._y(product, block.start) - top)

    def paint(self, sketch: Sketch, area: QRectF, marks: Marks) -> None:
        seen = range(self._index_at(area.left()), self._index_at(area.right()) + 1) if self._stations else range(0)
        self._paint_areas(sketch, area)
        for index in (index for index in seen if self._stations[index] == marks.picked.station):
            sketch.box(self._group(index), sketch.theme.selected, radius=4)
        for value in self._ticks():
            y = round(self._floor - value * self._pixels) + 0.5
            sketch.line(area.left(), y, area.right() - _END, y, sketch.theme.rule if value else sketch.theme.border)
        for index in seen:
            self._paint_group(sketch, index, marks)
        self._paint_axis(sketch, area)
        self._legend.paint(sketch, area.adjusted(self.frozen_left, 0, 0, 0))

    def _ticks(self) -> list[float]:
        rough = 55 / self._pixels
        power = 10 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * 0.7)
        return [step * count for count in range(int((self._floor - _TOP) / self._pixels / step) + 1)]

    def _paint_areas(self, sketch: Sketch, area: QRectF) -> None:
        kinds = [any(at.preparation for _, at in self._at(name)) for name in self._stations]
        for is_preparation, members in groupby(range(len(kinds)) if any(kinds) else (), kinds.__getitem__):
            indexes = list(members)
            left, right = self._lefts[indexes[0]], self._lefts[indexes[-1] + 1]
            if is_preparation:
                sketch.box(QRectF(left, _LEGEND + 2, right - left, self._floor - _LEGEND - 2), sketch.theme.band)
            left = max(left, area.left() + self.frozen_left) + 6
            title = "Preparation area" if is_preparation else "Main line"
            sketch.text(QRectF(left, _LEGEND + 4, right - left, 16), title, sketch.theme.muted, size=SMALL, bold=True)

    def _paint_group(self, sketch: Sketch, index: int, marks: Marks) -> None:
        theme, group, station = sketch.theme, self._group(index), self._stations[index]
        for product, at in self._at(station):
            for block, rect in self._blocks(index, product):
                self._paint_block(sketch, block, rect, product, marks)
            self._paint_takt(sketch, index, product)
            self._paint_total(sketch, index, product, at)
        self._paint_mean(sketch, index)
        top = self._floor + 4 + 12 * any(self._parallel)
        for line, (text, is_moved) in enumerate(self._captions[index]):
            is_name = text in station
            colour = theme.moved if is_moved else theme.text if is_name else theme.muted
            rect = QRectF(group.x() + 1, top + line * LINE, group.width() - 2, LINE)
            sketch.text(rect, text, colour, CENTRE, SMALL, is_name or is_moved)
        if marks.dragged.task:
            paint_destination(sketch, group.adjusted(2, 0, -2, 0), station, marks)
            self._paint_caret(sketch, index, marks)

    def _paint_caret(self, sketch: Sketch, index: int, marks: Marks) -> None:
        if marks.drop and marks.drop.station == self._stations[index] and marks.drop.before:
            for block, rect in self._blocks(index, marks.dragged.product):
                if block.task == marks.drop.before:
                    sketch.line(rect.left() - 3, rect.bottom(), rect.right() + 3, rect.bottom(), sketch.theme.accent, 3)

    def _paint_block(self, sketch: Sketch, block: Block, rect: QRectF, product: str, marks: Marks) -> None:
        shown, theme, key = self._shown, sketch.theme, (product, block.task)
        if block.kind != "task":
            paint_overhead(sketch, block.kind, rect)
            return
        fill = (
            value_fill(sketch, shown.line.task(block.task).value)
            if self._by_value
            else product_fill(sketch, shown, product)
        )
        sketch.box(rect, theme.bad_fill if key in shown.troubled else fill, theme.paper)
        if block.task in shown.moved[product]:
            corner, x, y = min(9, rect.height() - 1, rect.width() - 1), rect.right() - 0.5, rect.top() + 0.5
            sketch.polygon(theme.moved, (x - corner, y), (x, y), (x, y + corner))
        if key in shown.troubled or marks.picked.task == block.task:
            sketch.box(rect.adjusted(1, 1, -1, -1), "", theme.text if marks.picked.task == block.task else theme.bad, 2)
        if key in shown.pinned and rect.height() > 11:
            sketch.symbol("pin", QRectF(rect.x() + 1, rect.y() + 1, 11, 11), theme.text)
        paint_label(sketch, rect, block.task, shown.line.task(block.task).description)

    def _paint_takt(self, sketch: Sketch, index: int, product: str) -> None:
        if takt := self._takts[product]:
            (left, width), y = self._bar(index, product), self._y(product, takt)
            ends = (left - 1, left + width + 1)
            if self._common_takt() is not None:
                ends = (self._lefts[index], self._lefts[index + 1])
            if self._common_takt() is None or product == self._products[0]:
                sketch.line(ends[0], y, ends[1], y, sketch.theme.bad, 1.4, dashed=True)
                if self._peak:
                    y = self._y(product, takt * self._peak)
                    sketch.line(ends[0], y, ends[1], y, sketch.theme.bad, 1.4)

    def _paint_mean(self, sketch: Sketch, index: int) -> None:
        if mean := self._means.get(self._stations[index]):
            takt = min(filter(None, self._shown.evaluation.takt.values()), default=None)
            colour = sketch.theme.bad if takt and mean > takt else sketch.theme.text
            y, inset = self._y(self._products[0], float(mean)), self._gap / 2 - 2
            sketch.line(self._lefts[index] + inset, y, self._lefts[index + 1] - inset, y, colour, 2)

    def _common_takt(self) -> float | None:
        levels = {takt and round(takt * self._per_time[name], 9) for name, takt in self._takts.items()}
        return levels.pop() if len(levels) == 1 else None

    def _paint_total(self, sketch: Sketch, index: int, product: str, at: StationLoad) -> None:
        (left, width), theme, y = self._bar(index, product), sketch.theme, self._y(product, float(at.pace))
        is_bottleneck = (product, at.station) in self._shown.evaluation.bottlenecks
        is_over, value = stations.is_overloaded(self._shown, product, at), float(at.pace) * self._per_time[product]
        texts = [number(value, decimals) for decimals in ((0,) if self._in_percent else (2, 1, 0))]
        text = next((text for text in texts if text_width(text, SMALL, True) <= width + 4), texts[-1])
        takt = self._takts[product] or 0
        # The figure goes above any line that would run through it.
        for level in sorted(filter(None, (takt, takt * self._peak, float(self._means.get(at.station, 0))))):
            if 0 <= y - (line_y := self._y(product, level)) < 14:
                y = line_y - 1
        rect = QRectF(left - 8, y - 15, width + 16, 14)
        sketch.text(rect, text, theme.bad if is_over else theme.text, CENTRE, SMALL, is_over or is_bottleneck)
        if is_bottleneck:
            sketch.bottleneck_mark(left + width / 2, y - 20)
        for side, letter in enumerate("OM" if at.parallel else ""):
            sketch.text(
                QRectF(left + side * width / 2, self._floor + 2, width / 2, 12), letter, theme.muted, CENTRE, 10
            )

    def _paint_axis(self, sketch: Sketch, area: QRectF) -> None:
        theme, left = sketch.theme, area.left()
        sketch.box(QRectF(left, 0, self.frozen_left, self.height), theme.paper)
        for value in self._ticks():
            rect = QRectF(left + 14, self._floor - value * self._pixels - 8, self.frozen_left - 19, 16)
            sketch.text(rect, number(value), theme.muted, RIGHT, SMALL)
        unit = "% of takt" if self._in_percent else self._shown.line.time_unit
        per = wording.load_is_per(self._shown.settings, self._shown.plan)
        title = f"Load{per}" + (f" ({unit})" if unit else "")
        sketch.upright_text(QRectF(left + 3, _TOP, 14, self._floor - _TOP), title, theme.muted)

    def target_at(self, point: QPointF, area: QRectF) -> Target:
        if not area.left() + self.frozen_left <= point.x() < self._lefts[-1] or point.y() < _TOP:
            return NOTHING
        index = self._index_at(point.x())
        for product in self._products:
            for block, rect in self._blocks(index, product):
                if rect.contains(point):
                    return Target(product, self._stations[index], block.task)
        return Target(station=self._stations[index])

    def rect_of(self, target: Target) -> QRectF | None:
        if not target.task:
            return self._group(self._stations.index(target.station)) if target.station in self._stations else None
        for product in sorted(self._products, key=lambda name: name != target.product):
            station = self._shown.plan.stations_of(product).get(target.task)
            for block, rect in (
                self._blocks(self._stations.index(station), product) if station in self._stations else ()
            ):
                if block.task == target.task:
                    return rect
        return None

    def about(self, target: Target) -> list[str]:
        return stations.about(self._shown, target)

    def drop_at(self, point: QPointF, dragged: Target) -> Drop | None:
        if not self.frozen_left <= point.x() < self._lefts[-1]:
            return None
        index = self._index_at(point.x())
        tasks = [(block.task, rect) for block, rect in self._blocks(index, dragged.product) if block.task]
        if self._parallel[index] or not any(rect.top() <= point.y() <= rect.bottom() for _, rect in tasks):
            return Drop(self._stations[index])
        return Drop(self._stations[index], next((task for task, rect in tasks if point.y() > rect.center().y()), ""))
