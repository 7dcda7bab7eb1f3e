"""Tells the user which columns were read as what."""

from planner.files import schema
from planner.files.foreign.builder.draft import Draft
from planner.files.foreign.layout import Layout
from planner.model.numbers import listed
from planner.model.problems import note


def give_account(layout: Layout, headers: dict[int, str], draft: Draft, *, with_times: bool) -> None:
    block = layout.block
    untold = ("ignore",) if with_times else ("ignore", "station-time")
    used = [f'{role} = "{block.key(column)}"' for column, role in sorted(layout.roles.items()) if role not in untold]
    unused = [
        block.key(c) for c, header in headers.items() if c not in layout.grounds and not schema.heading("Tasks", header)
    ]
    rest = f" Kept but not used: {listed(unused, 30)}." if unused else ""
    draft.problems.append(note(f"Read {listed(used, 30)}.{rest}", block.place))
    readings = layout.having("reading") or layout.readings
    if sources := layout.having("deviation") or readings:
        what = f'"{block.key(sources[0])}"' if layout.having("deviation") else "the readings"
        draft.problems.append(note(f"Each task's Deviation was taken from {what}.", block.header_place(sources[0])))
