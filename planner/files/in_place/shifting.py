"""Keeps every reference in the file right when rows and columns come and go, or a sheet does."""

import re
from collections.abc import Callable, Collection

from planner.files.formulas import references
from planner.files.formulas.references import BROKEN, TOKEN, Area, as_table_part, column_in, copied, table_parts
from planner.files.formulas.shifts import Changes, SheetChange
from planner.files.grid import Spot, cell_name, spot_of
from planner.files.in_place.package import LINK_ID, WORKBOOK, Element, Package, drop, local_name, main
from planner.files.in_place.sheet_cells import SheetCells

_FORMULA_TAGS = ("f", "formula", "formula1", "formula2", "calculatedColumnFormula", "totalsRowFormula")
_FORMULA_ATTRIBUTES = ("location", "textlink", "fmlaLink", "fmlaRange", "linkedCell", "listFillRange")
# Elements that cover some cells and mean nothing without them.
_AREA_ATTRIBUTES = ("sqref", "ref")


class Shifting:
    """`gone` are sheets that are being removed, in lower case. `broken` collects where a reference was lost."""

    def __init__(self, package: Package, changes: Changes, gone: Collection[str]) -> None:
        self._package, self._gone = package, gone
        self._changes = {name: change for name, change in changes.items() if change.has_shifts}
        # Table -> its column -> the new name, or None where it is deleted.
        self._columns: dict[str, dict[str, str | None]] = {}
        self.broken: list[str] = []
        for name, (_, part) in package.sheets().items():
            for table in package.linked(part, "table") if changes.get(name.casefold()) else ():
                self._change_columns(package.tree(table), changes[name.casefold()])

    @property
    def is_needed(self) -> bool:
        return bool(self._changes or self._gone or self._columns)

    def _change_columns(self, table: Element, change: SheetChange) -> None:
        """A table's columns must be called as its header cells are."""
        area, renamed = Area.parse(table.get("ref")), dict[str, str | None]()
        for column, entry in enumerate(list(table.iter(main("tableColumn"))), area.left):
            spot, name = change.spot((area.top, column)), entry.get("name").casefold()
            if change.columns.is_deleted(column):
                renamed[name] = None
                drop(entry)
                for old in list(table.iter(main("filterColumn"), main("sortState"))):
                    drop(old, with_empty_parent=False)
            elif spot in change.cells and table.get("headerRowCount") != "0":
                renamed[name] = str(change.cells[spot])
                entry.set("name", renamed[name])
        if renamed:
            self._columns[table.get("displayName").casefold()] = renamed

    def formula(self, text: str, sheet: str, where: str, row: int | None = None) -> str:
        def shifted(named: str | None, area: Area) -> Area | None:
            name = (named or sheet).casefold()
            change = self._changes.get(name)
            return change.area(area, row if name == sheet.casefold() else None) if change else area

        changed = references.with_areas(text, shifted)
        if self._gone or self._columns:
            changed = TOKEN.sub(self._renamed, changed)
        if changed.count(BROKEN) > text.count(BROKEN):
            self.broken.append(where)
        return changed

    def _renamed(self, token: re.Match[str]) -> str:
        if (references.sheet_named(token["sheet"]) or "").casefold() in self._gone:
            return BROKEN
        renamed = self._columns.get((token["table"] or "").casefold(), {})
        text = token[0]
        for part in (part for part in table_parts(token["parts"] or "") if column_in(part) in renamed):
            if (name := renamed[column_in(part)]) is None:
                return BROKEN
            text = text.replace(f"[{part}]", f"[{as_table_part(name)}]")
        return text

    def in_names(self) -> None:
        for name in self._package.tree(WORKBOOK).iter(main("definedName")):
            name.text = self.formula(name.text or "", "", f"the name {name.get('name').removeprefix('_xlnm.')}")
        for part in self._package.linked(WORKBOOK, "pivotCacheDefinition"):
            for source in self._package.tree(part).iter(main("worksheetSource")):
                change = self._changes.get(source.get("sheet", "").casefold())
                if change and source.get("ref") and (area := change.area(Area.parse(source.get("ref")))):
                    source.set("ref", str(area))

    def in_cells(self, sheet: str, cells: SheetCells) -> None:
        change = self._changes.get(sheet.casefold())
        formulas = [(spot, item) for spot, item in cells.formulas() if not change or change.spot(spot)]
        is_touched = self._may_concern(sheet)
        if any(item.get("t") == "shared" and item.text and is_touched(item.text) for _, item in cells.formulas()):
            cells.unshare_formulas()
        for spot, item in formulas:
            if item.text and is_touched(item.text):
                item.text = self.formula(item.text, sheet, f"{sheet}!{cell_name(*spot)}", spot[0])
            for name in ("ref", "r1", "r2") if change else ():
                if change and item.get(name):
                    item.set(name, str(change.area(Area.parse(item.get(name)), spot[0]) or item.get(name)))

    def _may_concern(self, sheet: str) -> Callable[[str], bool]:
        words = [name.replace("'", "''") for name in (*self._changes, *self._gone, *self._columns)]
        is_own = sheet.casefold() in self._changes
        return lambda text: is_own or any(word in text.casefold() for word in words)

    def round_cells(self, sheet: str, part: str, root: Element) -> None:
        """Conditional formats, checks, merged ranges and the like, and all that hangs on the sheet."""
        change = self._changes.get(sheet.casefold())
        for child in [child for child in root if local_name(child) not in ("sheetData", "dimension", "sheetViews")]:
            self._in_tree(child, sheet, f"a format, check or link on {sheet}", change)
        if change:
            _move_lines(root, change)
        for link, target in list(self._package.links(part)):
            kind = link.get("Type").rpartition("/")[2]
            if kind == "drawing":
                self._in_drawing(target, sheet, change)
            elif kind in ("table", "ctrlProp") or (change and kind in ("comments", "threadedComment")):
                self._in_tree(self._package.tree(target), sheet, f"a table or control on {sheet}", change)
            elif kind == "pivotTable" and change:
                _move_pivot_table(self._package.tree(target), change)
            elif kind == "vmlDrawing" and change:
                self._package.parts[target] = _moved_notes(self._package.parts[target], change)

    def _in_drawing(self, part: str, sheet: str, change: SheetChange | None) -> None:
        drawing = self._package.tree(part)
        for other in (part, *self._package.linked(part, "chart", "chartEx")):
            self._in_tree(self._package.tree(other), sheet, f"a chart on {sheet}", None)
        for anchor in list(drawing) if change else ():
            rows = [int(row.text) for row in anchor.iter("{*}row")]
            is_picture = anchor.find("{*}pic") is not None
            # Left in place, it would pass for the next task's picture.
            if change and is_picture and rows and change.rows.is_deleted(rows[0] + (rows[-1] - rows[0] == 2)):
                drop(anchor, with_empty_parent=False)
            elif change:
                _move_anchor(anchor, change)

    def _in_tree(self, root: Element, sheet: str, where: str, change: SheetChange | None) -> None:
        widened = []
        for element in list(root.iter("{*}*")) if change else ():
            if change and (element is root or root in element.iterancestors()):
                widened += _move_area(element, change)
        for element in root.iter("{*}*"):
            if local_name(element) in _FORMULA_TAGS and element.text:
                element.text = self.formula(element.text, sheet, where)
            for name in (*_FORMULA_ATTRIBUTES, *(["val"] if local_name(element) == "cfvo" else [])):
                # With a link of its own, a location lies in another file or on a web page.
                if element.get(name) and not (name == "location" and element.get(LINK_ID)):
                    element.set(name, self.formula(element.get(name), sheet, where))
        for formula, written_for, first in widened:
            formula.text = copied(formula.text, written_for, first)


def _move_area(element: Element, change: SheetChange) -> list[tuple[Element, Spot, Spot]]:
    """Returns each formula of a rule, with the cell that it will be written for and the rule's new first cell."""
    name = next((name for name in _AREA_ATTRIBUTES if element.get(name)), None)
    if name is None and local_name(element) != "sqref":
        return []
    owner, old = (
        element if name else element.getparent(),
        list(map(Area.parse, (element.get(name) if name else element.text).split())),
    )
    kept = [(area, moved) for area in old if (moved := change.area(area))]
    if local_name(element) == "table":
        # A table needs a row under its header, even an empty one.
        kept = [(area, moved._replace(bottom=max(moved.bottom, moved.top + 1))) for area, moved in kept]
    if not kept or (local_name(element) == "mergeCell" and kept[0][1].size == (1, 1)):
        if owner.getparent() is not None:
            drop(owner, with_empty_parent=local_name(owner.getparent()) not in ("commentList", "ThreadedComments"))
        return []
    text = " ".join(str(moved) for _, moved in kept)
    element.set(name, text) if name else setattr(element, "text", text)
    if local_name(element) == "table":
        return _column_formulas(element, *kept[0], change)
    # A rule's formula is written for its first cell, which may be gone.
    first, staying = (old[0].top, old[0].left), _first_staying(kept[0][0], change)
    formulas = [formula for formula in owner.iter(*(f"{{*}}{tag}" for tag in _FORMULA_TAGS[:4])) if formula.text]
    for formula in formulas:
        formula.text = copied(formula.text, first, staying)
    start = (kept[0][1].top, kept[0][1].left)
    return [(formula, change.spot(staying) or start, start) for formula in formulas]


def _column_formulas(table: Element, old: Area, new: Area, change: SheetChange) -> list[tuple[Element, Spot, Spot]]:
    """As `_move_area`. A column's formula is written for the table's first row of data."""
    header_rows = int(table.get("headerRowCount", 1))
    first, staying = old.top + header_rows, _first_staying(old._replace(top=old.top + header_rows), change)[0]
    formulas = [formula for formula in table.iter(main("calculatedColumnFormula")) if formula.text]
    for formula in formulas:
        formula.text = copied(formula.text, (first, 0), (staying, 0))
    return [(formula, (change.rows.after_new(staying), 0), (new.top + header_rows, 0)) for formula in formulas]


def _move_pivot_table(root: Element, change: SheetChange) -> None:
    """Excel fills it anew from its first cell."""
    for place in root.iter(main("location")):
        area = Area.parse(place.get("ref"))
        place.set("ref", str(change.area(area) or area))


def _first_staying(area: Area, change: SheetChange) -> Spot:
    rows = (row for row in range(area.top, area.bottom + 1) if not change.rows.is_deleted(row))
    columns = (column for column in range(area.left, area.right + 1) if not change.columns.is_deleted(column))
    return next(rows, area.top), next(columns, area.left)


def _move_anchor(anchor: Element, change: SheetChange) -> None:
    for tag, axis in (("row", change.rows), ("col", change.columns)):
        for line in anchor.iter(f"{{*}}{tag}"):
            line.text = str(axis.after_new(int(line.text)))


def _move_lines(root: Element, change: SheetChange) -> None:
    """Column widths, page breaks, and the places of controls."""
    for span in list(root.iterfind(f"{main('cols')}/*")):
        first, last = change.columns.span(int(span.get("min")) - 1, int(span.get("max")) - 1)
        span.attrib.update({"min": str(first + 1), "max": str(last + 1)}) if first <= last else drop(span)
    for tag, axis in (("rowBreaks", change.rows), ("colBreaks", change.columns)):
        for page_break in root.iterfind(f"{main(tag)}/*"):
            page_break.set("id", str(axis.after_new(int(page_break.get("id", 0)))))
    for anchor in root.iter(main("anchor")):
        _move_anchor(anchor, change)


def _moved_notes(drawing: bytes, change: SheetChange) -> bytes:
    """The boxes of comments. Excel writes these in a form that is not always XML, so they are changed as text."""

    def shape(found: re.Match[str]) -> str:
        row, column = (re.search(rf":{tag}>\s*(\d+)", found[0]) for tag in ("Row", "Column"))
        if not (row and column):
            return found[0]
        old = (int(row[1]), int(column[1]))
        if (new := change.spot(old)) is None:
            return ""
        steps = [new[1] - old[1], 0, new[0] - old[0], 0] * 2

        def anchor(numbers: re.Match[str]) -> str:
            return numbers[1] + ", ".join(str(max(0, int(n) + step)) for n, step in zip(numbers[2].split(","), steps))

        text = re.sub(r"(:Anchor>)(\s*\d[\d\s,]+)", anchor, found[0])
        text = re.sub(r"(:Row>)\s*\d+", rf"\g<1>{new[0]}", text)
        return re.sub(r"(:Column>)\s*\d+", rf"\g<1>{new[1]}", text)

    return re.sub(r"(?s)<(\w+):shape\s.*?</\1:shape>", shape, drawing.decode("latin-1")).encode("latin-1")


def split_merged(root: Element, firsts: Collection[Spot]) -> None:
    for merged in list(root.iterfind(f"{main('mergeCells')}/*")):
        if spot_of(merged.get("ref").partition(":")[0]) in firsts:
            drop(merged)
