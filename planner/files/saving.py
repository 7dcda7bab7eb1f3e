"""Saving, such that the file on disk is always either the old one or the whole new one."""

import contextlib
import errno
import os
import uuid
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from planner.files import native, scenario_store, schema
from planner.files.basis import Basis, can_change_in_place, digest
from planner.files.sharing import patiently
from planner.files.sources import file_bytes, read_sheets
from planner.files.tables import Table
from planner.files.versions import format_needed, with_format_version, without_own_names
from planner.files.workbook import Workbook
from planner.model import InputError, Line
from planner.model.numbers import listed
from planner.model.problems import warning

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


class Draft(NamedTuple):
    """A workbook ready to be written, and sentences on what of the file it could not keep."""

    data: bytes
    losses: list[str]
    basis: Basis | None


def save(workbook: Workbook | Line, path: str | os.PathLike[str], with_empty_sheets: bool = False) -> Workbook:
    """Returns the workbook as it now stands on disk, with a warning in `problems` for whatever could not be kept.

    Raises SaveError.
    """
    path = Path(path)
    workbook = Workbook.from_line(workbook) if isinstance(workbook, Line) else workbook
    draft = draft_for(workbook, path, with_empty_sheets)
    write_draft(draft, path)
    return replace(workbook, source=path, is_own_file=True, problems=(*workbook.problems, *map(warning, draft.losses)))


def draft_for(workbook: Workbook, path: Path, with_empty_sheets: bool = False) -> Draft:
    """It builds on the file that the workbook was read from or, if another has changed that since, on the new one."""
    target = check_target(path, workbook.basis)
    is_source = workbook.source is not None and workbook.source.resolve() == path.resolve()
    if target and (is_source or not workbook.basis):
        return _draft(workbook, target, with_empty_sheets)
    return _draft(workbook, workbook.basis, with_empty_sheets)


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
    lost = [f"From a file of this kind, the sheets {listed(workbook.user_sheets)} cannot be carried along."]
    return Draft(sheets.finish(), lost if workbook.user_sheets else [], None)


def write_draft(draft: Draft, path: Path) -> None:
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


def write_whole(path: Path, data: bytes) -> None:
    temporary = path.resolve().with_name(f"~linewright-{uuid.uuid4().hex[:8]}.tmp")
    try:
        with temporary.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        patiently(lambda: temporary.replace(path.resolve()))
    finally:
        with contextlib.suppress(OSError):
            patiently(lambda: temporary.unlink(missing_ok=True))


def write_file(path: Path, data: bytes) -> None:
    """A report or a picture. Raises InputError."""
    try:
        write_whole(path, data)
    except OSError as failure:
        raise InputError(f"{path.name} was not saved: {explain(failure)}. Try another folder or name.") from failure


def as_bytes(workbook: Workbook) -> bytes:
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
