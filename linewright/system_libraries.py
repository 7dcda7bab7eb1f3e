"""On Linux, Qt needs libraries that pip cannot install. This names the packages before Qt fails obscurely."""

import ctypes
import os
import sys

# Library -> its package on Debian and Ubuntu.
_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_ON_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def advice(with_screen: bool = True) -> str:
    """What to do before Qt can start, or "" if nothing."""
    if not sys.platform.startswith("linux"):
        return ""
    with_screen = with_screen and os.environ.get("QT_QPA_PLATFORM", "xcb").startswith("xcb")
    needed = _ALWAYS | (_ON_X11 if with_screen and not os.environ.get("WAYLAND_DISPLAY") else {})
    if missing := [package for library, package in needed.items() if not _loads(library)]:
        return (
            "Qt needs system libraries that are missing. On Debian or Ubuntu, "
            f"run:\n  sudo apt-get install {' '.join(missing)}"
        )
    if with_screen and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return "There is no screen to open the window on. `linewright --help` lists the commands that need none."
    return ""


def require_qt() -> None:
    """For commands that draw without a screen."""
    from planner.model import InputError

    if missing := advice(with_screen=False):
        raise InputError(missing)


if __name__ == "__main__":
    sys.exit(advice(with_screen=False) or 0)
