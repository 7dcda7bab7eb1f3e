"""A sheet for each station, to hang there."""

from fractions import Fraction
from typing import NamedTuple

from planner.model.loads import StationLoad
from planner.model.numbers import listed
from ui.basics.text import number
from ui.basics.theme import LIGHT
from ui.drawings import stations
from ui.report.pages import FOOT_BOXES, HEIGHT, Pages
from ui.state.shown import Shown

_ROW, _HEADING = 22, 40
_SIGNED = ("Date", "Revision", "Prepared by", "Approved by")


class Entry(NamedTuple):
    """`task` is blank for adjusting, waiting and exchanging."""

    task: str
    what: str
    time: Fraction


def entries_of(shown: Shown, at: StationLoad) -> list[Entry]:
    """As the operator spends the time, so that they add up to the load."""
    found = []
    for step in at.steps:
        found += [Entry("", shown.settings.traits.adjustment_name, step.adjustment)] if step.adjustment else []
        what = shown.line.task(step.task).description
        what += (
            f" (the machine runs {shown.time(float(step.work.machine))})" if at.parallel and step.work.machine else ""
        )
        found.append(Entry(step.task, what.strip(), step.work.operator if at.parallel else step.work.total))
    waiting = at.load - at.exchange - sum(entry.time for entry in found)
    extras = (Entry("", "Wait for the machine", waiting), Entry("", "Exchange the part", at.exchange))
    return found + [entry for entry in extras if entry.time]


class WorkSheets:
    def __init__(self, shown: Shown) -> None:
        self._shown, self._today = shown, {task.id: task.current_station for task in shown.line.tasks}

    def write(self, pages: Pages) -> None:
        shown = self._shown
        for station in shown.stations:
            own = [(of, at) for of, loads in shown.evaluation.loads.items() for at in loads if at.station == station]
            pages.new_page()
            pages.heading(title := f"Work sheet: {stations.station_title(station)}", 22)
            if notes := stations.station_notes(shown, own[0][1]):
                pages.paragraph(", ".join(text for text, _ in notes), LIGHT.muted)
            # Products that are made alike here share a table.
            alike: dict[object, list[str]] = {}
            for product, at in own:
                origins = tuple(self._origin(product, station, step.task) for step in at.steps)
                alike.setdefault((at, origins, stations.takt_of(shown, product)), []).append(product)
            for products in alike.values():
                product, at = products[0], dict(own)[products[0]]
                entries, takt = entries_of(shown, at), stations.takt_of(shown, product)
                if product != own[0][0] and pages.y + _HEADING + _ROW * (len(entries) + 2) > HEIGHT - FOOT_BOXES:
                    pages.boxes_at_foot(_SIGNED)
                    pages.new_page()
                    pages.heading(f"{title}, continued", 22)
                summary = stations.about_station(shown, product, station)[1]
                summary = summary.replace(product, listed(products), 1) if len(products) > 1 else summary
                pages.heading(summary + (f"; takt {shown.time(takt)}" if takt else ""), 14, 0)
                if entries:
                    self._table(pages, product, station, entries)
            pages.boxes_at_foot(_SIGNED)

    def _origin(self, product: str, station: str, task: str) -> str:
        today, before = self._today.get(task), self._shown.moved[product].get(task)
        is_new = bool(today) and today != station
        parts = [f"New, from {stations.station_title(today or '')}"] if is_new else []
        parts += (
            [f"At changeover from {stations.station_title(before)}"]
            if before and not (is_new and before == today)
            else []
        )
        return "; ".join(parts)

    def _table(self, pages: Pages, product: str, station: str, entries: list[Entry]) -> None:
        line, tasks = self._shown.line, [entry.task for entry in entries]
        planned = next(at for at in self._shown.plan.products[product] if at.station == station)
        uses, order = dict(zip(planned.tasks, planned.uses)), {task: n for n, task in enumerate(planned.tasks, 1)}
        origins = [self._origin(product, station, task) for task in tasks]
        times = [*(entry.time for entry in entries), sum(entry.time for entry in entries)]
        columns = {
            "No.": [*(str(order.get(task, "")) for task in tasks), ""],
            "Task": [*tasks, ""],
            "Description": [*(entry.what for entry in entries), "Total"],
            "Machine": [*(line.machine_of.get(task, "") for task in tasks), ""],
            "Configuration": [*(uses.get(task, "") for task in tasks), ""],
            f"Time ({line.time_unit})" if line.time_unit else "Time": [number(time) for time in times],
            "What is new": [*origins, ""],
        }
        filled = {header: cells for header, cells in columns.items() if any(cells)}
        pages.table(list(filled), list(zip(*filled.values())), (1, 2), [i for i, own in enumerate(origins) if own])
