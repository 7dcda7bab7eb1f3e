"""A formula with its names and table references resolved, so that it is known which cells it reads."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.files.formulas.references import BROKEN, TOKEN, Area, column_in, sheet_named, table_parts
from planner.files.grid import ExcelTable, Sheet, Spot

# These read other files, other programs or the network, or facts of Excel's own.
_OUTSIDE = frozenset(
    ["WEBSERVICE", "RTD", "CALL", "REGISTER.ID", "STOCKHISTORY", "IMAGE", "PY", "COPILOT", "TRANSLATE", "CELL", "INFO"]
)
# Which cells these read is known only once they are worked out.
_ROAMING = frozenset(["INDIRECT", "OFFSET"])
_POSITIONAL = frozenset(["ROW", "COLUMN"])
_DEEPEST_NAME = 8


class Reference(NamedTuple):
    # In lower case.
    sheet: str
    area: Area


@dataclass
class Compiled:
    pieces: list[str | Reference] = field(default_factory=list)
    functions: set[str] = field(default_factory=set)
    # False where it reaches outside the file, or names something that is not known.
    is_computable: bool = True
    roams: bool = False

    @property
    def references(self) -> list[Reference]:
        return [piece for piece in self.pieces if isinstance(piece, Reference)]

    @property
    def minds_its_place(self) -> bool:
        return not self.functions.isdisjoint(_POSITIONAL)


class Compiler:
    def __init__(self, sheets: list[Sheet]) -> None:
        self._sheets = {sheet.name.casefold(): sheet for sheet in sheets}
        self._tables = {
            table.name.casefold(): (key, table) for key, sheet in self._sheets.items() for table in sheet.tables
        }

    def compile(self, text: str, sheet: str, spot: Spot, is_array: bool) -> Compiled:
        self._sheet, self._spot, self._is_array, self._brackets = sheet, spot, is_array, list[bool]()
        self._compiled = Compiled()
        self._add(text.removeprefix("="), 0)
        return self._compiled

    def _add(self, text: str, depth: int) -> None:
        position = 0
        for token in TOKEN.finditer(text):
            self._add_operators(text[position : token.start()])
            self._add_token(token, depth)
            position = token.end()
        self._add_operators(text[position:])

    def _add_operators(self, text: str) -> None:
        compiled = self._compiled
        compiled.pieces.append(text)
        compiled.roams |= ":" in text
        compiled.is_computable &= "|" not in text  # A link to another program.
        for bracket in re.findall(r"[()]", text):
            self._brackets = [*self._brackets, False] if bracket == "(" else self._brackets[:-1]

    def _add_token(self, token: re.Match[str], depth: int) -> None:
        compiled, sheet = self._compiled, (sheet_named(token["sheet"]) or self._sheet).casefold()
        if token["error"]:
            compiled.pieces.append(token["error"])
        elif sheet not in self._sheets:
            self._add_sheets_between(sheet, token)
        elif token["area"]:
            area = Area.parse(token["area"])
            # In a name, a reference without a $ moves with the cell that uses it.
            self._add_area(sheet, area.copied(*self._spot) if depth else area)
        elif token["function"]:
            name = token["function"].upper().removeprefix("_XLFN.").removeprefix("_XLWS.")
            compiled.functions.add(name)
            compiled.is_computable &= name not in _OUTSIDE and not name.startswith("CUBE")
            compiled.roams |= name in _ROAMING
            compiled.pieces.append(token[0])
            self._brackets.append(True)
        elif token["parts"] is not None:
            self._add_table(token["table"], token["parts"])
        elif (
            token["name"] and token["name"].upper() not in ("TRUE", "FALSE") and not token["name"].startswith("_xlpm.")
        ):
            self._add_name(sheet, token["name"].casefold(), depth)
        else:
            compiled.pieces.append(token[0])

    def _add_sheets_between(self, sheet: str, token: re.Match[str]) -> None:
        """Another file, or First:Last. Neither is worked out, but the latter's cells can outdate the formula."""
        self._compiled.is_computable = False
        first, _, last = sheet.partition(":")
        order = list(self._sheets)
        if token["area"] and first in order and last in order:
            for name in order[order.index(first) : order.index(last) + 1]:
                self._add_area(name, Area.parse(token["area"]))

    def _add_area(self, sheet: str, area: Area | None) -> None:
        """A column or row that no function takes whole stands for its cell in line with the formula."""
        if area and area.size != (1, 1) and not self._is_array and not any(self._brackets):
            row, column = (
                (area.top if area.size[0] == 1 else self._spot[0]),
                area.left if area.size[1] == 1 else self._spot[1],
            )
            self._compiled.is_computable &= area.holds((row, column))
            area = Area(row, column, row, column, is_range=False)
        self._compiled.pieces.append(Reference(sheet, area) if area else BROKEN)

    def _add_name(self, sheet: str, name: str, depth: int) -> None:
        text = self._sheets[sheet].names.get(name)
        if name in self._tables:
            self._add_table(name, "")
        elif text is None or depth > _DEEPEST_NAME:
            self._compiled.is_computable = False
        elif TOKEN.fullmatch(text):
            self._add(text, depth + 1)
        else:
            self._add(f"({text})", depth + 1)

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
            self._compiled.is_computable = False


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
