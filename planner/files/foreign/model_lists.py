"""A column that says which models have each task: "A", "A, B", or "All" and a blank for all of them."""

import re

from planner.files.foreign.columns import is_given
from planner.files.foreign.layout import Layout
from planner.files.vocabulary import ALL_MODELS, words


def models_in(text: str) -> list[str]:
    """Nothing where the task is for all."""
    if not is_given(text) or ALL_MODELS.match(words(text)):
        return []
    return [name for part in re.split(r"[,;+&、]| / ", text) if (name := part.strip())]


def lists_models(layout: Layout, column: int) -> bool:
    """Each task has one row, and some rows are for several models. A name that stands once heads the blanks below."""
    block = layout.block
    rows = [index for index, work in enumerate(layout.rows.work) if work and not layout.rows.odd[index]]
    keys, written = ([block.texts(own)[index] for index in rows] for own in (layout.rows.key, column))
    named = list(filter(None, written))
    if not layout.labels or len(set(keys)) < len(keys) or len(set(named)) == len(named):
        return False
    lists = [models_in(text) for text in set(written)]
    return any(len(own) != 1 for own in lists) and len({name for own in lists for name in own}) > 1
