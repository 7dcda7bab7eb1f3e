"""A scenario as sheets for people: its plans compared, the loads, each task's station, and the changeover lists."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from planner.constraints import adjustments
from planner.evaluation import Evaluation, evaluate, limits, wording
from planner.evaluation.breakdowns import has_values, work_by_value
from planner.evaluation.decision import Decision
from planner.evaluation.proposal import reason
from planner.evaluation.spec import honours, spec_of, stations_of
from planner.files.export import charts, proposal_sheet
from planner.files.export.notes import Notes
from planner.files.export.rows import Styled
from planner.files.export.sheets import BOLD, CENTRED, CHOSEN_FILL, MOVED_FILL, RULE_ABOVE, SheetWriter, free_title
from planner.model import Line, Plan, Scenario, StationPlan
from planner.model.loads import StationLoad
from planner.model.numbers import counted, tidy
from planner.model.records import VALUE_CLASSES

_NUMBER_FORMATS = {"percent": "0.0%", "money": "0.000", "whole": "#,##0"}
_AT_TOP = Alignment("center", "top")
_WRAPPED, _WRAPPED_LEFT = (Alignment(side, "top", wrap_text=True) for side in ("center", "left"))
_CHART_ROWS = 21
_PAGE_ROWS = 48
# Its column on the sheet of tasks.
_DESCRIPTION = 5


def _number(value: Fraction | float | None) -> float | None:
    return None if value is None else tidy(round(float(value), 6))


class ResultSheets:
    def __init__(
        self,
        book: Any,
        line: Line,
        scenario: Scenario,
        is_stale: bool,
        taken: Sequence[str],
        notes: Mapping[str, Notes],
    ) -> None:
        """`taken` are titles not to use. `notes` are those of the scenario's earlier sheets, by kind."""
        self._taken, self._notes = taken, notes
        self._book, self._line, self._scenario, self._is_stale = book, line, scenario, is_stale
        self._spec, self._traits = spec_of(scenario.settings), scenario.settings.traits
        self._plans = scenario.result.plans
        self._evaluations = [evaluate(line, plan, scenario.settings) for plan in self._plans]
        self._chosen = min(scenario.chosen, len(self._plans) - 1)
        self._unit = f" ({line.time_unit})" if line.time_unit else ""
        judged = self._evaluations[self._chosen] if self._plans else None
        self._decision = Decision.of(line, scenario.settings, scenario.plan, judged=judged) if scenario.plan else None
        self.writers: list[SheetWriter] = []
        self.plan_sheet = ""

    def write(self) -> "ResultSheets":
        if self._decision:
            stale = ["The data has changed since this was worked out."] * self._is_stale
            why = reason(self._line, self._scenario, self._evaluations)
            writer = self._writer("proposal", proposal_sheet.COLUMNS)
            writer.sheet.sheet_properties.tabColor = charts.COLOURS[1]
            proposal_sheet.write_proposal(writer, self._decision, [*filter(None, [why]), *stale])
        self._summary()
        if self._plans and self._evaluations[self._chosen].loads:
            self._loads(self._plans[self._chosen], self._evaluations[self._chosen])
            self._tasks()
            self._changeovers(self._plans[self._chosen])
        for writer in self.writers:
            writer.add_left_over_notes()
        return self

    def _writer(self, suffix: str, columns: Sequence[tuple[str, float]], of_plan: bool = True) -> SheetWriter:
        name = self._scenario.name
        which = f", plan {self._chosen + 1}" if of_plan and len(self._plans) > 1 else ""
        caption = " – ".join(filter(None, [self._line.name, name + which, suffix]))
        headers, widths = zip(*columns)
        writer = SheetWriter(
            self._book,
            free_title(self._book, name, suffix, self._taken),
            headers,
            widths,
            caption,
            self._notes.get(suffix),
        )
        writer.sheet.sheet_properties.tabColor = charts.COLOURS[0]
        writer.sheet.sheet_view.showGridLines = suffix not in ("summary", "loads")
        self.writers.append(writer)
        return writer

    def _summary(self) -> None:
        line, scenario = self._line, self._scenario
        figures = list(dict.fromkeys(name for evaluation in self._evaluations for name in evaluation.metrics))
        columns = [
            ("Plan", 8.0),
            *((wording.title_of(line, name), 15.0 if len(figures) > 7 else 13.0) for name in figures),
            ("Remark", 44.0),
        ]
        writer = self._writer("summary", columns, of_plan=False)
        writer.sheet.page_setup.orientation, writer.sheet.page_setup.fitToHeight = "portrait", 0
        for index, (plan, evaluation) in enumerate(zip(self._plans, self._evaluations)):
            is_chosen = index == self._chosen and len(self._plans) > 1
            style = {"fill": CHOSEN_FILL if is_chosen else None, "alignment": CENTRED}
            remark = ", ".join(
                filter(
                    None, ["proposed" if is_chosen else "", wording.plan_remark(scenario.settings, plan, evaluation)]
                )
            )
            cells = [self._figure(writer, name, evaluation.metrics.get(name), style) for name in figures]
            writer.append([writer.cell(index + 1, **style), *cells, writer.cell(remark or None, fill=style["fill"])])
        writer.append([None])
        status = wording.status_text(line, scenario.settings, scenario.result)
        writer.append([writer.cell(f"{scenario.name}: {status}.", font=BOLD)])
        broken = self._evaluations[self._chosen].broken[:30] if self._plans else ()
        remarks = ["The data has changed since this was worked out."] if self._is_stale else []
        if self._plans and (machines := wording.machine_list(line, scenario.settings, self._plans[self._chosen])):
            remarks.append(machines)
        for remark in dict.fromkeys([*remarks, *map(str, broken), *map(str, scenario.result.problems[:30])]):
            writer.append([remark])
        if scenario.result.nearest and not self._plans:
            nearest = evaluate(line, scenario.result.nearest, scenario.settings)
            writer.append([writer.cell(f"{wording.nearest_text(nearest)} Linewright's window shows it.", font=BOLD)])
            for fault in nearest.broken[:30]:
                writer.append([str(fault)])
        self._summary_charts(writer, figures)

    @staticmethod
    def _figure(writer: SheetWriter, name: str, value: float | None, style: dict[str, Any]) -> Any:
        if value is None:
            return writer.cell(wording.value_text(name, None), **style)
        fallback = "General" if round(value, 2) == value else "0.00" if value >= 1 else "0.000"
        return writer.cell(value, number_format=_NUMBER_FORMATS.get(wording.figure(name).unit, fallback), **style)

    def _marks(self, axes: tuple[str, str]) -> dict[str, list[list[float | None]]]:
        """Today's point and the takt line, for the chart of a trade-off."""
        line, today = self._line, [self._decision.sides[0]] if self._decision else []
        marks = {wording.TODAY: [[side.metrics.get(name) for name in axes] for side in today]}
        heights = [own.metrics.get(axes[1]) or 0 for own in (*self._evaluations, *today)]
        takt = limits.takt(line, self._scenario.settings, line.product_names[0])
        if takt and axes[0] == "cycle_time":
            marks["Takt"] = [[float(takt), min(heights)], [float(takt), max(heights)]]
        return {name: points for name, points in marks.items() if points}

    def _summary_charts(self, writer: SheetWriter, figures: list[str]) -> None:
        axes, row = wording.trade_off_axes(self._scenario.settings), writer.rows + 2
        if len(self._plans) > 1 and set(axes) <= set(figures):
            strategies = [self._spec.series(plan) or "Plans" for plan in self._plans]
            groups = [
                (name, strategies.index(name) + 2, strategies.index(name) + len(list(run)) + 1)
                for name, run in groupby(strategies)
            ]
            marks = self._marks(axes)
            points = [[own.metrics.get(name) for name in axes] for own in self._evaluations]
            lows = [_axis_start(values) for values in zip(*points, *(point for own in marks.values() for point in own))]
            columns = (figures.index(axes[0]) + 2, figures.index(axes[1]) + 2)
            titles = (wording.title_of(self._line, axes[0]), wording.title_of(self._line, axes[1]))
            chart = charts.front_chart(writer, columns, titles, groups, lows)
            for name, own in marks.items():
                for point in own:
                    writer.append([name, *map(_number, point)])
                charts.add_marks(chart, writer, name, (writer.rows - len(own) + 1, writer.rows))
            row = writer.rows + 2
            writer.sheet.add_chart(chart, f"A{row}")
            row += _CHART_ROWS
        if self._spec.time_terms and set(self._spec.time_terms) <= set(figures):
            terms = [figures.index(name) + 2 for name in self._spec.time_terms]
            chart = charts.bar_chart(
                writer, terms, len(self._plans) + 1, ("Time per part", "Plan", f"Time{self._unit}"), True
            )
            writer.sheet.add_chart(chart, f"A{row}")

    def _loads(self, plan: Plan, evaluation: Evaluation) -> None:
        products = list(evaluation.loads)
        first = evaluation.loads[products[0]]
        per = wording.load_is_per(self._scenario.settings, plan)
        by_value = self._work_by_value(evaluation, per)
        if by_value and len(products) == 1:
            bars = by_value
        elif len(products) > 1:
            bars = {f"{product}{self._unit}": [at.pace for at in evaluation.loads[product]] for product in products}
        else:
            bars = {f"Work{per}{self._unit}": [(at.load - at.adjustment) / at.servers for at in first]}
        if len(products) == 1 and any(at.adjustment for at in first):
            bars[f"{self._traits.adjustment_name}s{per}{self._unit}"] = [at.adjustment / at.servers for at in first]
        takts = set(evaluation.takt.values())
        takt = takts.pop() if len(takts) == 1 and self._traits.takt != "none" else None
        mix = {
            name: [_number(round(work, 3)) for work in works] for name, works in by_value.items() if name not in bars
        }
        details = mix | self._station_details(plan, evaluation)
        columns = [
            ("Station", 14.0),
            *((name, 15.0) for name in bars),
            *([(f"Takt{self._unit}", 11.0)] if takt else []),
        ]
        writer = self._writer(
            "loads", [*columns, *((name, 52.0 if name in ("Tasks", "Configurations") else 18.0) for name in details)]
        )
        writer.sheet.page_setup.orientation = "portrait"
        for index, at in enumerate(first):
            texts = [values[index] for values in details.values()]
            writer.sheet.row_dimensions[index + 2].height = 15 * max(
                [1, *(math.ceil(len(str(text)) / 52) for text in texts)]
            )
            numbers = [_number(round(values[index], 3)) for values in bars.values()] + ([_number(takt)] if takt else [])
            cells = [writer.cell(value, alignment=_AT_TOP, border=RULE_ABOVE) for value in (at.station, *numbers)]
            for name, text in zip(details, texts):
                wraps = _WRAPPED_LEFT if name in ("Tasks", "Configurations") else _WRAPPED
                is_moved = name != "Tasks" and "(from " in str(text)
                cells.append(
                    writer.cell(text or None, alignment=wraps, border=RULE_ABOVE, fill=MOVED_FILL if is_moved else None)
                )
            writer.append(cells)
        titles = (f"Load of each station{per}", "Station", f"Time{self._unit}")
        chart = charts.bar_chart(
            writer, range(2, len(bars) + 2), len(first) + 1, titles, len(products) == 1, len(bars) + 2 if takt else None
        )
        writer.sheet.add_chart(chart, f"A{writer.rows + 2}")
        if shares := [
            len(columns) + 1 + c for c, name in enumerate(details) if name.lower() in self._spec.station_shares
        ]:
            titles = (f"Share of time; the true bottleneck is {plan.measured['bottleneck']}", "Station", "Share")
            stacked = charts.bar_chart(writer, shares, len(first) + 1, titles, True)
            stacked.y_axis.scaling.max, stacked.y_axis.number_format = 1, "0%"
            writer.sheet.add_chart(stacked, f"A{writer.rows + 2 + _CHART_ROWS * (1 + bool(mix))}")
        if mix:
            own = range(len(columns) + 1, len(columns) + 1 + len(mix))
            chart = charts.bar_chart(
                writer, own, len(first) + 1, ("Load by value, for the mix", "Station", f"Time{self._unit}"), True
            )
            writer.sheet.add_chart(chart, f"A{writer.rows + 2 + _CHART_ROWS}")
        if by_value:
            charts.colour_by_value(chart, [name.split()[0].lower() for name in by_value])

    def _work_by_value(self, evaluation: Evaluation, per: str) -> dict[str, list[Fraction]]:
        """Header -> each station's work in that class."""
        stations = next(iter(evaluation.loads.values()))
        if not has_values(self._line) or any(at.parallel for at in stations):
            return {}
        works = work_by_value(self._line, evaluation.loads)
        found = {value: [works[at.station][value] / at.servers for at in stations] for value in (*VALUE_CLASSES, "")}
        return {
            f"{value.capitalize() or 'Unclassed'}{per}{self._unit}": own for value, own in found.items() if any(own)
        }

    def _station_details(self, plan: Plan, evaluation: Evaluation) -> dict[str, list[Any]]:
        product, loads = next(iter(evaluation.loads.items()))
        details: dict[str, list[Any]] = {}
        if any(at.preparation for at in loads):
            details["Area"] = ["preparation" if at.preparation else "main line" for at in loads]
        for station in stations_of(self._line, plan, evaluation.loads, product):
            for name, value in self._spec.station_columns(station).items():
                details.setdefault(name, []).append(value)
        if self._traits.takt != "none":
            details["Bottleneck for"] = [
                ", ".join(of for of in evaluation.loads if (of, at.station) in evaluation.bottlenecks) for at in loads
            ]
        if len(evaluation.loads) == 1:
            details["Tasks"] = [", ".join(step.task for step in at.steps)[:1000] for at in loads]
        return details

    def _tasks(self) -> None:
        """Every plan, the chosen one first. Only that one is printed."""
        line, extra = self._line, "Configuration" if self._traits.stations_move else ""
        if honours(self._scenario.settings, adjustments.CONSTRAINT):
            extra = f"{self._traits.adjustment_name} before{self._unit}"
        columns = [
            ("Plan", 7.0),
            ("Product", 14.0),
            ("Station", 12.0),
            ("Order", 8.0),
            ("Task", 12.0),
            ("Description", 40.0),
            (f"Time{self._unit}", 10.0),
        ]
        columns += [*([(extra, 14.0)] if extra else []), ("Moved from", 12.0)]
        writer = self._writer("plan", columns)
        writer.sheet.page_setup.orientation = "portrait"
        self.plan_sheet, last = writer.title, get_column_letter(writer.width)
        for index in dict.fromkeys([self._chosen, *range(len(self._plans))]):
            plan, evaluation = self._plans[index], self._evaluations[index]
            moved = wording.moved_from(line, self._scenario.settings, plan)
            for product, loads in evaluation.loads.items():
                for at, load in zip(plan.products[product], loads):
                    for position, (task, values) in enumerate(self._task_rows(at, load, has_extra=bool(extra))):
                        origin = moved[product].get(task)
                        style = {"fill": MOVED_FILL if origin else None, "border": None if position else RULE_ABOVE}
                        centred, left = (writer.cell(None, alignment=side, **style).style for side in (CENTRED, None))
                        row = enumerate([index + 1, product, at.station, *values, origin])
                        writer.append([Styled(value, left if c == _DESCRIPTION else centred) for c, value in row])
            if index == self._chosen:
                writer.sheet.print_area = f"A1:{last}{writer.rows}"
        writer.sheet.auto_filter.ref = f"A1:{last}{writer.rows}"

    def _task_rows(self, at: StationPlan, load: StationLoad, has_extra: bool) -> Iterator[tuple[str, list[Any]]]:
        """Each task, with its cells from Order on."""
        line, uses = self._line, dict(zip(at.tasks, at.uses))
        for order, step in enumerate(load.steps, 1):
            extra = [uses.get(step.task) or _number(step.adjustment or None)] * has_extra
            description = line.task(step.task).description or None
            yield step.task, [order, step.task, description, _number(step.work.total), *extra]
        for task in filter(line.task_index.__contains__, at.parked):
            yield task, ["parked", task, line.task(task).description or None, None, *[None] * has_extra]

    def _changeovers(self, plan: Plan) -> None:
        lists = wording.changeover_lists(self._line, self._scenario.settings, plan)
        if not any(lists.values()):
            return
        writer = self._writer(
            "moves",
            [("Task", 14.0), ("Description", 42.0), ("From station", 13.0), ("To station", 13.0), ("Done", 8.0)],
        )
        on_page = 0
        for (first, second), moves in lists.items():
            if on_page and on_page + len(moves) + 2 > _PAGE_ROWS:
                writer.sheet.row_breaks.append(Break(id=writer.rows))
                on_page = 0
            on_page += len(moves) + 2
            title = f"{first} → {second}: {counted(len(moves), 'move')}"
            writer.append([writer.cell(None if column else title, font=BOLD, fill=CHOSEN_FILL) for column in range(5)])
            for move in moves:
                values = (move.task, self._line.task(move.task).description or None, move.origin, move.target, "☐")
                writer.append(
                    [
                        writer.cell(value, alignment=CENTRED if c > 1 else None, border=RULE_ABOVE)
                        for c, value in enumerate(values)
                    ]
                )
            writer.append([None])


def _axis_start(values: Sequence[float | None]) -> float:
    """A round number just under the lowest value, so that a front is not squeezed into a corner."""
    known = [value for value in values if value is not None] or [0]
    step = 10 ** math.floor(math.log10(max(known) - min(known) or 1))
    return max(0, tidy((math.ceil(min(known) / step) - 1) * step))
