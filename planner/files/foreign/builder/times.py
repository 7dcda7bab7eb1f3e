"""A task's times: as they stand, added up, averaged, under stations, or for the models that it is marked for."""

import datetime as dt
import statistics
from typing import NamedTuple

from planner.files import cells
from planner.files.foreign.builder.draft import Draft
from planner.files.foreign.builder.headers import product_names, unit_of
from planner.files.foreign.columns import mark_in
from planner.files.foreign.layout import Layout
from planner.files.foreign.task_list import Entry
from planner.files.grid import Cell
from planner.files.totals import amount
from planner.model.numbers import exact
from planner.model.problems import error


class Sourced(NamedTuple):
    cell: Cell
    column: int


class Times:
    """Those of one table. `headers` are the Tasks table's."""

    def __init__(self, layout: Layout, headers: dict[int, str], draft: Draft) -> None:
        self._layout, self._draft = layout, draft
        self._direct = {column: headers[column] for column in layout.having("time", "product-time")}
        self._combined = [] if self._direct else layout.having("time-part") or layout.having("reading")
        self._models = product_names(layout, layout.having("model-mark"))
        self._stations = product_names(layout, layout.having("station-time"))
        source = (self._combined or list(self._stations) or layout.times)[0]
        own_header = layout.block.headers[source].replace(self._stations.get(source, ""), "")
        self._header = "Time" + unit_of(layout, own_header, draft.unit_text)
        # A time under one station is today's assignment; times under several say where the task could be done.
        self._is_assignment = all(len(self._timed_stations(index)) <= 1 for index in layout.kept)

    def of(self, entry: Entry) -> dict[str, Sourced]:
        """By their headers in the Tasks table."""
        times = {header: Sourced(entry.cell(column), column) for column, header in self._direct.items()}
        if self._combined:
            times[self._header] = self._combine(entry)
        if self._is_assignment and (columns := self._stations_of(entry)):
            times[self._header] = Sourced(entry.cell(columns[0]), columns[0])
        if len(times) == 1 and (self._models or entry.product):
            ((header, time),) = times.items()
            return {f"{header.partition(': ')[0]}: {name}": own for name, own in self._by_product(entry, time).items()}
        return times

    def _by_product(self, entry: Entry, time: Sourced) -> dict[str, Sourced]:
        if entry.product:
            return {entry.product: time}
        marks = {column: mark_in(entry.text(column)) for column in self._models}
        for column in (column for column, mark in marks.items() if mark is None):
            message = f'"{entry.text(column)}" is no mark. Use x or 1 where the model has the task, and else a blank.'
            self._draft.problems.append(error(message, entry.place(column)))
        lacking = time._replace(cell=None)
        return {name: time if marks[c] or not any(marks.values()) else lacking for c, name in self._models.items()}

    def _combine(self, entry: Entry) -> Sourced:
        """Parts are added up, and readings averaged. A cell that is no number stands for the time, and is reported."""
        given = [column for column in self._combined if not cells.is_nothing(entry.cell(column))]
        amounts = {column: amount(entry.cell(column)) for column in given}
        if faulty := [column for column in given if amounts[column] is None]:
            return Sourced(entry.cell(faulty[0]), faulty[0])
        if not given:
            return Sourced(None, self._combined[0])
        divisor = 1 if self._layout.having("time-part") else len(given)
        total = float(sum(exact(value or 0) for value in amounts.values()) / divisor)
        is_clock = any(":" in entry.text(column) for column in given)
        return Sourced(dt.timedelta(seconds=total) if is_clock else total, self._combined[0])

    def _timed_stations(self, index: int) -> list[int]:
        written = {column: self._layout.block.columns[column][index] for column in self._stations}
        return [column for column, cell in written.items() if not cells.is_nothing(cell) and amount(cell) != 0]

    def _stations_of(self, entry: Entry) -> list[int]:
        zeros = [column for column in self._stations if amount(entry.cell(column)) == 0]
        return self._timed_stations(entry.indexes[0]) or zeros[:1]

    def station_of(self, entry: Entry) -> str:
        """The one that its time stands under."""
        return next((self._stations[c] for c in self._stations_of(entry) if self._is_assignment), "")

    def add_stations(self) -> None:
        known = {row["Station"] for row in self._draft.table("Stations").rows}
        for column, name in self._stations.items():
            if name not in known:
                self._draft.table("Stations").add({"Station": name}, self._layout.block.header_place(column))

    def add_times_by_station(self, entry: Entry, task: Cell) -> None:
        if self._is_assignment:
            return
        for column in self._stations_of(entry):
            values = {"Task": task, "Station": self._stations[column], self._header: entry.cell(column)}
            self._draft.table("Times").add(values, entry.place(column))

    def spread(self, entry: Entry, times: dict[str, Sourced]) -> dict[str, Sourced]:
        """The deviation of its stopwatch readings, where no column gives one."""
        layout = self._layout
        readings = layout.having("reading") or layout.readings
        values = [value for column in readings if (value := amount(entry.cell(column)))]
        if len(values) < 2 or len(times) != 1 or layout.having("deviation") or entry.product:
            return {}
        ((header, time),) = times.items()
        if not isinstance(time.cell, int | float):
            return {}
        # Readings may be in another unit than the standard time that is worked out from them, so the spread is scaled.
        deviation = round(time.cell * statistics.stdev(values) / statistics.fmean(values), 4)
        return {header.replace("Time", "Deviation", 1): Sourced(deviation, readings[0])}
