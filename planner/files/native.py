"""Finds the format's tables on sheets that bear their names."""

import re
from collections.abc import Iterable, Sequence

from planner.files import cells, schema
from planner.files.grid import Cell, Formula, Sheet
from planner.files.tables import Placement, Table
from planner.files.totals import is_plain_total_label, is_total_label, sums_rows
from planner.files.vocabulary import header_role
from planner.model import InputError, Place, Problem
from planner.model.numbers import listed
from planner.model.problems import error, note, warning

_TITLE_ROWS = 60


def stated_setting(sheets: Sequence[Sheet], name: str) -> list[tuple[Cell, Place]]:
    """What stands beside a setting's name, read before anything else is."""
    found = []
    for sheet in (sheet for sheet in sheets if schema.table_named(sheet.name) == "Line"):
        for row in range(len(sheet.rows)):
            labels = {
                column: schema.heading("settings", cells.text(sheet.at(row, column))) for column in sheet.filled(row)
            }
            if any(label and label.canonical == name for label in labels.values()):
                found += [(sheet.at(row, c), sheet.place(row, c)) for c, label in labels.items() if not label]
    return found


def refuse_newer_format(sheets: Sequence[Sheet]) -> int | None:
    """Returns the format version, where the file states one."""
    for cell, place in stated_setting(sheets, "Format version"):
        if cells.is_quantity(cell):
            version = re.sub(r"[.,]0$", "", cells.text(cell))
            if version not in map(str, range(1, schema.NEWEST_FORMAT + 1)):
                message = (
                    f"This workbook has format version {version}, and this Linewright reads up to version "
                    f"{schema.NEWEST_FORMAT}. Install a newer Linewright to open it."
                )
                raise InputError(error(message, place))
            return int(version)
    return None


def native_table(name: str, sheet: Sheet, own_file: bool, problems: list[Problem]) -> Table | None:
    """None if the sheet is not laid out as its name promises."""
    top = _header_row(name, sheet)
    if top is None:
        return _matrix(sheet) if name == "Adjustments" else _bare_settings(sheet) if name == "Line" else None
    rows = [row for row in range(top + 1, len(sheet.rows)) if sheet.filled(row) and sheet.rows[row] != sheet.rows[top]]
    columns = sorted({column for row in (top, *rows) for column in sheet.filled(row)})
    headers = tuple(cells.text(sheet.at(top, column)) for column in columns)
    shape = Table(name, headers)
    known = [column for column, heading in zip(columns, shape.headings) if heading and heading.column.since == 1]
    rows, totals = _without_totals(
        sheet, rows, columns[shape.column(schema.TABLES[name][0].header) or 0], known, own_file, problems
    )
    merged, pictures = sheet.merged_values(), sheet.pictures_by_row()
    body = [
        tuple(
            sheet.formulas.get((row, column)) or merged.get((row, column), sheet.at(row, column)) for column in columns
        )
        if merged or sheet.formulas
        else tuple(sheet.at(row, column) for column in columns)
        for row in rows
    ]
    if name == "Tasks" and pictures:
        at = headers.index(schema.PICTURE) if schema.PICTURE in headers else len(headers)
        headers = (*headers[:at], schema.PICTURE, *headers[at + 1 :])
        body = [
            (*cells_[:at], pictures.get(row) or (cells_[at:] or [None])[0], *cells_[at + 1 :])
            for row, cells_ in zip(rows, body)
        ]
    if name == "Tasks":
        _check_row_widths(sheet, top, rows, problems)
    extra = [header for header, heading in zip(headers, shape.headings) if not heading and header != schema.PICTURE]
    if extra and not own_file:
        problems.append(
            note(
                f"Columns kept but not used: {listed(header or '(no header)' for header in extra)}.",
                sheet.place(top, columns[0]),
            )
        )
    return _table(name, sheet, headers, body, Placement(sheet.name, top, totals), rows, columns)


def _cells_at(sheet: Sheet, row: int, columns: Iterable[int]) -> tuple[Cell, ...]:
    return tuple(sheet.formulas.get((row, column)) or sheet.at(row, column) for column in columns)


def _table(
    name: str,
    sheet: Sheet,
    headers: tuple[str, ...],
    body: list,
    placement: Placement,
    rows: list[int],
    columns: list[int],
) -> Table:
    label = Sheet(sheet.name, [])  # Keeps the cells themselves out of the closure.
    spots = [*rows, max(placement.header_row, 0)]
    return Table(
        name,
        headers,
        tuple(body),
        lambda row, column: label.place(spots[row], columns[min(column, len(columns) - 1)]),
        "",
        placement,
        tuple(rows),
        tuple(columns),
    )


def _check_row_widths(sheet: Sheet, top: int, rows: list[int], problems: list[Problem]) -> None:
    """Predecessors spread over cells with no header would otherwise be dropped unseen."""
    last = sheet.filled(top)[-1]
    if header_role(cells.text(sheet.at(top, last))) == "predecessors":
        for row in (
            row for row in rows if sheet.at(row, last) is not None and cells.is_quantity(sheet.at(row, last + 1))
        ):
            message = (
                "This cell has no header. If it is a predecessor, put it in the list to its left; if not, "
                "give the column a header."
            )
            problems.append(error(message, sheet.place(row, last + 1)))


def _header_row(name: str, sheet: Sheet) -> int | None:
    required = {column.header for column in schema.TABLES[name] if column.required or name == "Line"}
    best, most = None, 0
    for row in range(min(len(sheet.rows), _TITLE_ROWS)):
        headings = (schema.heading(name, cell) for cell in sheet.rows[row][:600] if isinstance(cell, str))
        found = {heading.canonical for heading in headings if heading}
        if required <= found and len(found) > most:
            best, most = row, len(found)
    return best


def _without_totals(
    sheet: Sheet, rows: list[int], key: int, known: list[int], own_file: bool, problems: list[Problem]
) -> tuple[list[int], tuple[int, ...]]:
    """The rows without sums under the table and remarks set apart below it; and the rows of those sums."""
    kept: list[int] = []
    totals: list[int] = []
    for row in rows:
        filled = [column for column in known if sheet.at(row, column) is not None]
        labelled = _is_labelled_total(sheet, row, key)
        by_formula = any(isinstance(sheet.formulas.get((row, column)), Formula) for column in filled)
        is_bare = sheet.at(row, key) is None and (
            by_formula or all(cells.is_quantity(sheet.at(row, c)) for c in filled)
        )
        is_total = (labelled or is_bare) and (by_formula or not own_file)
        is_total = is_total and ((labelled and by_formula) or _sums_section(sheet, kept, totals, row, filled))
        is_total = is_total or (own_file and row == rows[-1] and _is_typed_total(sheet, kept, row, key, filled))
        is_remark = len(known) > 1 and len(filled) == 1 and bool(kept) and row > kept[-1] + 1 and not own_file
        is_remark = (
            is_remark
            and " " in cells.text(sheet.at(row, filled[0]))
            and all(len(sheet.filled(r)) == 1 for r in rows if r > row)
        )
        if not is_total and row == rows[-1] and is_plain_total_label(sheet.at(row, key)):
            problems.append(
                warning("This row is no sum of those above, so it was read as data.", sheet.place(row, key))
            )
        totals += [row] if is_total else []
        if is_total or is_remark:
            problems.append(
                note(f"Row {row + 1} was skipped as a {'total' if is_total else 'remark'}.", sheet.place(row, key))
            )
        else:
            kept.append(row)
    return kept, tuple(totals)


def _is_labelled_total(sheet: Sheet, row: int, key: int) -> bool:
    """Beside an identifier, "Total leak test" is what a task is called."""
    says_total = is_total_label if sheet.at(row, key) is None else is_plain_total_label
    return is_total_label(sheet.at(row, key)) or any(says_total(sheet.at(row, c)) for c in sheet.filled(row)[:2])


def _sums_section(sheet: Sheet, above: list[int], totals: list[int], row: int, filled: list[int]) -> bool:
    """All the rows above, or all since the last total. A shorter run may add up by chance."""
    section = [other for other in above if totals and other > totals[-1]]
    return any(sums_rows(sheet, rows, row, column) for rows in (section, above) for column in filled)


def _is_typed_total(sheet: Sheet, above: list[int], row: int, key: int, filled: list[int]) -> bool:
    """A last row called Total that holds nothing but sums."""
    sums = [column for column in filled if column != key]
    is_sum = all(sums_rows(sheet, above, row, column) for column in sums)
    return is_plain_total_label(sheet.at(row, key)) and len(above) > 1 and bool(sums) and is_sum


def _matrix(sheet: Sheet) -> Table | None:
    for top in range(min(len(sheet.rows) - 1, _TITLE_ROWS)):
        rows = [row for row in range(top + 1, len(sheet.rows)) if any(cell is not None for cell in sheet.rows[row])]
        if len(sheet.filled(top)) < 2 or not rows:
            continue
        left, right = sheet.filled(rows[0])[0], sheet.filled(top)[-1] + 1
        headers = [cells.text(sheet.at(top, column)) for column in range(left + 1, right)]
        if {header.casefold() for header in headers if header} & {
            cells.text(sheet.at(row, left)).casefold() for row in rows
        }:
            padding: list[Cell] = [None] * right
            body = [tuple((sheet.rows[row] + padding)[left:right]) for row in rows]
            if sheet.formulas:
                body = [_cells_at(sheet, row, range(left, right)) for row in rows]
            return _table(
                "Adjustments",
                sheet,
                (schema.MATRIX_CORNER, *headers),
                body,
                Placement(sheet.name, top),
                rows,
                list(range(left, right)),
            )
    return None


def _bare_settings(sheet: Sheet) -> Table | None:
    """Settings and values with no header row."""
    rows = [row for row in range(len(sheet.rows)) if sheet.filled(row)]
    left = min((sheet.filled(row)[0] for row in rows), default=0)
    if any(len(sheet.filled(row)) > 3 for row in rows) or not any(
        schema.heading("settings", cells.text(sheet.at(row, left))) for row in rows
    ):
        return None
    body = [_cells_at(sheet, row, (left, left + 1)) for row in rows]
    return _table("Line", sheet, ("Setting", "Value"), body, Placement(sheet.name, -1), rows, [left, left + 1])


def is_whole_task_table(table: Table, has_times_sheet: bool) -> bool:
    """False where a column with a foreign header holds what the format 1 columns lack."""
    present = {heading.column.header for heading in table.headings if heading}
    roles = [header_role(header) for header, heading in zip(table.headers, table.headings) if not heading]
    if has_times_sheet:
        return "Predecessors" in present or not {"predecessors", "successors"} & set(roles)
    if "Time" not in present or {"time", "task"} & set(roles):
        return False
    if "station" in roles and "Current station" not in present:
        return False
    return ("Predecessors" in present and "predecessors" not in roles) or not roles
