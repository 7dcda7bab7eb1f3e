"""A task's times: as they stand, added up, averaged, under stations, or for the models that it is marked for."""

import datetime as dt
import re
import statistics
from fractions import Fraction
from typing import NamedTuple

from planner.files import cells
from planner.files.foreign.builder.draft import Draft
from planner.files.foreign.builder.headers import product_names, unit_of
from planner.files.foreign.columns import loosely, mark_in, spelled_alike
from planner.files.foreign.layout import Layout
from planner.files.foreign.model_lists import models_in
from planner.files.foreign.task_list import Entry
from planner.files.grid import Cell
from planner.files.totals import amount
from planner.files.vocabulary import unit_in
from planner.model.line import natural_order
from planner.model.numbers import exact
from planner.model.problems import error


class Sourced(NamedTuple):
    cell: Cell
    column: int


class Times:
    """Those of one table. `headers` are the Tasks table's."""

    def __init__(self, layout: Layout, headers: dict[int, str], draft: Draft) -> None:
        self._layout, self._draft, block = layout, draft, layout.block
        self._direct = {column: headers[column] for column in layout.having("time", "product-time")}
        self._combined = [] if self._direct else layout.having("time-part") or layout.having("reading")
        self._unit_columns = layout.having("unit")
        self._marks = product_names(layout, layout.having("model-mark"))
        self._models = list(self._marks.values())
        # One column alone names the models in its cells, unless it holds ticks.
        self._model_list = next((c for c in self._marks if len(self._marks) == 1 and not block.holds_marks(c)), None)
        if self._model_list is not None:
            written = (block.texts(self._model_list)[index] for index in layout.kept)
            names = spelled_alike([name for text in written for name in models_in(text)])
            self._models = sorted(set(names), key=natural_order)
        self._stations = product_names(layout, layout.having("station-time"))
        # Parts in several units are added up in the smallest.
        self._units = {column: unit_in(block.headers[column]) for column in self._combined}
        if all(self._units.values()):
            self._combined.sort(key=lambda column: self._units[column] or 0)
        source = (self._combined or list(self._stations) or layout.times)[0]
        own_header = layout.block.headers[source].replace(self._stations.get(source, ""), "")
        self._header = "Time" + unit_of(layout, own_header, draft.unit_text)
        # A time under one station is today's assignment; times under several say where the task could be done.
        self._is_assignment = all(len(self._timed_stations(index)) <= 1 for index in layout.kept)

    def of(self, entry: Entry) -> dict[str, Sourced]:
        """By their headers in the Tasks table."""
        times = {header: Sourced(self._with_unit(entry, column), column) for column, header in self._direct.items()}
        if self._combined:
            times[self._header] = self._combine(entry)
        if self._is_assignment and (columns := self._stations_of(entry)):
            times[self._header] = Sourced(entry.cell(columns[0]), columns[0])
        if len(times) == 1 and (self._models or entry.product):
            ((header, time),) = times.items()
            return {f"{header.partition(': ')[0]}: {name}": own for name, own in self._by_product(entry, time).items()}
        return times

    def _with_unit(self, entry: Entry, column: int) -> Cell:
        """Where a column gives each row's unit. One that is no unit of time makes a fault at the cell."""
        unit = next(map(entry.text, self._unit_columns), "")
        is_bare = bool(re.fullmatch(r"[\d., ]+", entry.text(column))) if unit else False
        return f"{entry.text(column)} {unit}" if is_bare else entry.cell(column)

    def _by_product(self, entry: Entry, time: Sourced) -> dict[str, Sourced]:
        if entry.product:
            return {entry.product: time}
        own = self._marked(entry) if self._model_list is None else models_in(entry.text(self._model_list))
        having = set(map(loosely, own or self._models))
        return {name: time if loosely(name) in having else time._replace(cell=None) for name in self._models}

    def _marked(self, entry: Entry) -> list[str]:
        marks = {column: mark_in(entry.text(column)) for column in self._marks}
        for column in (column for column, mark in marks.items() if mark is None):
            message = f'"{entry.text(column)}" is no mark. Use x or 1 where the model has the task, and else a blank.'
            self._draft.problems.append(error(message, entry.place(column)))
        return [name for column, name in self._marks.items() if marks[column]]

    def _in_smallest_unit(self, value: float | None, column: int) -> Fraction:
        own, smallest = self._units[column], self._units[self._combined[0]]
        return exact(value or 0) * (own / smallest if own and smallest else 1)

    def _combine(self, entry: Entry) -> Sourced:
        """Parts are added up, and readings averaged. A cell that is no number stands for the time, and is reported."""
        given = [column for column in self._combined if not cells.is_nothing(entry.cell(column))]
        amounts = {column: amount(entry.cell(column)) for column in given}
        if faulty := [column for column in given if amounts[column] is None]:
            return Sourced(entry.cell(faulty[0]), faulty[0])
        if not given:
            return Sourced(None, self._combined[0])
        divisor = 1 if self._layout.having("time-part") else len(given)
        total = float(sum(self._in_smallest_unit(value, column) for column, value in amounts.items()) / divisor)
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
