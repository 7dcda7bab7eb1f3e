"""Operations that run across become tasks, and the units that run down become products with their demand."""

from collections import defaultdict

from planner.files.foreign.builder.draft import Draft
from planner.files.foreign.builder.headers import unit_of
from planner.files.foreign.layout import Layout
from planner.files.grid import Cell
from planner.model import Place
from planner.model.line import ONLY_PRODUCT
from planner.model.problems import error, note


def add_operations(layout: Layout, draft: Draft) -> None:
    block, operations = layout.block, layout.having("operation")
    units = defaultdict(list)
    for index in layout.kept:
        product = layout.products[index] if layout.products else ""
        units[product or ONLY_PRODUCT].append(index)
    for column in operations:
        _add_operation(layout, column, units, draft)
    has_repeats = len(units) < len(layout.kept)
    for product, indexes in units.items():
        demand = {"Demand": len(indexes)} if has_repeats else {}
        draft.table("Products").add({"Product": product} | demand, block.sheet.place(block.rows[indexes[0]], 0))
    demands = " Each product's demand is its number of rows." if has_repeats else ""
    draft.problems.append(note(f"Read {len(operations)} operations across the sheet.{demands}", block.place))


def _add_operation(layout: Layout, column: int, units: dict[str, list[int]], draft: Draft) -> None:
    """A 0 means that the product lacks the operation. One that all lack is kept, with no time."""
    block, amounts = layout.block, layout.block.amounts(column)
    start = "Time" + unit_of(layout, block.headers[column] if "(" in block.headers[column] else "", draft.unit_text)
    is_used = any(amounts[index] for index in layout.kept)
    values: dict[str, Cell] = {"Task": block.key(column)}
    places: dict[str, Place] = {}
    for product, (first, *others) in units.items():
        cell = None if amounts[first] == 0 else block.columns[column][first]
        values[f"{start}: {product}"] = cell if is_used or cell is not None else 0
        places[f"{start}: {product}"] = block.sheet.place(block.rows[first], column)
        for index in [index for index in others if (amounts[index] or 0) != (amounts[first] or 0)][:1]:
            message = f"{product} has another time for this operation in row {block.rows[first] + 1}."
            draft.problems.append(error(message, block.sheet.place(block.rows[index], column)))
    draft.tasks.add(values, lambda header: places.get(header, block.header_place(column)))
