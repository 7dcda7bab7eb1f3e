"""Boxes, lines and text on any painter. Sizes are in pixels of a 96 dpi screen, whatever the device."""

from functools import cache, lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QGuiApplication, QPainter, QPen, QPolygonF

from ui.basics.text import one_line
from ui.basics.theme import Theme, symbol

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
NORMAL, SMALL = 12, 11
_HATCH_GAP, _REMEMBERED_TEXTS = 5, 20_000


@cache
def font(size: int = NORMAL, bold: bool = False) -> QFont:
    made = QFont(QGuiApplication.font())
    made.setPixelSize(size)
    made.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return made


@cache
def _metrics(size: int, bold: bool) -> QFontMetricsF:
    return QFontMetricsF(font(size, bold))


@cache
def _pen(colour: str, width: float = 1, dashed: bool = False) -> QPen:
    if not colour:
        return QPen(Qt.PenStyle.NoPen)
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.MiterJoin)


@cache
def _brush(colour: str) -> QBrush:
    return QBrush(QColor(colour)) if colour else QBrush()


@lru_cache(maxsize=_REMEMBERED_TEXTS)
def text_width(text: str, size: int = NORMAL, bold: bool = False) -> float:
    return _metrics(size, bold).horizontalAdvance(text) + 1


def wrapped(text: str, width: float, size: int = NORMAL, bold: bool = False) -> list[str]:
    lines = [""]
    for word in one_line(text).split():
        longer = f"{lines[-1]} {word}".strip()
        if lines[-1] and text_width(longer, size, bold) > width:
            lines.append(word)
        else:
            lines[-1] = longer
    return lines


class Sketch:
    def __init__(self, painter: QPainter, theme: Theme) -> None:
        self.painter, self.theme = painter, theme
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)

    def use(self, fill: str = "", stroke: str = "", width: float = 1, dashed: bool = False) -> None:
        self.painter.setPen(_pen(stroke, width, dashed))
        self.painter.setBrush(_brush(fill))

    def box(
        self, rect: QRectF, fill: str = "", stroke: str = "", width: float = 1, radius: float = 0, dashed: bool = False
    ) -> None:
        self.use(fill, stroke, width, dashed)
        if radius:
            self.painter.drawRoundedRect(rect, radius, radius)
        else:
            self.painter.drawRect(rect)

    def hatch(self, rect: QRectF, colour: str) -> None:
        """Drawn as lines, since pattern brushes turn to dots in a PDF."""
        width, height = rect.width(), rect.height()
        for reach in range(_HATCH_GAP, int(width + height), _HATCH_GAP):
            low, high = max(0, reach - height), min(width, reach)
            self.line(rect.x() + low, rect.y() + reach - low, rect.x() + high, rect.y() + reach - high, colour, 0.8)

    def line(
        self, x1: float, y1: float, x2: float, y2: float, colour: str, width: float = 1, dashed: bool = False
    ) -> None:
        self.painter.setPen(_pen(colour, width, dashed))
        self.painter.drawLine(QPointF(x1, y1), QPointF(x2, y2))

    def polygon(self, colour: str, *corners: tuple[float, float]) -> None:
        self.use(colour)
        self.painter.drawPolygon(QPolygonF([QPointF(x, y) for x, y in corners]))

    def text(
        self,
        rect: QRectF,
        text: str,
        colour: str = "",
        align: Qt.AlignmentFlag = LEFT,
        size: int = NORMAL,
        bold: bool = False,
    ) -> None:
        """One line, shortened with an ellipsis where it does not fit."""
        fitting = one_line(text)
        if text_width(fitting, size, bold) > rect.width():
            fitting = _metrics(size, bold).elidedText(fitting, Qt.TextElideMode.ElideRight, rect.width())
        if fitting not in ("", "…"):
            self.painter.setFont(font(size, bold))
            self.painter.setPen(_pen(colour or self.theme.text))
            self.painter.drawText(rect, align | Qt.TextFlag.TextDontClip, fitting)

    def upright_text(self, rect: QRectF, text: str, colour: str = "", size: int = SMALL) -> None:
        self.painter.save()
        self.painter.translate(rect.bottomLeft())
        self.painter.rotate(-90)
        self.text(QRectF(0, 0, rect.height(), rect.width()), text, colour, CENTRE, size)
        self.painter.restore()

    def symbol(self, name: str, rect: QRectF, colour: str) -> None:
        symbol(name, colour).render(self.painter, rect)

    def bottleneck_mark(self, x: float, y: float) -> None:
        self.polygon(self.theme.bad, (x - 4.5, y - 3.5), (x + 4.5, y - 3.5), (x, y + 3.5))
