"""Faults of the program go to a log file; the user gets a sentence."""

import time
import traceback

from planner import __version__
from planner.folders import user_folder


def report_fault(fault: BaseException) -> str:
    """Log the traceback, and return the sentence to show."""
    if isinstance(fault, MemoryError):
        return "There is not enough memory for this line."
    path = user_folder("logs") / "linewright.log"
    sentence = f"Linewright met a fault of its own ({type(fault).__name__}: {fault}). Your files are unchanged."
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8", errors="replace") as log:
            log.write(
                f"{time.strftime('%Y-%m-%d %H:%M:%S')} Linewright "
                f"{__version__}\n{''.join(traceback.format_exception(fault))}\n"
            )
    except OSError:
        return sentence
    return f"{sentence} Details are in {path}."
