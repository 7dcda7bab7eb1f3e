"""The open workbook, its undo history, and which plan is on show."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from planner.evaluation import wording
from planner.evaluation.editing import new_tasks, placed_plan
from planner.evaluation.spec import likely_study
from planner.files import Workbook
from planner.files.saving import blank_workbook
from planner.files.tables import Tables
from planner.model import Line, Plan, Problem, Result, Scenario, Settings
from planner.model.plan import free_scenario_name
from planner.model.problems import error, errors_in
from ui.basics.text import menu_text
from ui.state.selection import NOTHING, Selection
from ui.state.shown import Shown

CURRENT_LINE = "Current line"


class _Change(QUndoCommand):
    def __init__(self, document: "Document", text: str, after: Workbook, show: str | None) -> None:
        super().__init__(menu_text(text))
        self._document, self._before, self._after = document, document.workbook, after
        self._shown = (document.shown_name, show) if show else (None, None)

    def redo(self) -> None:
        self._document.restore(self._after, self._shown[1])

    def undo(self) -> None:
        self._document.restore(self._before, self._shown[0])


class Document(QObject):
    """Workbooks are immutable, so a step of undo is just the workbook before it."""

    changed = Signal()
    opening = Signal()
    opened = Signal()
    told = Signal(str)
    # Before a run or a save: a cell that is still being typed in must count.
    finish_typing = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.history, self.selection = QUndoStack(self), Selection(self)
        self.workbook = blank_workbook()
        self.title, self.study, self.shown_name = "", likely_study(Line()), ""
        # The file that was read or last saved, and whether it may be saved over.
        self.path: Path | None = None
        self.is_own_file = False
        # Answers still being worked out, by name. They enter the workbook when their search ends.
        self.running: dict[str, Scenario] = {}
        # Why the last run could not start.
        self.refusals: tuple[Problem, ...] = ()
        self._chosen: dict[str, int] = {}
        self._today: tuple[Line | None, object, Scenario | None] = (None, "", None)
        self._shown: Shown | None = None

    @property
    def line(self) -> Line:
        return self.workbook.line

    @property
    def is_modified(self) -> bool:
        return not self.history.isClean()

    def open(self, workbook: Workbook, title: str, path: Path | None, study: str) -> None:
        self.opening.emit()
        self.history.clear()
        self.running, self._chosen, self.refusals = {}, {}, ()
        self.workbook, self.title, self.path, self.study = workbook, title, path, study
        self.is_own_file = workbook.is_own_file and path is not None
        self.shown_name = workbook.scenarios[-1].name if workbook.scenarios else ""
        self.selection.pick(NOTHING)
        self.opened.emit()
        self.changed.emit()

    def change(self, text: str, workbook: Workbook, show: str | None = None) -> None:
        self.history.push(_Change(self, text, workbook, show))

    def change_tables(self, text: str, tables: Tables) -> None:
        if tables != self.workbook.tables:
            self.change(text, self.workbook.with_tables(tables))

    def restore(self, workbook: Workbook, show: str | None) -> None:
        if workbook.line is not self.line:
            self.refusals = ()
        self.workbook, self.shown_name = workbook, show or self.shown_name
        self.changed.emit()

    def to_save(self) -> Workbook:
        """With the plans that are picked now, which are no steps of undo."""
        return self.workbook.with_scenarios(map(self._with_choice, self.workbook.scenarios))

    def set_study(self, study: str) -> None:
        if study != self.study:
            self.study, self.refusals = study, ()
            self.changed.emit()

    def refuse(self, problems: Iterable[Problem]) -> None:
        self.refusals = tuple(problems)
        self.changed.emit()

    def today(self, study: str | None = None) -> Scenario | None:
        """The `Current station` column as a scenario of its own, which is never stored."""
        study = study or self.study
        # Where the takt was typed for a run, today's line is held against it too.
        runs = [item.settings for item in reversed(self.workbook.scenarios) if item.settings.study == study]
        asked = (settings.cycle_time for settings in runs)
        cycle_time = next(filter(None, asked), None) if not any(map(self.line.takt, self.line.product_names)) else None
        # Likewise where the last run held only the average mix to it, unless the workbook has its own word on that.
        mixed, peak = (runs[0].mixed, runs[0].peak) if runs and not self.line.peak_limit else ("", None)
        question = (study, cycle_time, mixed, peak)
        if self._today[0] is not self.line or self._today[1] != question:
            settings = Settings(study, mode="current", allow_empty=True, cycle_time=cycle_time, mixed=mixed, peak=peak)
            plan = None if errors_in(self.workbook.problems) else placed_plan(self.line, settings)
            self._today = (self.line, question, self._as_today(settings, plan) if plan else None)
        return self._today[2]

    def _as_today(self, settings: Settings, plan: Plan) -> Scenario:
        problems = []
        if tasks := new_tasks(self.line):
            message = f"{wording.unplaced_text(self.line, with_names=True)}. Today's loads are without that work."
            problems.append(Problem("note", message, self.line.task_place(tasks[0], "Current station")))
        return Scenario(CURRENT_LINE, settings, Result(settings.study, "feasible", (plan,), problems=tuple(problems)))

    def scenarios(self) -> list[Scenario]:
        kept = {scenario.name: scenario for scenario in self.workbook.scenarios} | self.running
        today = None if CURRENT_LINE in kept else self.today()
        return [*filter(None, [today]), *map(self._with_choice, kept.values())]

    def _with_choice(self, scenario: Scenario) -> Scenario:
        chosen = max(0, min(self._chosen.get(scenario.name, scenario.chosen), len(scenario.result.plans) - 1))
        return scenario if chosen == scenario.chosen else replace(scenario, chosen=chosen)

    def free_name(self, wanted: str) -> str:
        wanted = f"{wanted} 2" if wanted == CURRENT_LINE else wanted
        return free_scenario_name(wanted, [*self.workbook.scenarios, *self.running.values()])

    def is_stale(self, scenario: Scenario) -> bool:
        return scenario.fingerprint not in ("", self.workbook.fingerprint)

    def show(self, name: str, chosen: int | None = None) -> None:
        self.shown_name = name
        if chosen is not None:
            self._chosen[name] = chosen
        self.changed.emit()

    def choose(self, name: str, chosen: int | None) -> None:
        """Pick a scenario's plan without showing it; None leaves the choice to the scenario."""
        self._chosen.pop(name, None)
        self._chosen |= {} if chosen is None else {name: chosen}

    def choice(self, name: str) -> int | None:
        return self._chosen.get(name)

    @property
    def scenario(self) -> Scenario | None:
        scenarios = self.scenarios()
        return next((item for item in scenarios if item.name == self.shown_name), scenarios[-1] if scenarios else None)

    @property
    def shown(self) -> Shown | None:
        """The same object for as long as nothing in it changes, so that views can tell when to draw anew."""
        scenario, last, pins = self.scenario, self._shown, self.workbook.pins
        if scenario is None or (plan := scenario.plan_or_nearest) is None:
            return None
        if not (
            last
            and (last.line is self.line and last.plan is plan and last.scenario.result is scenario.result)
            and (last.scenario.name, last.pins) == (scenario.name, pins)
        ):
            self._shown = last = Shown(self.line, scenario, plan, pins)
        return last if last.products else None

    def problems(self) -> list[Problem]:
        """Errors first."""
        scenario, shown = self.scenario, self.shown
        found = list(self.refusals)
        if shown and shown.is_nearest and shown.evaluation.broken:
            found += [*errors_in(shown.scenario.result.problems), error(wording.nearest_text(shown.evaluation))]
        found += [*(shown.evaluation.broken if shown else ()), *self.workbook.problems]
        found += scenario.result.problems if scenario else ()
        return sorted(dict.fromkeys(found), key=lambda problem: ("error", "warning", "note").index(problem.severity))
