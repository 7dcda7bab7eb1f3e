"""What the window shows before a file is open."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QScrollArea, QWidget

from samples import SAMPLES
from ui.basics import preferences, theme, widgets
from ui.basics.text import tooltip
from ui.disk.exporting import Exporting
from ui.disk.filing import Filing

_RECENT_SHOWN = 6


class StartPage(QScrollArea):
    def __init__(self, filing: Filing, exporting: Exporting) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self._filing = filing
        self._pictures: list[tuple[QLabel, str, int]] = []
        self.open_button = self._tile(
            "open", "Open a file…", "Excel, ODS or CSV, as it is. Or drop it here.", filing.choose_and_open
        )
        self.new_button = self._tile("new", "New line", "Type or paste your tasks, without Excel", filing.new)
        template = self._tile(
            "table", "Blank template…", "An Excel workbook with hints to fill in", exporting.save_template
        )
        self.samples = {
            sample: self._tile(sample.study, sample.title, sample.summary, partial(filing.open_sample, sample))
            for sample in SAMPLES
        }
        tiles = [self.open_button, self.new_button, template, *self.samples.values()]
        widest = max(tile.minimumWidth() for tile in tiles)
        for tile in tiles:
            tile.setMinimumWidth(widest)
        self._recent = widgets.column()
        self.recent_buttons: list[QPushButton] = []
        self._recent_title = widgets.label("Recent", "heading")
        words = widgets.column(
            widgets.label("Linewright", "title"),
            widgets.label(
                "Configure and balance a production line for several products, from Excel and back.", "muted"
            ),
        )
        page = widgets.column(
            widgets.row(self._picture("linewright", 56), words, widgets.STRETCH, spacing=16),
            14,
            widgets.label("Start", "heading"),
            _grid([self.open_button, self.new_button, template]),
            8,
            widgets.label("Try a sample", "heading"),
            _grid(list(self.samples.values())),
            8,
            self._recent_title,
            self._recent,
            spacing=7,
        )
        centred = widgets.row(widgets.STRETCH, page, widgets.STRETCH)
        self.setWidget(
            widgets.holder(widgets.column(widgets.STRETCH, centred, widgets.STRETCH, widgets.STRETCH, margins=(16, 12)))
        )

    def _picture(self, name: str, size: int) -> QLabel:
        picture = QLabel()
        picture.setFixedSize(size, size)
        self._pictures.append((picture, name, size))
        return picture

    def _tile(self, symbol: str, title: str, summary: str, pressed: Callable[[], object]) -> QPushButton:
        tile = widgets.button("", pressed, "tile")
        tile.setAccessibleName(title)
        tile.setCursor(Qt.CursorShape.PointingHandCursor)
        words = widgets.column(widgets.label(title, "heading"), widgets.label(summary, "muted"), spacing=2)
        tile.setLayout(
            layout := widgets.row(self._picture(symbol, 28), words, widgets.STRETCH, margins=(14, 12), spacing=12)
        )
        tile.setMinimumSize(layout.sizeHint())
        return tile

    def refresh(self) -> None:
        for picture, name, size in self._pictures:
            picture.setPixmap(theme.icon(name, theme.current().accent).pixmap(size, size))
        for old in self.recent_buttons:
            old.hide()
            old.deleteLater()
        self.recent_buttons = []
        for path in preferences.recent_files()[:_RECENT_SHOWN]:
            folder = self.fontMetrics().elidedText(str(path.parent), Qt.TextElideMode.ElideMiddle, 420)
            entry = widgets.button(f"{path.name[:70]}    {folder}", partial(self._filing.open, [path]), "link")
            entry.setToolTip(tooltip(str(path)))
            self._recent.addWidget(entry)
            self.recent_buttons.append(entry)
        self._recent_title.setVisible(bool(self.recent_buttons))


def _grid(tiles: list[QWidget] | list[QPushButton]) -> QGridLayout:
    grid = QGridLayout()
    grid.setSpacing(10)
    for index, tile in enumerate(tiles):
        grid.addWidget(tile, *divmod(index, 3))
        grid.setColumnStretch(index % 3, 1)
    return grid
