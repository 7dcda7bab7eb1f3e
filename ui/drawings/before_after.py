"""The loads of today's line and of the proposal, side by side on one scale."""

from fractions import Fraction

from PySide6.QtCore import QRectF

from planner.evaluation.decision import Decision
from ui.basics.text import number
from ui.drawings.drawing import Drawing, Marks
from ui.drawings.sketch import CENTRE, RIGHT, SMALL, Sketch, text_width, wrapped

_MARGIN, _GAP, _TOP, _CAPTIONS, _LINE, _LOWEST, _WIDEST_PITCH = 12, 36, 46, 44, 13, 170, 80


class BeforeAfter(Drawing):
    def __init__(self, decision: Decision, width: float, height: float) -> None:
        self._decision, self._paces = decision, decision.paces()
        self.width, self.height = width, max(height, _LOWEST)
        self._floor = self.height - _CAPTIONS
        highest = max([decision.takt or 0, *(pace for side in self._paces for pace in side.values())]) or 1
        self._pixels = (self._floor - _TOP) / float(highest)
        self._half = (width - 2 * _MARGIN - _GAP) / 2
        self._pitch = min(_WIDEST_PITCH, self._half / max(1, *map(len, self._paces)))

    def paint(self, sketch: Sketch, area: QRectF, marks: Marks) -> None:
        line, takt, theme = self._decision.line, self._decision.takt, sketch.theme
        what = self._decision.pace_name
        for side, (title, paces) in enumerate(zip(("Today", "Proposed"), self._paces)):
            left = _MARGIN + side * (self._half + _GAP)
            heading = QRectF(left, 4, self._half, 18)
            sketch.text(heading, f"{title}: {what}" + (f" ({line.time_unit})" if line.time_unit else ""), bold=True)
            for place, (station, pace) in enumerate(paces.items()):
                self._paint_bar(
                    sketch, left + place * self._pitch, station, pace, theme.accent if side else theme.muted
                )
            sketch.line(left, self._floor, left + self._half, self._floor, theme.border)
            if takt:
                y = self._floor - float(takt) * self._pixels
                sketch.line(left, y, left + self._half, y, theme.bad, 1.4, dashed=True)
                sketch.text(heading, f"- - - takt {line.with_unit(number(takt, 2))}", theme.bad, RIGHT, SMALL)

    def _paint_bar(self, sketch: Sketch, left: float, station: str, pace: Fraction, colour: str) -> None:
        theme, takt, pitch, height = sketch.theme, self._decision.takt, self._pitch, float(pace) * self._pixels
        is_over, top = bool(takt and pace > takt), self._floor - height
        sketch.box(
            QRectF(left + pitch * 0.12, top, pitch * 0.76, height), theme.tint(theme.bad if is_over else colour, 0.5)
        )
        if text_width(value := number(pace, 0 if pace >= 10 else 2), SMALL) < pitch:
            # Inside the bar where the takt line would run through it.
            is_crossed = bool(takt) and 0 <= float((takt or 0) - pace) * self._pixels < 16
            sketch.text(QRectF(left, top + (3 if is_crossed else -15), pitch, 14), value, "", CENTRE, SMALL)
        if all(text_width(word, 10) < pitch for word in station.split()):
            for row, words in enumerate(wrapped(station, pitch, 10)[:3]):
                sketch.text(QRectF(left, self._floor + 3 + row * _LINE, pitch, _LINE), words, "", CENTRE, 10)
        elif pitch > 10:
            sketch.upright_text(QRectF(left, self._floor + 2, pitch, _CAPTIONS - 2), station, size=10)
