"""The user's say in how a sheet is read, and the question put to them when it could be read in two ways."""

import hashlib
from dataclasses import dataclass

from planner.model import InputError, Problem

ROLES = {
    "task": "Task identifier",
    "description": "Description",
    "time": "Time",
    "station-time": "Time at this station",
    "predecessors": "Predecessors",
    "successors": "Successors",
    "station": "Current station",
    "type": "Type",
    "ignore": "Not used",
}


@dataclass(frozen=True)
class Choices:
    """`sheet` is a name, or Name!A5 for one of several tables. Several `time` columns are one product each."""

    sheet: str = ""
    # (role, header or column letter)
    columns: tuple[tuple[str, str], ...] = ()
    # Put the question even where the reading seems clear, so that the user can correct it.
    review: bool = False

    def __post_init__(self) -> None:
        for role, _ in self.columns:
            if role not in ROLES:
                raise InputError(f'"{role}" is not a role for a column. Choose one of: {", ".join(ROLES)}.')


@dataclass(frozen=True)
class Preview:
    """A table that could be the task list, with the role that each column seems to have."""

    sheet: str
    headers: tuple[str, ...]
    # What to call each column in `Choices`.
    keys: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    roles: tuple[str, ...]


class AmbiguousLayout(InputError):
    def __init__(self, problem: Problem, question: str, previews: tuple[Preview, ...]) -> None:
        super().__init__(problem)
        self.question, self.previews = question, previews

    @property
    def layout(self) -> str:
        """The same for every file with these sheets and headers, so that an answer can be remembered."""
        shape = [(preview.sheet if len(self.previews) > 1 else "", preview.headers) for preview in self.previews]
        return hashlib.sha256(repr(shape).encode("utf-8", "replace")).hexdigest()[:16]
