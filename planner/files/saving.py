"""Saving, such that the file on disk is always either the old one or the whole new one."""

import errno
import os
import uuid
from dataclasses import replace
from pathlib import Path

from planner.files import native, scenario_store, schema
from planner.files.sources import file_bytes, read_sheets
from planner.files.tables import Table
from planner.files.workbook import Workbook
from planner.model import InputError, Line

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


def save(workbook: Workbook | Line, path: str | os.PathLike[str], with_empty_sheets: bool = False) -> Workbook:
    """Returns the workbook as it now stands on disk. Raises SaveError."""
    from planner.files.export.book import workbook_bytes

    path = Path(path)
    workbook = Workbook.from_line(workbook) if isinstance(workbook, Line) else workbook
    original, user_sheets = check_target(path)
    is_source = workbook.source is not None and workbook.source.resolve() == path.resolve()
    if not (is_source and original) and workbook.original:
        original, user_sheets = workbook.original, workbook.user_sheets
    try:
        data = workbook_bytes(workbook, original if user_sheets else None, user_sheets, with_empty_sheets)
        write_whole(path, data)
    except OSError as failure:
        raise SaveError(path, explain(failure)) from failure
    return replace(
        workbook, source=path, is_own_file=True, original=data if user_sheets else None, user_sheets=user_sheets
    )


def check_target(path: Path) -> tuple[bytes | None, tuple[str, ...]]:
    """Refuses a place that must not be written. Returns the file that is there and the user's own sheets in it."""
    if path.suffix.lower() != ".xlsx":
        raise SaveError(path, "a workbook's name must end in .xlsx")
    try:
        if not path.parent.is_dir():
            raise SaveError(path, f"the folder {path.parent} is missing")
        if not path.exists() or (path.is_file() and not path.stat().st_size):
            return None, ()
    except OSError as failure:
        raise SaveError(path, explain(failure)) from failure
    try:
        data = file_bytes(path)
        sheets, _ = read_sheets(path, data)
        native.refuse_newer_format(sheets)
    except InputError:
        raise SaveError(
            path, "the file of that name is in use, or is not one that this Linewright may replace"
        ) from None
    store = scenario_store.find(sheets)
    if store is None:
        raise SaveError(path, "Linewright did not write the file of that name, and never overwrites such a file")
    if not os.access(path, os.W_OK):
        raise SaveError(path, "it is read-only")
    own = {store.name, *scenario_store.generated_sheets(store)}
    return data, tuple(sheet.name for sheet in sheets if sheet.name not in own and not native.is_data_sheet(sheet))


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
        temporary.replace(path.resolve())
    finally:
        temporary.unlink(missing_ok=True)


def write_file(path: Path, data: bytes) -> None:
    """A report or a picture. Raises InputError."""
    try:
        write_whole(path, data)
    except OSError as failure:
        raise InputError(f"{path.name} was not saved: {explain(failure)}. Try another folder or name.") from failure


def as_bytes(workbook: Workbook) -> bytes:
    from planner.files.export.book import workbook_bytes

    return workbook_bytes(workbook, workbook.original, workbook.user_sheets)


def blank_workbook() -> Workbook:
    """Every sheet and setting, with nothing filled in but the unit."""
    filled: dict[str, int | str] = {"Format version": schema.FORMAT_VERSION, "Time unit": "s"}
    rows = tuple((item.header, filled.get(item.header)) for item in schema.SETTINGS)
    return Workbook.from_tables({"Line": Table("Line", ("Setting", "Value"), rows)})


def write_template(path: str | os.PathLike[str]) -> None:
    path = Path(path)
    if os.path.lexists(path):
        raise SaveError(path, "there is a file of that name already")
    save(blank_workbook(), path, with_empty_sheets=True)
