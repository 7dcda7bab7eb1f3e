"""Takes the manual's screenshots from the real window. Needs a screen, or Xvfb."""

import tempfile
from pathlib import Path

from PySide6.QtTest import QTest

from linewright.self_test import wait_while
from planner.model import Settings
from samples import SAMPLES
from ui.basics import preferences
from ui.basics.qt import application
from ui.disk import recovery
from ui.state import plan_edits
from ui.state.selection import Target
from ui.window import Window

PICTURES = Path(__file__).resolve().parents[1] / "docs" / "pictures"


def take(window: Window, view: int, name: str) -> None:
    window.show_view(view)
    QTest.qWait(300)
    window.grab().save(str(PICTURES / f"{name}.png"))


def take_rebalanced(window: Window) -> None:
    window.filing.open_sample(SAMPLES[-1])
    wait_while(lambda: window.filing.jobs.is_busy)
    window.workspace.study.show_settings(Settings(SAMPLES[-1].study, objective="moves", mixed="mean", cycle_time=83.3))
    window.workspace.study.run()
    wait_while(lambda: window.solves.open)
    take(window, 6, "rebalanced")
    window.document.history.setClean()


def take_all(window: Window) -> None:
    window.set_theme("light")
    window.resize(1366, 728)
    window.show()
    take_rebalanced(window)
    window.filing.open_sample(SAMPLES[0])
    wait_while(lambda: window.filing.jobs.is_busy)
    window.workspace.study.run()
    wait_while(lambda: window.solves.open)
    take(window, 2, "trade-off")
    take(window, 6, "proposal")
    window.document.show("Trade-off", 0)
    take(window, 3, "loads")
    take(window, 4, "configurations")
    plan_edits.move(window.document, Target("Basic", task="Op06"), "Prep 2")
    take(window, 5, "compare")
    window.document.history.setClean()
    window.close()


if __name__ == "__main__":
    qt = application()
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        preferences.user_folder = recovery.user_folder = lambda purpose: Path(home) / purpose
        take_all(Window())
