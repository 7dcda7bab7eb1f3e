"""Changes to the data tables. Each gives new tables and leaves the old ones as they were."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from planner.files import cells, schema
from planner.files.grid import Cell, Spot
from planner.files.tables import Table, Tables, to_cell
from planner.model import Line
from planner.model.line import natural_order


def with_all_columns(table: Table) -> Table:
    """The table as the editor shows it: with every column of the format and, on the Line sheet, every setting."""
    if table.is_matrix:
        return table
    known = (column.header for column in schema.TABLES[table.name] if column.header not in table.own)
    missing = tuple(header for header in known if table.column(header) is None)
    table = with_columns(table, missing)
    if table.name != "Line":
        return table
    given = [schema.heading("settings", cells.text(label)) for label in table.cells("Setting")]
    unset = [
        item.header for item in schema.SETTINGS[1:-1] if item not in {heading.column for heading in given if heading}
    ]
    labels = {(len(table.rows) + row, table.column("Setting") or 0): label for row, label in enumerate(unset)}
    return with_cells(table, labels)


def with_columns(table: Table, headers: Sequence[str]) -> Table:
    blanks = (None,) * len(headers)
    return replace(table, headers=(*table.headers, *headers), rows=tuple(row + blanks for row in table.rows))


def without_columns(table: Table, columns: Collection[int]) -> Table:
    kept = [column for column in range(len(table.headers)) if column not in columns]
    rows = tuple(tuple(row[column] for column in kept) for row in table.rows)
    headers, sources = tuple(table.headers[c] for c in kept), tuple(table.sheet_columns[c] for c in kept)
    return replace(table, headers=headers, rows=rows, sheet_columns=sources)


def without_blanks(table: Table, before: Table) -> Table:
    """Drops the columns that only the editor added and that stayed empty, and blank rows at the end."""
    idle = [
        column
        for column, heading in enumerate(table.headings)
        if heading
        and not heading.product
        and table.headers[column] not in before.headers
        and all(row[column] is None for row in table.rows)
    ]
    table = without_columns(table, idle) if idle else table
    rows = list(table.rows)
    while rows and table.sheet_rows[len(rows) - 1] is None and all(cell is None for cell in rows[-1]):
        rows.pop()
    return replace(table, rows=tuple(rows))


def with_cells(table: Table, values: Mapping[Spot, Cell]) -> Table:
    """Rows are added where a cell lies below the last."""
    rows = list(table.rows)
    rows += [(None,) * len(table.headers)] * (max((row for row, _ in values), default=-1) + 1 - len(rows))
    for (row, column), value in values.items():
        rows[row] = (*rows[row][:column], value, *rows[row][column + 1 :])
    return replace(table, rows=tuple(rows))


def with_blank_rows(table: Table, before: int, count: int) -> Table:
    rows = range(len(table.rows))
    return with_rows(table, [*rows[:before], *[None] * count, *rows[before:]])


def without_rows(table: Table, rows: Collection[int]) -> Table:
    return with_rows(table, [row for row in range(len(table.rows)) if row not in rows])


def with_rows(table: Table, rows: Sequence[int | None]) -> Table:
    """These of its rows, in their order, with a blank one for each None."""
    blank = (None,) * len(table.headers)
    return replace(
        table,
        rows=tuple(blank if row is None else table.rows[row] for row in rows),
        sheet_rows=tuple(None if row is None else table.sheet_rows[row] for row in rows),
    )


def sort_order(table: Table, column: int, descending: bool) -> list[int]:
    """The rows with numbers before text, Op2 before Op10, and blanks always last."""
    values = [cells.shown(row[column]) for row in table.rows]

    def key(row: int) -> tuple[bool, float, list[tuple[int, str]]]:
        value = values[row]
        return (False, value, []) if isinstance(value, int | float) else (True, 0, natural_order(cells.text(value)))

    filled = sorted((row for row, value in enumerate(values) if value is not None), key=key, reverse=descending)
    return [*filled, *(row for row, value in enumerate(values) if value is None)]


def with_product_column(table: Table, header: str, product: str) -> Table:
    """The product's own column replaces the common one, so it starts as a copy of it."""
    common = map(cells.shown, table.cells(header))
    table = with_columns(table, [f"{header}: {product}"])
    return with_cells(table, {(row, len(table.headers) - 1): cell for row, cell in enumerate(common)})


def with_link(tables: Tables, line: Line, product: str | None, before: str, after: str, is_linked: bool) -> Tables:
    """Adds or removes a precedence in the column that holds for the product or, for None, in all of them."""
    table, task = with_all_columns(tables["Tasks"]), line.task(after)
    lists = {f"Predecessors: {name}": own for name, own in task.product_predecessors.items() if product in (None, name)}
    if product not in task.product_predecessors:
        lists["Predecessors"] = task.predecessors
    row = list(map(cells.text, table.cells("Task"))).index(after)
    values = {
        (row, table.column(header) or 0): to_cell(_with_or_without(names, before, is_linked))
        for header, names in lists.items()
    }
    return {**tables, "Tasks": without_blanks(with_cells(table, values), tables["Tasks"])}


def _with_or_without(names: Iterable[str], name: str, is_wanted: bool) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*names, name])) if is_wanted else tuple(other for other in names if other != name)


def with_current_stations(tables: Tables, stations: Mapping[str, str]) -> Tables:
    table = with_all_columns(tables["Tasks"])
    column = table.column("Current station") or 0
    wanted = {row: stations.get(cells.text(task)) for row, task in enumerate(table.cells("Task"))}
    values = {(row, column): at for row, at in wanted.items() if cells.text(table.rows[row][column]) != (at or "")}
    return {**tables, "Tasks": without_blanks(with_cells(table, values), tables["Tasks"])}


def with_buffers(tables: Tables, line: Line, buffers: Mapping[str, int]) -> Tables:
    """`buffers` is in line order. Without a Stations sheet, the line's stations are listed first."""
    table = with_all_columns(tables["Stations"])
    names = list(map(cells.text, table.cells("Station")))
    added = [name for name in dict.fromkeys([*line.known_stations, *buffers]) if name not in names]
    values: dict[Spot, Cell] = {
        (len(names) + row, table.column("Station") or 0): name for row, name in enumerate(added)
    }
    values |= {((names + added).index(name), table.column("Buffer") or 0): n or None for name, n in buffers.items()}
    return {**tables, "Stations": without_blanks(with_cells(table, values), tables["Stations"])}
