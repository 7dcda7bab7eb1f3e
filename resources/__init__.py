"""Icons, the style sheet and, in an installed copy, the manual."""

from pathlib import Path

FOLDER = Path(__file__).parent


def manual_folder() -> Path:
    installed = FOLDER / "manual"
    return installed if installed.is_dir() else FOLDER.parent / "docs"
