"""Picks the task table, or those that are one line together, among all that a file holds."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from planner.files.foreign.blocks import block_at
from planner.files.foreign.choices import Choices, NoTaskTable
from planner.files.foreign.layout import CERTAIN, NO_HINT, Layout
from planner.files.foreign.resolver import questions
from planner.files.foreign.resolver.columns import read_layout
from planner.files.foreign.resolver.finding import any_tables, layouts_on, task_tables
from planner.files.foreign.resolver.joining import address_of, belong_together
from planner.files.foreign.resolver.rows import settle_rows
from planner.files.grid import Sheet
from planner.model import InputError, Place
from planner.model.numbers import listed
from planner.model.problems import error, warning

_MOST_REVIEWED, _MOST_OTHERS = 20, 7


class Tables:
    """Those of one file. Each sheet is looked at once, and only when it is needed."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self._sheets, self._on = sheets, cache(layouts_on)
        self.visible = [sheet for sheet in sheets if not sheet.hidden] or list(sheets)

    def lists_tasks(self, sheet: Sheet) -> bool:
        return bool(task_tables(self._on(sheet)))

    def offered(self, address: str) -> list[Sheet]:
        """The sheet of a table that the user has named, or else all that can be seen."""
        if not address:
            return self.visible
        for name in (address, address.rpartition("!")[0]):
            if found := [sheet for sheet in self._sheets if sheet.name.strip().casefold() == name.strip().casefold()]:
                return found[:1]
        names = listed((sheet.name for sheet in self._sheets), 20)
        raise InputError(f'There is no sheet "{address}". The sheets are: {names}.')

    def address(self, layout: Layout) -> str:
        """As `Choices` names the table. A text file's one sheet needs no name."""
        sheet = layout.block.sheet
        others = [own for own in self._likely(self.offered(sheet.name)) if own.block.place != layout.block.place]
        if others and not layout.choices.places_table:
            return address_of(layout, [layout, *others])
        return "" if sheet.separator else sheet.name

    def _likely(self, sheets: Sequence[Sheet]) -> list[Layout]:
        """The task tables or, on a sheet with none, any tables."""
        return [layout for sheet in sheets for layout in task_tables(self._on(sheet)) or any_tables(self._on(sheet))]

    def ask_for_review(self) -> None:
        if likely := sorted(self._likely(self._sheets), key=lambda layout: -layout.evidence):
            raise questions.question("Say what each column holds.", "", likely[:_MOST_REVIEWED])

    def settled(self, choices: Choices) -> list[Layout]:
        """With their columns and rows settled. Raises the first question that is still open."""
        layouts = self._picked(choices)
        for address in choices.more_sheets:
            # Rows are counted on the first sheet, and mean nothing on another.
            own = replace(choices, sheet=address, first_row=None, last_row=None, skip_rows=(), keep_rows=())
            places = {layout.block.place for layout in layouts}
            layouts += [layout for layout in self._picked(own) if layout.block.place not in places]
        for layout in layouts:
            _settle(layout)
        if layouts[1:] and any(layout.having("operation") for layout in layouts):
            message = "A table with its operations across cannot be read together with another."
            raise InputError(error(message, layouts[0].block.place))
        return layouts

    def _picked(self, choices: Choices) -> list[Layout]:
        sheets = self.offered(choices.sheet)
        if choices.places_table:
            return [self._placed(sheets, choices)]
        everything = [layout for sheet in sheets for layout in self._on(sheet)]
        recognised = task_tables(everything)
        if not choices.columns and not any(layout.evidence == CERTAIN for layout in recognised):
            self._refuse_other_tables(everything, recognised)
        layouts = recognised or any_tables(everything)
        if choices.columns and not any(_has_columns(layout, choices) for layout in layouts):
            layouts = [layout for layout in any_tables(everything) if _has_columns(layout, choices)] or layouts
        layouts = _likeliest(layouts, choices)
        if not layouts:
            message = "No table of tasks was found. It needs a header row, a column of tasks and a column of times."
            raise NoTaskTable(message + self._hint_at_hidden_sheets())
        if len(layouts) > 1 and recognised:
            return _together(layouts, choices)
        layout = _with_choices(layouts[0], choices)
        questions.ask_about_columns(layout, layouts[1 : 1 + _MOST_OTHERS])
        return [layout]

    def _refuse_other_tables(self, layouts: list[Layout], recognised: list[Layout]) -> None:
        """A file is what its largest table is, unless a header elsewhere hints at tasks."""
        refused = max((layout for layout in layouts if layout.refusal), key=_size, default=None)
        if refused is None or any(layout.evidence > NO_HINT or _size(layout) > _size(refused) for layout in recognised):
            return
        message = f"This table is no task list: {refused.refusal}.{self._hint_at_hidden_sheets()}"
        refusal = NoTaskTable(error(message, refused.block.place))
        refusal.reading = refused.reading()
        raise refusal

    def _hint_at_hidden_sheets(self) -> str:
        hidden = [f'"{sheet.name}"' for sheet in self._sheets if sheet not in self.visible and self.lists_tasks(sheet)]
        return f" The hidden sheet {listed(hidden)} seems to list tasks, and is read if you name it." if hidden else ""

    def _placed(self, sheets: Sequence[Sheet], choices: Choices) -> Layout:
        """The table where the user says that it is."""
        sheet = max(sheets, key=lambda sheet: max((own.evidence for own in task_tables(self._on(sheet))), default=-1))
        sheet = sheet.transposed() if choices.across else sheet
        first, last = (None if row is None else row - 1 for row in (choices.first_row, choices.last_row))
        found = sorted(self._likely([sheet]), key=lambda layout: (-layout.evidence, -len(layout.block.rows)))
        tops = [layout.block.top for layout in found if layout.block.sheet is sheet]
        if choices.header_row is not None:
            top = choices.header_row - 1
        elif first is not None:
            top = max((top for top in tops if top < first), default=-1)
        else:
            top = next(iter(tops), -1)
        block = block_at(sheet, top, first, last)
        if not block.rows:
            message = "There is nothing in these rows. Check the header row and the rows."
            raise NoTaskTable(error(message, Place(sheet.name)))
        layout = read_layout(block, choices)
        questions.ask_about_columns(layout, [])
        return layout


def _size(layout: Layout) -> int:
    return len(layout.block.rows)


def _with_choices(layout: Layout, choices: Choices) -> Layout:
    return read_layout(layout.block, choices) if choices.columns else replace(layout, choices=choices)


def _has_columns(layout: Layout, choices: Choices) -> bool:
    try:
        return read_layout(layout.block, choices).is_task_table
    except InputError:
        return False


def _likeliest(layouts: list[Layout], choices: Choices) -> list[Layout]:
    if named := [layout for layout in layouts if str(layout.block.place).casefold() == choices.sheet.casefold()]:
        return named
    if choices.columns:
        layouts = [layout for layout in layouts if _has_columns(layout, choices)] or layouts[:1]
    strongest = max((layout.evidence for layout in layouts), default=NO_HINT)
    layouts = [layout for layout in layouts if layout.evidence == strongest]
    return [layout for layout in layouts if _size(layout) > 1] or layouts


def _together(layouts: list[Layout], choices: Choices) -> list[Layout]:
    chosen = [_with_choices(layouts[0], choices)]
    chosen += [_with_choices(layout, replace(choices, skip_rows=(), keep_rows=())) for layout in layouts[1:]]
    if not belong_together(chosen):
        raise questions.which_table(layouts, choices)
    for layout in chosen:
        questions.ask_about_columns(layout, [])
    return chosen


def _settle(layout: Layout) -> None:
    if layout.block.top < 0 and not layout.choices.columns:
        message = "The table has no header row, so its columns were told by their content. Check the reading."
        layout.problems.append(warning(message, layout.block.place))
    settle_rows(layout)
    if layout.doubt:
        raise questions.about_rows(layout, layout.doubt)
    if not layout.kept:
        advice = "Check the header row and the rows."
        raise questions.question("No row of this table was read as a task.", advice, [layout])
