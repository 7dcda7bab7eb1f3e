"""Background work pauses while a window draws, since it would otherwise hold every core and the interpreter."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_PAUSE = 0.1
_window_is_idle = threading.Event()
_window_is_idle.set()


@contextmanager
def window_first() -> Iterator[None]:
    was_idle = _window_is_idle.is_set()
    _window_is_idle.clear()
    try:
        yield
    finally:
        if was_idle:
            _window_is_idle.set()


def give_way() -> None:
    """For long loops to call every few milliseconds. Without a window it does nothing."""
    if not _window_is_idle.is_set() and threading.current_thread() is not threading.main_thread():
        _window_is_idle.wait(_LONGEST_PAUSE)
