"""Names that later formats brought: whether they are the format's or the user's own, and which version to save."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from planner.files import cells, native, schema
from planner.files.grid import Cell, Sheet
from planner.files.parsing import parse, with_setting
from planner.files.tables import Table, Tables
from planner.model import Place, Problem
from planner.model.problems import errors_in, note

# (sheet, column or setting). A blank name stands for the whole sheet.
Name = tuple[str, str]


class _Use(NamedTuple):
    """Where a name stands in its table, and the format that brought it. Row -1 stands for all rows."""

    row: int
    column: int
    since: int


def _later_names(table: Table) -> Iterator[tuple[Name, _Use]]:
    """Those in use. A later sheet's columns count on their own only where they are later still."""
    sheet_since = schema.LATER_SHEETS.get(table.name, schema.FORMAT_VERSION)
    if table.name in schema.LATER_SHEETS and table.rows:
        yield (table.name, ""), _Use(-1, 0, sheet_since)
    if table.name == "Line":
        for row, (label, value) in enumerate(zip(table.cells("Setting"), table.cells("Value"))):
            item = schema.heading("settings", cells.text(label))
            if item and item.column.since > sheet_since and item.canonical not in table.own and value is not None:
                yield (table.name, item.canonical), _Use(row, table.column("Value") or 0, item.column.since)
    for column, item in enumerate(table.headings):
        if item and item.column.since > sheet_since and any(row[column] is not None for row in table.rows):
            yield (table.name, item.canonical), _Use(-1, column, item.column.since)


def _in_use(tables: Tables) -> dict[Name, _Use]:
    return {name: use for table in tables.values() for name, use in _later_names(table)}


def _unfit(tables: Tables, found: dict[Name, _Use]) -> set[Name]:
    spots = [problem.place.spot for problem in errors_in(parse(tables).problems) if problem.place.spot]
    return {
        (sheet, name)
        for (sheet, name), (row, column, _) in found.items()
        if any(at[0] == sheet and (not name or (at[2] == column and row in (-1, at[1]))) for at in spots)
    }


def _listed(values: Iterable[Cell]) -> set[Name]:
    parts = (item.partition("/") for value in values for item in cells.text(value).split(","))
    return {(sheet.strip(), name.strip()) for sheet, _, name in parts}


def _own_names(tables: Tables, sheets: Sequence[Sheet]) -> dict[Name, str]:
    """Each with the end of its remark, or "" where the workbook itself lists it."""
    found, version = _in_use(tables), native.refuse_newer_format(sheets)
    if version is None:
        unfit = _unfit(tables, found) if found else set()
        return dict.fromkeys(unfit, "does not hold what Linewright means by that name, and was left alone.")
    own = {
        name: f"is taken to be your own. For Linewright to use it, set Format version to {use.since} and reopen."
        for name, use in found.items()
        if use.since > version
    }
    if ("Line", schema.OWN_NAMES) in own:
        return own
    listed = _listed(cell for cell, _ in native.stated_setting(sheets, schema.OWN_NAMES))
    return own | dict.fromkeys(listed & found.keys(), "")


def without_own_names(tables: Tables, sheets: Sequence[Sheet], problems: list[Problem]) -> dict[str, Table]:
    """The user's are those later than the file's format and those listed; with no version, what does not fit."""
    found, kept = _in_use(tables), dict(tables)
    for (sheet, name), remark in sorted(_own_names(tables, sheets).items()):
        if sheet not in kept:
            continue
        table, what, use = kept[sheet], f'"{name}"' if name else "This sheet", found[sheet, name]
        place = table.place(use.row, use.column)
        if remark:
            problems.append(note(f"{what} {remark}", Place(place.sheet, place.cell)))
        if name:
            kept[sheet] = replace(table, own=table.own | {name})
        else:
            del kept[sheet]
    return kept


def format_needed(tables: Tables) -> int:
    return max((use.since for use in _in_use(tables).values()), default=schema.FORMAT_VERSION)


def _values_of(line: Table, setting: str) -> list[Cell]:
    headings = (schema.heading("settings", cells.text(label)) for label in line.cells("Setting"))
    return [value for item, value in zip(headings, line.cells("Value")) if item and item.canonical == setting]


def _since(sheet: str, name: str) -> int:
    if not name:
        return schema.LATER_SHEETS[sheet]
    item = schema.heading("settings" if sheet == "Line" else sheet, name)
    return item.column.since if item else schema.FORMAT_VERSION


def with_format_version(tables: Tables, user_sheets: Sequence[str] = ()) -> Tables:
    """The lowest that will do. A stated one is never lowered, since the file's blank columns count on it."""
    line, needed = tables["Line"], format_needed(tables)
    if needed == schema.FORMAT_VERSION:
        return {**tables, "Line": with_setting(line, "Format version", needed)}
    stated = {cells.text(value) for value in _values_of(line, "Format version")}
    version = max([needed, *(known for known in range(schema.NEWEST_FORMAT + 1) if str(known) in stated)])
    own = [(table.name, name) for table in tables.values() for name in sorted(table.own)]
    own += [(name, "") for title in user_sheets if (name := schema.table_named(title) or "") in schema.LATER_SHEETS]
    # Still later names stay off the list, so that raising the version by hand switches them on.
    already = _listed(_values_of(line, schema.OWN_NAMES))
    texts = ["/".join(filter(None, name)) for name in own if _since(*name) <= version or name in already]
    line = with_setting(line, "Format version", version, replaces=True)
    return {**tables, "Line": with_setting(line, schema.OWN_NAMES, ", ".join(texts), replaces=True) if texts else line}
