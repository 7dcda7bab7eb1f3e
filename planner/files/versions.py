"""Format 2's names in a workbook: whether they are the format's or the user's own, and which version to save."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from planner.files import cells, native, schema
from planner.files.grid import Sheet
from planner.files.parsing import parse, with_setting
from planner.files.tables import Table, Tables
from planner.model import Place, Problem
from planner.model.problems import errors_in, note

# (sheet, column or setting). A blank name stands for the whole sheet.
Name = tuple[str, str]


def _later_names(table: Table) -> Iterator[tuple[Name, int, int]]:
    """Those in use, each with its row and column. Row -1 stands for all rows."""
    if table.name in schema.LATER_SHEETS:
        yield from [((table.name, ""), -1, 0)] if table.rows else []
    elif table.name == "Line":
        for row, (label, value) in enumerate(zip(table.cells("Setting"), table.cells("Value"))):
            heading = schema.heading("settings", cells.text(label))
            is_later = heading and heading.column.since > 1 and heading.canonical not in table.own
            if heading and is_later and value is not None:
                yield (table.name, heading.canonical), row, table.column("Value") or 0
    else:
        for column, heading in enumerate(table.headings):
            if heading and heading.column.since > 1 and any(row[column] is not None for row in table.rows):
                yield (table.name, heading.canonical), -1, column


def _unfit(tables: Tables, found: dict[Name, tuple[int, int]]) -> set[Name]:
    spots = [problem.place.spot for problem in errors_in(parse(tables).problems) if problem.place.spot]
    return {
        (sheet, name)
        for (sheet, name), (row, column) in found.items()
        if any(at[0] == sheet and (not name or (at[2] == column and row in (-1, at[1]))) for at in spots)
    }


def _listed(sheets: Sequence[Sheet]) -> set[Name]:
    texts = (cells.text(cell) for cell, _ in native.stated_setting(sheets, schema.OWN_NAMES))
    parts = (item.partition("/") for text in texts for item in text.split(","))
    return {(sheet.strip(), name.strip()) for sheet, _, name in parts}


def without_own_names(tables: Tables, sheets: Sequence[Sheet], problems: list[Problem]) -> dict[str, Table]:
    """In format 1 all later names are the user's; in format 2 those listed; and with no version, what does not fit."""
    found = {name: (row, column) for table in tables.values() for name, row, column in _later_names(table)}
    version, kept = native.refuse_newer_format(sheets), dict(tables)
    own = set(found) if version == 1 else _listed(sheets) if version or not found else _unfit(tables, found)
    for sheet, name in sorted(own & found.keys()):
        table, what = kept[sheet], f'"{name}"' if name else "This sheet"
        place = table.place(*found[sheet, name])
        if version == 1:
            message = f"{what} is taken to be your own. For Linewright to use it, set Format version to 2 and reopen."
            problems.append(note(message, Place(place.sheet, place.cell)))
        elif version is None:
            message = f"{what} does not hold what Linewright means by that name, and was left alone."
            problems.append(note(message, Place(place.sheet, place.cell)))
        if name:
            kept[sheet] = replace(table, own=table.own | {name})
        else:
            del kept[sheet]
    return kept


def needs_format_2(tables: Tables) -> bool:
    return any(any(_later_names(table)) for table in tables.values())


def with_format_version(tables: Tables, user_sheets: Sequence[str] = ()) -> Tables:
    line = tables["Line"]
    if not needs_format_2(tables):
        return {**tables, "Line": with_setting(line, "Format version", schema.FORMAT_VERSION)}
    own = [f"{table.name}/{name}" for table in tables.values() for name in sorted(table.own)]
    own += [name for title in user_sheets if (name := schema.table_named(title)) in schema.LATER_SHEETS and name]
    line = with_setting(line, "Format version", 2, replaces=True)
    return {**tables, "Line": with_setting(line, schema.OWN_NAMES, ", ".join(own), replaces=True) if own else line}
