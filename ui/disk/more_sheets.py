"""The further sheets that are read with the first, each for a model or a station."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton


class MoreSheets(QPushButton):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAutoDefault(False)
        self.setToolTip("Read further sheets with this one, where each is for a model or for a station")
        self.choices = QMenu(self)
        self.choices.triggered.connect(lambda _: self.changed.emit())
        self.setMenu(self.choices)

    def show_tables(self, tables: Sequence[str], *, first: str, ticked: Collection[str]) -> None:
        self.choices.clear()
        for table in (table for table in tables if table != first):
            action = self.choices.addAction(table.replace("&", "&&"))
            action.setData(table)
            action.setCheckable(True)
            action.setChecked(table in ticked)
        self.setText(f"and {len(ticked)} more" if ticked else "and no other")
        self.setEnabled(bool(self.choices.actions()))

    @property
    def ticked(self) -> tuple[str, ...]:
        return tuple(action.data() for action in self.choices.actions() if action.isChecked())
