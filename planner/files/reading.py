"""Opens any supported file."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from planner.files import benchmark_formats, cells, native, scenario_store, schema
from planner.files.basis import Basis, can_change_in_place, digest
from planner.files.foreign import import_tables
from planner.files.foreign.choices import Choices, Reading
from planner.files.grid import Sheet
from planner.files.parsing import with_setting
from planner.files.sources import file_bytes, read_sheets
from planner.files.tables import Table, refuse_too_many
from planner.files.tidiness import is_tidy
from planner.files.versions import without_own_names
from planner.files.workbook import Workbook
from planner.model import InputError, Line, Place, Problem, Product, Station
from planner.model.line import ONLY_PRODUCT
from planner.model.problems import error, errors_in, note, warning

PathLike = str | os.PathLike[str]


def read(*paths: PathLike, choices: Choices | None = None) -> Workbook:
    """Read one file, or several .alb or .IN2 files as one product each.

    Faults in cells come back in `problems`. Raises InputError if there is no table to show, and its subclass
    AmbiguousLayout if `choices` must say which table or column is meant.
    """
    files = [(Path(path), file_bytes(Path(path))) for path in paths]
    if not files:
        raise InputError("Name a file to read.")
    if all(benchmark_formats.is_graph(path, data) for path, data in files):
        return replace(Workbook.from_tables(*benchmark_formats.read_graphs(files)), source=files[0][0])
    if len(files) > 1:
        raise InputError(
            "Several files can be read together only if they are .alb or .IN2 files, one for each product."
        )
    return read_workbook(*files[0], choices or Choices())


def read_line(*paths: PathLike, choices: Choices | None = None) -> Line:
    """Just the line; any error in the file raises InputError."""
    workbook = read(*paths, choices=choices)
    if faults := errors_in(workbook.problems):
        raise InputError(*faults)
    return workbook.line


def read_workbook(path: Path, data: bytes, choices: Choices) -> Workbook:
    sheets, problems = read_sheets(path, data)
    native.refuse_newer_format(sheets)
    store = scenario_store.load(scenario_store.find(sheets))
    free = [sheet for sheet in sheets if sheet.name not in (store.title, *store.generated)]
    tables, is_native, reading = _tables(free, bool(store.title), choices, problems)
    refuse_too_many(len(tables["Tasks"].rows), Place(tables["Tasks"].place(-1, 0).sheet))
    tables = without_own_names(tables, free if is_native else [], problems)
    user_sheets = tuple(
        sheet.name for sheet in free if is_native and schema.table_named(sheet.name) not in tables and sheet.rows
    )
    basis = Basis(data, sheets, tables, store) if is_native and can_change_in_place(data) else None
    workbook = Workbook.from_tables(tables if basis else _detached(tables), problems)
    is_imported = not store.title and (not is_native or len(tables) == 1)
    workbook = _in_row_order(workbook) if is_imported else workbook
    workbook = workbook if is_native else _with_products_and_stations(workbook)
    scenarios, edit_problems = scenario_store.with_hand_edits(workbook.line, store, sheets)
    return replace(
        workbook,
        scenarios=scenarios,
        problems=(*workbook.problems, *store.problems, *edit_problems),
        source=path,
        is_own_file=bool(store.title),
        original=data if user_sheets and basis else None,
        user_sheets=user_sheets,
        pins=store.pins,
        is_imported=is_imported,
        basis=basis,
        reading=reading,
        versions_seen={path.resolve(): {digest(data)}},
        left_behind=_beyond_values(free) if is_native and not basis else (),
    )


def _beyond_values(sheets: Sequence[Sheet]) -> tuple[str, ...]:
    kinds = {
        "formulas": any(sheet.formulas for sheet in sheets),
        "comments": any(sheet.comments for sheet in sheets),
        "charts and shapes": any(sheet.has_shapes or sheet.has_charts for sheet in sheets),
    }
    return tuple(kind for kind, is_there in kinds.items() if is_there)


def _in_row_order(workbook: Workbook) -> Workbook:
    """A plant's list with no links is the process, from top to bottom."""
    line = workbook.line
    if line.all_arcs or line.task_order or len(line.tasks) < 2 or errors_in(workbook.problems):
        return workbook
    tables = {**workbook.tables, "Line": with_setting(workbook.tables["Line"], "Task order", "rows")}
    message = "No task has a predecessor, so the rows are taken to be in working order. Task order: free undoes that."
    ordered = replace(line, task_order="rows")
    return replace(workbook, tables=tables, line=ordered, problems=(*workbook.problems, note(message)))


def _with_products_and_stations(workbook: Workbook) -> Workbook:
    """Those that a plant's list only mentions get their rows, so that demands and costs can be typed beside them."""
    line, tables = workbook.line, dict(workbook.tables)
    if errors_in(workbook.problems):
        return workbook
    if not line.products and line.product_names != (ONLY_PRODUCT,):
        tables["Products"] = _listing("Products", line.product_names)
        line = replace(line, products=tuple(map(Product, line.product_names)))
    if not line.stations and line.known_stations and (line.station_count or 0) <= len(line.known_stations):
        tables["Stations"] = _listing("Stations", line.known_stations)
        line = replace(line, stations=tuple(map(Station, line.known_stations)))
    return replace(workbook, tables=tables, line=line)


def _listing(name: str, keys: Sequence[str]) -> Table:
    headers = Table.blank(name).headers
    return Table(name, headers, tuple((key, *[None] * (len(headers) - 1)) for key in keys))


def _detached(tables: dict[str, Table]) -> dict[str, Table]:
    """For a new workbook, which has only the results of formulas."""

    def values(table: Table) -> Table:
        rows = tuple(tuple(map(cells.shown, row)) for row in table.rows)
        return replace(table, rows=rows, placement=None, sheet_rows=(), sheet_columns=())

    return {name: values(table) if table.placement else table for name, table in tables.items()}


def _is_own_layout(tables: dict[str, Table], *, has_other_sheets: bool, is_stated: bool) -> bool:
    """`is_stated` where Linewright saved the file, or the file gives its format version."""
    tasks, has_times = tables.get("Tasks"), _has_times(tables)
    if tasks is None or is_stated:
        return tasks is not None
    if len(tables) == 1 and has_other_sheets:
        return False  # Its precedences or settings may be on the other sheets.
    return native.is_whole_task_table(tasks, has_times) and (has_times or is_tidy(tasks))


def _has_times(tables: dict[str, Table]) -> bool:
    return "Times" in tables and len(tables["Times"].headers) > 2


def _tables(
    sheets: Sequence[Sheet], own_file: bool, choices: Choices, problems: list[Problem]
) -> tuple[dict[str, Table], bool, Reading | None]:
    """The tables, whether the tasks were in the format already, and if not, how they were read."""
    tables: dict[str, Table] = {}
    remarks: dict[str, list[Problem]] = {}
    misshapen, reading = [], None
    for sheet in sheets:
        name = schema.table_named(sheet.name)
        if name and name not in tables and any(map(sheet.filled, range(len(sheet.rows)))):
            table = native.native_table(name, sheet, own_file, remarks.setdefault(name, []))
            if table:
                tables[name] = table
            elif name not in schema.LATER_SHEETS:
                misshapen.append((name, sheet))
    tasks, has_times = tables.get("Tasks"), _has_times(tables)
    others = [sheet for sheet in sheets if schema.table_named(sheet.name) not in tables]
    has_version = bool(native.stated_setting(sheets, "Format version"))
    is_stated = own_file or (has_version and tasks is not None and (has_times or tasks.column("Time") is not None))
    is_native = choices == Choices() and _is_own_layout(tables, has_other_sheets=bool(others), is_stated=is_stated)
    if is_native:
        for name, sheet in misshapen:
            needed = ", ".join(column.header for column in schema.TABLES[name] if column.required or name == "Line")
            problems.append(
                error(
                    f"The {name} sheet needs a header row with: {needed}. If it is not for Linewright, rename it.",
                    Place(sheet.name),
                )
            )
        unused = [sheet for sheet in others if not own_file and not sheet.hidden and not schema.table_named(sheet.name)]
        problems += [
            warning("This sheet is not part of the format, and was not read.", Place(sheet.name))
            for sheet in unused
            if len(sheet.rows) > 1
        ]
    else:
        for name in ("Tasks", *([] if has_times and tasks else ["Times"])):
            tables.pop(name, None)
        if not own_file and "Operators" in tables and not all(tables["Operators"].headings):
            del tables["Operators"]  # It may be a skill matrix.
        imported, reading = import_tables(
            [sheet for sheet in sheets if schema.table_named(sheet.name) not in tables], choices, problems
        )
        remarks = {name: found for name, found in remarks.items() if name in tables}
        tables = imported | tables
    problems += [problem for found in remarks.values() for problem in found]
    return tables, is_native, reading
