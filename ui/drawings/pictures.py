"""Any chart as an image or an SVG file."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QRectF, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from ui.basics.theme import LIGHT
from ui.drawings.drawing import Drawing
from ui.drawings.sketch import Sketch

_MOST_PIXELS, _LONGEST_SIDE = 60_000_000, 30_000


class Chart(NamedTuple):
    width: float
    height: float
    paint: Callable[[QPainter], object]

    @classmethod
    def of(cls, *drawings: Drawing) -> "Chart":
        """One above the other, in the light colours that documents have."""

        def paint(painter: QPainter) -> None:
            for drawing in drawings:
                drawing.paint_whole(Sketch(painter, LIGHT))
                painter.translate(0, drawing.height)

        return cls(max(item.width for item in drawings), sum(item.height for item in drawings), paint)

    def image(self, sharpness: float = 2) -> QImage:
        width, height = max(self.width, 1), max(self.height, 1)
        scale = min(sharpness, (_MOST_PIXELS / (width * height)) ** 0.5, _LONGEST_SIDE / max(width, height))
        image = QImage(max(1, round(width * scale)), max(1, round(height * scale)), QImage.Format.Format_RGB32)
        image.fill(LIGHT.paper)
        with QPainter(image) as painter:
            painter.scale(scale, scale)
            self.paint(painter)
        return image

    def png(self) -> bytes:
        buffer = QBuffer()
        self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    def svg(self) -> bytes:
        buffer, generator = QBuffer(), QSvgGenerator()
        generator.setOutputDevice(buffer)
        generator.setResolution(96)
        generator.setSize(QSize(round(self.width), round(self.height)))
        generator.setViewBox(QRectF(0, 0, self.width, self.height))
        with QPainter(generator) as painter:
            self.paint(painter)
        return bytes(buffer.data().data())
