"""What every chart can do: paint a part of itself, and say what lies under the pointer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF

from ui.drawings.sketch import Sketch
from ui.state.selection import NOTHING, Target


class Drop(NamedTuple):
    """Where a dragged task would land: ahead of `before`, last for "", or wherever suits it for None."""

    station: str
    before: str | None = None


@dataclass
class Marks:
    """What the user is doing, painted over the chart."""

    picked: Target = NOTHING
    dragged: Target = NOTHING
    # While dragging: station -> whether the rules allow it.
    destinations: Mapping[str, bool] = field(default_factory=dict)
    drop: Drop | None = None
    pointer: QPointF | None = None


class Drawing:
    width: float
    height: float
    # Headings that stay in sight while the rest scrolls.
    frozen_left: float = 0
    frozen_top: float = 0

    def paint(self, sketch: Sketch, area: QRectF, marks: Marks) -> None:
        """`area` is the part in sight."""
        raise NotImplementedError

    def paint_whole(self, sketch: Sketch) -> None:
        whole = QRectF(0, 0, self.width, self.height)
        sketch.box(whole, sketch.theme.paper)
        self.paint(sketch, whole, Marks())

    def target_at(self, point: QPointF, area: QRectF) -> Target:
        return NOTHING

    def rect_of(self, target: Target) -> QRectF | None:
        return None

    def about(self, target: Target) -> list[str]:
        """The lines of a tooltip."""
        return []

    def drop_at(self, point: QPointF, dragged: Target) -> Drop | None:
        return None


def paint_destination(sketch: Sketch, rect: QRectF, station: str, marks: Marks) -> None:
    """Allowed stations get a frame and the others a veil, so that colour alone does not carry it."""
    theme, is_under_pointer = sketch.theme, bool(marks.drop and marks.drop.station == station)
    if marks.destinations.get(station):
        sketch.box(rect, "", theme.good, 2.5 if is_under_pointer else 1.3, 4, not is_under_pointer)
    else:
        sketch.box(rect, "#b0" + theme.paper[1:], theme.bad if is_under_pointer else "", 2, 4)
