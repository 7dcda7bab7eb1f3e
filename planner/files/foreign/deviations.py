"""How much each task's time varies: from a column of deviations, or from repeated stopwatch readings."""

import statistics

from planner.files import cells
from planner.files.foreign.draft import Draft
from planner.files.foreign.layout import Layout, is_numeric
from planner.files.vocabulary import DEVIATION, unit_in, unit_suffix, words
from planner.model.problems import note


def add_deviations(layout: Layout, kept: list[int], draft: Draft) -> None:
    block, tasks = layout.block, draft.tasks.rows
    times = [header for header in tasks[0] if header.startswith("Time")] if tasks else []
    if len(times) != 1 or any(header.startswith("Deviation") for header in tasks[0]):
        return
    stated = (c for c, text in block.headers.items() if DEVIATION.search(words(text)) and "%" not in text)
    column = next((c for c in stated if c not in layout.roles and is_numeric(block.columns[c])), None)
    readings = layout.having("reading") or layout.readings
    if column is None and not readings:
        return
    source = readings[0] if column is None else column
    # Readings may be in another unit than the standard time that is worked out from them, so their spread is scaled.
    header = "Deviation" + unit_suffix(
        block.headers[source] if column is not None and unit_in(block.headers[source]) else times[0]
    )
    for index, task in zip(kept, tasks):
        values = [value for own in readings if (value := block.amounts(own)[index])]
        if column is not None:
            task[header] = block.columns[column][index]
        elif len(values) > 1 and isinstance(time := task.get(times[0]), int | float):
            task[header] = round(time * statistics.stdev(values) / statistics.fmean(values), 4)
        draft.moved_places[cells.text(task["Task"]), header] = block.sheet.place(block.rows[index], source)
    what = "the readings" if column is None else f'"{block.key(column)}"'
    layout.tell(f"Each task's Deviation was taken from {what}.", source, note)
