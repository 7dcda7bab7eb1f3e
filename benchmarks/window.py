"""How quickly the window answers, on an invented line of 1,000 tasks and 5 products. Needs a screen, or Xvfb."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtTest import QTest

from benchmarks.harness import options, record
from benchmarks.reading import seconds, write_task_list
from planner.model import Settings
from samples import SAMPLES
from ui.application import application, share_interpreter
from ui.basics import preferences
from ui.disk import recovery
from ui.state.selection import Target
from ui.window import Window

BARE_START = "from PySide6.QtWidgets import *; qt = QApplication([]); window = QMainWindow()"
OWN_START = "from ui.application import *; from ui.window import Window; qt = application(); window = Window()"
PAINT_AND_LEAVE = "; window.show(); qt.processEvents(); window.repaint(); import os; os._exit(0)"


def start_seconds(code: str) -> float:
    return sorted(
        seconds(partial(subprocess.check_call, [sys.executable, "-c", code + PAINT_AND_LEAVE])) for _ in "123"
    )[1]


def longest_stall(is_over: Callable[[], object]) -> float:
    """The longest wait of a 5 ms timer."""
    loop, timer, ticks = QEventLoop(), QTimer(interval=5), [time.perf_counter()]
    timer.timeout.connect(lambda: (ticks.append(time.perf_counter()), is_over() and loop.quit()))
    timer.start()
    loop.exec()
    return max(then - first for first, then in pairwise(ticks))


def pause(length: float) -> float:
    end = time.perf_counter() + length
    return longest_stall(lambda: time.perf_counter() > end)


def painted(window: Window, act: Callable[[], object]) -> float:
    pause(0.2)
    return seconds(lambda: (act(), QTest.qWait(0), window.repaint()))


def drop_seconds(window: Window, view: int) -> float:
    window.show_view(view)
    pause(0.2)
    canvas, shown = window.workspace.view.canvas, window.document.shown
    first, second = shown.plan.products[shown.products[0]][:2]
    point = canvas.drawing.rect_of(Target(shown.products[0], task=second.tasks[0])).center()
    taken = painted(
        window, partial(canvas.dropped.emit, Target(shown.products[0], first.station, first.tasks[0]), point)
    )
    assert window.document.shown.plan is not shown.plan
    return taken


def opened(load: Callable[[Window], object]) -> Window:
    window = Window()
    window.resize(1366, 728)
    window.show()
    load(window)
    longest_stall(lambda: not window.filing.jobs.is_busy)
    return window


def large_line(folder: Path) -> dict[str, float]:
    write_task_list(folder / "large.xlsx", 1000, 5)
    window, figures = opened(lambda window: window.filing.open([folder / "large.xlsx"])), {}
    pause(3)
    for study, stations in (("balance", None), ("changeover", 112)):
        window.solves.start(study, Settings(study, cycle_time=200, stations=stations, time_limit=10))
        figures[f"Longest stall while {study} solves"] = longest_stall(lambda: not window.solves.open)
    for index, view in enumerate(window.workspace.views):
        figures[f"Switch to {view.title}"] = painted(window, partial(window.show_view, index))
    figures |= {"Drop in Loads": drop_seconds(window, 3), "Drop in Configurations": drop_seconds(window, 4)}
    window.document.history.setClean()
    window.close()
    return figures


def slowest_stop() -> float:
    taken = []
    for sample in SAMPLES:
        window = opened(lambda window, sample=sample: window.filing.open_sample(sample))
        window.workspace.study.run()
        pause(1)
        window.solves.stop()
        taken.append(seconds(partial(longest_stall, lambda window=window: not window.solves.open)))
        window.document.history.setClean()
        window.close()
    return max(taken)


def cold_cache() -> None:
    """Run in a process of its own, whose per-user folder is empty."""
    window = opened(lambda window: window.filing.open_sample(SAMPLES[1]))
    began = time.perf_counter()
    window.workspace.study.run()
    stall = longest_stall(lambda: window.document.shown)
    print(time.perf_counter() - began, max(stall, longest_stall(lambda: not window.solves.open)))
    window.document.history.setClean()
    window.close()


if __name__ == "__main__":
    share_interpreter(application(), is_solving=lambda: True)
    if sys.argv[1:] == ["cold"]:
        cold_cache()
        sys.exit()
    options(__doc__)
    baseline = start_seconds(BARE_START)
    measured = {"Start of an empty Qt window (baseline)": baseline, "Start page": start_seconds(OWN_START)}
    with tempfile.TemporaryDirectory() as home:
        preferences.user_folder = recovery.user_folder = lambda purpose: Path(home) / purpose
        measured |= large_line(Path(home)) | {"Stop, the slowest of the samples": slowest_stop()}
        command, cold = [sys.executable, "-m", "benchmarks.window", "cold"], os.environ | {"LINEWRIGHT_HOME": home}
        names = ("Cold numba cache, changeover sample: first plan", "Cold numba cache: longest stall")
        measured |= zip(names, map(float, subprocess.check_output(command, env=cold).split()))
    rows = [[name, round(value * 1000), value / baseline] for name, value in measured.items()]
    record(
        "window", "At 1366 x 728, with 1,000 tasks and 5 products; painting included.", ["Step", "ms", "Ratio"], rows
    )
