"""Lays headings, tables and charts out on A4 pages."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QMarginsF, QRectF
from PySide6.QtGui import QPageLayout, QPageSize, QPainter, QPdfWriter

from ui.basics.theme import LIGHT
from ui.drawings.pictures import Chart
from ui.drawings.sketch import CENTRE, LEFT, NORMAL, RIGHT, SMALL, Sketch, text_width, wrapped

# A4 landscape at 96 dpi, inside its margins.
WIDTH, HEIGHT = 1010, 670
FOOT_BOXES = 48
_MARGIN_X, _MARGIN_Y, _LINE, _ROW_PAD = 56, 50, 16, 6


class Pages:
    def __init__(self, writer: QPdfWriter, footer: str) -> None:
        writer.setResolution(96)
        writer.setPageLayout(
            QPageLayout(QPageSize(QPageSize.PageSizeId.A4), QPageLayout.Orientation.Landscape, QMarginsF())
        )
        self._writer, self._footer, self._painter = writer, footer, QPainter(writer)
        self._painter.translate(_MARGIN_X, _MARGIN_Y)
        self.sketch, self.y, self._number = Sketch(self._painter, LIGHT), 0.0, 1

    def _paint_footer(self) -> None:
        self.sketch.line(0, HEIGHT + 14, WIDTH, HEIGHT + 14, LIGHT.rule)
        self.sketch.text(QRectF(0, HEIGHT + 18, WIDTH - 80, _LINE), self._footer, LIGHT.muted, size=SMALL)
        self.sketch.text(QRectF(0, HEIGHT + 18, WIDTH, _LINE), f"Page {self._number}", LIGHT.muted, RIGHT, SMALL)

    def new_page(self) -> None:
        if self.y:
            self._paint_footer()
            self._writer.newPage()
            self.y, self._number = 0.0, self._number + 1

    def need(self, height: float) -> None:
        if self.y + min(height, HEIGHT) > HEIGHT:
            self.new_page()

    def end(self) -> None:
        self._paint_footer()
        self._painter.end()

    def heading(self, text: str, size: int = 17, needs: float = 60) -> None:
        self.y += 14 if self.y else 0
        self.need(size * 1.8 + needs)
        self.sketch.text(QRectF(0, self.y, WIDTH, size * 1.5), text, size=size, bold=True)
        self.y += size * 1.8

    def paragraph(self, text: str, colour: str = "") -> None:
        for line in wrapped(text, WIDTH):
            self.need(_LINE)
            self.sketch.text(QRectF(0, self.y, WIDTH, _LINE), line, colour)
            self.y += _LINE
        self.y += 5

    def figures(self, figures: Sequence[Sequence[str]], across: int = 5) -> None:
        """(name, value) as tiles."""
        width = WIDTH / across
        for start in range(0, len(figures), across):
            self.need(58)
            for index, (name, value) in enumerate(figures[start : start + across]):
                tile = QRectF(index * width, self.y + 2, width - 8, 50)
                self.sketch.box(tile, LIGHT.band, radius=4)
                self.sketch.text(tile.adjusted(10, 4, -6, -28), name, LIGHT.muted, size=SMALL)
                self.sketch.text(tile.adjusted(10, 20, -6, -4), value, size=18, bold=True)
            self.y += 58

    def boxes_at_foot(self, names: Sequence[str]) -> None:
        """To be filled in by hand. They end the page."""
        self.need(FOOT_BOXES)
        width = WIDTH / len(names)
        for index, name in enumerate(names):
            box = QRectF(index * width, HEIGHT - FOOT_BOXES + 6, width, FOOT_BOXES - 6)
            self.sketch.box(box, "", LIGHT.border)
            self.sketch.text(QRectF(box.x() + 6, box.y() + 2, width - 12, _LINE), name, LIGHT.muted, size=SMALL)
        self.y = HEIGHT

    def chart(self, chart: Chart) -> None:
        scale = min(1, WIDTH / chart.width, (HEIGHT - 32) / chart.height)
        self.need(chart.height * scale)
        self._painter.save()
        self._painter.translate(0, self.y)
        self._painter.scale(scale, scale)
        chart.paint(self._painter)
        self._painter.restore()
        self.y += chart.height * scale + 6

    def table(
        self,
        headers: Sequence[str],
        rows: Sequence[Sequence[str]],
        texts: Collection[int],
        marked: Collection[int] = (),
    ) -> None:
        """`texts` are the columns of words, which are set left and share the room left over. Long cells wrap."""
        widths = [
            min(330, max([text_width(header, bold=True), *(text_width(row[c]) for row in rows)]) + 26)
            for c, header in enumerate(headers)
        ]
        spare = WIDTH - sum(widths)
        wide = [c for c in texts if c < len(widths)] if spare > 0 else []
        widths = [w + spare * (c == wide[-1]) if wide else w * WIDTH / sum(widths) for c, w in enumerate(widths)]
        self._row(headers, widths, texts, LIGHT.band, True)
        for index, row in enumerate(rows):
            if self.y + self._row_height(row, widths) > HEIGHT:
                self.new_page()
                self._row(headers, widths, texts, LIGHT.band, True)
            self._row(row, widths, texts, LIGHT.moved_fill if index in marked else "", False)
        self.y += 8

    @staticmethod
    def _row_height(cells: Sequence[str], widths: Sequence[float]) -> float:
        return min(20, max(len(wrapped(cell, width - 12)) for cell, width in zip(cells, widths))) * _LINE + _ROW_PAD

    def _row(
        self, cells: Sequence[str], widths: Sequence[float], texts: Collection[int], fill: str, bold: bool
    ) -> None:
        height, x = _LINE + _ROW_PAD if bold else self._row_height(cells, widths), 0.0
        self.sketch.box(QRectF(0, self.y, WIDTH, height), fill)
        for column, (cell, width) in enumerate(zip(cells, widths)):
            for index, line in enumerate([cell] if bold else wrapped(cell, width - 12)[:20]):
                rect = QRectF(x + 6, self.y + _ROW_PAD / 2 + index * _LINE, width - 12, _LINE)
                self.sketch.text(
                    rect, line, "", LEFT if column in texts or (not texts and not column) else CENTRE, NORMAL, bold
                )
            x += width
        self.y += height
        self.sketch.line(0, self.y, WIDTH, self.y, LIGHT.rule)
