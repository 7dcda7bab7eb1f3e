"""What each station spends its time on, as a simulation measured it."""

from PySide6.QtCore import QRectF

from ui.basics.text import number
from ui.drawings.drawing import Drawing, Marks
from ui.drawings.sketch import CENTRE, SMALL, Sketch, text_width
from ui.state.shown import Shown

_LEFT, _TOP, _CAPTION, _WIDEST_PITCH = 54, 40, 20, 160


class TimeShares(Drawing):
    def __init__(self, shown: Shown, width: float, height: float) -> None:
        self._states, self._measured = shown.spec.station_shares, shown.plan.measured
        self.width, self.height = width, height
        self._pitch = min(_WIDEST_PITCH, (width - _LEFT - 10) / len(self._measured["stations"]))

    def paint(self, sketch: Sketch, area: QRectF, marks: Marks) -> None:
        theme, x, floor, pitch = sketch.theme, float(_LEFT), self.height - _CAPTION, self._pitch
        colours = (theme.tint(theme.good, 0.5), theme.tint(theme.moved, 0.5), theme.rule, theme.tint(theme.bad, 0.75))
        for state, colour in zip(self._states, colours):
            sketch.box(QRectF(x, 8, 12, 12), colour)
            sketch.text(QRectF(x + 16, 6, 90, 16), f"{state.capitalize()} (%)", size=SMALL)
            x += 104
        sketch.bottleneck_mark(x + 6, 14)
        sketch.text(QRectF(x + 16, 6, 120, 16), "True bottleneck", size=SMALL)
        for place, (station, shares) in enumerate(self._measured["stations"].items()):
            left, level = _LEFT + place * pitch, floor
            for state, colour in zip(self._states, colours):
                height = shares[state] * (floor - _TOP)
                sketch.box(block := QRectF(left + pitch * 0.1, level - height, pitch * 0.8, height), colour)
                if height >= 12 and text_width("100", SMALL) < block.width():
                    sketch.text(block, number(100 * shares[state], 0), "", CENTRE, SMALL)
                level -= height
            sketch.text(QRectF(left, floor + 2, pitch, 14), station, "", CENTRE, SMALL, bold=True)
            if station == self._measured["bottleneck"]:
                sketch.bottleneck_mark(left + pitch / 2, _TOP - 8)
