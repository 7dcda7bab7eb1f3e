"""Runs studies in the background and shows their answers as they come."""

import time
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from PySide6.QtCore import QObject, Signal

from planner import studies
from planner.engines import kernels
from planner.evaluation import today, wording
from planner.evaluation.proposal import cycle_of, natural_choice
from planner.evaluation.spec import spec_of
from planner.model import InputError, Line, Result, Scenario, Settings
from planner.model.problems import errors_in
from planner.right_of_way import window_first
from ui.basics.jobs import CORES, Job, Jobs
from ui.basics.text import number
from ui.state.document import Document
from ui.state.readiness import load_solvers
from ui.state.shown import judged


@dataclass
class Solve:
    job: Job
    seconds: float
    line: Line
    # When the rest is solved round pins: the cycle time of the plan that was being edited.
    near: Fraction | None
    # None while it waits for a free core.
    began: float | None = None

    @property
    def share_done(self) -> float:
        return 0.0 if self.began is None else min(1.0, (time.monotonic() - self.began) / self.seconds)


def _solve(line: Line, settings: Settings, job: Job) -> Result:
    def prepared(result: Result) -> Result:
        for plan in filter(None, (*result.plans, result.nearest)):
            judged(line, plan, settings)
        return result

    job.report(Result(settings.study, "unknown"))
    if job.cancel.is_set():
        return Result(settings.study, "unknown")
    return prepared(studies.solve(line, settings, lambda result: job.report(prepared(result)), job.cancel))


def _first_choice(line: Line, scenario: Scenario, near: Fraction | None) -> int:
    evaluations = [judged(line, plan, scenario.settings) for plan in scenario.result.plans]
    if near is None or not evaluations:
        return natural_choice(line, scenario, evaluations)
    return min(range(len(evaluations)), key=lambda index: abs(cycle_of(evaluations[index]) - near))


class Solves(QObject):
    changed = Signal()
    refused = Signal()
    started = Signal(object)
    # With the scenario.
    finished = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._jobs, self._preparation = Jobs(self, max(2, CORES)), Jobs(self, 1)
        self.open: dict[str, Solve] = {}

    def get_ready(self) -> None:
        """Takes the place of an earlier request. What fails here fails again in the Run, which tells the user."""
        # On the start page the study is only a guess, which is not worth a compiler's time.
        may_compile = bool(self._document.title)
        self._preparation.cancel_all()
        self._preparation.start(
            partial(load_solvers, self._document.study, may_compile), lambda _: None, lambda _: None
        )

    def start(self, wanted_name: str, settings: Settings) -> None:
        document = self._document
        if faults := errors_in(document.workbook.problems):
            self.refuse(InputError(*faults))
            return
        name, line = document.free_name(wanted_name), document.line
        pins = tuple(pin for pin in document.workbook.pins if pin.task in line.task_index)
        settings = replace(settings, pins=pins, threads=settings.threads or max(1, CORES // (len(self.open) + 1)))
        if spec_of(settings).takes_plan:
            shown = document.shown
            subject = shown.plan.as_subject(shown.scenario.settings) if shown else None
            subject = subject or today.as_subject(line, document.workbook.scenarios)
            settings = replace(settings, pins=(), subject=subject)
        scenario = Scenario(name, settings, Result(settings.study, "unknown"), document.workbook.fingerprint)
        job = self._jobs.start(
            partial(_solve, line, settings),
            lambda result: self._finish(job, scenario, result),
            lambda refusal: self._fail(job, name, refusal),
            lambda result: self._progress(job, scenario, result),
        )
        near = cycle_of(document.shown.evaluation) if settings.pins and document.shown else None
        self.open[name], document.running[name] = Solve(job, settings.seconds, line, near), scenario
        document.refusals = ()
        document.choose(name, None)
        document.show(name)
        self.changed.emit()
        self.started.emit(settings)

    def refuse(self, refusal: InputError) -> None:
        self._document.refuse(refusal.problems)
        self._document.told.emit(f"The study could not run. {refusal.problems[0].message}")
        self.refused.emit()

    def _is_wanted(self, job: Job, name: str) -> bool:
        return name in self.open and self.open[name].job is job

    def _with_result(self, scenario: Scenario, result: Result) -> Scenario:
        """A plan that the user has picked stays picked as the front fills in round it."""
        document, name = self._document, scenario.name
        picked, earlier = document.choice(name), document.running[name].result.plans
        if picked is not None and picked < len(earlier):
            same = (index for index, plan in enumerate(result.plans) if plan.products is earlier[picked].products)
            document.choose(name, next(same, picked))
        scenario, solve = replace(scenario, result=result), self.open[name]
        return replace(scenario, chosen=_first_choice(solve.line, scenario, solve.near))

    @window_first()
    def _progress(self, job: Job, scenario: Scenario, result: Result) -> None:
        if self._is_wanted(job, scenario.name):
            solve = self.open[scenario.name]
            solve.began = solve.began or time.monotonic()
            self._document.running[scenario.name] = self._with_result(scenario, result)
            self._document.changed.emit()

    @window_first()
    def _finish(self, job: Job, scenario: Scenario, result: Result) -> None:
        if not self._is_wanted(job, scenario.name):
            return
        document, scenario = self._document, self._with_result(scenario, result)
        self._forget(scenario.name)
        if result.plans or result.nearest or not job.cancel.is_set():
            # Redo may have brought back an earlier scenario of the same name.
            scenario = replace(scenario, name=document.free_name(scenario.name))
            kept = document.workbook.with_scenarios([*document.workbook.scenarios, scenario])
            document.change(f"run {scenario.name}", kept)
        else:
            document.changed.emit()
        status = wording.status_text(document.line, scenario.settings, result, number)
        document.told.emit(f"{scenario.name}: {status}, after {number(result.seconds, 1)} s.")
        self.finished.emit(scenario)

    def _fail(self, job: Job, name: str, refusal: InputError) -> None:
        if self._is_wanted(job, name):
            self._forget(name)
            self.refuse(refusal)

    def _forget(self, name: str) -> None:
        del self.open[name]
        self._document.running.pop(name, None)
        self.changed.emit()

    def stop(self, name: str | None = None) -> None:
        """One search or all; each keeps its best so far."""
        for key, solve in list(self.open.items()):
            if name in (None, key):
                solve.job.cancel.set()
                if solve.began is None:
                    self._forget(key)
                    self._document.changed.emit()

    def abandon(self) -> None:
        """Before another file is opened: no answer is wanted."""
        for name in list(self.open):
            self.open[name].job.cancel.set()
            self._forget(name)

    def close(self) -> None:
        self.abandon()
        self._jobs.close()
        self._preparation.close()
        kernels.stop_compiling()
