"""Lists that stand under each other, each with a title of its own."""

from collections import defaultdict
from collections.abc import Sequence

from planner.files import cells
from planner.files.foreign.columns import filled_down, loosely
from planner.files.foreign.layout import Layout

# The products of one line share at least this part of their rows with another. Components of an assembly share few.
SHARED_ROWS = 0.5
# The first title may stand so many rows above the header.
_TITLE_REACH = 2


def shared_part(owners: Sequence[str], names: Sequence[str]) -> float:
    """The share of rows whose name stands under another owner too."""
    users, plain = defaultdict(set), list(map(loosely, names))
    for owner, name in zip(owners, plain):
        users[name].add(owner)
    return sum(len(users[name]) > 1 for name in plain) / max(len(names), 1)


def titles_by_row(layout: Layout) -> list[str]:
    """For each row, the title that it stands under; nothing unless every timed row has one, and they differ."""
    block, rows = layout.block, layout.rows
    own = [
        cells.text(row[0]) if len(row) == 1 and not is_timed else "" for row, is_timed in zip(rows.written, rows.timed)
    ]
    if not any(own):
        return []
    above = (row for row in range(block.top - 1, block.top - _TITLE_REACH - 1, -1) if len(block.sheet.filled(row)) == 1)
    first = next((cells.text(block.sheet.at(row, block.sheet.filled(row)[0])) for row in above), "")
    titles = filled_down([own[0] or first, *own[1:]])
    used = {title for title, work in zip(titles, rows.work) if work}
    return titles if len(used) > 1 and all(used) else []
