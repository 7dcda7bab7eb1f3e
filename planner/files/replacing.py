"""Writes a file such that the one on disk is always either the old one or the whole new one."""

import contextlib
import os
import shutil
import sys
import time
import uuid
import zlib
from pathlib import Path

from planner.files.sharing import patiently

_PREFIX = "~linewright-"
# A temporary file that nobody has written to for this long belongs to no save that is under way.
_ABANDONED_SECONDS = 120


def write_whole(path: Path, data: bytes) -> None:
    """The file keeps its permissions. Raises OSError."""
    path = path.resolve()
    own_prefix = f"{_PREFIX}{zlib.crc32(os.fsencode(path.name)):08x}-"
    temporary, existed = path.with_name(f"{own_prefix}{uuid.uuid4().hex[:8]}.tmp"), path.exists()
    try:
        with temporary.open("xb") as file:
            if existed:
                _give_permissions(path, temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        patiently(lambda: _replace(path, temporary))
    finally:
        # Windows can fail half way, and the temporary file is then the only one left.
        if path.exists() or not existed:
            with contextlib.suppress(OSError):
                patiently(lambda: temporary.unlink(missing_ok=True))
    _clear_leftovers(path.parent, own_prefix)


def _clear_leftovers(folder: Path, own_prefix: str) -> None:
    """Of saves that were killed."""
    with contextlib.suppress(OSError):
        for leftover in list(folder.glob(f"{_PREFIX}*.tmp")):
            with contextlib.suppress(OSError):
                if leftover.name.startswith(own_prefix) or time.time() - leftover.stat().st_mtime > _ABANDONED_SECONDS:
                    leftover.unlink()


if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _IGNORE_MERGE_ERRORS = 2
    # Access denied, a sharing or lock violation, and "unable to remove the file to be replaced".
    _IN_USE = (5, 32, 33, 1175)
    _replace_file = ctypes.WinDLL("kernel32", use_last_error=True).ReplaceFileW
    _replace_file.restype = wintypes.BOOL
    _replace_file.argtypes = (*[wintypes.LPCWSTR] * 3, wintypes.DWORD, wintypes.LPVOID, wintypes.LPVOID)

    def _give_permissions(path: Path, temporary: Path) -> None:
        """ReplaceFile does that."""

    def _replace(path: Path, temporary: Path) -> None:
        if path.exists():
            # Left to name the old file itself, ReplaceFile may strew files that no later save would clear away.
            old = temporary.with_suffix(".old.tmp")
            if _replace_file(str(path), str(temporary), str(old), _IGNORE_MERGE_ERRORS, None, None):
                return
            if (code := ctypes.get_last_error()) in _IN_USE:
                raise PermissionError(ctypes.FormatError(code))
        # A new file, or a network drive that has no ReplaceFile.
        temporary.replace(path)

else:

    def _give_permissions(path: Path, temporary: Path) -> None:
        """As far as the drive and the user's rights allow."""
        facts = path.stat()
        for owner in (facts.st_uid, -1):
            with contextlib.suppress(OSError):
                os.chown(temporary, owner, facts.st_gid)
        with contextlib.suppress(OSError):
            shutil.copystat(path, temporary)

    def _replace(path: Path, temporary: Path) -> None:
        temporary.replace(path)
