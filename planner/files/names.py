"""Mentions of tasks, stations and products, singly and in lists, matched with the names that exist."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from planner.files import cells
from planner.files.cells import CellError
from planner.files.grid import Cell

_STRONG_SEPARATOR = re.compile(r"[,;，、；\r\n]")
_WEAK_SEPARATORS = (r"\s+(?:and|et|und|y|e|ve)\s+|\s+[&+/|]\s+", r"\s+", r"[+/|\\]", r"&")
_RANGE = re.compile(r"(.+?)\s*(?:\.{2,3}|…|~|\s(?:to|à|bis|a)\s)\s*(.+)")


def _loose(name: str) -> str:
    """The same for op1 and Op 1, and for 007, 7 and 7.0. But "1 2" is a list, and not 12."""
    if name.isascii() and name.isdecimal():
        return name.lstrip("0") or "0"
    key = re.sub(r"(?<![\d ]) +| +(?![\d ])", "", unicodedata.normalize("NFKC", name).casefold())
    return re.sub(r"^0*(\d+?)(?:[.,]0+)?$", r"\1", key)


class Mentions(NamedTuple):
    names: tuple[str, ...]
    # Set where the cell needed a repair that the user should check.
    warning: str = ""


class Names:
    def __init__(self, names: Iterable[str]) -> None:
        self.order = {name: index for index, name in enumerate(dict.fromkeys(filter(None, names)))}
        self._with_separator = any(_STRONG_SEPARATOR.search(name) for name in self.order)
        self._loosely: dict[str, str | None] = {}
        for name in self.order:
            key = _loose(name)
            self._loosely[key] = None if key in self._loosely else name

    def find(self, mention: str) -> str | None:
        return mention if mention in self.order else self._loosely.get(_loose(mention))

    def one(self, cell: Cell) -> str:
        """The name meant, or the text as it is, for the checks to report."""
        mention = cells.identifier(cell)
        return self.find(mention) or mention

    def several(self, cell: Cell, owner: str = "", dashes_are_ranges: bool = False) -> Mentions:
        """A list. `owner` is the task whose row it is, which cannot be in its own list."""
        value = cells.plain(cell)
        if isinstance(value, dt.date):
            return self._from_date(value)
        written = cells.text(value)
        if written in self.order:
            return Mentions((written,))
        names: list[str] = []
        warning = ""
        for piece in self._pieces(written):
            found = self._piece(piece, owner, dashes_are_ranges)
            names += found.names
            warning = warning or found.warning
        return Mentions(tuple(dict.fromkeys(names)), warning)

    def _pieces(self, written: str) -> list[str]:
        if self._with_separator:
            parts = written.split(", ")
            pieces: list[str] = []
            while parts:
                size = next((n for n in range(min(len(parts), 8), 0, -1) if ", ".join(parts[:n]) in self.order), 0)
                pieces += [", ".join(parts[:size])] if size else map(str.strip, _STRONG_SEPARATOR.split(parts[0]))
                del parts[: size or 1]
            return pieces
        return [piece.strip() for piece in _STRONG_SEPARATOR.split(written)]

    def _piece(self, piece: str, owner: str, dashes_are_ranges: bool) -> Mentions:
        bare = piece.strip("[](){}'\" ")
        # MS Project writes 3FS for an ordinary, finish-to-start link.
        for form in (piece, bare, bare.rstrip("."), re.sub(r"(?<=\d)FS$", "", bare)):
            if name := self.find(form):
                return Mentions((name,))
        # "Start" means no predecessor; in a list of free names, such as positions, it is one of them.
        is_free_name = not self.order and _loose(bare) == "start"
        if (cells.is_nothing(bare) and not is_free_name) or _loose(bare) == "0":
            return Mentions(())
        if not self.order:
            return Mentions((piece,))
        if (ends := _RANGE.fullmatch(bare)) and (run := self._run(ends[1], ends[2])):
            return Mentions(run)
        for separator in (*_WEAK_SEPARATORS, "|".join(_WEAK_SEPARATORS)):
            if parts := self._all_of(filter(None, re.split(separator, bare))):
                return Mentions(parts)
        mended = self._dashed(bare, dashes_are_ranges) or self._from_number(bare, owner) or self._run_together(bare)
        return mended or Mentions((bare,))

    def _run_together(self, written: str) -> Mentions | None:
        """BC for B and C, where every name is one letter."""
        if len(written) > 5 or not all(len(name) == 1 and name.isalpha() for name in self.order):
            return None
        if not set(written) <= self.order.keys() or len(set(written)) < len(written):
            return None
        return Mentions(tuple(written), f'"{written}" was read as "{", ".join(written)}".')

    def _all_of(self, mentions: Iterable[str]) -> tuple[str, ...]:
        found = [self.find(mention.strip()) for mention in mentions]
        return tuple(filter(None, found)) if all(found) else ()

    def _run(self, first: str, last: str) -> tuple[str, ...]:
        ends = [self.order[name] for name in self._all_of([first, last])]
        return tuple(self.order)[ends[0] : ends[1] + 1] if ends else ()

    def _dashed(self, written: str, are_ranges: bool) -> Mentions | None:
        parts = self._all_of(re.split(r"[-–—]", written))
        if len(parts) != 2 or len(self._run(*parts)) <= 2:
            return Mentions(parts) if parts else None
        first, last = parts
        if are_ranges:
            return Mentions(self._run(first, last), f'"{written}" was read as everything from {first} to {last}.')
        return Mentions(
            parts, f'"{written}" was read as {first} and {last}, not as a range. For a range write {first}..{last}.'
        )

    def _from_number(self, written: str, owner: str) -> Mentions | None:
        """Excel makes 2.3 of the list 2,3, where it may also drop a last zero, and 100101 of 100,101."""
        if re.fullmatch(r"\d{4,15}", written):
            options = [f"{int(written):,}".split(",")] if written[-3] != "0" else []
        elif re.fullmatch(r"\d+(\.\d+)+", written):
            options = [(written + "0" * zeros).split(".") for zeros in range(4 if written.count(".") == 1 else 1)]
        else:
            return None
        readings = [
            names for names in map(self._all_of, options) if names and owner not in names and len(set(names)) > 1
        ]
        if len(readings) > 1 and owner in self.order:
            # Of two readings, one that lies on both sides of its own task is not meant.
            sided = [names for names in readings if len({self.order[name] < self.order[owner] for name in names}) == 1]
            readings = sided or readings
        if len(readings) > 1:
            choices = " or ".join(f'"{", ".join(names)}"' for names in readings)
            raise CellError(
                f"Excel turned this list into the number {written}, which could be {choices}. "
                "Type it with a space after the comma."
            )
        if not readings:
            return None
        return Mentions(
            readings[0], f'Excel turned this list into the number {written}; it was read as "{", ".join(readings[0])}".'
        )

    def _from_date(self, date: dt.date) -> Mentions:
        """Excel adds the current year to 2-3, and takes the last of 2-3-4 for the year."""
        numbers = [date.day, date.month, *([] if 2015 <= date.year <= dt.date.today().year else [date.year % 100])]
        names = self._all_of(map(str, sorted(numbers)))
        if not names:
            raise CellError(
                f"Excel turned this list into the date {date:%Y-%m-%d}. Format the column as text and type it again."
            )
        return Mentions(
            names, f'Excel turned this list into the date {date:%Y-%m-%d}; it was read as "{", ".join(names)}".'
        )
