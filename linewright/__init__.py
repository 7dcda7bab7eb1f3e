"""Linewright's Python API: read a file, solve a study, judge a plan, save a workbook.

Names are loaded on first use, so that starting the program costs nothing here. Type checkers see the real ones.
"""

import importlib
from typing import TYPE_CHECKING

from planner import __version__

if TYPE_CHECKING:
    from planner.evaluation import Evaluation, Move, StationLoad, Step, evaluate, moves_between
    from planner.files import AmbiguousLayout, Choices, SaveError, Workbook, read, read_line, save, write_template
    from planner.model import (
        Configuration,
        InputError,
        Line,
        Operator,
        Pin,
        Place,
        Plan,
        Problem,
        Product,
        Result,
        Rule,
        Scenario,
        Settings,
        Station,
        StationPlan,
        Status,
        Task,
        TaskTime,
        Work,
    )
    from planner.studies import solve
else:

    def __getattr__(name: str) -> object:
        for home in (
            ("planner.model", "planner.evaluation", "planner.studies", "planner.files") if name in __all__ else ()
        ):
            if name in (module := importlib.import_module(home)).__all__:
                return getattr(module, name)
        raise AttributeError(f"module 'linewright' has no attribute {name!r}")


__all__ = [
    "AmbiguousLayout", "Choices", "Configuration", "Evaluation", "InputError", "Line", "Move", "Operator", "Pin",
    "Place", "Plan", "Problem", "Product", "Result", "Rule", "SaveError", "Scenario", "Settings", "Station",
    "StationLoad", "StationPlan", "Status", "Step", "Task", "TaskTime", "Work", "Workbook", "__version__", "evaluate",
    "moves_between", "read", "read_line", "save", "solve", "write_template",
]  # fmt: skip
