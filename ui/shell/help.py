"""The manual, read from the program's own folder."""

import re
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument, QTextTable
from PySide6.QtWidgets import QListWidget, QTextBrowser, QWidget

import resources
from ui.basics import theme, widgets

_PICTURE_WIDTH = 760


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        image = QImage(str(resources.manual_folder() / QUrl(name).path()))
        width = min(image.width(), round(_PICTURE_WIDTH * self.devicePixelRatioF()))
        image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(max(1, width / _PICTURE_WIDTH))
        return image


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Linewright manual")
        self.resize(1040, 660)
        index = (resources.manual_folder() / "index.md").read_text(encoding="utf-8")
        self._pages = {"index.md": "Contents"} | {
            name: title for title, name in re.findall(r"\[(.+?)\]\(([\w-]+\.md)\)", index)
        }
        self.contents, self.page = widgets.having(QListWidget(), spacing=3), _Page(openLinks=False)
        self.contents.addItems(list(self._pages.values()))
        self.contents.currentRowChanged.connect(self._turn_to)
        self.page.anchorClicked.connect(lambda link: self.show_page(link.path()))
        self.page.document().setDocumentMargin(20)
        self.setLayout(
            widgets.column(widgets.splitter(Qt.Orientation.Horizontal, [self.contents, self.page], [200, 840], 1))
        )

    def show_page(self, name: str) -> None:
        if name in self._pages:
            self.contents.setCurrentRow(list(self._pages).index(name))
        self.show()
        self.raise_()

    def _turn_to(self, row: int) -> None:
        self.page.setMarkdown((resources.manual_folder() / list(self._pages)[row]).read_text(encoding="utf-8"))
        for table in self.page.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(5)
                look.setBorderCollapse(True)
                look.setBorderBrush(self.palette().mid() if theme.current() is theme.LIGHT else self.palette().light())
                table.setFormat(look)
