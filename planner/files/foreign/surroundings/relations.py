"""Precedences, adjustments and neighbour rules given apart from the tasks: as matrices or as lists of pairs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from planner.files import cells
from planner.files.foreign.builder.draft import Draft
from planner.files.grid import Cell, Sheet
from planner.files.totals import amount
from planner.files.vocabulary import ADJUSTMENT, PRECEDENCE, header_role, words
from planner.model import Place
from planner.model.problems import error, note, warning

_VIRTUAL = ("start", "end", "finish")
_FROM_TO = ("from to", "from task to task", "de a", "von nach", "i j", "u v", "source target", "parent child")
_COMPATIBILITY = re.compile(r"\bg ?ijk?\b|compatib|task task")
_UNREAD_PAIRS = (
    'These look like pairs of tasks, and were not read. If they are precedences, head them "Predecessor" and '
    '"Successor"; other rules go on a Rules sheet.'
)


@dataclass
class Matrix:
    sheet: Sheet
    top: int
    rows: dict[int, str]
    columns: dict[int, str]

    def entries(self) -> Iterator[tuple[str, str, Cell, Place]]:
        for row, first in self.rows.items():
            for column, then in self.columns.items():
                if first != then and (cell := self.sheet.at(row, column)) is not None:
                    yield first, then, cell, self.sheet.place(row, column)

    @property
    def title(self) -> str:
        """The sheet's name, and the words over and beside the matrix."""
        left = min(self.columns)
        corner = [
            cells.text(cell)
            for row in range(max(0, self.top - 2), self.top + 1)
            for cell in self.sheet.rows[row][: left + 1]
            if isinstance(cell, str)
        ]
        return " ".join([self.sheet.name, *corner])


def add_relations(sheet: Sheet, taken: set[int], draft: Draft) -> None:
    """`taken` holds the rows of the task table, if it is on this sheet."""
    free = [row for row in range(len(sheet.rows)) if any(cell is not None for cell in sheet.rows[row])]
    for matrix in _matrices(sheet, free, draft):
        _add_matrix(matrix, draft)
        taken = taken | {matrix.top, *matrix.rows}
        draft.used += [(sheet, row) for row in (matrix.top, *matrix.rows)]
    _add_pairs(sheet, [row for row in free if row not in taken], draft)


def _matrices(sheet: Sheet, rows: list[int], draft: Draft) -> Iterator[Matrix]:
    """A row of tasks across, over a column of the same tasks down."""
    least, done = max(2, (len(draft.names.order) + 1) // 2), -1
    for index, top in enumerate(rows):
        if top <= done or len(sheet.rows[top]) < least or len(sheet.filled(top)) < least:
            continue
        across = {column: task for column in sheet.filled(top) if (task := draft.task_named(sheet.at(top, column)))}
        if len(set(across.values())) < max(least, len(across)) or max(across) - min(across) > 1.5 * len(across):
            continue
        for left in range(min(across) - 1, -1, -1):
            down: dict[int, str] = {}
            for row in rows[index + 1 :]:
                task = draft.task_named(sheet.at(row, left))
                if task in down.values() or (not task and down and row > max(down) + 1):
                    break
                if task:
                    down[row] = task
            if len(down) >= least and len(across) >= 0.8 * len(down) and min(down) <= top + 5:
                done = max(down)
                matrix = Matrix(sheet, top, down, across)
                _check_labels(matrix, left, draft)
                yield matrix
                break


def _check_labels(matrix: Matrix, left: int, draft: Draft) -> None:
    """A row or column with entries and a label that is no task would be dropped unseen."""
    sheet = matrix.sheet
    labels = [
        (row, left, [(row, c) for c in matrix.columns])
        for row in range(min(matrix.rows), max(matrix.rows) + 2)
        if row not in matrix.rows
    ]
    labels += [
        (matrix.top, c, [(row, c) for row in matrix.rows])
        for c in range(min(matrix.columns), max(matrix.columns) + 2)
        if c not in matrix.columns
    ]
    for row, column, spots in labels:
        names = [
            words(cells.text(cell))
            for cell in (sheet.at(row, column), sheet.at(row, column - 1) if column == left else None)
        ]
        is_filled = any(sheet.at(*spot) is not None and amount(sheet.at(*spot)) != 0 for spot in spots)
        if names[0] and is_filled and not set(names) & {*_VIRTUAL, "total", "sum"}:
            draft.problems.append(
                error(f'"{cells.text(sheet.at(row, column))}" is not a task of this line.', sheet.place(row, column))
            )


def _add_matrix(matrix: Matrix, draft: Draft) -> None:
    title = words(matrix.title)
    stations = [cells.text(row["Station"]) for row in draft.table("Stations").rows]
    station = max(
        (name for name in stations if re.search(rf"\b{re.escape(words(name))}\b", title)), key=len, default=None
    )
    entries = list(matrix.entries())
    if _COMPATIBILITY.search(title):
        for first, then, cell, place in entries:
            if not _is_marked(cell, place, draft):
                draft.table("Rules").add(
                    {"Rule": "not next", "Task": first, "Other task": then, "Station": station}, place
                )
        kind = '"not next" rules'
    elif ADJUSTMENT.search(title) or (
        not PRECEDENCE.search(title) and any((amount(cell) or 0) not in (0, 1) for _, _, cell, _ in entries)
    ):
        for first, then, cell, place in entries:
            if amount(cell) == 1000 and "a ijk" in title:
                draft.table("Rules").add(
                    {"Rule": "not next", "Task": first, "Other task": then, "Station": station}, place
                )
            elif amount(cell) != 0:
                draft.table("Adjustments").add({"From": first, "To": then, "Station": station, "Time": cell}, place)
        kind = "adjustment times"
    else:
        _add_precedence_matrix(matrix, [entry for entry in entries if _is_marked(entry[2], entry[3], draft)], draft)
        return
    draft.problems.append(
        note(
            f"This matrix was read as {kind} at {station or 'every station'}.",
            matrix.sheet.place(matrix.top, min(matrix.columns)),
        )
    )


def _is_marked(cell: Cell, place: Place, draft: Draft) -> bool:
    try:
        return cells.flag(cell)
    except cells.CellError as fault:
        draft.problems.append(error(f"{fault} Use 1 or x, and 0 or a blank.", place))
        return False


def _add_precedence_matrix(matrix: Matrix, marks: list[tuple[str, str, Cell, Place]], draft: Draft) -> None:
    order = draft.names.order
    upside_down = (
        bool(marks)
        and all(order[first] > order[then] for first, then, _, _ in marks)
        and "precedes" not in words(matrix.title)
    )
    for first, then, _, place in marks:
        draft.precede(*((then, first) if upside_down else (first, then)), place)
    reading = (
        "the column's task comes before the row's, as the order of the tasks suggests"
        if upside_down
        else "the row's task comes before the column's"
    )
    report = warning if upside_down else note
    draft.problems.append(
        report(f"This matrix was read as precedences: {reading}.", matrix.sheet.place(matrix.top, min(matrix.columns)))
    )


def _add_pairs(sheet: Sheet, rows: list[int], draft: Draft) -> None:
    runs: list[list[int]] = []
    for row in rows:
        continues = runs and (row == runs[-1][-1] + 1 or draft.task_named(sheet.at(row, sheet.filled(row)[0])))
        if continues:
            runs[-1].append(row)
        else:
            runs.append([row])
    for run in runs:
        pairs = {row: _pair(sheet, row, draft) for row in run}
        start = next((index for index, row in enumerate(run) if draft.task_named(pairs[row][0])), len(run))
        body = run[start:]
        headers = (
            [cells.text(sheet.at(run[start - 1], column)) for column in sheet.filled(run[start - 1])] if start else []
        )
        roles = [header_role(header) for header in headers]
        is_titled = bool(
            PRECEDENCE.search(words(" ".join([sheet.name, *headers]))) or {"predecessors", "successors"} & set(roles)
        )
        is_from_to = " ".join(map(words, headers[:2])) in _FROM_TO
        if not body or sum(bool(draft.task_named(pairs[row][0])) for row in body) < 0.7 * len(body):
            continue
        if is_from_to and "time" in roles[2:3]:
            for row in body:
                first, then, time = (sheet.at(row, column) for column in sheet.filled(run[start - 1])[:3])
                draft.table("Adjustments").add(
                    {"From": first, "To": then, "Time": time}, sheet.place(row, sheet.filled(row)[0])
                )
        elif (
            is_titled or is_from_to or (not headers and all(all(map(draft.task_named, pairs[row][:2])) for row in body))
        ):
            _add_links(sheet, run[start - 1] if start else -1, body, pairs, draft)
        else:
            if all(len(sheet.filled(row)) == 2 and draft.task_named(pairs[row][1]) for row in body):
                draft.problems.append(warning(_UNREAD_PAIRS, sheet.place(body[0], sheet.filled(body[0])[0])))
            continue
        draft.used += [(sheet, row) for row in run]


def _pair(sheet: Sheet, row: int, draft: Draft) -> tuple[Cell, Cell]:
    """Two cells, or one such as 1;2 or 1 -> 2."""
    values = [sheet.at(row, column) for column in sheet.filled(row)]
    if len(values) == 1 and not draft.task_named(values[0]):
        parts = re.split(r"\s*(?:-+>|→|[;,>\s.]|-(?=\d))\s*", cells.text(values[0]).strip("()[] "), maxsplit=1)
        return parts[0], parts[1] if len(parts) > 1 else None
    return values[0], values[1] if len(values) > 1 else None


def _add_links(sheet: Sheet, header: int, body: list[int], pairs: dict[int, tuple[Cell, Cell]], draft: Draft) -> None:
    roles = {column: header_role(cells.text(sheet.at(header, column))) for column in sheet.filled(header)}
    lists = [column for column, role in roles.items() if role in ("predecessors", "successors")]
    owners = [column for column in roles if column not in lists]
    for row in body:
        if lists and len(roles) > 1:
            owner, listed = (owners[0], lists) if owners else (lists[0], lists[1:])
            first, others = sheet.at(row, owner), [(sheet.at(row, column), roles[column], column) for column in listed]
        else:
            owner, first = sheet.filled(row)[0], pairs[row][0]
            others = [(pairs[row][1], "successors", sheet.filled(row)[:2][-1])]
        task = draft.task_named(first)
        for cell, role, column in others:
            if task:
                draft.link(task, cell, role, sheet.place(row, column))
            elif not cells.is_nothing(first) and cells.text(first) not in ("0", "-1"):
                draft.problems.append(
                    error(f'"{cells.text(first)}" is not a task of this line.', sheet.place(row, owner))
                )
    draft.problems.append(note("This list was read as precedences.", sheet.place(body[0], sheet.filled(body[0])[0])))
