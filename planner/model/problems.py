"""What is wrong, in a sentence, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Place:
    """A cell of the user's file, and the same cell in the data tables as (table, row, column)."""

    sheet: str | None = None
    cell: str | None = None
    spot: tuple[str, int, int] | None = None

    def __str__(self) -> str:
        return "!".join(part for part in (self.sheet, self.cell) if part)


NOWHERE = Place()


@dataclass(frozen=True)
class Problem:
    severity: Severity
    message: str
    place: Place = NOWHERE
    tasks: tuple[str, ...] = ()

    def __str__(self) -> str:
        where = str(self.place)
        return f"{where}: {self.message}" if where else self.message


def error(message: str, place: Place = NOWHERE, tasks: tuple[str, ...] = ()) -> Problem:
    return Problem("error", message, place, tasks)


def warning(message: str, place: Place = NOWHERE) -> Problem:
    return Problem("warning", message, place)


def note(message: str, place: Place = NOWHERE) -> Problem:
    return Problem("note", message, place)


def errors_in(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


class InputError(Exception):
    """The file or the request cannot be used; `problems` says why."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(error(item) if isinstance(item, str) else item for item in problems)
        super().__init__("\n".join(map(str, self.problems)))
