"""Linewright's Python API: read a file, solve a study, judge a plan, save a workbook.

Names are loaded on first use, so that starting the program costs nothing here.
"""

import importlib
from typing import Any

from planner import __version__

_HOMES = {
    "planner.evaluation": ("evaluate",),
    "planner.files": (
        "AmbiguousLayout",
        "Choices",
        "SaveError",
        "Workbook",
        "read",
        "read_line",
        "save",
        "write_template",
    ),
    "planner.model": (
        "InputError",
        "Line",
        "Pin",
        "Plan",
        "Product",
        "Result",
        "Rule",
        "Scenario",
        "Settings",
        "Station",
        "Task",
        "TaskTime",
    ),
    "planner.studies": ("solve",),
}
__all__ = ["__version__", *(name for names in _HOMES.values() for name in names)]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(module), name)
    raise AttributeError(f"module 'linewright' has no attribute {name!r}")
