"""The header that each column of a plant's table gets in the Tasks table."""

from planner.files import schema
from planner.files.foreign.headers import product_name
from planner.files.foreign.layout import Layout
from planner.files.grid import column_letter
from planner.files.vocabulary import squeezed, unit_in, unit_suffix

_HEADERS = {
    "task": "Task",
    "description": "Description",
    "type": "Type",
    "station": "Current station",
    "fixed-station": "Allowed stations",
    "tool": "Machine",
    "value": "Value",
}
# What these columns say goes elsewhere, and they are kept as they stand.
_KEPT_TOO = ("ignore", "time-part", "reading", "crew")


def unit_of(layout: Layout, header: str, stated: str) -> str:
    """As the end of a header. `stated` is a unit that stands outside the table."""
    return unit_suffix(layout.choices.unit) if layout.choices.unit else unit_suffix(header, stated)


def product_names(layout: Layout, columns: list[int]) -> dict[int, str]:
    names = {column: product_name(layout.block, column) for column in columns}
    return names if len(set(names.values())) == len(names) else {c: layout.block.key(c) for c in columns}


def table_headers(layout: Layout, stated_unit: str) -> dict[int, str]:
    """In the order of the format's columns. Those without a role are kept under their own headers."""
    headers = {column: header for role, header in _HEADERS.items() for column in layout.having(role)}
    headers |= _time_headers(layout, stated_unit)
    _add_list_headers(layout, headers)
    for column in layout.having("deviation"):
        own = layout.block.headers[column if unit_in(layout.block.headers[column]) else layout.times[0]]
        headers[column] = "Deviation" + unit_of(layout, own, stated_unit)
    _add_kept_headers(layout, headers)
    return {column: headers[column] for column in sorted(headers, key=lambda column: (rank(headers[column]), column))}


def rank(header: str) -> int:
    """The format's columns in its own order, then the plant's."""
    heading, order = schema.heading("Tasks", header), [column.header for column in schema.TABLES["Tasks"]]
    return order.index(heading.column.header) if heading else len(order)


def _time_headers(layout: Layout, stated_unit: str) -> dict[int, str]:
    block, headers = layout.block, {}
    products = product_names(layout, layout.having("time", "product-time"))
    for column, product in products.items():
        header, heading = block.headers[column], schema.heading("Tasks", block.headers[column])
        if len(products) > 1 or layout.roles[column] == "product-time" or (heading and heading.product):
            headers[column] = f"Time{unit_of(layout, header.replace(product, ''), stated_unit)}: {product}"
        else:
            headers[column] = "Time" + unit_of(layout, header, stated_unit)
    return headers


def _add_list_headers(layout: Layout, headers: dict[int, str]) -> None:
    products = product_names(layout, layout.having("time", "product-time")).values()
    for column in layout.having("predecessors"):
        product = product_name(layout.block, column)
        if len(products) > 1 and product in products:
            headers[column] = f"Predecessors: {product}"
        elif "Predecessors" not in headers.values():
            headers[column] = "Predecessors"


def _add_kept_headers(layout: Layout, headers: dict[int, str]) -> None:
    """A header of the format passes, unless the reading has given its meaning to another column or to none."""
    block = layout.block
    for column, header in block.headers.items():
        is_filled = any(cell is not None for cell in block.columns[column])
        if column in headers or layout.roles.get(column, "ignore") not in _KEPT_TOO or not is_filled:
            continue
        heading, is_new = schema.heading("Tasks", header), bool(header) and header not in headers.values()
        taken = {own.canonical for text in headers.values() if (own := schema.heading("Tasks", text))}
        is_read_elsewhere = heading is not None and heading.column.field in ("id", "time", "predecessors")
        passes = heading is not None and heading.canonical not in taken and squeezed(header) != "position"
        if passes and is_new and not is_read_elsewhere and column not in layout.roles:
            headers[column] = header
        else:
            name = header if is_new and not heading else f"Column {column_letter(column)} {header}"
            headers[column] = name.strip().replace(":", " ")
