"""What the window remembers between starts: its layout, recent files, and answers to import questions."""

import contextlib
import json
from pathlib import Path
from typing import Any

from planner.files.replacing import write_whole
from planner.folders import user_folder

_MOST_RECENT = 8


def _everything() -> dict[str, Any]:
    with contextlib.suppress(OSError, ValueError):
        stored = json.loads((user_folder("settings") / "window.json").read_text(encoding="utf-8"))
        if isinstance(stored, dict):
            return stored
    return {}


def recall(key: str, default: Any) -> Any:
    value = _everything().get(key)
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: object) -> None:
    # Preferences are a comfort: without a folder for them the window still works.
    with contextlib.suppress(OSError):
        user_folder("settings").mkdir(parents=True, exist_ok=True)
        write_whole(user_folder("settings") / "window.json", json.dumps(_everything() | {key: value}).encode("ascii"))


def recent_files() -> list[Path]:
    return [Path(str(name)) for name in recall("recent", [])]


def note_recent(path: Path) -> None:
    remember("recent", list(map(str, dict.fromkeys([path.absolute(), *recent_files()])))[:_MOST_RECENT])
