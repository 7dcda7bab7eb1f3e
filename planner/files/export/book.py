"""The sheets that are written anew: all of a new workbook, or only what has changed in one that was read."""

from collections.abc import Sequence
from dataclasses import replace

from planner.files import scenario_store
from planner.files.basis import Basis
from planner.files.export import contents_sheet
from planner.files.export.data_sheets import write_tables
from planner.files.export.notes import Notes
from planner.files.export.result_sheets import ResultSheets
from planner.files.export.sheets import Book, SheetWriter, free_title
from planner.files.grid import Sheet
from planner.files.scenario_store import Entry, Store
from planner.files.tables import Tables
from planner.files.workbook import Workbook
from planner.model import InputError, Scenario


def _is_contents(title: str) -> bool:
    return title.rstrip("0123456789 ") == contents_sheet.TITLE


class NewSheets:
    """`superseded` are the sheets of the basis that these replace, or that belonged to a deleted scenario."""

    def __init__(self, workbook: Workbook, titles: Sequence[str] = (), basis: Basis | None = None) -> None:
        self._workbook, self._book = workbook, Book()
        self._store = basis.store if basis else Store()
        self._old_sheets = {sheet.name: sheet for sheet in basis.sheets} if basis else {}
        self._stamps = [scenario_store.stamp(workbook.line, scenario) for scenario in workbook.scenarios]
        self._earlier = self._store.earlier_entries(workbook.scenarios)
        self._kept = [
            entry if entry and self._is_up_to_date(entry, stamp) else None
            for entry, stamp in zip(self._earlier, self._stamps)
        ]
        dropped = [entry for entry in self._store.entries if entry not in self._kept]
        self.superseded = [title for entry in dropped for title in entry.sheets if title in titles]
        self.superseded += [self._store.title] if self._store.title else []
        self._old_contents = [title for title in self._store.generated if _is_contents(title) and title in titles]
        self._has_news = bool(dropped) or not all(self._kept)
        self.superseded += self._old_contents if self._has_news else []
        # The sheets that a reader should meet first.
        self.leading: list[str] = []
        self._taken = [title for title in titles if title not in self.superseded]
        self.losses = [loss for entry in dropped for loss in self._lost_with(entry)]
        self.has_formulas = False

    def _is_up_to_date(self, entry: Entry, stamp: str) -> bool:
        return entry.stamp == stamp and all(title in self._old_sheets for title in entry.sheets)

    def _sheets_of(self, entry: Entry | None) -> dict[str, Sheet]:
        """By their kind, which is the last word of their titles."""
        titles = [title for title in entry.sheets if title in self._old_sheets] if entry else []
        return {title.rpartition(" ")[2]: self._old_sheets[title] for title in titles}

    def _lost_with(self, entry: Entry) -> list[str]:
        losses = []
        for sheet in self._sheets_of(entry).values():
            if entry not in self._earlier and Notes(sheet, entry.own_headers(sheet.name, self._workbook.line)).count:
                losses.append(f'The notes on "{sheet.name}" would go with its scenario.')
            if sheet.pictures or sheet.has_shapes:
                losses.append(f'"{sheet.name}" is written anew, without the pictures and shapes that were added to it.')
        return losses

    def write_tables(self, tables: Tables, with_empty: bool = False) -> None:
        """An empty sheet of a table's name makes way for it."""
        filled = {title.casefold() for title, sheet in self._old_sheets.items() if any(sheet.rows)}
        if blocked := [name for name, table in tables.items() if table.rows and name.casefold() in filled]:
            raise InputError(f'The file has a sheet "{blocked[0]}" of another layout. Rename it in Excel, then save.')
        write_tables(
            self._book, {name: table for name, table in tables.items() if name.casefold() not in filled}, with_empty
        )
        written = {title.casefold() for title in self._book.sheetnames}
        self.superseded += [title for title in self._taken if title.casefold() in written]

    def _write_scenario(self, scenario: Scenario, stamp: str, earlier: Entry | None) -> Entry:
        line, is_stale = self._workbook.line, scenario.fingerprint not in ("", self._workbook.fingerprint)
        old = self._sheets_of(earlier)
        notes = {kind: Notes(sheet, earlier.own_headers(sheet.name, line)) for kind, sheet in old.items() if earlier}
        sheets = ResultSheets(self._book, line, scenario, is_stale, self._taken, notes).write()
        self.has_formulas |= any(writer.has_formulas for writer in sheets.writers)
        self.losses += [
            f'The notes on "{old[kind].name}" would go with that sheet.' for kind, own in notes.items() if own.count
        ]
        return Entry(
            scenario, {writer.title: writer.own_headers for writer in sheets.writers}, sheets.plan_sheet, stamp
        )

    def _with_contents(self, entries: list[Entry]) -> Store:
        """The store, which then lists the contents sheet as Linewright's."""
        if not self._has_news:
            return self._store
        generated = [title for title in self._store.generated if not _is_contents(title)]
        if entries:
            title = free_title(self._book, contents_sheet.TITLE, "", self._taken)
            visible = [own for own in self._taken if own in self._old_sheets and not self._old_sheets[own].hidden]
            contents_sheet.write_contents(self._book, title, entries, [*visible, *self._book.sheetnames])
            proposals = [own for own in entries[-1].sheets if own.endswith(" proposal")]
            self.leading = [own for own in (*proposals, title) if own in self._book.sheetnames]
            generated.append(title)
        return replace(self._store, generated=generated)

    def finish(self) -> bytes:
        book, scenarios = self._book, self._workbook.scenarios
        entries = [
            kept or self._write_scenario(scenario, stamp, earlier)
            for scenario, stamp, earlier, kept in zip(scenarios, self._stamps, self._earlier, self._kept)
        ]
        (mark, *_), *rows = self._with_contents(entries).packed(entries, self._workbook.pins)
        store = SheetWriter(
            book, self._store.title or free_title(book, scenario_store.SHEET, "", self._taken), [mark], [80]
        )
        for row in rows:
            store.append(row)
        for place, title in enumerate(self.leading):
            book._sheets.insert(place, book._sheets.pop(book.sheetnames.index(title)))
        first = next(iter(entries[-1].sheets)) if entries else "Tasks"
        if first in book.sheetnames:
            book.active = book.sheetnames.index(first)
        # openpyxl refuses a workbook with no visible sheet. This one is hidden as it joins the file.
        store.sheet.sheet_state = "hidden" if len(book.sheetnames) > 1 else "visible"
        book.properties.creator = "Linewright"
        book.calculation.fullCalcOnLoad = False
        return book.to_bytes()
