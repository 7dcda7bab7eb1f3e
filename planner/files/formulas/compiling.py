"""A formula with its names and table references resolved, so that it is known which cells it reads."""

import contextlib
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.files.formulas.references import TOKEN, Area, column_in, sheet_named, table_parts
from planner.files.formulas.syntax import Call, Cells, Constant, Local, Node, Piece, parse
from planner.files.formulas.values import NO_CELL, Declined
from planner.files.grid import ERROR_VALUES, ExcelTable, Sheet, Spot, Unreadable

# Which cells these read is known only once they are worked out.
_ROAMING = frozenset(["INDIRECT", "OFFSET"])
_POSITIONAL = frozenset(["ROW", "COLUMN"])
_DEEPEST_NAME = 8
_OPERATOR = re.compile(r"<>|<=|>=|\S")
# Where the formula reaches outside the file, or names something that is not known. No formula can be read with it.
_UNKNOWN = "?"


class Reference(NamedTuple):
    # In lower case.
    sheet: str
    area: Area


@dataclass(slots=True)
class Compiled:
    references: list[Reference] = field(default_factory=list)
    functions: set[str] = field(default_factory=set)
    # None where it cannot be worked out.
    tree: Node | None = None
    roams: bool = False

    @property
    def minds_its_place(self) -> bool:
        return not self.functions.isdisjoint(_POSITIONAL)


class Compiler:
    def __init__(self, sheets: list[Sheet]) -> None:
        self._sheets = {sheet.name.casefold(): sheet for sheet in sheets}
        self._tables = {
            table.name.casefold(): (key, table) for key, sheet in self._sheets.items() for table in sheet.tables
        }
        # The copies of a formula share one tree.
        self._trees: dict[str, Node | None] = {}

    def compile(self, text: str, sheet: str, spot: Spot) -> Compiled:
        self._sheet, self._spot, self._pieces, self._compiled = sheet, spot, list[Piece](), Compiled()
        self._add(text.removeprefix("="), 0)
        shape = repr(self._pieces)
        if shape not in self._trees:
            self._trees[shape] = None
            with contextlib.suppress(Declined, RecursionError):
                self._trees[shape] = parse(self._pieces)
        self._compiled.tree = self._trees[shape]
        return self._compiled

    def _add(self, text: str, depth: int) -> None:
        position = 0
        for token in TOKEN.finditer(text):
            self._add_operators(text[position : token.start()])
            self._add_token(token, depth)
            position = token.end()
        self._add_operators(text[position:])

    def _add_operators(self, text: str) -> None:
        self._pieces += _OPERATOR.findall(text)
        self._compiled.roams |= ":" in text

    def _add_token(self, token: re.Match[str], depth: int) -> None:
        sheet = (sheet_named(token["sheet"]) or self._sheet).casefold()
        if token["error"]:
            is_plain = token["error"] in ERROR_VALUES
            self._pieces.append(Constant(Unreadable(token["error"])) if is_plain else _UNKNOWN)
        elif sheet not in self._sheets:
            self._add_sheets_between(sheet, token)
        elif token["area"]:
            area = Area.parse(token["area"])
            # In a name, a reference without a $ moves with the cell that uses it.
            self._add_area(sheet, area.copied(*self._spot) if depth else area)
        elif token["function"]:
            name = token["function"].upper().removeprefix("_XLFN.").removeprefix("_XLWS.")
            self._compiled.functions.add(name)
            self._compiled.roams |= name in _ROAMING
            self._pieces.append(Call(name))
        elif token["parts"] is not None:
            self._add_table(token["table"], token["parts"])
        elif token["name"]:
            self._add_name(sheet, token["name"].casefold(), depth)
        elif token["number"]:
            self._pieces.append(Constant(float(token["number"])))
        else:
            self._pieces.append(Constant(token["text"][1:-1].replace('""', '"')))

    def _add_sheets_between(self, sheet: str, token: re.Match[str]) -> None:
        """Another file, or First:Last. Neither is worked out, but the latter's cells can outdate the formula."""
        self._pieces.append(_UNKNOWN)
        first, _, last = sheet.partition(":")
        order = list(self._sheets)
        if token["area"] and first in order and last in order:
            for name in order[order.index(first) : order.index(last) + 1]:
                self._add_area(name, Area.parse(token["area"]))

    def _add_area(self, sheet: str, area: Area | None) -> None:
        if area is None:
            self._pieces.append(Constant(NO_CELL))
            return
        (top, bottom), (left, right) = sorted((area.top, area.bottom)), sorted((area.left, area.right))
        self._pieces.append(Cells(len(self._compiled.references)))
        self._compiled.references.append(Reference(sheet, Area(top, left, bottom, right, *area[4:])))

    def _add_name(self, sheet: str, name: str, depth: int) -> None:
        text = self._sheets[sheet].names.get(name)
        if name in ("true", "false"):
            self._pieces.append(Constant(name == "true"))
        elif name.startswith("_xlpm."):
            self._pieces.append(Local(name))
        elif name in self._tables:
            self._add_table(name, "")
        elif text is None or depth > _DEEPEST_NAME:
            self._pieces.append(_UNKNOWN)
        else:
            self._add(f"({text.removeprefix('=')})", depth + 1)

    def _add_table(self, name: str, parts: str) -> None:
        own = (
            item
            for item in self._tables.values()
            if item[0] == self._sheet and Area.parse(item[1].area).holds(self._spot)
        )
        found = self._tables.get(name.casefold()) if name else next(own, None)
        area = found and _table_area(found[1], table_parts(parts), self._spot[0])
        if found and area:
            self._add_area(found[0], area)
        else:
            self._pieces.append(_UNKNOWN)


def _table_area(table: ExcelTable, parts: list[str], row: int) -> Area | None:
    whole, known = Area.parse(table.area), [name.casefold() for name in table.columns]
    first, last = whole.top + table.header_rows, whole.bottom - table.total_rows
    spans = {
        "#all": (whole.top, whole.bottom),
        "#data": (first, last),
        "#headers": (whole.top, whole.top),
        "#totals": (whole.bottom, whole.bottom),
        "#this row": (row, row),
    }
    words = [part.casefold() for part in parts if part.casefold() in spans] or ["#data"]
    names = [column_in(part) for part in parts if part.casefold() not in spans]
    if not set(names) <= set(known):
        return None
    rows = [end for word in words for end in spans[word]]
    columns = [whole.left + known.index(name) for name in names] or [whole.left, whole.right]
    is_range = bool({"#data", "#all"} & set(words)) or len(set(columns)) > 1
    return Area(min(rows), min(columns), max(rows), max(columns), is_range=is_range)
