"""A task list with several rows for a task, folded into one: a row for each product, or for each predecessor."""

import unicodedata
from collections import Counter, defaultdict
from itertools import groupby, pairwise

from planner.files import cells
from planner.files.foreign.layout import LISTS, Layout
from planner.files.vocabulary import ARTICLE, PRODUCT, words
from planner.model.checks import MOST_PRODUCTS
from planner.model.precedence import working_order

# The products of one line share at least this part of their rows with another. Components of an assembly share few.
_SHARED_ROWS = 0.5


def _loosely(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def _texts(layout: Layout, column: int, rows: list[int]) -> list[str]:
    return [cells.text(layout.block.columns[column][index]) for index in rows]


def products_of(layout: Layout, column: int, rows: list[int]) -> list[str]:
    """A product that is named once holds for the blank cells below it, even from a row that is no task."""
    names, current = [], ""
    for cell in layout.block.columns[column]:
        names.append(current := cells.text(cell) or current)
    return [names[index] for index in rows]


def _shared_part(products: list[str], names: list[str]) -> float:
    users = defaultdict(set)
    for product, name in zip(products, names):
        users[_loosely(name)].add(product)
    return sum(len(users[_loosely(name)]) > 1 for name in names) / len(names)


def find_product_column(layout: Layout) -> None:
    """The column of product names that tells the rows of one task apart."""
    block, labels = layout.block, layout.having("description") or layout.having("task")
    if len(layout.times) != 1 or not labels or layout.having("product"):
        return
    rows = [
        i for i, time in enumerate(block.amounts(layout.times[0])) if time and block.columns[labels[0]][i] is not None
    ]
    names = _texts(layout, labels[0], rows)
    numbers = _texts(layout, (layout.having("task") or labels)[0], rows)
    if len(set(names)) == len(set(numbers)) == len(rows):
        _warn_of_added_products(layout, rows)
        return
    for column, header in block.headers.items():
        products, text = products_of(layout, column, rows), words(header)
        if (
            column in layout.roles
            or not all(products)
            or not 1 < len(set(products)) <= min(MOST_PRODUCTS, len(rows) * 2 // 3)
        ):
            continue
        restarts = len(set(numbers)) < len(set(zip(products, numbers)))
        shares_tasks = _shared_part(products, names) >= _SHARED_ROWS
        if (PRODUCT.search(text) and (shares_tasks or restarts)) or (ARTICLE.search(text) and shares_tasks):
            layout.roles[column] = "product"
            return
        if shares_tasks and restarts and len(list(groupby(products))) == len(set(products)) and not layout.likely:
            layout.likely = {column: "product"}


def _warn_of_added_products(layout: Layout, rows: list[int]) -> None:
    for column, header in layout.block.headers.items():
        is_spare = column not in layout.roles and PRODUCT.search(words(header))
        if is_spare and 1 < len(set(_texts(layout, column, rows)) - {""}) <= len(rows) // 2:
            layout.tell(f'All rows were read as one product, though "{header}" differs among them.', column)


def _identities(layout: Layout, kept: list[int], products: list[str]) -> tuple[list[str], bool]:
    """What makes two rows the same task, and whether that is their identifier.

    Operation numbers often start again with each product, or only number the rows. Then the description tells.
    """
    numbers = _texts(layout, (layout.having("task") or layout.having("description"))[0], kept)
    names = [
        _loosely(name) for name in _texts(layout, (layout.having("description") or layout.having("task"))[0], kept)
    ]
    is_consistent = len(set(numbers)) == len(set(zip(numbers, names))) and len(set(zip(products, numbers))) == len(kept)
    if is_consistent and len(set(numbers)) < len(kept):
        return numbers, True
    seen, identities = Counter[tuple[str, str]](), []
    for pair in zip(products, names):
        seen[pair] += 1
        identities.append(f"{pair[1]} {seen[pair]}")
    return identities, False


def rows_by_product(layout: Layout, kept: list[int]) -> tuple[list[dict[str, list[int]]], bool]:
    """For each task, product -> its rows, in an order that suits all products where there is one."""
    kept_by_task = rows_by_task(layout, kept)
    firsts = [rows[0] for rows in kept_by_task]
    products = products_of(layout, layout.having("product")[0], firsts)
    identities, has_identifiers = _identities(layout, firsts, products)
    tasks: dict[str, dict[str, list[int]]] = defaultdict(dict)
    routes = defaultdict(list)
    for rows, product, identity in zip(kept_by_task, products, identities):
        tasks[identity][product] = rows
        routes[product].append(identity)
    ordered = working_order(list(tasks), [step for route in routes.values() for step in pairwise(route)])
    return [tasks[identity] for identity in (ordered if len(ordered) == len(tasks) else tasks)], has_identifiers


def rows_by_task(layout: Layout, kept: list[int]) -> list[list[int]]:
    """A row joins an earlier one that it repeats in all but its link, or that it continues with nothing but a link."""
    block, lists, key = layout.block, layout.having(*LISTS), layout.having("task") or layout.having("description")
    if not lists or not key:
        return [[index] for index in kept]
    facts = [c for c in layout.having("description") + layout.times if c != key[0]]
    owners = products_of(layout, layout.having("product")[0], kept) if layout.having("product") else [""] * len(kept)
    tasks: list[list[int]] = []
    first_of: dict[tuple[str, str], list[int]] = {}
    for index, owner, name in zip(kept, owners, _texts(layout, key[0], kept)):
        earlier = first_of.get((owner, name)) if name else tasks[-1] if tasks else None
        own = [cells.text(block.columns[column][index]) for column in facts]
        links = {tuple(cells.text(block.columns[c][row]) for c in lists) for row in (*(earlier or ()), index)}
        if (
            earlier
            and len(links) > len(earlier)
            and all(
                not text or (name and text == cells.text(block.columns[column][earlier[0]]))
                for text, column in zip(own, facts)
            )
        ):
            earlier.append(index)
        else:
            tasks.append(first_of.setdefault((owner, name), [index]) if (owner, name) not in first_of else [index])
    return tasks
