"""Works out the formulas that an edit has outdated, or that were never calculated. All others keep their results."""

import math
from collections.abc import Iterable
from functools import cached_property

from planner.files.formulas.compiling import Compiled, Compiler, Reference
from planner.files.formulas.dates import as_shown
from planner.files.formulas.engine import Engine
from planner.files.formulas.ranges import Book, Key, Waiting, is_uncalculated, saved_value
from planner.files.formulas.readers import Readers
from planner.files.formulas.references import Area, copied
from planner.files.formulas.shifts import Changes, SheetChange
from planner.files.formulas.values import Declined, Value
from planner.files.grid import Cell, Sheet, Spot, Unreadable, spot_of
from planner.model import Problem
from planner.model.numbers import counted
from planner.model.problems import note

_UNCHANGED = SheetChange()
# What these give does not depend on Excel's language or settings, so a saved result that differs is merely stale.
_PLAIN_FUNCTIONS = frozenset(["SUM", "MIN", "MAX", "AVERAGE"])
_SAME_NUMBER = 1e-9


class Formulas:
    """All the formulas of a file. Their keys are as the file has them."""

    def __init__(self, sheets: list[Sheet]) -> None:
        self.sheets = {sheet.name.casefold(): sheet for sheet in sheets}
        self._verdicts: dict[Key, bool] = {}

    def text(self, key: Key) -> str:
        formula = self.sheets[key[0]].formulas[key[1]]
        return copied(formula.text, spot_of(formula.cell), key[1])

    @cached_property
    def compiled(self) -> dict[Key, Compiled]:
        compiler = Compiler(list(self.sheets.values()))
        return {
            (name, spot): compiler.compile(self.text((name, spot)), name, spot)
            for name, sheet in self.sheets.items()
            for spot in sheet.formulas
        }

    @cached_property
    def readers(self) -> Readers:
        return Readers({key: compiled.references for key, compiled in self.compiled.items()})

    def filled_by(self, key: Key) -> list[Spot]:
        """The formula's own cell and, for an array formula, the others that it fills."""
        array = self.sheets[key[0]].arrays.get(key[1])
        return Area.parse(array).spots() if array else [key[1]]

    def value_of(self, key: Key, book: Book, spot: Spot, references: list[Reference | None]) -> Value:
        """`spot` is where it stands in `book`. Raises Declined or Waiting."""
        sheet, tree = self.sheets[key[0]], self.compiled[key].tree
        if tree is None or sheet.is_precise_as_shown or len(self.filled_by(key)) > 1:
            raise Declined
        try:
            return Engine(book, (key[0], spot), references, is_array=key[1] in sheet.arrays).result(tree)
        except (RecursionError, OverflowError):
            raise Declined from None

    @cached_property
    def _as_saved(self) -> Book:
        return Book(self.sheets, {})

    def is_trusted(self, key: Key) -> bool:
        """False if its inputs as they were saved do not give the result that was saved with them."""
        if key not in self._verdicts:
            self._verdicts[key] = self._gives_saved_result(key)
        return self._verdicts[key]

    def _gives_saved_result(self, key: Key) -> bool:
        saved, compiled = saved_value(self.sheets[key[0]], key[1]), self.compiled[key]
        # Some programs store 0 or nothing in place of a result.
        if is_uncalculated(saved) or saved in (0, "") or key[1] in self.sheets[key[0]].calculated_here:
            return True
        if isinstance(saved, float) and compiled.functions <= _PLAIN_FUNCTIONS:
            return True
        try:
            own = self.value_of(key, self._as_saved, key[1], list(compiled.references))
        except Declined:
            return True
        if isinstance(own, float) and isinstance(saved, int | float):
            return math.isclose(own, saved, rel_tol=_SAME_NUMBER, abs_tol=_SAME_NUMBER)
        return own == saved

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
        self._has_shifts = any(change.has_shifts for change in changes.values())
        self._book = Book(formulas.sheets, changes)

    def _moved(self, key: Key) -> Spot | None:
        return self._changes.get(key[0], _UNCHANGED).spot(key[1]) if self._has_shifts else key[1]

    def _remains(self, key: Key) -> bool:
        spot = self._moved(key)
        return spot is not None and spot not in self._changes.get(key[0], _UNCHANGED).cells

    def _references(self, reader: Key) -> list[Reference | None]:
        """What it reads now."""
        found: list[Reference | None] = []
        for sheet, area in self._formulas.compiled[reader].references:
            moved = self._changes.get(sheet, _UNCHANGED).area(area, reader[1][0] if sheet == reader[0] else None)
            found.append(moved and Reference(sheet, moved))
        return found

    def _is_reshaped(self, key: Key) -> bool:
        compiled = self._formulas.compiled[key]
        if compiled.roams or not self._has_shifts:
            return compiled.roams
        for old, new in zip(compiled.references, self._references(key)):
            change = self._changes.get(old.sheet, _UNCHANGED)
            if new is None or new.area.size != old.area.size or change.cuts(old.area):
                return True
            if old.area.whole and change.has_shifts:
                return True
        return compiled.minds_its_place

    def _spread(self, outdated: Iterable[Key]) -> list[Key]:
        """All that is outdated."""
        formulas = self._formulas
        if self._has_shifts:
            now = {key: list(filter(None, self._references(key))) for key in formulas.compiled if self._remains(key)}
            readers = Readers(now)
        else:
            readers = formulas.readers
        reshaped = filter(self._is_reshaped, formulas.compiled if any(self._changes.values()) else ())
        found = dict.fromkeys(filter(self._remains, [*outdated, *reshaped]))
        touched = [(sheet, spot) for sheet, change in self._changes.items() for spot in change.cells]
        touched += [cell for key in found for cell in self._cells_of(key)]
        search = readers.search()
        for cell in touched:
            for reader in search.readers_of(cell):
                if reader not in found and self._remains(reader):
                    found[reader] = None
                    touched += self._cells_of(reader)
        return list(found)

    def _cells_of(self, key: Key) -> list[Key]:
        """Those that it fills, where they now stand."""
        spots = (self._moved((key[0], spot)) for spot in self._formulas.filled_by(key))
        return [(key[0], spot) for spot in spots if spot]

    def results(self, outdated: Iterable[Key]) -> dict[Key, Cell]:
        keys = self._spread(outdated)
        owners = {cell: key for key in keys for cell in self._cells_of(key)}
        for name, page in self._book.pages.items():
            page.await_results(spot for sheet, spot in owners if sheet == name)
        values: dict[Key, Value] = {}
        stack, begun = sorted(keys, reverse=True), set[Key]()
        while stack:
            key = stack.pop()
            if key in values:
                continue
            begun.add(key)
            try:
                value = self._work_out(key)
            except Waiting as waiting:
                inputs = [owners[cell] for cell in waiting.keys]
                if begun.isdisjoint(inputs):
                    stack += [key, *reversed(inputs)]
                    continue
                value = Unreadable(self._formulas.text(key))  # A circle.
            values[key] = value
            for name, spot in self._cells_of(key):
                self._book.pages[name].put_result(spot, value)
        return {(key[0], spot): self._shown(key, values[key]) for key in keys for spot in self._formulas.filled_by(key)}

    def _work_out(self, key: Key) -> Value:
        formulas, spot = self._formulas, self._moved(key)
        try:
            value = formulas.value_of(key, self._book, spot or key[1], self._references(key))
        except Declined:
            return Unreadable(formulas.text(key))
        return value if formulas.is_trusted(key) else Unreadable(formulas.text(key))

    def _shown(self, key: Key, value: Value) -> Cell:
        sheet = self._formulas.sheets[key[0]]
        return None if value == "" else as_shown(value, sheet.number_kinds.get(key[1], ""), sheet.epoch)
