"""Settles which rows, of one table or of several, are the same task, and what each task is called."""

import re
from collections import Counter, defaultdict
from itertools import pairwise

from planner.files import cells
from planner.files.foreign.choices import LISTS, row_ranges
from planner.files.foreign.columns import loosely
from planner.files.foreign.layout import Layout
from planner.files.foreign.resolver.joining import are_products, name_of
from planner.files.foreign.resolver.totals import total_problems
from planner.files.foreign.task_list import Entry, ListedTask, TaskList
from planner.model.numbers import listed
from planner.model.precedence import working_order
from planner.model.problems import note, warning


def list_tasks(layouts: list[Layout]) -> TaskList:
    """The tables' rows must be settled."""
    found = TaskList(layouts, [], problems=[problem for layout in layouts for problem in layout.problems])
    if layouts[0].having("operation"):
        return found
    entries = [entry for layout in layouts for entry in _entries(layout, found)]
    if len(layouts) > 1:
        _name_after_tables(entries, found)
    if any(entry.product for entry in entries) and all(layout.labels for layout in layouts):
        _match_across_products(entries, found)
    else:
        _identify(entries, found)
    return found


def _entries(layout: Layout, found: TaskList) -> list[Entry]:
    block, groups = layout.block, _rows_by_task(layout)
    if further := [block.rows[index] + 1 for group in groups for index in group[1:]]:
        message = f"Row {listed(row_ranges(further))}: further links of a task that is listed above."
        found.problems.append(note(message, block.place))
    else:
        found.problems += total_problems(layout, [group[0] for group in groups])
    blanks = ("",) * len(block.rows)
    products, stations = layout.products or blanks, layout.stations or blanks
    return [Entry(layout, group, product=products[group[0]], station=stations[group[0]]) for group in groups]


def _rows_by_task(layout: Layout) -> list[list[int]]:
    """A row joins an earlier one that it repeats in all but its link, or that it continues with nothing but a link."""
    block, lists = layout.block, layout.having(*LISTS)
    if not lists or not layout.labels:
        return [[index] for index in layout.kept]
    names, facts = block.texts(layout.labels[0]), [block.texts(c) for c in layout.labels[1:] + layout.times]

    def adds_only_a_link(index: int, earlier: list[int]) -> bool:
        links = {tuple(block.texts(column)[row] for column in lists) for row in (*earlier, index)}
        repeats = all(not texts[index] or (names[index] and texts[index] == texts[earlier[0]]) for texts in facts)
        return len(links) > len(earlier) and repeats

    tasks: list[list[int]] = []
    first_of: dict[tuple[str, str], list[int]] = {}
    for index in layout.kept:
        key = (layout.products[index] if layout.products else "", names[index])
        earlier = first_of.get(key) if names[index] else next(reversed(tasks), None)
        if earlier and adds_only_a_link(index, earlier):
            earlier.append(index)
        else:
            tasks.append([index])
            first_of.setdefault(key, tasks[-1])
    return tasks


def _name_after_tables(entries: list[Entry], found: TaskList) -> None:
    """Each table is a product, or a station's part of the line."""
    layouts = found.layouts
    names, is_by_product = {layout: name_of(layout, layouts) for layout in layouts}, are_products(layouts)
    for entry in entries:
        if is_by_product:
            entry.product = entry.product or names[entry.layout]
        elif not entry.todays_station:
            entry.station = names[entry.layout]
    what = "as products" if is_by_product else "as the stations of one line, in this order"
    found.problems.append(warning(f"{listed(names.values(), 12)} were read together, {what}.", layouts[0].block.place))


def _identify(entries: list[Entry], found: TaskList) -> None:
    """Tasks are numbered anew where their own identifiers cannot tell them apart, and descriptions can."""
    first = found.layouts[0]
    block, keys = first.block, Counter(entry.key for entry in entries)
    are_unique = "" not in keys and len(keys) == len(entries)
    by_table = Counter((entry.layout, entry.key) for entry in entries)
    is_described = bool(first.having("description")) and all(e.layout.rows.names[e.indexes[0]] for e in entries)
    may_renumber = is_described and not first.having(*LISTS)
    restarts_by_table = len(by_table) == len(entries) and "" not in keys
    found.is_renumbered = not first.labels or (not are_unique and (may_renumber or restarts_by_table))
    if not first.labels:
        found.problems.append(warning("No column names the tasks, so they were numbered in row order.", block.place))
    elif found.is_renumbered and first.having("task"):
        key = block.key(first.labels[0])
        message = f'"{key}" is blank or the same in some rows, so the tasks were numbered in row order.'
        found.problems.append(warning(message, block.place))
    for number, entry in enumerate(entries, 1):
        found.tasks.append(
            ListedTask(str(number) if found.is_renumbered else entry.cell(entry.layout.rows.key), [entry])
        )


def _identities(entries: list[Entry]) -> tuple[list[str], bool]:
    """What makes two rows the same task, and whether that is their identifier.

    Operation numbers often start again with each product, or only number the rows. Then the description tells.
    """
    keys, products = [entry.key for entry in entries], [entry.product for entry in entries]
    names = [loosely(entry.text(entry.layout.labels[-1])) for entry in entries]
    is_unique = len(set(zip(products, keys))) == len(entries) and len(set(keys)) < len(entries) and all(keys)
    if is_unique and (len(set(keys)) == len(set(zip(keys, names))) or _have_the_same_links(entries)):
        return keys, True
    # A check that comes again at each station is told from its namesakes by that station.
    repeated = {name for (_, name), count in Counter(zip(products, names)).items() if count > 1}
    names = [f"{name} at {entry.todays_station}" if name in repeated else name for name, entry in zip(names, entries)]
    seen, identities = Counter[tuple[str, str]](), []
    for pair in zip(products, names):
        seen[pair] += 1
        identities.append(f"{pair[1]} {seen[pair]}")
    return identities, False


def _have_the_same_links(entries: list[Entry]) -> bool:
    """All products have one graph, so that its identifiers hold even where the descriptions differ."""
    graphs = defaultdict(set)
    for entry in entries:
        graphs[entry.product].add((entry.key, *map(entry.text, entry.layout.having(*LISTS))))
    first, *others = graphs.values()
    branches = any(len(re.findall(r"\w+", " ".join(links))) > 1 for _, *links in first)
    return branches and all(other == first for other in others)


def _match_across_products(entries: list[Entry], found: TaskList) -> None:
    """The tasks come in an order that suits all products, where there is one."""
    identities, has_identifiers = _identities(entries)
    tasks, routes = defaultdict(list), defaultdict(list)
    for entry, identity in zip(entries, identities):
        tasks[identity].append(entry)
        routes[entry.product].append(identity)
    ordered = working_order(list(tasks), [step for route in routes.values() for step in pairwise(route)])
    if len(ordered) < len(tasks):
        ordered = list(tasks)
    for number, identity in enumerate(ordered, 1):
        first = tasks[identity][0]
        identifier = first.cell(first.layout.labels[0]) if has_identifiers else str(number)
        found.tasks.append(ListedTask(identifier, tasks[identity]))
    _warn_of_other_stations(found)
    found.products, found.is_renumbered = list(routes), not has_identifiers
    layout = found.layouts[0]
    how = "identifier" if has_identifiers else "description, and numbered anew"
    place = next(map(layout.block.header_place, layout.having("product")), layout.block.place)
    found.problems.append(note(f"Each row is one product's; tasks were matched by their {how}.", place))


def _warn_of_other_stations(found: TaskList) -> None:
    """A task has one Current station, whatever the product."""
    differing = [task for task in found.tasks if len({entry.todays_station for entry in task.entries} - {""}) > 1]
    for task in differing[:1]:
        names = listed(cells.text(own.identifier) for own in differing)
        message = f"The products have task {names} at different stations. Each was given its first product's."
        found.problems.append(warning(message, task.entries[-1].place(task.entries[-1].layout.rows.key)))
