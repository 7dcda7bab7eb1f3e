"""Faults of the program go to a log file; the user gets a sentence."""

import time
import traceback
from contextlib import closing

from planner import __version__
from planner.folders import user_folder

_MOST_BYTES, _OLDER_FILES = 2**20, 2


def report_fault(fault: BaseException) -> str:
    """Log the traceback, and return the sentence to show."""
    import logging
    from logging.handlers import RotatingFileHandler  # Late, since it is slow to load and seldom needed.

    if isinstance(fault, MemoryError):
        return "There is not enough memory for this line."
    path = user_folder("logs") / "linewright.log"
    sentence = f"Linewright met a fault of its own ({type(fault).__name__}: {fault}). Your files are unchanged."
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, "a", _MOST_BYTES, _OLDER_FILES, "utf-8", errors="replace")
        with closing(handler):
            heading = f"{time.strftime('%Y-%m-%d %H:%M:%S')} Linewright {__version__}"
            handler.handle(logging.makeLogRecord({"msg": f"{heading}\n{''.join(traceback.format_exception(fault))}"}))
    except OSError:
        return sentence
    return f"{sentence} Details are in {path}."
