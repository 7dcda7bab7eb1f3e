"""A table of how many of each product are built."""

from planner.files import cells
from planner.files.foreign.blocks import Block
from planner.files.foreign.builder.draft import Draft
from planner.files.grid import Cell
from planner.files.totals import is_total_label
from planner.files.vocabulary import COUNT, DEMAND, MIX, PRODUCT, words
from planner.model import Place
from planner.model.numbers import listed
from planner.model.problems import note, warning

Demands = dict[str, tuple[Cell, Place]]


def add_demands(block: Block, draft: Draft) -> bool:
    """With the products down its side or along its top. Returns whether the table is one."""
    products, table = draft.products, draft.table("Products")
    if len(products) < 2 or any("Demand" in row for row in table.rows):
        return False
    demands = _down(block, products, draft) or _across(block, products, draft)
    if not demands:
        return False
    rows = {cells.text(row["Product"]): row for row in table.rows}
    for product in products:
        demand, place = demands.get(product, (None, block.place))
        if product in rows:
            rows[product]["Demand"] = demand
        else:
            table.add({"Product": product, "Demand": demand}, place)
    draft.problems.append(note("This table was read as the demand for each product.", block.place))
    if lacking := [product for product in products if product not in demands]:
        draft.problems.append(warning(f"This table has no demand for {listed(lacking)}.", block.place))
    return True


def _finder(products: list[str]) -> dict[str, str]:
    """ "Model A" and "A" are one product."""
    return {_plain(product): product for product in products}


def _plain(name: str) -> str:
    return (PRODUCT.sub("", words(name)) or words(name)).replace(" ", "")


def _the_one(found: dict[int, str], place: Place, draft: Draft) -> int | None:
    """Of rows or columns by their labels, the one with the demand. Of several, none is guessed."""
    for pattern in (DEMAND, COUNT, MIX):
        options = [at for at, label in found.items() if pattern.search(words(label))]
        if len(options) > 1:
            names = listed(f'"{found[at]}"' for at in options)
            message = f"Each of {names} could be the demand, so none was read. Fill in Demand on the Products sheet."
            draft.problems.append(warning(message, place))
        if options:
            return options[0] if len(options) == 1 else None
    return None


def _down(block: Block, products: list[str], draft: Draft) -> Demands:
    known = _finder(products)
    named = (c for c in block.said if 2 * len(known.keys() & set(map(_plain, block.texts(c)))) > len(known))
    key = next(named, None)
    if key is None:
        return {}
    numbers = {column: block.headers[column] for column in block.said if column != key and any(block.amounts(column))}
    column = _the_one(numbers, block.place, draft)
    rows = [(_plain(name), index) for index, name in enumerate(block.texts(key)) if name and not is_total_label(name)]
    if column is None or len(dict(rows)) < len(rows):
        return {}
    for index in (index for name, index in rows if name not in known):
        message = f'"{block.texts(key)[index]}" is no product of the task list, so its demand was not read.'
        draft.problems.append(warning(message, block.sheet.place(block.rows[index], key)))
    return {
        known[name]: (block.columns[column][index], block.sheet.place(block.rows[index], column))
        for name, index in rows
        if name in known
    }


def _across(block: Block, products: list[str], draft: Draft) -> Demands:
    known = _finder(products)
    columns = {known[_plain(header)]: c for c, header in block.headers.items() if _plain(header) in known}
    if 2 * len(columns) <= len(known) or min(block.headers) in columns.values():
        return {}
    index = _the_one(dict(enumerate(block.texts(min(block.headers)))), block.place, draft)
    if index is None:
        return {}
    row = block.rows[index]
    return {product: (block.sheet.at(row, c), block.sheet.place(row, c)) for product, c in columns.items()}
