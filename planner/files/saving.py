"""Saving a workbook, and the reasons to refuse it."""

import errno
import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from planner.files import native, scenario_store, schema
from planner.files.basis import Basis, can_change_in_place, digest
from planner.files.grid import MOST_CHARACTERS
from planner.files.replacing import write_whole
from planner.files.sources import file_bytes, read_sheets
from planner.files.tables import Table
from planner.files.versions import format_needed, with_format_version, without_own_names
from planner.files.workbook import Workbook
from planner.model import InputError, Line, Place
from planner.model.numbers import listed
from planner.model.problems import error, warning

_FULL = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))


class SaveError(InputError):
    """Nothing on disk has changed. `suggestion` is a name that is free."""

    def __init__(self, path: Path, reason: str) -> None:
        self.suggestion = free_name(path)
        self.reason = f"{path.name} was not saved: {reason}."
        super().__init__(f"{self.reason} Try another folder or name, such as {self.suggestion.name}.")


def free_name(path: Path) -> Path:
    names = (path.parent / f"{path.stem} plan{f' {copy}' if copy > 1 else ''}.xlsx" for copy in range(1, 10_000))
    return next(name for name in names if not os.path.lexists(name))


class ChangedOnDisk(SaveError):
    def __init__(self, path: Path) -> None:
        super().__init__(path, "another program has changed it since it was read, and those changes would be lost")


class OverlongCell(SaveError):
    def __init__(self, path: Path, place: Place, length: int) -> None:
        super().__init__(path, f"the cell has {length:,} characters, and Excel takes {MOST_CHARACTERS:,}")
        self.reason = f"{place}: {self.reason} Shorten it; a list of predecessors needs only the direct ones."
        self.problems = (error(self.reason.partition(": ")[2], place),)


class Draft(NamedTuple):
    """A workbook ready to be written, and sentences on what of the file it could not keep."""

    data: bytes
    losses: list[str]
    basis: Basis | None
    # The digest of the file that it is to replace, where there is one.
    replaces: bytes | None = None


def save(
    workbook: Workbook | Line,
    path: str | os.PathLike[str],
    with_empty_sheets: bool = False,
    despite_changes: bool = False,
) -> Workbook:
    """Returns the workbook as it now stands on disk, with a warning in `problems` for whatever could not be kept.

    Raises SaveError, also if another program has changed the workbook's file, unless `despite_changes` is set.
    """
    path = Path(path)
    workbook = Workbook.from_line(workbook) if isinstance(workbook, Line) else workbook
    if not despite_changes:
        refuse_changed(workbook, path)
    draft = draft_for(workbook, path, with_empty_sheets)
    write_draft(draft, path)
    workbook.versions_seen.setdefault(path.resolve(), set()).add(digest(draft.data))
    return replace(workbook, source=path, is_own_file=True, problems=(*workbook.problems, *map(warning, draft.losses)))


def refuse_changed(workbook: Workbook, path: Path) -> None:
    """Where the workbook was read from that file or saved to it, and the file is no longer as it was then."""
    seen = workbook.versions_seen.get(path.resolve())
    if seen and _digest_on_disk(path) not in (None, *seen):
        raise ChangedOnDisk(path)


def _digest_on_disk(path: Path) -> bytes | None:
    try:
        return digest(file_bytes(path))
    except InputError:
        return None


def draft_for(workbook: Workbook, path: Path, with_empty_sheets: bool = False) -> Draft:
    """It builds on the file that the workbook was read from or, if another has changed that since, on the new one."""
    replaced, target = _digest_on_disk(path), check_target(path, workbook.basis)
    _refuse_overlong_cells(workbook, path)
    is_source = workbook.source is not None and workbook.source.resolve() == path.resolve()
    basis = target if target and (is_source or not workbook.basis) else workbook.basis
    return _draft(workbook, basis, with_empty_sheets)._replace(replaces=replaced)


def _refuse_overlong_cells(workbook: Workbook, path: Path) -> None:
    for table in workbook.tables.values():
        for row, values in enumerate(table.rows):
            for column, cell in enumerate(values):
                if type(cell) is str and len(cell) > MOST_CHARACTERS // 2 and _length_in_excel(cell) > MOST_CHARACTERS:
                    raise OverlongCell(path, table.place(row, column), _length_in_excel(cell))


def _length_in_excel(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def _draft(workbook: Workbook, basis: Basis | None, with_empty_sheets: bool = False) -> Draft:
    from planner.files.export.book import NewSheets
    from planner.files.in_place.patching import patched

    versioned = with_format_version(workbook.tables, workbook.user_sheets)
    if basis:
        is_own = basis is workbook.basis
        tables = versioned if format_needed(versioned) > schema.FORMAT_VERSION else workbook.tables
        tables = tables if is_own else basis.aligned(versioned)
        return Draft(*patched(workbook, basis, tables), basis if is_own else None)
    sheets = NewSheets(workbook)
    sheets.write_tables(versioned, with_empty_sheets)
    lost = [*workbook.left_behind, *(f"the sheet {name}" for name in workbook.user_sheets)]
    sentence = f"From a file of this kind only the values are carried along, without {listed(lost)}."
    return Draft(sheets.finish(), [sentence] if lost else [], None)


def write_draft(draft: Draft, path: Path) -> None:
    # Drafting takes seconds, and a question about it may have stood open for long.
    if _digest_on_disk(path) not in (None, draft.replaces):
        raise ChangedOnDisk(path)
    try:
        write_whole(path, draft.data)
    except OSError as failure:
        raise SaveError(path, explain(failure)) from failure
    if draft.basis:
        draft.basis.offspring.add(digest(draft.data))


def check_target(path: Path, own: Basis | None = None) -> Basis | None:
    """Refuses a place that must not be written. Returns the file that is there, unless `own` accounts for it."""
    if path.suffix.lower() != ".xlsx":
        raise SaveError(path, "a workbook's name must end in .xlsx")
    try:
        if not path.parent.is_dir():
            raise SaveError(path, f"the folder {path.parent} is missing")
        if not path.exists() or (path.is_file() and not path.stat().st_size):
            return None
    except OSError as failure:
        raise SaveError(path, explain(failure)) from failure
    try:
        data = file_bytes(path)
        is_known = own is not None and own.is_behind(data)
        is_own_file, found = (
            (bool(own.store.title) or data != own.data, None) if own and is_known else _as_target(path, data)
        )
    except InputError:
        raise SaveError(
            path, "the file of that name is in use, or is not one that this Linewright may replace"
        ) from None
    if is_own_file and not can_change_in_place(data):
        reason = 'it is of a kind, such as "Strict Open XML", that would lose its formulas and charts. Save it in Excel'
        raise SaveError(path, f'{reason} as an ordinary "Excel Workbook" first')
    if not is_own_file:
        raise SaveError(path, "Linewright did not write the file of that name, and never overwrites such a file")
    if not os.access(path, os.W_OK):
        raise SaveError(path, "it is read-only")
    return found


def _as_target(path: Path, data: bytes) -> tuple[bool, Basis | None]:
    """Whether Linewright wrote it, and the file as something to build on. Its cells need not make sense."""
    sheets, _ = read_sheets(path, data)
    native.refuse_newer_format(sheets)
    store = scenario_store.load(scenario_store.find(sheets))
    if not store.title or not can_change_in_place(data):
        return bool(store.title), None
    named = {name: sheet for sheet in reversed(sheets) if (name := schema.table_named(sheet.name))}
    tables = {name: table for name, sheet in named.items() if (table := native.native_table(name, sheet, True, []))}
    return True, Basis(data, sheets, without_own_names(tables, sheets, []), store)


def explain(failure: OSError) -> str:
    if failure.errno in _FULL:
        return "the disk is full"
    if isinstance(failure, FileNotFoundError):
        return f"the folder {Path(failure.filename or '').parent} is missing"
    if isinstance(failure, PermissionError):
        return "it is open in Excel or another program, or the folder is read-only"
    return failure.strerror or str(failure)


def write_file(path: Path, data: bytes) -> None:
    """A report or a picture. Raises InputError."""
    try:
        write_whole(path, data)
    except OSError as failure:
        raise InputError(f"{path.name} was not saved: {explain(failure)}. Try another folder or name.") from failure


def as_bytes(workbook: Workbook) -> bytes:
    _refuse_overlong_cells(workbook, workbook.source or Path("The workbook"))
    return _draft(workbook, workbook.basis).data


def blank_workbook(version: int = schema.FORMAT_VERSION) -> Workbook:
    """Every sheet and setting, with nothing filled in but the unit."""
    filled: dict[str, int | str] = {"Format version": version, "Time unit": "s"}
    rows = tuple((item.header, filled.get(item.header)) for item in schema.SETTINGS[:-1])
    return Workbook.from_tables({"Line": Table("Line", ("Setting", "Value"), rows)})


def write_template(path: str | os.PathLike[str]) -> None:
    path = Path(path)
    if os.path.lexists(path):
        raise SaveError(path, "there is a file of that name already")
    # It is filled in elsewhere, and whatever is filled in must count.
    save(blank_workbook(schema.NEWEST_FORMAT), path, with_empty_sheets=True)
