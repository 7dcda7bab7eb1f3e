"""Formatted sheets, written row by row."""

import datetime as dt
import io
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink

from planner.files.cells import shown
from planner.files.export.notes import Notes
from planner.files.export.rows import Styled, row_xml, stored_text, with_rows
from planner.files.formulas.references import copied
from planner.files.grid import Formula, spot_of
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


class Book(openpyxl.Workbook):
    """openpyxl writes all of it but the rows under the headers."""

    def __init__(self) -> None:
        super().__init__(write_only=True)
        self.writers: list[SheetWriter] = []

    def to_bytes(self) -> bytes:
        for writer in self.writers:
            writer.sheet.append(writer.headers)
            writer.sheet._hyperlinks += writer.links
        self.save(data := io.BytesIO())
        return with_rows(data.getvalue(), {writer.sheet.path.lstrip("/"): writer.body for writer in self.writers})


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
        book: Book,
        title: str,
        headers: Sequence[str],
        widths: Sequence[float],
        caption: str = "",
        notes: Notes | None = None,
    ) -> None:
        self.sheet = sheet = book.create_sheet(title)
        self.title, self.rows, self.own_headers, self.has_formulas = title, 1, list(headers), False
        self.body: list[str] = []
        self.links: list[Hyperlink] = []
        self._styles: dict[object, tuple[int, object]] = {}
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
        self.headers = [self._header(header, width) for header, width in zip(headers, widths)]
        book.writers.append(self)

    def _header(self, text: str, width: float) -> Any:
        cell = WriteOnlyCell(self.sheet, stored_text(text) or None)
        cell.data_type, cell.fill, cell.font = "s" if text else "n", HEADER_FILL, HEADER_FONT
        cell.alignment = Alignment(wrap_text=True, vertical="center", horizontal="left" if width > 22 else "center")
        return cell

    def cell(self, value: Any, **style: Any) -> Styled:
        moment = type(value) if isinstance(value, dt.date | dt.timedelta) else None
        key = (moment, *style, *map(id, style.values()))
        if key not in self._styles:
            # A date brings its own number format.
            model = WriteOnlyCell(self.sheet, value if moment else None)
            for name, setting in style.items():
                if setting is not None:
                    setattr(model, name, setting)
            self._styles[key] = (model.style_id, style)  # Holding the styles keeps their identities apart.
        return Styled(value, self._styles[key][0])

    def append(self, values: Sequence[Any]) -> None:
        give_way()
        values = self._with_notes(values, self._notes) if self._notes else values
        self.rows += 1
        sized = self.sheet.row_dimensions.get(self.rows)
        cells = [value if type(value) is Styled else self.cell(value) for value in values]
        self.body.append(row_xml(self.rows, cells, sized and sized.height))

    def _with_notes(self, values: Sequence[Any], notes: Notes) -> list[Any]:
        old_row, found = notes.take(self.own_headers, [own.value if type(own) is Styled else own for own in values])
        row = [*values, *[None] * (len(self.own_headers) - len(values))] if found else list(values)
        for index, note in enumerate(found):
            # A formula could no longer find its neighbours from another column, so there only its result is kept.
            if isinstance(note, Formula) and notes.source_column(index) == len(row) and old_row >= 0:
                row.append(replace(note, text=copied(note.text, spot_of(note.cell), (self.rows, len(row)))))
                self.has_formulas = True
            else:
                row.append(shown(note))
        return row

    def add_left_over_notes(self) -> None:
        notes, self._notes = self._notes, None
        for about, values in notes.left_over() if notes else ():
            own = [about.get(header) or None for header in self.own_headers]
            self.append([*own, *map(shown, values)])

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
