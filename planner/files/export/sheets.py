"""Formatted sheets, written row by row so that large ones need little memory."""

import io
import re
from collections.abc import Sequence
from copy import copy
from typing import Any

from openpyxl.cell import WriteOnlyCell
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from planner.files.export.notes import Notes
from planner.files.formulas.references import copied
from planner.files.grid import Cell, Formula, Unreadable, spot_of
from planner.right_of_way import give_way

# The order in which Excel writes a font's properties, and in which Microsoft's own schema expects them.
_FONT_ORDER = "b i strike condense extend outline shadow u vertAlign sz color name family charset scheme"
Font.__elements__ = tuple(_FONT_ORDER.split())

HEADER_FILL = PatternFill("solid", fgColor="1F3A5F")
MOVED_FILL = PatternFill("solid", fgColor="FFE2A8")
CHOSEN_FILL = PatternFill("solid", fgColor="DCEBF7")
HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
BOLD = Font(name="Calibri", size=11, bold=True)
RULE_ABOVE = Border(top=Side("thin", color="9AA5B1"))
CENTRED = Alignment(horizontal="center")
_NOTE_WIDTH = 24.0
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def stored_text(text: str) -> str:
    """Characters that XML cannot hold, in Excel's own escape."""
    return _UNSAFE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def label_text(text: str) -> str:
    """For titles and page headers, which have no such escape."""
    return re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", text)


def free_title(book: Any, name: str, suffix: str = "", others: Sequence[str] = ()) -> str:
    """A sheet name that Excel accepts and that is not taken."""
    stem = re.sub(r"[\[\]:*?/\\'_]|[^\x00-\uffff]", " ", label_text(name)).strip() or "Plan"
    taken = {title.casefold() for title in (*book.sheetnames, *others)}
    endings = (f"{f' {copy}' if copy > 1 else ''} {suffix}".rstrip() for copy in range(1, 10_000))
    return next(
        title for ending in endings if (title := stem[: 31 - len(ending)].rstrip() + ending).casefold() not in taken
    )


class SheetWriter:
    """A sheet with a frozen header row, set up to print one page wide."""

    def __init__(
        self,
        book: Any,
        title: str,
        headers: Sequence[str],
        widths: Sequence[float],
        caption: str = "",
        notes: Notes | None = None,
    ) -> None:
        self.sheet = sheet = book.create_sheet(title)
        self.title, self.rows, self.own_headers, self.has_formulas = title, 0, list(headers), False
        self._styles: dict[object, tuple[Any, object]] = {}
        self._notes = notes if notes and notes.headers else None
        if self._notes:
            headers, widths = [*headers, *self._notes.headers], [*widths, *[_NOTE_WIDTH] * len(self._notes.headers)]
        self.width = len(headers)
        for column, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        sheet.freeze_panes = "A2"
        sheet.row_dimensions[1].height = 32
        sheet.print_title_rows = "1:1"
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight, sheet.page_setup.paperSize = 0, 9
        sheet.page_setup.orientation = "landscape" if sum(widths) > 100 else "portrait"
        sheet.oddHeader.left.text = " " + label_text(caption or title)[:150].replace("&", "&&")
        sheet.oddFooter.right.text = "Page &P of &N"
        self.headers = [self.cell(header or None, fill=HEADER_FILL, font=HEADER_FONT) for header in headers]
        for cell, width in zip(self.headers, widths):
            cell.alignment = Alignment(wrap_text=True, vertical="center", horizontal="left" if width > 22 else "center")

    def cell(self, value: Any, **style: Any) -> Any:
        """Text stays text, whatever it starts with."""
        cell = WriteOnlyCell(self.sheet, stored_text(value) if isinstance(value, str) else value)
        if isinstance(value, str):
            cell.data_type = "s"
        # Setting a style makes openpyxl compare it with all the others, so each mix is set once and then copied.
        key = tuple((name, id(setting)) for name, setting in style.items() if setting is not None)
        if key in self._styles and not cell.is_date:
            cell._style = copy(self._styles[key][0])
        elif key:
            for name, _ in key:
                setattr(cell, name, style[name])
            if not cell.is_date:
                self._styles[key] = (copy(cell._style), style)  # Holding the styles keeps their identities apart.
        return cell

    def append(self, values: Sequence[Any] = ()) -> None:
        give_way()
        if not self.rows:
            self.sheet.append(self.headers)
            self.rows = 1
        if values:
            values = self._with_notes(values, self._notes) if self._notes else values
            self.sheet.append([self.cell(value) if isinstance(value, str) else value for value in values])
            self.rows += 1

    def _with_notes(self, values: Sequence[Any], notes: Notes) -> list[Any]:
        old_row, found = notes.take(self.own_headers, [getattr(value, "value", value) for value in values])
        row = [*values, *[None] * (len(self.own_headers) - len(values))] if found else list(values)
        for index, note in enumerate(found):
            # A formula could no longer find its neighbours from another column, so there only its result is kept.
            if isinstance(note, Formula) and notes.source_column(index) == len(row) and old_row >= 0:
                row.append(WriteOnlyCell(self.sheet, copied(note.text, spot_of(note.cell), (self.rows, len(row)))))
                self.has_formulas = True
            else:
                row.append(self._note(note))
        return row

    def _note(self, note: Cell) -> Any:
        value = note.value if isinstance(note, Formula) else note
        return self.cell(str(value) if isinstance(value, Unreadable) else value)

    def add_left_over_notes(self) -> None:
        notes, self._notes = self._notes, None
        for about, values in notes.left_over() if notes else ():
            own = [about.get(header) or None for header in self.own_headers]
            self.append([*own, *map(self._note, values)])

    def add_picture(self, data: bytes, row: int, column: int) -> None:
        """Call before the row is appended."""
        try:
            image = Image(io.BytesIO(data))
        except (OSError, ValueError):
            return  # A kind of picture that Pillow cannot read.
        shrink = min(1.0, 110 / image.width, 60 / image.height)
        image.width, image.height = image.width * shrink, image.height * shrink
        self.sheet.row_dimensions[row].height = 48
        self.sheet.add_image(image, f"{get_column_letter(column)}{row}")
