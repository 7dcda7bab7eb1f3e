"""A set of points of which none is as good as another in every respect."""

from typing import Any, Generic, TypeVar

Item = TypeVar("Item")
Point = tuple[Any, ...]


class ParetoArchive(Generic[Item]):
    """Every coordinate is minimised. With one coordinate it keeps the single best item."""

    def __init__(self) -> None:
        self.entries: list[tuple[Point, Item]] = []
        self._ties: dict[Point, Point] = {}

    def covers(self, point: Point) -> bool:
        return any(all(mine <= theirs for mine, theirs in zip(kept, point)) for kept, _ in self.entries)

    def add(self, point: Point, item: Item, tie: Point = ()) -> bool:
        """Of two items at the same point, the one with the lower `tie` stays."""
        if self.covers(point) and not tie < self._ties.get(point, ()):
            return False
        survivors = [entry for entry in self.entries if any(new > old for new, old in zip(point, entry[0]))]
        self.entries = sorted([*survivors, (point, item)], key=lambda entry: entry[0])
        self._ties = {kept: self._ties[kept] for kept, _ in survivors} | {point: tie}
        return True

    @property
    def items(self) -> list[Item]:
        return [item for _, item in self.entries]
