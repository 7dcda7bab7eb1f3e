"""What each column of a table is for, by its header and above all by its content."""

import contextlib
import itertools
import math
import re
from dataclasses import dataclass, field

from planner.files import cells, schema
from planner.files.foreign.blocks import Block
from planner.files.foreign.rows import amount, is_placeholder, is_total_label
from planner.files.grid import Cell, Unreadable, column_letter
from planner.files.names import Names
from planner.files.vocabulary import ADJUSTMENT, PRODUCT, STATION, TIME, UNITS, header_role, squeezed, unit_in, words
from planner.model import InputError, Problem
from planner.model.numbers import listed
from planner.model.problems import error, warning

_SAMPLE = 200
_LISTS = ("predecessors", "successors")


@dataclass
class Layout:
    block: Block
    roles: dict[int, str] = field(default_factory=dict)
    # Time columns among which only the user can choose.
    rivals: list[int] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def having(self, *roles: str) -> list[int]:
        return [column for column in self.block.headers if self.roles.get(column) in roles]

    @property
    def is_task_table(self) -> bool:
        return bool(self.having("task", "description") and (self.having("time", "station-time") or self.rivals))

    @property
    def evidence(self) -> int:
        """2 where headers or lists leave no doubt that these are tasks, 1 where one header hints at it, else 0."""
        said = {header_role(self.block.headers[column]) for column in (*self.roles, *self.rivals)}
        timed = "time" in said or bool(self.having("station-time")) or bool(TIME.search(words(self.block.sheet.name)))
        named = bool(said & {"task", "description"})
        return 2 if (timed and named) or self.having(*_LISTS) else int(timed or named)


def read_layout(block: Block, chosen: tuple[tuple[str, str], ...] = ()) -> Layout:
    layout = Layout(block)
    for role, header in chosen:
        layout.roles[_column_called(block, header)] = role
    said = {
        column: header_role(block.groups[column][0]) or header_role(header)
        if column in block.groups
        else header_role(header)
        for column, header in block.headers.items()
        if column not in layout.roles and _filled(block.columns[column])
    }
    for column in list(said):
        heading = schema.heading("Tasks", block.headers[column])
        if heading and heading.column.field in ("allowed_stations", "move_cost", "space", "positions", "modules"):
            del said[column]
    for role in (role for role in _LISTS if not layout.having(role)):
        layout.roles |= {column: role for column, hint in said.items() if hint == role}
    _find_identifier(layout, said)
    if not layout.having("time", "station-time"):
        _find_times(layout, said)
    _find_labels(layout, said)
    return layout


def _column_called(block: Block, name: str) -> int:
    tests = (
        lambda c: block.headers[c] == name,
        lambda c: squeezed(block.headers[c]) == squeezed(name) != "",
        lambda c: column_letter(c) == name.upper(),
    )
    for test in tests:
        if matches := [column for column in block.headers if test(column)]:
            return matches[0]
    raise InputError(
        error(
            f'There is no column "{name}". The columns are: {listed(map(block.key, block.headers), 20)}.', block.place
        )
    )


def _filled(column: list[Cell]) -> list[Cell]:
    return [cell for cell in column if cell is not None and not cells.is_nothing(cell) and not is_placeholder(cell)]


def _distinct_share(column: list[Cell], rows: int) -> float:
    return len({cells.text(cell) for cell in _filled(column)}) / max(rows, 1)


def _is_numeric(column: list[Cell]) -> bool:
    sample = _filled(column[: _SAMPLE * 5])[:_SAMPLE] or _filled(column)[:_SAMPLE]
    return bool(sample) and sum(
        cells.is_quantity(cell) or isinstance(cell, Unreadable) for cell in sample
    ) >= 0.6 * len(sample)


def _counts_up(column: list[Cell]) -> bool:
    values = [amount(cell) for cell in _filled(column)[:_SAMPLE] if not is_total_label(cell)]
    steps = {(then or 0) - (first or 0) for first, then in itertools.pairwise(values)}
    return len(values) > 2 and None not in values and steps in ({1}, {10}, {-1})


def _mentions(block: Block, lists: int, identifiers: int, names: Names) -> tuple[float, list[tuple[int, int]], bool]:
    """The share of mentions that are identifiers, the (row, mentioned row) pairs, and if any cell lists several."""
    owners = block.columns[identifiers]
    count, pairs, several = 0, [], False
    for cell, owner in [pair for pair in zip(block.columns[lists], owners) if pair[0] is not None][:_SAMPLE]:
        with contextlib.suppress(cells.CellError):
            mentions = names.several(cell)
            found = [names.order[name] for name in mentions.names if name in names.order]
            count += len(mentions.names)
            several |= len(found) > 1 and not mentions.warning and not re.fullmatch(r"\d+,\d+", cells.text(cell))
            pairs += [(names.order.get(cells.text(owner), -1), row) for row in found]
    return (len(pairs) / count if count else 0), pairs, several


def _find_identifier(layout: Layout, said: dict[int, str]) -> None:
    """The identifier is the column that the lists point to, whatever it is called."""
    block = layout.block
    rows = max((len(_filled(column)) for column in block.columns.values()), default=0)
    options = layout.having("task") or [
        column for column, hint in said.items()
        if hint not in ("time", "statistic", *_LISTS) and _distinct_share(block.columns[column], rows) > 0.5
    ][:12]  # fmt: skip
    names = {column: Names(map(cells.text, block.columns[column])) for column in options}
    if lists := layout.having(*_LISTS):
        fit = {
            option: max(_mentions(block, column, option, names[option])[0] for column in lists) for option in options
        }
        best = max(options, key=lambda option: (round(fit[option], 1), said.get(option) == "task"), default=None)
        if best is not None and fit[best]:
            layout.roles[best] = "task"
            # A list may run on into columns with no header.
            for column in (
                column for column in said if not block.headers[column] and layout.roles.get(column - 1) in _LISTS
            ):
                if _mentions(block, column, best, names[best])[0] > 0.8:
                    layout.roles[column] = layout.roles[column - 1]
        return
    for option in sorted(options, key=lambda option: said.get(option) != "task"):
        for column in [column for column, hint in said.items() if hint in ("", "task") and column != option][:30]:
            if role := _unnamed_list(block, column, option, names[option]):
                layout.roles |= {option: "task", column: role}
                message = f'Column "{block.key(column)}" names other tasks, and was read as their {role}.'
                layout.problems.append(warning(message, block.sheet.place(max(block.top, 0), column)))
                return


def _unnamed_list(block: Block, column: int, identifiers: int, names: Names) -> str:
    """Small numbers such as a crew size match task numbers by chance, so they need more evidence than names do."""
    share, pairs, several = _mentions(block, column, identifiers, names)
    if share < 0.8 or len(pairs) < 2 or any(row == other for row, other in pairs):
        return ""
    backwards = sum(other < row for row, other in pairs) / len(pairs)
    by_chance = not several and _is_numeric(block.columns[column])
    if by_chance and (0 < backwards < 1 or len({other for _, other in pairs}) < max(3, 0.5 * len(pairs))):
        return ""
    return "predecessors" if backwards >= 0.5 else "successors"


def _find_times(layout: Layout, said: dict[int, str]) -> None:
    block = layout.block
    free = [column for column in said if column not in layout.roles]
    numeric = [column for column in free if _is_numeric(block.columns[column])]
    timed = [c for c in free if said[c] == "time" and (c in numeric or any(map(cells.is_quantity, block.columns[c])))]
    stations = [
        c
        for c in numeric
        if said[c] in ("station", "time", "")
        and re.search(r"\d|\b[a-z]$", words(block.headers[c]))
        and (STATION.search(words(block.headers[c])) or re.fullmatch(r"(?i)w?s ?\d+", block.headers[c]))
    ]
    if len(stations) > 1 and set(timed) <= set(stations):
        layout.roles |= dict.fromkeys(stations, "station-time")
        return
    if timed:
        options = [
            column
            for column in timed
            if not any(_same_times(block, column, other) for other in timed if other < column)
        ]
        are_products = all(_names_product(block, column) for column in options)
    else:
        options = [
            c
            for c in numeric
            if (not said[c] or PRODUCT.search(words(block.headers[c]))) and not _counts_up(block.columns[c])
        ]
        if not layout.having("task") and options and options[0] == min(block.headers) and len(numeric) == len(free):
            options = options[1:]
        products = [column for column in options if PRODUCT.search(words(block.headers[column]))]
        options = products if len(products) > 1 else options
        titled = TIME.search(words(block.sheet.name)) or any(
            TIME.search(words(cells.text(block.sheet.at(block.top - 1, c)))) for c in block.sheet.filled(block.top - 1)
        )
        coded = all(re.fullmatch(r"[A-Z]|[^a-z]*\d[^a-z]*", block.headers[column]) for column in options)
        are_products = bool(options == products or coded or (titled and block.top >= 0 and not block.sheet.separator))
    if len(options) == 1 or are_products:
        layout.roles |= dict.fromkeys(options, "time")
        if options and not timed:
            headers = listed(f'"{block.key(column)}"' for column in options)
            reading = "the task times" if len(options) == 1 else "one product's times each"
            layout.problems.append(warning(f"No header says time; {headers} was read as {reading}.", block.place))
    else:
        layout.rivals = options


def _same_times(block: Block, column: int, other: int) -> bool:
    """The same times again in another unit are no second reading."""
    units = [unit_in(block.headers[c]) for c in (column, other)]
    if not units[0] or not units[1] or units[0] == units[1]:
        return False
    pairs = [(amount(a), amount(b)) for a, b in zip(block.columns[column], block.columns[other])]
    slack = 0.006 * float(max(units[0], units[1]))
    return all(
        a == b or (a is not None and b is not None and math.isclose(a * units[0], b * units[1], abs_tol=slack))
        for a, b in pairs
    )


def product_name(block: Block, column: int) -> str:
    """What is left of a time column's header without the word for time and the unit."""
    if column in block.groups:
        return block.groups[column][1]
    header = block.key(column)
    heading = schema.heading("Tasks", header)
    if heading and heading.product:
        return heading.product
    header = re.sub(r"[(\[][^)\]]*[)\]]", lambda bracket: "" if unit_in(bracket[0]) else bracket[0], header)
    parts = [
        part
        for part in re.split(r"[\s_]+", header)
        if header_role(part) not in ("time", *_LISTS) and not (len(part) > 1 and words(part) in UNITS)
    ]
    return " ".join(parts).strip(" :-–()[]") or block.key(column)


def _names_product(block: Block, column: int) -> bool:
    """ "Time 1" and "Time 2" may as well be two stopwatch readings, and "Setup time" is no product."""
    name = product_name(block, column)
    if column in block.groups:
        vague = re.search(
            r"\b(min|max|mean|avg|average|obs\w*|standard|std|normal|manual|machine|auto|walk\w*|operator)\b",
            words(name),
        )
        return not vague and not ADJUSTMENT.search(words(name)) and (not name.isdigit() or len(name) > 2)
    if block.key(column) != block.headers[column]:
        return False  # The header stands twice, and the column's letter is no product's name.
    return ":" in block.headers[column].split("(")[0] or bool(
        PRODUCT.search(words(name)) or re.fullmatch(r"[A-Z]|[A-Z][A-Z-]*\d[\w/-]*", name)
    )


def _find_labels(layout: Layout, said: dict[int, str]) -> None:
    block = layout.block
    free = [column for column in said if column not in layout.roles and column not in layout.rivals]
    rows = max(
        (len(_filled(block.columns[column])) for column in (*layout.having("time"), *layout.rivals)), default=0
    ) or len(block.rows)

    def wordy(column: int) -> bool:
        texts = [cells.text(cell) for cell in _filled(block.columns[column])[:_SAMPLE]]
        return (
            sum(
                " " in text or (not any(map(str.isdigit, text)) and len(text) > 3) or not text.isascii()
                for text in texts
            )
            > len(texts) / 2
        )

    def take(role: str, options: list[int]) -> None:
        options = [column for column in options if column not in layout.roles]
        if options and not layout.having(role):
            layout.roles[options[0]] = role

    varied = [column for column in free if _distinct_share(block.columns[column], rows) > 0.5]
    take(
        "task",
        sorted(
            (c for c in free if said[c] == "task" and not wordy(c)),
            key=lambda c: -round(_distinct_share(block.columns[c], rows), 1),
        ),
    )
    take(
        "description",
        [c for c in free if said[c] == "description"] + [c for c in free if said[c] == "task" and wordy(c)],
    )
    take("task", [c for c in varied if not said[c] and not wordy(c) and c == min(block.headers)])
    take("description", [c for c in varied if not said[c] and wordy(c)])
    if not layout.having("task", "description"):
        take(
            "task",
            [c for c in varied if not said[c] and (not _is_numeric(block.columns[c]) or _counts_up(block.columns[c]))],
        )
    take(
        "station", [c for c in free if said[c] == "station" and not re.search(r"\bres+ource", words(block.headers[c]))]
    )
    take("type", [c for c in free if said[c] == "type"])
