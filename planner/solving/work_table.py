"""Where each task can be done and how long it takes there, in memory that grows with the data and not with the line."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.engines.run import Run
from planner.evaluation import limits
from planner.model import Line, Settings, Work
from planner.model.numbers import ZERO, Scale

CANNOT = -1
_NO_WORK = Work(ZERO, ZERO, ZERO)


class Band(NamedTuple):
    """A task's work at the stations from `first` to `last`: one cell for each, or one for all. None: it cannot."""

    first: int
    last: int
    cells: list[Work | None]


class WorkTable:
    """One band of stations for each product and task. A task that a product lacks takes no time in it.

    `first`, `last`, `offset` and `stride` are [product, task]. The cell of a station within the band is
    `offset + stride * (station - first)`, an index into `total`, `operator` and `machine`.
    """

    def __init__(
        self,
        line: Line,
        settings: Settings,
        products: Sequence[str],
        stations: Sequence[str],
        extra: Iterable[Fraction],
        run: Run,
    ) -> None:
        self._line, self._stations = line, stations
        self._index = {name: index for index, name in enumerate(stations)}
        self._parallel = [index for index, name in enumerate(stations) if line.station(name).parallel_work]
        bands = [band for product in products for band in self._bands(settings, product, run)]
        self._cells = [cell for band in bands for cell in band.cells]
        # Equal times are mostly the same object, and identity is far quicker to look up than a fraction.
        distinct = {id(cell.total): cell.total for cell in self._cells if cell}
        fastest = {id(time): time for product in products for time in line.tasks_of[product].values()}
        self.scale = Scale.fitting([*distinct.values(), *fastest.values(), *extra])
        self._ticks: dict[int, int] = {}
        self.total = np.array([self.ticks(cell.total) if cell else CANNOT for cell in self._cells], np.int64)

        shape = (len(products), len(line.tasks))
        sizes = np.array([len(band.cells) for band in bands], np.int64)
        self.first = np.array([band.first for band in bands], np.int64).reshape(shape)
        self.last = np.array([band.last for band in bands], np.int64).reshape(shape)
        self.offset = (np.cumsum(sizes) - sizes).reshape(shape)
        self.stride = (sizes > 1).astype(np.int64).reshape(shape)

    def ticks(self, time: Fraction) -> int:
        """For times that the line or this table holds on to."""
        if id(time) not in self._ticks:
            self._ticks[id(time)] = self.scale.need(time)
        return self._ticks[id(time)]

    def _bands(self, settings: Settings, product: str, run: Run) -> Iterator[Band]:
        line, own = self._line, self._line.tasks_of[product]
        allowed = limits.allowed_stations(line, settings, product)
        for task in line.task_index:
            if task in own and task in line.times_of:
                run.check()
                usual, special = self._listed_work(task, product)
            else:
                usual, special = Work(own[task], own[task], ZERO) if task in own else _NO_WORK, {}
            if task in allowed:
                stations = [self._index[name] for name in allowed[task] if name in self._index]
                usual, special = None, {station: special.get(station, usual) for station in stations}
            yield self._band(usual, special)

    def _listed_work(self, task: str, product: str) -> tuple[Work | None, dict[int, Work | None]]:
        """The work at any station that the Times sheet does not name, and at those where it may differ."""
        line = self._line
        usual = line.work(task, product, "")
        named = {self._index[at] for at, of, _ in line.times_of[task] if at in self._index and of in ("", product)}
        if usual and usual.machine:
            named.update(self._parallel)
        return usual, {station: line.work(task, product, self._stations[station]) for station in named}

    def _band(self, usual: Work | None, special: dict[int, Work | None]) -> Band:
        if not special:
            return Band(0, len(self._stations) - 1 if usual else -1, [usual])
        able = [station for station, work in special.items() if work]
        first, last = (0, len(self._stations) - 1) if usual else (min(able, default=0), max(able, default=-1))
        return Band(first, last, [special.get(station, usual) for station in range(first, last + 1)] or [None])

    @cached_property
    def sizes(self) -> NDArray[np.int64]:
        """Cells in each band, in the order of the cells."""
        return np.diff(self.offset.ravel(), append=len(self.total))

    @cached_property
    def station_of_cell(self) -> NDArray[np.int64]:
        """A cell that stands for all stations has the first."""
        return np.arange(len(self.total)) + np.repeat((self.first - self.offset).ravel(), self.sizes)

    @cached_property
    def sides(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The operator's and the machine's ticks. Serial work is all the operator's, so one formula serves both."""
        operator, machine = self.total.copy(), np.zeros_like(self.total)
        is_split = np.isin(self.station_of_cell, self._parallel)
        for cell in np.flatnonzero(is_split & (self.total != CANNOT)).tolist():
            work = self._cells[cell] or _NO_WORK
            operator[cell], machine[cell] = self.ticks(work.operator), self.ticks(work.machine)
        return operator, machine

    @cached_property
    def least(self) -> NDArray[np.int64]:
        """[product, task]: the ticks at the fastest station that it may go to."""
        possible = np.where(self.total == CANNOT, self.total.max(), self.total)
        return np.minimum.reduceat(possible, self.offset.ravel()).reshape(self.offset.shape)

    @cached_property
    def most(self) -> NDArray[np.int64]:
        """[product, task]: the ticks at the slowest."""
        return np.maximum.reduceat(self.total, self.offset.ravel()).reshape(self.offset.shape)

    @cached_property
    def is_open_everywhere(self) -> bool:
        whole = (self.first == 0) & (self.last == len(self._stations) - 1)
        return bool(whole.all() and (self.total != CANNOT).all())

    @cached_property
    def varies_by_station(self) -> bool:
        return bool((self.least != self.most)[self.last >= 0].any())

    def cells_at(self, stations: NDArray[np.int64]) -> NDArray[np.int64]:
        """[product, task]: the cells at these stations, which must lie within the bands."""
        return np.asarray(self.offset + self.stride * (stations - self.first))

    def spread(self, values: NDArray, elsewhere: object) -> NDArray:
        """[product, task, station] from a value for each cell."""
        table = np.empty((*self.offset.shape, len(self._stations)), values.dtype)
        table[:] = values[self.offset][:, :, None]
        is_whole = (self.stride == 0) & (self.first == 0) & (self.last == len(self._stations) - 1)
        for p, task in np.argwhere(~is_whole).tolist():
            first, count, offset = (
                self.first[p, task],
                self.last[p, task] - self.first[p, task] + 1,
                self.offset[p, task],
            )
            table[p, task] = elsewhere
            table[p, task, first : first + count] = values[offset : offset + count]
        return table

    def open_stations(self, p: int, task: int) -> NDArray[np.bool_]:
        first, last, offset = self.first[p, task], self.last[p, task], self.offset[p, task]
        is_open = np.zeros(len(self._stations), np.bool_)
        is_open[first : last + 1] = self.total[offset : offset + self.stride[p, task] * (last - first) + 1] != CANNOT
        return is_open

    @cached_property
    def _lists(self) -> list[list]:
        return [part.tolist() for part in (self.first, self.last, self.offset, self.stride, self.total)]

    def cell(self, p: int, task: int, station: int) -> int:
        """CANNOT where the task cannot go to the station."""
        first, last, offset, stride, total = self._lists
        if not first[p][task] <= station <= last[p][task]:
            return CANNOT
        cell: int = offset[p][task] + stride[p][task] * (station - first[p][task])
        return CANNOT if total[cell] == CANNOT else cell
