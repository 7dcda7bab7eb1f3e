"""Which formulas read a cell."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from planner.files.formulas.compiling import Reference
from planner.files.formulas.ranges import Key

# Ranges are filed under each band of rows that they touch, so that a cell need not be tried against all of them.
_BAND, _MOST_BANDS = 16, 8
_TALL = -1


class Readers:
    def __init__(self, references: Mapping[Key, Sequence[Reference]]) -> None:
        self._of_cell: dict[Key, list[Key]] = defaultdict(list)
        self._of_range: dict[Reference, list[Key]] = defaultdict(list)
        for reader, own in references.items():
            for reference in own:
                sheet, area = reference
                if area.size == (1, 1):
                    self._of_cell[sheet, (area.top, area.left)].append(reader)
                else:
                    self._of_range[reference].append(reader)
        self._ranges: dict[tuple[str, int], list[Reference]] = defaultdict(list)
        for reference in self._of_range:
            bands = range(reference.area.top // _BAND, reference.area.bottom // _BAND + 1)
            filed_under = bands if len(bands) <= _MOST_BANDS else [_TALL]
            for band in filed_under:
                self._ranges[reference.sheet, band].append(reference)

    def search(self) -> "Search":
        return Search(self._of_cell, self._of_range, self._ranges)


class Search:
    """Gives the readers of each range only once."""

    def __init__(
        self,
        of_cell: Mapping[Key, list[Key]],
        of_range: Mapping[Reference, list[Key]],
        ranges: Mapping[tuple[str, int], list[Reference]],
    ) -> None:
        self._of_cell, self._of_range, self._ranges = of_cell, of_range, ranges
        # (sheet, band, column) -> the ranges there that no cell has fallen into yet.
        self._untouched: dict[tuple[str, int, int], list[Reference]] = {}

    def readers_of(self, cell: Key) -> Iterator[Key]:
        sheet, (row, column) = cell
        yield from self._of_cell.get(cell, ())
        for band in (row // _BAND, _TALL):
            ranges = self._untouched.get((sheet, band, column))
            if ranges is None:
                ranges = [
                    own for own in self._ranges.get((sheet, band), ()) if own.area.left <= column <= own.area.right
                ]
            left = self._untouched[sheet, band, column] = []
            for reference in ranges:
                if reference.area.top <= row <= reference.area.bottom:
                    yield from self._of_range[reference]
                else:
                    left.append(reference)
