"""Starts Qt, for the window or for a report alone."""

import os
import sys

from PySide6.QtWidgets import QApplication

from planner import __version__
from ui.basics import theme


def application(needs_screen: bool = True) -> QApplication:
    running = QApplication.instance()
    if isinstance(running, QApplication):
        return running
    # On Windows the offscreen platform has no fonts, and the usual one needs no screen.
    offscreen = not needs_screen and sys.platform.startswith("linux") and "QT_QPA_PLATFORM" not in os.environ
    made = QApplication(["linewright", *(["-platform", "offscreen"] if offscreen else [])])
    made.setApplicationName("Linewright")
    made.setApplicationVersion(__version__)
    made.setWindowIcon(theme.icon("linewright"))
    return made
