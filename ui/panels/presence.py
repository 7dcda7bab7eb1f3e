"""A tick for each named operator who is here today."""

from collections.abc import Collection, Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

_HEIGHT = 110


class Presence(QListWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFixedHeight(_HEIGHT)
        self.setMinimumWidth(1)
        self._wanted: Collection[str] = ()

    def _items(self) -> list[QListWidgetItem]:
        return [self.item(row) for row in range(self.count())]

    def absent(self) -> tuple[str, ...]:
        return tuple(item.text() for item in self._items() if item.checkState() == Qt.CheckState.Unchecked)

    def show_people(self, names: Iterable[str]) -> None:
        if (names := list(names)) != [item.text() for item in self._items()]:
            absent = self.absent() if self.count() else self._wanted
            self.clear()
            self.addItems(names)
            self.show_absent(absent)

    def show_absent(self, absent: Collection[str]) -> None:
        self._wanted = absent
        for item in self._items():
            item.setCheckState(Qt.CheckState.Unchecked if item.text() in absent else Qt.CheckState.Checked)
