"""A copy of unsaved work in a per-user folder, offered again after a crash."""

import contextlib
import json
import uuid
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer

from planner.files import Workbook
from planner.files.replacing import write_whole
from planner.files.saving import as_bytes
from planner.folders import user_folder
from ui.basics.jobs import Jobs
from ui.state.document import Document

QUIET_MILLISECONDS = 4000


class Unsaved(NamedTuple):
    copy: Path
    title: str
    path: Path | None

    def discard(self) -> None:
        for suffix in (".json", ".xlsx"):
            with contextlib.suppress(OSError):
                self.copy.with_suffix(suffix).unlink()


def _lock(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Only the death of its process frees it.
    return lock


def left_behind() -> list[Unsaved]:
    """The copies whose window is gone."""
    found = []
    for label in sorted(user_folder("recovery").glob("*.json")):
        lock = _lock(label)
        with contextlib.suppress(OSError, ValueError, KeyError):
            if label.with_suffix(".xlsx").exists() and lock.tryLock(0):
                facts = json.loads(label.read_text(encoding="ascii"))
                found.append(
                    Unsaved(label.with_suffix(".xlsx"), facts["title"], Path(facts["path"]) if facts["path"] else None)
                )
        lock.unlock()
    return found


class Recovery(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self._jobs = document, Jobs(self, 1)
        self.copy = user_folder("recovery") / f"{uuid.uuid4().hex}.xlsx"
        self._lock = _lock(self.copy)
        self._copied: Workbook | None = None
        self._safe_tables = document.workbook.tables
        # The copy that this work was recovered from stays until there is a newer one.
        self.inherited: Unsaved | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._update)
        document.history.indexChanged.connect(self._schedule)
        document.history.cleanChanged.connect(self._schedule)
        document.opened.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._document.is_modified:
            self._safe_tables = self._document.workbook.tables
            self._timer.start(0)
        elif not self._timer.isActive():
            self._timer.start(QUIET_MILLISECONDS)

    def _update(self) -> None:
        document = self._document
        # Writing competes with a search for the interpreter. Answers alone can wait for its end; typed data cannot.
        can_wait = bool(document.running) and document.workbook.tables is self._safe_tables
        if self._jobs.is_busy or can_wait:
            self._timer.start(200)
        elif not document.is_modified:
            self._discard()
        elif document.workbook is not self._copied:
            with contextlib.suppress(OSError):
                self.copy.parent.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            self._copied, workbook = document.workbook, document.to_save()
            self._safe_tables = workbook.tables
            label = json.dumps({"title": document.title, "path": str(document.path or "")}).encode("ascii")
            self._jobs.start(lambda _: self._write(workbook, label), self._written, self._failed)

    def _write(self, workbook: Workbook, label: bytes) -> None:
        write_whole(self.copy, as_bytes(workbook))
        write_whole(self.copy.with_suffix(".json"), label)

    def _written(self, _: object) -> None:
        if self.inherited:
            self.inherited.discard()
            self.inherited = None

    def _failed(self, _: object) -> None:
        self._document.told.emit("No safety copy of your work could be written. Save it soon.")

    def _discard(self) -> None:
        if self._copied or self.inherited:
            self._copied = None
            Unsaved(self.copy, "", None).discard()
            self._written(None)

    def close(self) -> None:
        """The user has saved their work or let it go."""
        self._timer.stop()
        self._document.history.blockSignals(True)
        self._jobs.close()
        self._discard()
        self._lock.unlock()
