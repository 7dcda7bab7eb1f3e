"""The open workbook, its undo history, and which plan is on show."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from planner.evaluation import wording
from planner.evaluation.editing import new_tasks
from planner.evaluation.spec import likely_study, spec_of
from planner.evaluation.today import Today, as_it_stands, as_subject, assumptions, today_beside
from planner.files import Workbook
from planner.files.saving import blank_workbook
from planner.files.tables import Tables
from planner.model import Line, Problem, Result, Scenario, Settings
from planner.model.plan import free_scenario_name
from planner.model.problems import error, errors_in, note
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
        self._todays_line: Line | None = None
        self._todays: dict[Settings, Scenario | None] = {}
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

    def today(self, beside: Settings | None = None) -> Scenario | None:
        """The `Current station` column as a scenario of its own, which is never stored.

        It is measured as the plans of `beside` are, or else as those of the study's last run.
        """
        settings = as_it_stands(self.line, beside or self._last_basis())
        if self._todays_line is not self.line:
            self._todays_line, self._todays = self.line, {}
        if settings not in self._todays:
            today = None if errors_in(self.workbook.problems) else today_beside(self.line, settings)
            self._todays[settings] = today and self._as_scenario(today)
        return self._todays[settings]

    def _last_basis(self) -> Settings:
        if spec_of(Settings(self.study)).takes_plan and (subject := as_subject(self.line, self.workbook.scenarios)):
            return subject.settings
        runs = [item.settings for item in self.workbook.scenarios if item.settings.study == self.study]
        runs = [settings for settings in runs if not settings.subject and not settings.is_as_it_stands]
        if not runs:
            return Settings(self.study)
        # A takt that was typed for a run holds for today's line only where the workbook has none.
        typed = [settings.cycle_time for settings in runs if settings.cycle_time]
        has_takt = any(map(self.line.takt, self.line.product_names))
        return replace(runs[-1], cycle_time=typed[-1] if typed and not has_takt else None)

    def _as_scenario(self, today: Today) -> Scenario:
        problems = list(map(note, assumptions(self.line, today)))
        if tasks := new_tasks(self.line):
            message = f"{wording.unplaced_text(self.line, with_names=True)}. Today's loads are without that work."
            problems.insert(0, note(message, self.line.task_place(tasks[0], "Current station")))
        result = Result(today.settings.study, "feasible", (today.plan,), problems=tuple(problems))
        return Scenario(CURRENT_LINE, today.settings, result)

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
