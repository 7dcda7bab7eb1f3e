"""A task list with one row for each task and product, folded into one row for each task."""

from planner.files import cells
from planner.files.foreign.draft import Draft
from planner.files.foreign.roles import Layout
from planner.files.grid import Cell
from planner.files.vocabulary import PRODUCT, words


def product_column(layout: Layout, kept: list[int]) -> int | None:
    """The column of product names that tells the rows of one task apart."""
    block = layout.block
    if len(layout.having("time")) != 1 or not layout.having("task"):
        return None
    tasks = [cells.text(block.columns[layout.having("task")[0]][index]) for index in kept]
    for column, header in block.headers.items():
        if column not in layout.roles and PRODUCT.match(words(header)):
            products = [cells.text(block.columns[column][index]) for index in kept]
            if all(products) and len(set(tasks)) < len(set(zip(tasks, products))) == len(kept):
                return column
    return None


def fold_rows(
    layout: Layout, kept: list[int], products: int, headers: dict[int, str], draft: Draft
) -> tuple[list[int], list[dict[str, Cell]]]:
    """Each task's first row, and its cells by product. The columns that are folded are taken out of `headers`."""
    block, key = layout.block, layout.having("task")[0]
    folded = {c: headers.pop(c) for c in layout.having("time", "predecessors") if c in headers}
    del headers[products]
    rows: dict[str, tuple[int, dict[str, Cell]]] = {}
    for index in kept:
        task, product = (cells.text(block.columns[column][index]) for column in (key, products))
        _, values = rows.setdefault(task, (index, {}))
        for column, header in folded.items():
            values[f"{header}: {product}"] = block.columns[column][index]
            draft.moved_places[task, f"{header}: {product}"] = block.sheet.place(block.rows[index], column)
    return [index for index, _ in rows.values()], [values for _, values in rows.values()]
