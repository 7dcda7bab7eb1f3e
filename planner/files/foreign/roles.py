"""What each column of a table is for, by its header and above all by its content."""

import re
from collections.abc import Iterable

from planner.files import cells, schema
from planner.files.foreign.blocks import Block
from planner.files.foreign.choices import SINGLE_ROLES, TIME_ROLES, Choices
from planner.files.foreign.layout import (
    LISTS,
    NAMING_SHARE,
    SAMPLE,
    Layout,
    counts_up,
    distinct_share,
    given,
    is_numeric,
)
from planner.files.foreign.links import find_identifier
from planner.files.foreign.product_rows import find_product_column
from planner.files.foreign.time_columns import find_times
from planner.files.grid import column_letter
from planner.files.vocabulary import (
    ADJUSTMENT,
    ARTICLE,
    NOT_A_TASK,
    PRODUCT,
    TIME,
    header_role,
    squeezed,
    words,
)
from planner.model import InputError
from planner.model.numbers import listed
from planner.model.problems import error

_UNIQUE_SHARE = 0.9
# Beside one of these, a word such as "machine" or "product" still heads the tasks.
_STEP = r"\b(task|op|operation|step|job|activit|element|process)"


def read_layout(block: Block, chosen: Iterable[tuple[str, str]] = (), choices: Choices | None = None) -> Layout:
    layout = Layout(block, choices=choices or Choices())
    for role, header in chosen:
        if role in SINGLE_ROLES:
            layout.roles |= dict.fromkeys(layout.having(role), "ignore")
        layout.roles[_column_called(block, header)] = role
    said = {
        column: header_role(block.groups[column][0]) or header_role(header)
        if column in block.groups
        else header_role(header)
        for column, header in block.headers.items()
        if column not in layout.roles and given(block.columns[column])
    }
    for column in list(said):
        heading = schema.heading("Tasks", block.headers[column])
        if heading and heading.column.field in ("allowed_stations", "move_cost", "space", "positions", "modules"):
            del said[column]
    for role in (role for role in LISTS if not layout.having(role)):
        layout.roles |= {column: role for column, hint in said.items() if hint == role}
    find_identifier(layout, said)
    if not layout.times:
        find_times(layout, said)
    _find_labels(layout, said)
    find_product_column(layout)
    layout.is_unnamed = not layout.having("task", "description") and _lists_unnamed_tasks(layout)
    return layout


def _lists_unnamed_tasks(layout: Layout) -> bool:
    """A column that names each row as a model, a station or a day shows that the rows are those, and no tasks."""
    block = layout.block
    if any(role in TIME_ROLES for role, _ in layout.choices.columns):
        return True
    others = [
        column for column in block.headers if column not in layout.times and not is_numeric(block.columns[column])
    ]
    names_rows = any(
        distinct_share(block.columns[c], len(block.rows)) > _UNIQUE_SHARE for c in (*others, *layout.having("station"))
    )
    headers = words(" ".join(block.headers[column] for column in layout.times))
    is_timed = bool(TIME.search(headers)) and not ADJUSTMENT.search(headers) and len(layout.times) == 1
    return is_timed and not names_rows and bool(layout.having("station")) and len(block.rows) > 2


def _column_called(block: Block, name: str) -> int:
    tests = (
        lambda c: block.headers[c] == name,
        lambda c: squeezed(block.headers[c]) == squeezed(name) != "",
        lambda c: column_letter(c) == name.upper(),
    )
    for test in tests:
        if matches := [column for column in block.headers if test(column)]:
            return matches[0]
    raise InputError(
        error(
            f'There is no column "{name}". The columns are: {listed(map(block.key, block.headers), 20)}.', block.place
        )
    )


def _find_labels(layout: Layout, said: dict[int, str]) -> None:
    block = layout.block
    free = [column for column in said if column not in layout.roles and column not in layout.rivals]
    rows = max(
        (
            len(given(block.columns[column]))
            for column in (*layout.having("time", "product-time", "reading"), *layout.rivals)
        ),
        default=0,
    ) or len(block.rows)

    def wordy(column: int) -> bool:
        texts = [cells.text(cell) for cell in given(block.columns[column])[:SAMPLE]]
        return (
            sum(
                " " in text or (not any(map(str.isdigit, text)) and len(text) > 3) or not text.isascii()
                for text in texts
            )
            > len(texts) / 2
        )

    def take(role: str, options: list[int]) -> None:
        options = [column for column in options if column not in layout.roles]
        if options and not layout.having(role):
            layout.roles[options[0]] = role

    def names_other_things(column: int) -> bool:
        text = words(block.headers[column])
        return (
            said[column] != "type"
            and not re.search(_STEP, text)
            and bool(PRODUCT.search(text) or NOT_A_TASK.search(text) or ARTICLE.search(text))
        )

    others = [column for column in free if names_other_things(column)]
    # "Item" and "Part" may head the tasks themselves, if nothing else does.
    is_last_resort = not any(said[column] in ("task", "description") for column in free if column not in others)
    free = [
        c
        for c in free
        if c not in others or said[c] == "station" or (is_last_resort and ARTICLE.search(words(block.headers[c])))
    ]
    varied = [column for column in free if distinct_share(block.columns[column], rows) > NAMING_SHARE]
    take(
        "task",
        sorted(
            (c for c in free if said[c] == "task" and not wordy(c)),
            key=lambda c: -round(distinct_share(block.columns[c], rows), 1),
        ),
    )
    take(
        "description",
        [c for c in free if said[c] == "description"] + [c for c in free if said[c] == "task" and wordy(c)],
    )
    take("task", [c for c in varied if not said[c] and not wordy(c) and c == min(block.headers)])
    take("description", [c for c in varied if not said[c] and wordy(c)])
    if not layout.having("task", "description"):
        take(
            "task",
            [c for c in varied if not said[c] and (not is_numeric(block.columns[c]) or counts_up(block.columns[c]))],
        )
    take(
        "station", [c for c in free if said[c] == "station" and not re.search(r"\bres+ource", words(block.headers[c]))]
    )
    # "Step type" describes the tasks where nothing else does, and most of them differ in it.
    take(
        "description",
        [
            c
            for c in free
            if said[c] == "type"
            and re.search(_STEP, words(block.headers[c]))
            and wordy(c)
            and distinct_share(block.columns[c], rows) > NAMING_SHARE / 3
        ],
    )
    take("type", [c for c in free if said[c] == "type"])
