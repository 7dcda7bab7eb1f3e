"""The questions that only the user can answer, each with its likeliest answer first."""

from dataclasses import replace

from planner.files import cells
from planner.files.foreign.choices import AmbiguousLayout, Choices, Preview, row_ranges
from planner.files.foreign.claims import Claim
from planner.files.foreign.layout import Layout
from planner.files.foreign.resolver.joining import address_of, likeliest_group
from planner.files.grid import column_letter
from planner.model.numbers import listed
from planner.model.problems import error

_PREVIEW_ROWS, _MOST_OFFERED = 30, 12
# A longer header is offered by its column's letter, which is easier to type.
_LONGEST_TYPED = 24


def question(text: str, advice: str, layouts: list[Layout], suggestion: Choices | None = None) -> AmbiguousLayout:
    """About the first of these tables. `advice` gives the answers as flags of the command line."""
    first = layouts[0]
    doubted = first.rivals or (
        first.doubt.about if first.doubt and first.doubt.says in ("product", "operation") else ()
    )
    previews = tuple(_preview(layout, layouts) for layout in layouts)
    doubt = AmbiguousLayout(error(f"{text} {advice}", first.block.place), text, previews, suggestion, tuple(doubted))
    doubt.reading = first.reading()
    return doubt


def _address(layout: Layout, among: list[Layout]) -> str:
    """A text file's one sheet is named after the file, which the next such file is not."""
    return "" if layout.block.sheet.separator and len(among) == 1 else address_of(layout, among)


def _preview(layout: Layout, among: list[Layout]) -> Preview:
    block = layout.block
    rows = zip(*([cells.text(cell) for cell in column[:_PREVIEW_ROWS]] for column in block.columns.values()))
    return Preview(
        sheet=_address(layout, among),
        headers=tuple(block.headers.values()),
        keys=tuple(map(block.key, block.headers)),
        rows=tuple(rows),
        roles=tuple(layout.roles.get(column, "ignore") for column in block.headers),
    )


def which_table(layouts: list[Layout], choices: Choices) -> AmbiguousLayout:
    options = [f'--sheet "{address_of(layout, layouts)}"' for layout in layouts[:_MOST_OFFERED]]
    advice = f"Choose one with {' or '.join(options)}, or give several if each is a product or a station."
    together = [address_of(layout, layouts) for layout in likeliest_group(layouts)]
    suggestion = replace(choices, sheet=together[0], more_sheets=tuple(together[1:])) if together else None
    return question("More than one table could be the task list.", advice, layouts, suggestion)


def _answered(layout: Layout, *roles: tuple[str, int]) -> Choices:
    choices = layout.choices
    columns = (*choices.columns, *((role, layout.block.key(column)) for role, column in roles))
    return replace(choices, sheet=choices.sheet or _address(layout, [layout]), columns=columns)


def _flag(layout: Layout, role: str, column: int) -> str:
    key = layout.block.key(column)
    return f'--column "{role}={key if len(key) <= _LONGEST_TYPED else column_letter(column)}"'


def ask_about_columns(layout: Layout, others: list[Layout]) -> None:
    """Raises the question that is still open, if there is one."""
    block, doubt = layout.block, layout.doubt
    if doubt and doubt.says == "operation" and doubt.points_to is not None:
        roles = [("product", doubt.points_to), *(("operation", column) for column in doubt.about)]
        advice = f'If so, add {_flag(layout, *roles[0])} and --column "operation=HEADER" for each operation.'
        raise question(doubt.question, advice, [layout], _answered(layout, *roles))
    if layout.rivals:
        options = " or ".join(_flag(layout, "time", column) for column in layout.rivals[:_MOST_OFFERED])
        raise question(
            f"More than one column could hold the task times: {listed(map(block.key, layout.rivals))}.",
            f"Choose one with {options}, or give several if each is a product.",
            [layout],
            _answered(layout, ("time", layout.rivals[0])) if doubt else None,
        )
    if doubt:
        column = doubt.about[0]
        advice = f"If so, add {_flag(layout, 'product', column)}; if not, {_flag(layout, 'ignore', column)}."
        raise question(doubt.question, advice, [layout], _answered(layout, ("product", column)))
    if not layout.is_task_table:
        lacking = "time" if layout.labels else "task"
        headers = listed(map(block.key, block.headers), 20)
        advice = f'Name it with --column "{lacking}=HEADER"; the headers are: {headers}.'
        raise question(f"No column of {lacking}s was recognised.", advice, [layout, *others])


def about_rows(layout: Layout, doubt: Claim) -> AmbiguousLayout:
    rows = tuple(layout.block.rows[index] + 1 for index in doubt.about)
    ranges = ",".join(row_ranges(rows))
    suggestion = replace(_answered(layout), skip_rows=(*layout.choices.skip_rows, *rows))
    advice = f"If so, add --skip-rows {ranges}; if they are tasks, --keep-rows {ranges}."
    return question(f"{doubt.question} They are in row {listed(row_ranges(rows))}.", advice, [layout], suggestion)
