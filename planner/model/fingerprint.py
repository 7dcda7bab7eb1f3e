"""Tells whether an answer was worked out for the data as it stands."""

import hashlib
from dataclasses import fields, replace

from planner.model.line import Line

_COSMETIC = ("name", "currency", "locator", "tasks", "adjustments")


def fingerprint(line: Line) -> str:
    """Changes with anything that could change an answer, but not with descriptions."""
    digest = hashlib.sha256()
    parts: list[object] = [getattr(line, item.name) for item in fields(line) if item.name not in _COSMETIC]
    parts += [replace(task, description="", type="") for task in line.tasks]
    for scope, rows in sorted(line.adjustments.items()):
        parts += [(scope, first, row) for first, row in rows.items()]
    for part in parts:
        digest.update(repr(part).encode("utf-8", "replace"))
    return digest.hexdigest()[:16]
