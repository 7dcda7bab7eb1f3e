"""A task, station, product or configuration gets another name, or a task is deleted, wherever it is mentioned."""

import contextlib
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from planner.files import cells, schema
from planner.files.edits import with_cells, without_columns, without_rows
from planner.files.grid import Cell, Formula, Spot
from planner.files.names import Names
from planner.files.tables import Table, Tables, to_cell
from planner.files.workbook import Workbook
from planner.model import Pin, Place, Plan, Scenario, Settings, StationPlan
from planner.model.settings import Subject

# (the sheet that the name belongs to, the name) -> its name from now on
Rename = Callable[[str, str], str]


def keys_of(table: Table) -> list[str]:
    """The names that the table defines, row by row."""
    first = schema.TABLES[table.name][0]
    return list(map(cells.text, table.cells(first.header))) if first.kind == "key" else []


def renamed(workbook: Workbook, sheet: str, old: str, new: str) -> Workbook:
    """Scenarios follow, and those that were up to date stay so."""

    def rename(kind: str, name: str) -> str:
        return new if (kind, name) == (sheet, old) else name

    known = Names(keys_of(workbook.tables[sheet]))
    # A formula that merely repeats the name follows by itself, so formulas are typed over only where they do not.
    tables = {name: _with_mentions(table, sheet, known, {old: new}, False) for name, table in workbook.tables.items()}
    tables = workbook.basis.recalculated(tables) if workbook.basis else tables
    tables = {name: _with_mentions(table, sheet, known, {old: new}) for name, table in tables.items()}
    for name, table in tables.items():
        headers = [
            _with_product(header, old, new) if item and item.product == old and sheet == "Products" else header
            for header, item in zip(table.headers, table.headings)
        ]
        if table.is_matrix:
            headers[1:] = [rename("Tasks", header) for header in headers[1:]]
        tables[name] = replace(table, headers=tuple(headers))
    changed = workbook.with_tables(tables)

    def rename_in_plans(kind: str, name: str) -> str:
        """A station that a plan opens under the new name takes the name that falls free."""
        return old if (kind, name) == (sheet, new) and sheet == "Stations" else rename(kind, name)

    scenarios = [_renamed_scenario(scenario, rename_in_plans) for scenario in workbook.scenarios]
    if _is_same_line(workbook, changed, rename, (old, new)):
        fresh = {workbook.fingerprint: changed.fingerprint}
        scenarios = [replace(item, fingerprint=fresh.get(item.fingerprint, item.fingerprint)) for item in scenarios]
    return changed.with_scenarios(scenarios).with_pins(_renamed_pin(pin, rename) for pin in workbook.pins)


def formulas_upset(before: Workbook, after: Workbook, old: str, new: str) -> list[Place]:
    """The formulas, on any sheet, whose results a rename changes in more than the name."""
    if before.basis is None or not any(sheet.formulas for sheet in before.basis.sheets):
        return []
    formulas = before.basis.formulas
    earlier, later = (formulas.results(before.basis.changes(own.tables)) for own in (before, after))
    upset = []
    for (sheet, spot), result in later.items():
        was = cells.text(earlier.get((sheet, spot), formulas.sheets[sheet].at(*spot)))
        if cells.text(result) not in (was, was.replace(old, new)):
            upset.append(formulas.sheets[sheet].place(*spot))
    return upset


def _is_same_line(before: Workbook, after: Workbook, rename: Rename, names: tuple[str, str]) -> bool:
    """A name can matter: stations may bear their operators' names, and a formula may look a time up by one."""
    seats = {rename("Operators", person): rename("Stations", at) for person, at in before.line.seats.items()}
    for name, table in before.tables.items():
        for old_row, new_row in zip(table.rows, after.tables[name].rows):
            results = [(old, new) for old, new in zip(old_row, new_row) if isinstance(new, Formula) and old != new]
            if any(cells.text(old).replace(*names) != cells.text(new) for old, new in results):
                return False
    return seats == after.line.seats


def _with_product(header: str, old: str, new: str) -> str:
    """A unit in the header stays."""
    return re.sub(rf"(?<=[:：])(\s*){re.escape(old)}", lambda found: found[1] + new, header, count=1)


def without_tasks(tables: Tables, rows: Collection[int]) -> Tables:
    """Deletes rows of Tasks, with the times, rules, adjustments and links that name their tasks."""
    names = keys_of(tables["Tasks"])
    gone = {name for row, name in enumerate(names) if row in rows} - {""}
    gone -= {name for row, name in enumerate(names) if row not in rows}
    changed = {}
    for name, table in {**tables, "Tasks": without_rows(tables["Tasks"], rows)}.items():
        singles = [column for column, is_list in _naming_columns(table, "Tasks").items() if not is_list]
        naming = {row for row, values in enumerate(table.rows) if any(cells.text(values[c]) in gone for c in singles)}
        table = _with_mentions(without_rows(table, naming), "Tasks", Names(names), dict.fromkeys(gone, ""))
        if table.is_matrix:
            table = without_columns(table, {column for column, header in enumerate(table.headers) if header in gone})
        changed[name] = table
    return changed


def without_operators(tables: Tables, rows: Collection[int]) -> Tables:
    """Deletes rows of Operators, and frees those people's stations."""
    names, left = keys_of(tables["Operators"]), without_rows(tables["Operators"], rows)
    gone = dict.fromkeys(set(names) - {"", *keys_of(left)}, "")
    stations = _with_mentions(tables["Stations"], "Operators", Names(names), gone)
    return {**tables, "Operators": left, "Stations": stations}


def _naming_columns(table: Table, sheet: str) -> dict[int, bool]:
    """Column -> whether it holds lists."""
    if table.is_matrix:
        return {0: False} if sheet == "Tasks" else {}
    return {
        index: item.column.kind == "list"
        for index, item in enumerate(table.headings)
        if item and (item.column.names == sheet or (item.column.kind == "key" and table.name == sheet))
    }


def _with_mentions(
    table: Table, sheet: str, known: Names, new_names: Mapping[str, str], in_formulas: bool = True
) -> Table:
    values: dict[Spot, Cell] = {}
    for column, is_list in _naming_columns(table, sheet).items():
        for row, written in enumerate(table.rows):
            with contextlib.suppress(cells.CellError):
                names = known.several(written[column]).names if is_list else (known.one(written[column]),)
                if any(name in new_names for name in names) and (
                    in_formulas or not isinstance(written[column], Formula)
                ):
                    values[row, column] = to_cell(tuple(filter(None, (new_names.get(name, name) for name in names))))
    return with_cells(table, values)


def _renamed_pin(pin: Pin, rename: Rename) -> Pin:
    return Pin(rename("Tasks", pin.task), rename("Stations", pin.station), rename("Products", pin.product))


def _renamed_layout(layout: tuple[StationPlan, ...], rename: Rename) -> tuple[StationPlan, ...]:
    def each(sheet: str, names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(rename(sheet, name) for name in names)

    return tuple(
        replace(
            at,
            station=rename("Stations", at.station),
            tasks=each("Tasks", at.tasks),
            parked=each("Tasks", at.parked),
            configurations=each("Configurations", at.configurations),
            uses=each("Configurations", at.uses),
            operator=rename("Operators", at.operator),
        )
        for at in layout
    )


def _renamed_plan(plan: Plan, rename: Rename) -> Plan:
    products = {rename("Products", name): _renamed_layout(own, rename) for name, own in plan.products.items()}
    measured = dict(plan.measured)
    if measured:
        measured["bottleneck"] = rename("Stations", measured["bottleneck"])
        measured["stations"] = {rename("Stations", name): own for name, own in measured["stations"].items()}
    return replace(plan, products=products, measured=measured)


def _renamed_settings(settings: Settings, rename: Rename) -> Settings:
    if subject := settings.subject:
        layouts = tuple((rename("Products", name), _renamed_layout(own, rename)) for name, own in subject.layouts)
        subject = Subject(_renamed_settings(subject.settings, rename), layouts)
    return replace(
        settings,
        pins=tuple(_renamed_pin(pin, rename) for pin in settings.pins),
        absent=tuple(rename("Operators", name) for name in settings.absent),
        subject=subject,
    )


def _renamed_scenario(scenario: Scenario, rename: Rename) -> Scenario:
    result = scenario.result
    plans = tuple(_renamed_plan(plan, rename) for plan in result.plans)
    nearest = result.nearest and _renamed_plan(result.nearest, rename)
    problems = tuple(replace(own, tasks=tuple(rename("Tasks", task) for task in own.tasks)) for own in result.problems)
    return replace(
        scenario,
        settings=_renamed_settings(scenario.settings, rename),
        result=replace(result, plans=plans, nearest=nearest, problems=problems),
    )
