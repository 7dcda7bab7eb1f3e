"""Short ways to build the window's ordinary parts."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QBoxLayout, QComboBox, QLabel, QLayout, QPushButton, QSplitter, QWidget

from ui.basics.text import menu_text, one_line

STRETCH = None
Widget = TypeVar("Widget", bound=QWidget)
Part = QWidget | QLayout | int | None


def having(widget: Widget, **properties: object) -> Widget:
    for name, value in properties.items():
        widget.setProperty(name, value)
    return widget


def label(text: str = "", role: str = "", wraps: bool = False) -> QLabel:
    """`role` picks a look from the style sheet."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wraps)
    made.setProperty("role", role)
    return made


def set_role(widget: QWidget, role: str) -> None:
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def button(text: str, pressed: Callable[[], object], role: str = "") -> QPushButton:
    made = QPushButton(menu_text(text))
    made.setProperty("role", role)
    made.clicked.connect(lambda: pressed())
    return made


def action(
    owner: QWidget, text: str, triggered: Callable[[], object], *keys: QKeySequence.StandardKey | str
) -> QAction:
    """Its keys work while the focus is inside `owner`."""
    made = QAction(text, owner)
    made.setShortcuts([QKeySequence(key) for key in keys])
    made.triggered.connect(lambda: triggered())
    if not owner.isWindow() or not owner.inherits("QMainWindow"):
        made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    owner.addAction(made)
    return made


def _box(direction: QBoxLayout.Direction, parts: Sequence[Part], margins: Sequence[int], spacing: int) -> QBoxLayout:
    box = QBoxLayout(direction)
    box.setContentsMargins(margins[0], margins[1], margins[0], margins[1])
    box.setSpacing(spacing)
    for part in parts:
        if isinstance(part, QWidget):
            box.addWidget(part)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        elif part is STRETCH:
            box.addStretch(1)
        else:
            box.addSpacing(part)
    return box


def row(*parts: Part, margins: tuple[int, int] = (0, 0), spacing: int = 8) -> QBoxLayout:
    return _box(QBoxLayout.Direction.LeftToRight, parts, margins, spacing)


def column(*parts: Part, margins: tuple[int, int] = (0, 0), spacing: int = 0) -> QBoxLayout:
    return _box(QBoxLayout.Direction.TopToBottom, parts, margins, spacing)


def holder(layout: QLayout, role: str = "") -> QWidget:
    made = QWidget()
    made.setProperty("role", role)
    made.setLayout(layout)
    return made


def splitter(orientation: Qt.Orientation, parts: Sequence[QWidget], sizes: list[int], growing: int) -> QSplitter:
    made = QSplitter(orientation)
    made.setHandleWidth(1)
    made.setChildrenCollapsible(False)
    for index, part in enumerate(parts):
        made.addWidget(part)
        made.setStretchFactor(index, int(index == growing))
    made.setSizes(sizes)
    return made


def chooser(name: str, changed: Callable[[], object], characters: int = 14) -> QComboBox:
    """A drop-down that a long entry does not widen. `name` is what a screen reader says."""
    made = QComboBox()
    made.setAccessibleName(name)
    made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    made.setMinimumContentsLength(characters)
    made.currentIndexChanged.connect(lambda: changed())
    return made


def offer(box: QComboBox, choices: Iterable[tuple[str, object]], chosen: object = None) -> None:
    """Fill a drop-down with (text, value) without a signal, keeping its choice where that is still on offer."""
    wanted, entries = box.currentData() if chosen is None else chosen, list(choices)
    with QSignalBlocker(box):
        if entries != [(box.itemText(index), box.itemData(index)) for index in range(box.count())]:
            box.clear()
            for text, value in entries:
                box.addItem(one_line(text), value)
        box.setCurrentIndex(max(0, box.findData(wanted)))
