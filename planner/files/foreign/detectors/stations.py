"""Today's station of each row, where no cell in the row itself gives it."""

from collections.abc import Iterator

from planner.files.foreign.claims import Claim, Stage, Strength
from planner.files.foreign.columns import filled_down
from planner.files.foreign.detectors.registry import detector
from planner.files.foreign.headers import names_station
from planner.files.foreign.layout import Layout
from planner.files.foreign.sections import titles_by_row


@detector(Stage.STATIONS)
def named_once(layout: Layout) -> Iterator[Claim]:
    """A station that is named beside the first of its tasks holds for the blank rows below it."""
    for column in layout.having("station"):
        kept, texts = set(layout.kept), layout.block.texts(column)
        written = [text if index in kept else "" for index, text in enumerate(texts)]
        named = list(filter(None, written))
        if kept and written[min(kept)] and 1 < len(named) == len(set(named)) < len(kept):
            remark = "A blank station was read as the station above it."
            names = tuple(filled_down(written))
            yield Claim("station", (column,), Strength.STRONG, "each is named once", names=names, remark=remark)


@detector(Stage.STATIONS)
def named_in_titles(layout: Layout) -> Iterator[Claim]:
    if layout.having("station", "station-time") or not (titles := titles_by_row(layout)):
        return
    if all(names_station(titles[index]) for index in layout.kept):
        remark = "Each title names a station, and the tasks under it were read as standing there today."
        yield Claim("station", (), Strength.PROVEN, "its title names a station", names=tuple(titles), remark=remark)
