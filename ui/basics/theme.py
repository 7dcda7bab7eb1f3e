"""Light and dark colours, and icons in them."""

from dataclasses import asdict, dataclass
from functools import cache
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

import resources

# Okabe and Ito's palette, which colour-blind readers can tell apart. Orange is kept for what moved.
SERIES = ("#0072B2", "#009E73", "#CC79A7", "#D9C822", "#8C8C8C", "#56B4E9", "#D55E00")


@dataclass(frozen=True)
class Theme:
    window: str
    paper: str
    band: str
    rule: str
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    selected: str
    moved: str
    moved_fill: str
    good: str
    good_fill: str
    bad: str
    bad_fill: str

    def series(self, index: int) -> str:
        return SERIES[index % len(SERIES)]

    def tint(self, colour: str, strength: float = 0.35) -> str:
        """The colour thinned with the paper, so that text stays readable on it."""
        return _blend(colour, self.paper, strength)


@cache
def _blend(colour: str, paper: str, strength: float) -> str:
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(paper[1:]))
    return "#" + bytes(round(own * strength + under * (1 - strength)) for own, under in pairs).hex()


LIGHT = Theme(
    window="#f3f5f7", paper="#ffffff", band="#eef1f4", rule="#dfe3e8", border="#bcc4cd", text="#1c232b",
    muted="#5a6572", accent="#0b66a3", on_accent="#ffffff", selected="#dcecf8", moved="#8f5400",
    moved_fill="#ffe7b8", good="#066648", good_fill="#d9f2e8", bad="#b8320a", bad_fill="#fde2d8",
)  # fmt: skip
DARK = Theme(
    window="#252a31", paper="#1b1f24", band="#2a3038", rule="#363d46", border="#535d69", text="#e7ebef",
    muted="#a2adb9", accent="#62b6ee", on_accent="#0d1a24", selected="#24425a", moved="#ffc55c",
    moved_fill="#54400f", good="#72dcb4", good_fill="#17402f", bad="#ff9670", bad_fill="#55271a",
)  # fmt: skip
_in_use = LIGHT


def current() -> Theme:
    return _in_use


def apply(choice: str) -> None:
    """`choice` is light, dark, or system."""
    global _in_use
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if choice == "dark" or (choice != "light" and system_is_dark) else LIGHT
    if theme is _in_use and application.styleSheet():
        return
    _in_use = theme
    application.setStyle("Fusion")
    application.setPalette(_palette(theme))
    style = (resources.FOLDER / "style.qss").read_text(encoding="utf-8")
    application.setStyleSheet(Template(style).substitute(asdict(theme)))


def _palette(theme: Theme) -> QPalette:
    palette, role = QPalette(QColor(theme.window), QColor(theme.window)), QPalette.ColorRole
    inks = (role.WindowText, role.Text, role.ButtonText)
    colours = dict.fromkeys((*inks, role.ToolTipText, role.HighlightedText), theme.text)
    colours |= {role.Base: theme.paper, role.AlternateBase: theme.band, role.ToolTipBase: theme.paper}
    colours |= {role.Highlight: theme.tint(theme.accent), role.Link: theme.accent, role.Accent: theme.accent}
    for part, colour in (colours | {role.PlaceholderText: theme.muted}).items():
        palette.setColor(part, QColor(colour))
    for part in inks:
        palette.setColor(QPalette.ColorGroup.Disabled, part, QColor(theme.tint(theme.text, 0.42)))
    return palette


@cache
def symbol(name: str, colour: str) -> QSvgRenderer:
    drawing = (resources.FOLDER / "icons" / f"{name}.svg").read_bytes()
    return QSvgRenderer(drawing.replace(b"currentColor", colour.encode("ascii")))


def pixmap(name: str, size: int, colour: str = "") -> QPixmap:
    picture = QPixmap(size, size)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        symbol(name, colour or _in_use.text).render(painter)
    return picture


def icon(name: str, colour: str = "") -> QIcon:
    return _icon(name, colour or _in_use.text, _in_use.tint(_in_use.text, 0.3))


@cache
def _icon(name: str, colour: str, disabled: str) -> QIcon:
    made = QIcon()
    for size in (16, 20, 32, 40, 64, 128):
        made.addPixmap(pixmap(name, size, colour))
        made.addPixmap(pixmap(name, size, colour), QIcon.Mode.Selected)
        made.addPixmap(pixmap(name, size, disabled), QIcon.Mode.Disabled)
    return made
