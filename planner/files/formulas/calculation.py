"""Works out the formulas that an edit has outdated, or that were never calculated. All others keep their results."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from planner.files.formulas import engine
from planner.files.formulas.compiling import Compiled, Compiler, Reference
from planner.files.formulas.references import BROKEN, Area, copied, quoted
from planner.files.formulas.shifts import Changes, SheetChange
from planner.files.grid import Cell, Sheet, Spot, Unreadable, spot_of
from planner.model import Problem
from planner.model.numbers import counted
from planner.model.precedence import working_order
from planner.model.problems import note

# A sheet's name in lower case, and a spot on it as the file has it.
Key = tuple[str, Spot]
_UNCHANGED = SheetChange()
# Formulas such as OFFSET may read each other, so all are worked out again until nothing changes.
_MOST_PASSES = 6


def is_uncalculated(cell: Cell) -> bool:
    return isinstance(cell, Unreadable) and cell.text.startswith("=")


class Formulas:
    """All the formulas of a file."""

    def __init__(self, sheets: list[Sheet]) -> None:
        self.sheets = {sheet.name.casefold(): sheet for sheet in sheets}

    def text(self, key: Key) -> str:
        formula = self.sheets[key[0]].formulas[key[1]]
        return copied(formula.text, spot_of(formula.cell), key[1])

    @cached_property
    def compiled(self) -> dict[Key, Compiled]:
        compiler, compiled = Compiler(list(self.sheets.values())), {}
        for name, sheet in self.sheets.items():
            for spot in sheet.formulas:
                compiled[name, spot] = own = compiler.compile(self.text((name, spot)), name, spot, spot in sheet.arrays)
                own.is_computable &= ":" not in sheet.arrays.get(spot, "")
        return compiled

    def results(self, changes: Changes, outdated: Iterable[Key] = ()) -> dict[Key, Cell]:
        """What cannot be worked out comes back as an Unreadable with the formula's text."""
        return _Calculation(self, changes).results(outdated) if self.compiled else {}


def calculate_missing(sheets: list[Sheet]) -> list[Problem]:
    missing = [
        (sheet, spot) for sheet in sheets for spot, formula in sheet.formulas.items() if is_uncalculated(formula.value)
    ]
    formulas = Formulas(sheets)
    results = formulas.results({}, [(sheet.name.casefold(), spot) for sheet, spot in missing]) if missing else {}
    # A result that the file has stands, even where one of its inputs has none.
    for sheet, spot in missing:
        sheet.put_result(spot, results[sheet.name.casefold(), spot])
    places = [sheet.place(*spot) for sheet, spot in missing if not is_uncalculated(sheet.at(*spot))]
    message = f"The file had no result for {counted(len(places), 'formula')}, so Linewright did the calculation."
    return [note(message, place) for place in places[:1]]


class _Calculation:
    def __init__(self, formulas: Formulas, changes: Changes) -> None:
        self._formulas, self._changes = formulas, changes
        # Where each formula that is still there now stands, and what it reads there.
        self._spots: dict[Key, Spot] = {}
        self._pieces: dict[Key, list[str | Reference]] = {}
        self._readers_of_cell: dict[Key, list[Key]] = defaultdict(list)
        self._readers_of_area: dict[str, dict[Area, list[Key]]] = defaultdict(lambda: defaultdict(list))
        self._reshaped: list[Key] = []
        for key, compiled in formulas.compiled.items():
            change = changes.get(key[0], _UNCHANGED)
            if (spot := change.spot(key[1])) and spot not in change.cells:
                self._spots[key] = spot
                self._pieces[key] = [self._shifted(key, piece) for piece in compiled.pieces]
                is_shifted = any(change.has_shifts for change in changes.values())
                if (compiled.roams and any(changes.values())) or (compiled.minds_its_place and is_shifted):
                    self._reshaped.append(key)

    def _shifted(self, reader: Key, piece: str | Reference) -> str | Reference:
        if isinstance(piece, str):
            return piece
        area = self._changes.get(piece.sheet, _UNCHANGED).area(
            piece.area, reader[1][0] if piece.sheet == reader[0] else None
        )
        change = self._changes.get(piece.sheet, _UNCHANGED)
        loses_cells = any(piece.area.top <= row <= piece.area.bottom for row in change.rows.deleted) or any(
            piece.area.left <= column <= piece.area.right for column in change.columns.deleted
        )
        if area is None or loses_cells or area.size != piece.area.size or (area.whole and change.has_shifts):
            self._reshaped.append(reader)
        if area is None:
            return BROKEN
        if area.size == (1, 1):
            self._readers_of_cell[piece.sheet, (area.top, area.left)].append(reader)
        else:
            self._readers_of_area[piece.sheet][area].append(reader)
        return Reference(piece.sheet, area)

    def _readers(self, sheet: str, spot: Spot) -> Iterator[Key]:
        yield from self._readers_of_cell.get((sheet, spot), ())
        for area, readers in self._readers_of_area[sheet].items():
            if area.holds(spot):
                yield from readers

    def _filled_by(self, key: Key) -> list[Spot]:
        """The formula's own cell and, for an array formula, the others that it fills; as the file has them."""
        area = Area.parse(self._formulas.sheets[key[0]].arrays.get(key[1]) or "A1")
        rows, columns = area.size
        return [(key[1][0] + down, key[1][1] + across) for down in range(rows) for across in range(columns)]

    def _spread(self, outdated: Iterable[Key]) -> tuple[list[Key], list[tuple[Key, Key]]]:
        """All that is outdated, and (formula, one that reads it) among them."""
        edited = [(sheet, spot) for sheet, change in self._changes.items() for spot in change.cells]
        found = dict.fromkeys([*outdated, *self._reshaped, *(key for cell in edited for key in self._readers(*cell))])
        queue, links = list(found), []
        for key in queue:
            change = self._changes.get(key[0], _UNCHANGED)
            for spot in filter(None, map(change.spot, self._filled_by(key))):
                for reader in self._readers(key[0], spot):
                    links.append((key, reader))
                    if reader not in found:
                        found[reader] = None
                        queue.append(reader)
        return queue, links

    def _cells_of(self, name: str) -> Iterator[tuple[Spot, Cell]]:
        sheet, change = self._formulas.sheets[self._by_title[name]], self._changes.get(self._by_title[name], _UNCHANGED)
        for row, cells in enumerate(sheet.rows):
            for column, cell in enumerate(cells):
                if cell is not None and (spot := change.spot((row, column))):
                    yield spot, cell
        yield from change.cells.items()

    @cached_property
    def _by_title(self) -> dict[str, str]:
        return {sheet.name: name for name, sheet in self._formulas.sheets.items()}

    def results(self, outdated: Iterable[Key]) -> dict[Key, Cell]:
        keys, links = self._spread(outdated)
        if not keys:
            return {}
        inputs: dict[Key, list[Key]] = defaultdict(list)
        for key, reader in links:
            inputs[reader].append(key)
        # Formulas in a circle are left out of the order, and so stay without a result.
        results: dict[Key, Cell] = {key: Unreadable(self._formulas.text(key)) for key in keys}
        self._engine, order = engine.Engine(self._cells_of), working_order(keys, links)
        for _ in range(_MOST_PASSES if any(self._formulas.compiled[key].roams for key in keys) else 1):
            before = dict(results)
            for key in order:
                has_inputs = not any(is_uncalculated(results[other]) for other in inputs[key])
                results[key] = self._work_out(key) if has_inputs else Unreadable(self._formulas.text(key))
            if results == before:
                break
        return {(key[0], spot): result for key, result in results.items() for spot in self._filled_by(key)}

    def _work_out(self, key: Key) -> Cell:
        compiled, sheets, pieces = self._formulas.compiled[key], self._formulas.sheets, self._pieces[key]
        sheet, result = sheets[key[0]], Unreadable(self._formulas.text(key))
        if not compiled.is_computable or not all(map(engine.knows, compiled.functions)):
            return result
        for name in sheets if compiled.roams else (key[0], *(reference.sheet for reference in compiled.references)):
            self._engine.load(sheets[name].name)
        texts = (
            piece if isinstance(piece, str) else f"{quoted(sheets[piece.sheet].name)}!{piece.area}" for piece in pieces
        )
        try:
            value = self._engine.value_of("=" + "".join(texts), sheet.name, self._spots[key])
        except engine.NotComputable:
            value = result
        if compiled.roams and isinstance(value, Unreadable):
            value = result  # It may have named another file.
        self._engine.put(sheet.name, self._spots[key], value)
        return engine.as_shown(value, sheet.number_kinds.get(key[1], "")) if value != "" else None
