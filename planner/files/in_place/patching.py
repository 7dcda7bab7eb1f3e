"""A workbook as the bytes of the file that it was read from, with only its changes written in."""

from collections import defaultdict
from typing import NamedTuple

from lxml import etree

from planner.files.basis import Basis
from planner.files.export.book import NewSheets
from planner.files.formulas.shifts import Changes
from planner.files.grid import Cell, Spot, cell_name
from planner.files.in_place.package import WORKBOOK, Package, local_name, main
from planner.files.in_place.sheet_cells import SheetCells
from planner.files.in_place.sheet_list import SheetList
from planner.files.in_place.shifting import Shifting, split_merged
from planner.files.in_place.styles import Styles
from planner.files.tables import Tables
from planner.files.workbook import Workbook
from planner.model.numbers import listed

_PLAIN_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


class Saved(NamedTuple):
    data: bytes
    # Sentences on what the new file no longer has.
    losses: list[str]


def patched(workbook: Workbook, basis: Basis, tables: Tables) -> Saved:
    """`tables` are the workbook's, as edits of the basis."""
    package, changes = Package(basis.data), basis.changes(tables)
    styles = Styles(package)
    fresh = NewSheets(workbook, list(package.sheets()), basis)
    fresh.write_tables({name: table for name, table in tables.items() if name not in basis.tables})
    source = Package(fresh.finish())
    written = list(source.sheets())
    gone = [title for title in fresh.superseded if title not in written]

    sheets = SheetList(package, styles)
    sheets.remove(fresh.superseded, written)
    shifting = Shifting(package, changes, [title.casefold() for title in gone])
    needs_excel = _change_cells(package, basis, changes, shifting, styles)
    data_sheets = [title for title in package.sheets() if title.casefold() in changes]
    sheets.take_all(source, tables, data_sheets[-1] if data_sheets else "")
    sheets.lead_with(fresh.leading)
    sheets.close()

    formulas = (formula.text for sheet in basis.sheets for formula in sheet.formulas.values())
    reads_results = any(title in text for text in formulas if "!" in text for title in fresh.superseded)
    if needs_excel or reads_results or fresh.has_formulas:
        _ask_for_calculation(package)
    if any(changes.values()) or len(fresh.superseded) > 1:
        # It lists the cells with formulas. Excel makes it anew, but refuses one that is wrong.
        for part in package.linked(WORKBOOK, "calcChain"):
            package.unlink(WORKBOOK, part)
    losses = [*_cell_losses(basis, changes), *fresh.losses, *_drop_macros(package)]
    if shifting.broken:
        losses.append(f"Deleted cells are used by {listed(dict.fromkeys(shifting.broken))}, which would show #REF!.")
    if any(name.startswith("_xmlsignatures/") for name in package.parts):
        losses.append("The file's digital signature would no longer hold.")
    return Saved(package.to_bytes(), losses)


def _change_cells(package: Package, basis: Basis, changes: Changes, shifting: Shifting, styles: Styles) -> bool:
    """Returns whether it has outdated any formula. Excel has the last word on those, whatever is stored for them."""
    results: dict[str, dict[Spot, Cell]] = defaultdict(dict)
    for (name, spot), result in basis.formulas.results(changes).items() if any(changes.values()) else ():
        results[name][spot] = result
    headers = {table.placement.sheet: table.placement.header_row for table in basis.tables.values() if table.placement}
    if shifting.is_needed:
        shifting.in_names()
    for title, (_, part) in package.sheets().items():
        change, sheet = changes.get(title.casefold()), basis.formulas.sheets.get(title.casefold())
        if sheet and (change or results[title.casefold()] or (shifting.is_needed and sheet.formulas)):
            cells = SheetCells(package.tree(part), styles)
            if change:
                cells.unshare_formulas()
                split_merged(cells.root, change.unmerged)
            cells.write_results(results[title.casefold()], sheet.epoch)
            if shifting.is_needed:
                shifting.in_cells(title, cells)
            if change and change.has_shifts:
                cells.move(change)
            if change:
                cells.write(change.cells, headers[title])
        if shifting.is_needed:
            shifting.round_cells(title, part, package.tree(part))
    return any(results.values())


def _ask_for_calculation(package: Package) -> None:
    book = package.tree(WORKBOOK)
    if book.find(main("calcPr")) is None:
        [child for child in book if local_name(child) in _BEFORE_CALCULATION][-1].addnext(etree.Element(main("calcPr")))
    book.find(main("calcPr")).set("fullCalcOnLoad", "1")


def _cell_losses(basis: Basis, changes: Changes) -> list[str]:
    """What goes beyond the cells that the window showed."""
    losses = []
    for table in basis.tables.values():
        assert table.placement is not None
        name = table.placement.sheet
        sheet, change = basis.formulas.sheets[name.casefold()], changes[name.casefold()]
        shown = {*table.sheet_rows, *table.placement.total_rows, table.placement.header_row}
        beyond = [
            (row, column) for column in change.columns.deleted for row in range(len(sheet.rows)) if row not in shown
        ]
        if cells := [cell_name(*spot) for spot in beyond if sheet.at(*spot) is not None]:
            losses.append(f"With the deleted column, {name} would also lose {listed(cells)}.")
        if change.frozen_arrays:
            arrays = listed(sheet.arrays[spot] for spot in change.frozen_arrays)
            losses.append(f"The array formula in {arrays} on {name} would be replaced by its results.")
        if change.unmerged:
            losses.append(
                f"The merged cells at {listed(cell_name(*spot) for spot in change.unmerged)} on {name} would be split."
            )
    return losses


def _drop_macros(package: Package) -> list[str]:
    macros = package.linked(WORKBOOK, "vbaProject")
    for part in macros:
        package.unlink(WORKBOOK, part)
    package.set_content_type(WORKBOOK, _PLAIN_WORKBOOK)
    return ["An .xlsx file cannot hold the macros."] if macros else []
