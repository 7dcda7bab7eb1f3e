"""The task or station that is picked in every view."""

from typing import NamedTuple

from PySide6.QtCore import QObject, Signal


class Target(NamedTuple):
    """A task, a station, or a task at its station, in one product. An arc is a task and the `leader` before it."""

    product: str = ""
    station: str = ""
    task: str = ""
    leader: str = ""


NOTHING = Target()


class Selection(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.target = NOTHING

    def pick(self, target: Target) -> None:
        if target != self.target:
            self.target = target
            self.changed.emit()
