"""Per-user folders. LINEWRIGHT_HOME puts them all under one folder, for portable use."""

import os
from pathlib import Path

import platformdirs


def user_folder(purpose: str) -> Path:
    """The folder for `cache`, `logs`, `recovery` or `settings`. It may not exist yet."""
    home = os.environ.get("LINEWRIGHT_HOME")
    return (Path(home) if home else platformdirs.user_data_path("Linewright", appauthor=False)) / purpose
