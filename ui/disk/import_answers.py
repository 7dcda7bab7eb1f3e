"""What the user told the import assistant, kept for the next sheet with the same headers."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import combinations
from pathlib import Path

from planner import files
from planner.files import AmbiguousLayout, Choices, Workbook
from planner.files.foreign.choices import NoTaskTable, layout_key
from planner.files.grid import Sheet
from planner.files.sources import file_bytes, read_sheets
from planner.model import InputError
from planner.model.problems import note
from ui.basics import preferences

# Without a table to go by, a sheet is known by its first rows.
_TELLING_ROWS = 3
# Any few of a file's first so many tables may have been those of an earlier question.
_MOST_TABLES = 10


@dataclass(frozen=True)
class Answer:
    """`landmarks` stands for the words in the rows that the choices name. Row numbers hold only while those do."""

    choices: Choices
    landmarks: str = ""


class RowsHaveMoved(InputError):
    """`choices` is what still holds of an answer."""

    def __init__(self, choices: Choices) -> None:
        super().__init__("The rows differ from those that you chose last time. Check which are tasks.")
        self.choices = replace(choices, first_row=None, last_row=None, skip_rows=(), keep_rows=())


class Unseen(InputError):
    """The file can be read, but in a way that the user has yet to see."""

    def __init__(self) -> None:
        super().__init__("Linewright has not seen this layout before. Check the reading, and press Enter to accept it.")


def sheets_of(path: Path) -> list[Sheet]:
    return read_sheets(path, file_bytes(path))[0]


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode("utf-8", "replace")).hexdigest()[:16]


def _words(sheet: Sheet, row: int) -> list[str]:
    return [cell for column in sheet.filled(row) if isinstance(cell := sheet.at(row, column), str)]


def sheet_named(sheets: Sequence[Sheet], address: str) -> Sheet:
    names = (address, address.rpartition("!")[0])
    return next((sheet for name in names for sheet in sheets if sheet.name == name), sheets[0])


def _landmarks(path: Path, choices: Choices) -> str:
    after_last = choices.last_row and choices.last_row + 1
    ends = (choices.header_row, choices.first_row, choices.last_row, after_last)
    if not (rows := list(filter(None, (*ends, *choices.skip_rows, *choices.keep_rows)))):
        return ""
    sheet = sheet_named(sheets_of(path), choices.sheet)
    sheet = sheet.transposed() if choices.across else sheet
    return _digest([_words(sheet, row - 1) for row in rows])


def answer_for(path: Path, choices: Choices) -> Answer:
    return Answer(choices, _landmarks(path, choices))


def _unaided(paths: Sequence[Path]) -> tuple[Workbook | InputError, str]:
    """What comes of the file with no answer, and what it shares with all files that have its headers."""
    try:
        workbook = files.read(*paths)
    except AmbiguousLayout as doubt:
        return doubt, doubt.layout
    except NoTaskTable as refusal:
        return refusal, _first_rows(paths[0])
    return workbook, _digest(workbook.reading.headers) if workbook.reading else ""


def _first_rows(path: Path) -> str:
    return _digest([_words(sheet, row) for sheet in sheets_of(path) for row in range(_TELLING_ROWS)])


def _earlier_layouts(paths: Sequence[Path], outcome: Workbook | InputError) -> Iterator[str]:
    """What the file was known by in a release that asked where this one reads, or the reverse."""
    reading = outcome.reading if isinstance(outcome, Workbook | AmbiguousLayout | NoTaskTable) else None
    if reading:
        yield _digest(reading.headers)
        yield layout_key([("", tuple(reading.headers.values()))])
    # The rest takes another look at the file, which a plain one is spared.
    if isinstance(outcome, Workbook) and (reading is None or reading.is_plain):
        return
    try:
        files.read(*paths, choices=Choices(review=True))
    except AmbiguousLayout as tables:
        shapes = [(preview.sheet, preview.headers) for preview in tables.previews[:_MOST_TABLES]]
        yield from (layout_key(some) for count in range(len(shapes), 0, -1) for some in combinations(shapes, count))
    except InputError:
        pass
    yield _first_rows(paths[0])


def layout_of(paths: Sequence[Path]) -> str:
    return _unaided(paths)[1]


def keep(layout: str, answer: Answer | None) -> None:
    """None forgets what was kept."""
    kept = preferences.recall("layouts", {}) | {layout: answer and asdict(answer)}
    preferences.remember("layouts", {key: value for key, value in kept.items() if key and value})


def _kept(layout: str) -> Answer | None:
    try:
        stored = preferences.recall("layouts", {})[layout]
        if isinstance(stored, list):  # As release 1.0.0 wrote it.
            stored = {"choices": {"sheet": stored[0], "columns": stored[1]}}
        given = stored["choices"]
        given["columns"] = tuple((role, header) for role, header in given["columns"])
        given |= {name: tuple(given.get(name, ())) for name in ("skip_rows", "keep_rows", "more_sheets")}
        return Answer(Choices(**given), stored.get("landmarks", ""))
    except (LookupError, TypeError, ValueError, AttributeError, InputError):
        return None


def read_as_answered(paths: Sequence[Path], answer: Answer) -> Workbook:
    if answer.landmarks != _landmarks(paths[0], answer.choices):
        raise RowsHaveMoved(answer.choices)
    return files.read(*paths, choices=answer.choices)


def _answer_to(paths: Sequence[Path], outcome: Workbook | InputError, layout: str) -> Answer | None:
    # An answer about fewer tables would leave out the one that has been added since.
    has_other_tables = isinstance(outcome, AmbiguousLayout) and len(outcome.previews) > 1
    if (answer := _kept(layout)) or has_other_tables or not preferences.recall("layouts", {}):
        return answer
    return next(filter(None, map(_kept, _earlier_layouts(paths, outcome))), None)


def read_as_before(paths: Sequence[Path]) -> tuple[Workbook, Answer | None]:
    """With the answer that was kept for these headers, if there is one and it fits.

    Raises Unseen where there is none, unless the layout is plain.
    """
    outcome, layout = _unaided(paths)
    if answer := _answer_to(paths, outcome, layout):
        try:
            is_accepted = answer.choices == Choices()
            workbook = outcome if is_accepted and isinstance(outcome, Workbook) else read_as_answered(paths, answer)
        except RowsHaveMoved:
            raise
        except InputError:
            pass
        else:
            remark = note("Read as you chose for these headers. File, Import assistant changes that.")
            return replace(workbook, problems=(*workbook.problems, remark)), answer
    if isinstance(outcome, InputError):
        raise outcome
    if outcome.reading and not outcome.reading.is_plain:
        raise Unseen
    return outcome, None
