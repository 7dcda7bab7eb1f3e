"""The cells of one sheet's XML: moving them, and writing values and results into them."""

import datetime as dt
from bisect import bisect_left
from collections.abc import Mapping

from lxml import etree

from planner.files.export.rows import stored_text
from planner.files.formulas.dates import serial
from planner.files.formulas.ranges import is_uncalculated
from planner.files.formulas.references import Area, copied
from planner.files.formulas.shifts import SheetChange
from planner.files.grid import Cell, Spot, Unreadable, cell_name, spot_of
from planner.files.in_place.package import Element, add_child, main
from planner.files.in_place.styles import Styles

_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_CELL, _FORMULA = main("c"), main("f")
_LOOK_OF_ROW = ("s", "customFormat", "ht", "customHeight")


class SheetCells:
    def __init__(self, root: Element, styles: Styles) -> None:
        self.root, self._data, self._styles = root, root.find(main("sheetData")), styles
        self._rows: dict[int, Element] = {}
        self.cells: dict[Spot, Element] = {}
        row = -1
        # A row or a cell with no address follows the one before it.
        for line in self._data.iterfind(main("row")):
            row, column = int(line.get("r", row + 2)) - 1, -1
            self._rows[row] = line
            for cell in line.iterchildren(_CELL):
                column = spot_of(address)[1] if (address := cell.get("r")) else column + 1
                self.cells[row, column] = cell

    def formulas(self) -> list[tuple[Spot, Element]]:
        return [(spot, cell[0]) for spot, cell in self.cells.items() if len(cell) and cell[0].tag == _FORMULA]

    def unshare_formulas(self) -> None:
        """Cells that share one formula each get their own, since they may no longer move alike."""
        shared = [(spot, formula) for spot, formula in self.formulas() if formula.get("t") == "shared"]
        written = {formula.get("si"): (formula.text, spot) for spot, formula in shared if formula.text}
        for spot, formula in shared:
            formula.text = copied(*written[formula.get("si")], spot)
            for name in ("t", "si", "ref"):
                formula.attrib.pop(name, None)

    def move(self, change: SheetChange) -> None:
        rows, cells = {}, {}
        for row, line in self._rows.items():
            if change.rows.is_deleted(row) or change.rows.after_new(row) >= 2**20:
                self._data.remove(line)
            else:
                rows[change.rows.after_new(row)] = line
                line.set("r", str(change.rows.after_new(row) + 1))
        for spot, cell in self.cells.items():
            if moved := change.spot(spot):
                cells[moved] = cell
                cell.set("r", cell_name(*moved))
            else:
                cell.getparent().remove(cell)
        self._rows, self.cells = rows, cells
        self._dress_new_rows(change)

    def _dress_new_rows(self, change: SheetChange) -> None:
        """A new row looks like the data above it or, at the top, below it."""
        for anchor in dict.fromkeys(change.rows.inserted if change.body[0] <= change.body[1] else ()):
            first = change.rows.before_new(anchor)
            new = range(first, first + change.rows.inserted.count(anchor))
            model = self._rows.get(new.stop if anchor == change.body[0] else first - 1)
            if model is None:
                continue
            styled = [cell for cell in model if cell.get("s")]
            for row in new:
                self._row(row).attrib.update({name: model.get(name) for name in _LOOK_OF_ROW if model.get(name)})
                for cell in styled:
                    self._cell((row, spot_of(cell.get("r"))[1])).set("s", cell.get("s"))

    def _row(self, row: int) -> Element:
        if row not in self._rows:
            line = etree.Element(main("row"), r=str(row + 1))
            above = (
                row - 1 if row - 1 in self._rows else max((other for other in self._rows if other < row), default=-1)
            )
            self._rows[above].addnext(line) if above >= 0 else self._data.insert(0, line)
            self._rows[row] = line
        return self._rows[row]

    def _cell(self, spot: Spot) -> Element:
        if spot not in self.cells:
            line, cell = self._row(spot[0]), etree.Element(main("c"), r=cell_name(*spot))
            columns = [spot_of(other.get("r"))[1] for other in line.iterfind(main("c"))]
            line.insert(bisect_left(columns, spot[1]), cell)
            line.attrib.pop("spans", None)
            if style := line.get("s") or self._column_style(spot[1]):
                cell.set("s", style)
            self.cells[spot] = cell
        return self.cells[spot]

    def _column_style(self, column: int) -> str | None:
        spans = self.root.iterfind(f"{main('cols')}/*")
        return next(
            (span.get("style") for span in spans if int(span.get("min")) <= column + 1 <= int(span.get("max"))), None
        )

    def write(self, values: Mapping[Spot, Cell], header_row: int) -> None:
        for (row, column), cell in self.cells.items():
            if not cell.get("r"):
                cell.set("r", cell_name(row, column))
                cell.getparent().set("r", str(row + 1))
        for spot, value in sorted(values.items()):
            is_new, cell = spot not in self.cells, self._cell(spot)
            beside = self.cells.get((spot[0], spot[1] - 1))
            if is_new and spot[0] == header_row and beside is not None and beside.get("s"):
                cell.set("s", beside.get("s"))
            self._write_value(cell, value)
        dimension = self.root.find(main("dimension"))
        if dimension is not None and self.cells:
            rows, columns = zip(*self.cells)
            dimension.set("ref", str(Area(min(rows), min(columns), max(rows), max(columns), (False,) * 4)))

    def _write_value(self, cell: Element, value: Cell) -> None:
        """Text stays text, whatever it starts with."""
        cell[:] = []
        for name in ("t", "vm", "cm"):
            cell.attrib.pop(name, None)
        if isinstance(value, bool | Unreadable) and not is_uncalculated(value):
            _put_result(cell, value)
        elif isinstance(value, int | float | dt.timedelta):
            cell.set("s", self._styles.fitted(cell.get("s", "0"), isinstance(value, dt.timedelta)))
            _put_result(cell, value)
        elif value is not None:
            cell.set("t", "inlineStr")
            text = add_child(add_child(cell, "is"), "t")
            text.text = stored_text(str(value))
            text.set(_SPACE, "preserve")

    def write_results(self, results: Mapping[Spot, Cell], epoch: dt.datetime) -> None:
        for spot, value in results.items():
            cell = self.cells.get(spot)
            # The other cells of an array formula keep what they have until Excel works it out.
            if cell is not None and cell.find(main("f")) is not None:
                cell[:] = [cell.find(main("f"))]
                cell.attrib.pop("t", None)
                if not is_uncalculated(value):
                    _put_result(cell, serial(value, epoch))


def _put_result(cell: Element, value: Cell) -> None:
    value = serial(value)
    if isinstance(value, bool):
        cell.set("t", "b")
        value = int(value)
    elif not isinstance(value, int | float):
        cell.set("t", "e" if isinstance(value, Unreadable) else "str")
    add_child(cell, "v").text = stored_text(
        "" if value is None else str(value).removesuffix(".0" * isinstance(value, float))
    )
