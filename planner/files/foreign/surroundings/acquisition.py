"""The acquisition table and its companion matrices (Stief and others, 2023, figures 4 and 5)."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from planner.files import cells, schema
from planner.files.foreign.blocks import Block
from planner.files.foreign.builder.draft import Draft
from planner.files.foreign.builder.tasks import add_task_list
from planner.files.foreign.choices import Choices
from planner.files.foreign.resolver.columns import read_layout
from planner.files.foreign.resolver.rows import settle_rows
from planner.files.foreign.resolver.tasks import list_tasks
from planner.files.grid import Cell, Sheet, column_letter
from planner.files.names import Names
from planner.files.totals import amount
from planner.files.vocabulary import TIME, header_role, unit_in, unit_suffix, words
from planner.model import Place
from planner.model.problems import error, note, warning

_SIDES = {
    "Operator time": re.compile(
        r"\b(operator|operateur|manual|manuel|bediener|werker|operario|operador|operatore)|人工"
    ),
    "Machine time": re.compile(r"\b(machine|maschine|maquina|macchina|makine|robot|auto)|机器|设备"),
    "Time": re.compile(r"\b(global|total|gesamt|toplam|overall)|总"),
}
_PRODUCT_USE = re.compile(r"^e ?in\b|product use|task identification")
_RESOURCE_FIT = re.compile(r"^f ?ik\b|task resource")
_RESOURCE_TIMES = re.compile(r"^p ?in?k\b|time of tasks")
CANNOT = 1000


def _cannot(cell: Cell) -> bool:
    return cells.is_nothing(cell) or words(cells.text(cell)) in ("inf", "infinity", "infinite", "infini", "x", "oo")


def _sides_in(sheet: Sheet, row: int) -> dict[int, str]:
    texts = {column: words(cells.text(sheet.at(row, column))) for column in sheet.filled(row)}
    return {c: side for c, text in texts.items() for side, pattern in reversed(_SIDES.items()) if pattern.search(text)}


def _heading_row(sheet: Sheet, row: int, sides: dict[int, str]) -> int:
    """The nearest row above with text over the times; a remark may stand between."""
    first = min(sides, default=0)
    return next((up for up in range(row - 1, max(row - 7, -1), -1) if max(sheet.filled(up), default=-1) >= first), -1)


def _resource_columns(sheet: Sheet, row: int) -> dict[str, dict[str, int]]:
    """Resource -> side -> column, where the row holds the sides and one above it the resources."""
    resources: dict[str, dict[str, int]] = {}
    sides_by_column = _sides_in(sheet, row)
    above = _heading_row(sheet, row, sides_by_column)
    for column, side in sides_by_column.items():
        headings = [cells.text(sheet.at(above, left)) for left in range(column, max(column - 3, -1), -1)]
        if any(headings):
            heading = re.sub(
                r"\s*[(\[][^)\]]*[)\]]",
                lambda found: "" if unit_in(found[0]) else found[0],
                next(filter(None, headings)),
            )
            name = re.sub(
                r"(?i)^\s*(times?|temps|zeiten|tiempos?|tempos?|tempi)\s+((for|on|at|pour|sur|für|para|per)\s+)?",
                "",
                heading,
            )
            resources.setdefault(" ".join(name.split()), {}).setdefault(side, column)
    sided = {name: sides for name, sides in resources.items() if len(sides) > 1}
    return (
        resources
        if len(sided) > 1 or any(len(sides) == 3 and not TIME.fullmatch(words(name)) for name, sides in sided.items())
        else {}
    )


def add_tasks(sheets: Sequence[Sheet], draft: Draft) -> bool:
    """False if the sheets hold neither the table nor a matrix of times."""
    return any(_add_wide_table(sheet, draft) for sheet in sheets) or _add_tasks_from_matrices(sheets, draft)


def _add_wide_table(sheet: Sheet, draft: Draft) -> bool:
    """False if the sheet holds no acquisition table."""
    top, resources = next(
        ((row, found) for row in range(1, min(len(sheet.rows), 40)) if (found := _resource_columns(sheet, row))),
        (0, {}),
    )
    if not resources:
        return False
    rows = tuple(
        row for row in range(top + 1, len(sheet.rows)) if sheet.filled(row) and sheet.rows[row] != sheet.rows[top]
    )
    columns = sorted({column for row in (top, *rows) for column in sheet.filled(row)})
    headers = {column: cells.text(sheet.at(top, column) or sheet.at(top - 1, column)) for column in columns}
    timed = [column for sides in resources.values() for column in sides.values()]
    block = Block(sheet, top, rows, headers, {})
    layout = read_layout(block, Choices(columns=tuple(("station-time", column_letter(column)) for column in timed)))
    if not layout.is_task_table:
        return False
    settle_rows(layout)
    listed = list_tasks([layout])
    add_task_list(listed, draft, with_times=False)
    # Its roles cannot say which time is whose, so the assistant has nothing to offer.
    draft.reading = replace(layout.reading(), is_plain=True)
    kept, above = (
        [rows[task.entries[0].indexes[0]] for task in listed.tasks],
        _heading_row(sheet, top, _sides_in(sheet, top)),
    )
    for column in (column for column in sheet.filled(above) if column > max(timed)):
        if re.match(r"times? (for|on|at) ", words(heading := cells.text(sheet.at(above, column)))):
            message = f'"{heading}" has no operator, machine or global time under it.'
            draft.problems.append(error(message, sheet.place(above, column)))
    heading_text = " ".join(cells.text(sheet.at(above, column)) for column in timed)
    unit = unit_suffix(
        " ".join(re.findall(r"[(\[][^)\]]*[)\]]", " ".join([heading_text, *(headers[column] for column in timed)]))),
        draft.unit_text,
    )
    for name, sides in resources.items():
        draft.table("Stations").add({"Station": name}, sheet.place(above, min(sides.values())))
    for row, task in zip(kept, draft.tasks.rows):
        for name, sides in resources.items():
            _add_resource_time(
                sheet, row, task["Task"], name, {side + unit: column for side, column in sides.items()}, draft
            )
    draft.used += [(sheet, row) for row in (*range(above, top + 1), *rows)]
    return True


def _add_resource_time(sheet: Sheet, row: int, task: Cell, station: str, sides: dict[str, int], draft: Draft) -> None:
    written = {side: sheet.at(row, column) for side, column in sides.items()}
    given = {side: cell for side, cell in written.items() if not _cannot(cell)}
    overall = next((cell for side, cell in written.items() if side.startswith("Time")), None)
    barred = any("∞" in cells.text(cell) for cell in written.values())
    # A sum over blank or ∞ cells shows 0 or an error; that is no time.
    by_formula = all(
        (row, sides[side]) in sheet.formulas and not amount(cell)
        for side, cell in given.items()
        if not cells.text(cell).startswith("=")
    )
    if (
        not given
        or "∞" in cells.text(overall)
        or (by_formula and list(given.values()) == [overall] and (barred or amount(overall) == 0))
    ):
        return
    first = next(iter(sides.values()))
    values = {"Task": task, "Station": station} | {side: given.get(side) for side in sides}
    draft.table("Times").add(values, lambda header: sheet.place(row, sides.get(header, first)))


@dataclass
class _TaskMatrix:
    """Tasks down, and products or resources across."""

    sheet: Sheet
    top: int
    labels: list[int]
    across: dict[int, str]

    @classmethod
    def on(cls, sheet: Sheet) -> "_TaskMatrix | None":
        for top in range(min(len(sheet.rows), 40)):
            columns = sheet.filled(top)
            labels = [c for c in columns[:2] if header_role(cells.text(sheet.at(top, c))) in ("task", "description")]
            if labels and len(columns) > len(labels):
                return cls(sheet, top, labels, {c: cells.text(sheet.at(top, c)) for c in columns if c not in labels})
        return None

    def rows(self) -> Iterator[int]:
        for row in range(self.top + 1, len(self.sheet.rows)):
            labels = {words(cells.text(self.sheet.at(row, column))) for column in self.labels}
            if labels != {""} and not labels & {"start", "end", "finish"} and len(self.sheet.filled(row)) > 1:
                yield row

    def entries(self, draft: Draft) -> Iterator[tuple[str, str, Cell, Place]]:
        draft.used += [(self.sheet, row) for row in range(len(self.sheet.rows))]
        for row in self.rows():
            task = next(filter(None, (draft.task_named(self.sheet.at(row, c)) for c in self._by_trust())), None)
            if task is None:
                name = cells.text(self.sheet.at(row, self.labels[0]))
                draft.problems.append(
                    error(f'"{name}" is not a task of this line.', self.sheet.place(row, self.labels[0]))
                )
                continue
            for column, name in self.across.items():
                yield task, name, self.sheet.at(row, column), self.sheet.place(row, column)

    def _by_trust(self) -> list[int]:
        """Descriptions first: the matrices' own numbers are shifted by the virtual Start and End."""
        return sorted(
            self.labels, key=lambda column: header_role(cells.text(self.sheet.at(self.top, column))) != "description"
        )


def _matrices(sheets: Sequence[Sheet], name: re.Pattern[str]) -> list[_TaskMatrix]:
    return [matrix for sheet in sheets if name.search(words(sheet.name)) and (matrix := _TaskMatrix.on(sheet))]


def _add_tasks_from_matrices(sheets: Sequence[Sheet], draft: Draft) -> bool:
    """False unless a matrix of times by resource is there."""
    matrices = _matrices(sheets, _RESOURCE_TIMES)
    for matrix in matrices[:1]:
        roles = {header_role(cells.text(matrix.sheet.at(matrix.top, column))): column for column in matrix.labels}
        for row in matrix.rows():
            key = roles.get("task", matrix.labels[0])
            described = {"Description": matrix.sheet.at(row, roles["description"])} if "description" in roles else {}
            draft.tasks.add({"Task": matrix.sheet.at(row, key)} | described, matrix.sheet.place(row, key))
        for column, name in matrix.across.items():
            draft.table("Stations").add({"Station": name}, matrix.sheet.place(matrix.top, column))
    return bool(matrices)


def add_companions(sheets: Sequence[Sheet], draft: Draft) -> None:
    """Times by resource, which resource fits which task, and which product has which task."""
    stations = Names(cells.text(row["Station"]) for row in draft.table("Stations").rows)
    fits = {(task, stations.one(name)): fit for task, name, fit in _flags(_matrices(sheets, _RESOURCE_FIT), draft)}
    uses = list(_flags(_matrices(sheets, _PRODUCT_USE), draft))
    products = list(dict.fromkeys(product for _, product, _ in uses))
    times = draft.table("Times")
    for matrix in [] if times.rows else _matrices(sheets, _RESOURCE_TIMES):
        suffix = re.sub(r"(?i)^\s*p[_ ]?in?k\W*", "", matrix.sheet.name)
        product = Names(products).one(suffix) if suffix != matrix.sheet.name else ""
        for task, station, cell, place in matrix.entries(draft):
            if amount(cell) == CANNOT and fits.get((task, stations.one(station))):
                draft.problems.append(
                    warning(f'{CANNOT} was read as "cannot", though {station} is marked as fit for {task}.', place)
                )
            if amount(cell) != CANNOT and not _cannot(cell):
                times.add({"Task": task, "Station": station, "Product": product or None, "Time": cell}, place)
        draft.problems.append(note(f'In this matrix, {CANNOT} was read as "cannot".', Place(matrix.sheet.name)))
    lacking = {(task, product) for task, product, used in uses if not used}
    for product in products:
        draft.table("Products").add({"Product": product}, Place(_matrices(sheets, _PRODUCT_USE)[0].sheet.name))

    def rows_for(row: dict[str, Cell]) -> list[dict[str, Cell]]:
        task = cells.text(row["Task"])
        if not fits.get((task, stations.one(row["Station"])), True):
            return []
        if not any((task, product) in lacking for product in products):
            return [row]
        return [
            row | {"Product": name}
            for name in products
            if (task, name) not in lacking and row.get("Product") in (None, name)
        ]

    times.expand(rows_for)


def _flags(matrices: list[_TaskMatrix], draft: Draft) -> Iterator[tuple[str, str, bool]]:
    for task, name, cell, place in (entry for matrix in matrices for entry in matrix.entries(draft)):
        try:
            yield task, name, cells.flag(cell)
        except cells.CellError as fault:
            draft.problems.append(error(str(fault), place))


def add_costs(block: Block, draft: Draft) -> None:
    """A table of the known resources, with their investment and cost rate."""
    stations = {cells.text(row["Station"]): row for row in draft.table("Stations").rows}
    names = Names(stations)
    key = next(
        (
            c
            for c, column in block.columns.items()
            if sum(bool(names.find(cells.text(cell))) for cell in column) > len(column) / 2
        ),
        None,
    )
    headers = {
        column: found for column, header in block.headers.items() if column != key and (found := _cost_column(header))
    }
    if key is None or not headers:
        return
    for index, row in enumerate(block.rows):
        station = names.find(cells.text(block.columns[key][index]))
        if station is None:
            draft.problems.append(
                warning("This row names no resource of the task table, and was not read.", block.sheet.place(row, key))
            )
            continue
        for column, (header, divisor) in headers.items():
            cell = block.columns[column][index]
            try:
                is_amount = not cells.is_nothing(cell) and header in ("Investment", "Cost per second")
                mark = cells.decimal_mark(block.columns[column])
                stations[station][header] = cells.number(cell, mark) / divisor if is_amount else cell
            except cells.CellError as fault:
                draft.problems.append(error(str(fault), block.sheet.place(row, column)))
    currency = re.search("[€$£]", " ".join(block.headers.values()))
    if currency:
        draft.table("Line").add(
            {"Setting": "Currency", "Value": {"€": "EUR", "£": "GBP"}.get(currency[0], currency[0])}, block.place
        )
    draft.used += [(block.sheet, row) for row in (block.top, *block.rows)]


def _cost_column(header: str) -> tuple[str, float] | None:
    """The Stations column that a header means, and what to divide its numbers by."""
    text = words(header)
    if re.search(r"\binvest|\binversion", text):
        return "Investment", 0.001 if re.search(r"\bk ?(eur|usd)?$", text) else 1
    if heading := schema.heading("Stations", header):
        return (heading.canonical, 1) if heading.column.kind != "key" else None
    if re.search(r"\b(cost|cout|kosten|coste|costo|custo|rate)", text) and (unit := unit_in(header)):
        return "Cost per second", float(unit) * (100 if re.search(r"\b(ct|cents?)\b", text) else 1)
    return None
