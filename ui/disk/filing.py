"""Opening, saving and reloading the workbook, off the window's thread."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from planner.evaluation.spec import likely_study
from planner.files import AmbiguousLayout, Choices, SaveError, Workbook
from planner.files.foreign.choices import NoTaskTable
from planner.files.saving import Draft, OverlongCell, blank_workbook, draft_for, free_name, write_draft
from planner.model import InputError
from samples import Sample
from ui.basics import dialogs, preferences
from ui.basics.jobs import Job, Jobs
from ui.disk import import_answers
from ui.disk.import_answers import Answer, RowsHaveMoved, Unseen
from ui.disk.import_dialog import ImportDialog, Question, question_about
from ui.disk.recovery import Recovery, Unsaved
from ui.disk.watching import Stamp, Watch, Watched, stamp_of
from ui.state.document import Document

Then = Callable[[], object]


def _read(paths: Sequence[Path], answer: Answer | None, _job: Job) -> tuple[Workbook, Answer | None, Stamp]:
    stamp = stamp_of(paths[0])
    if answer:
        workbook = import_answers.read_as_answered(paths, answer)
    else:
        workbook, answer = import_answers.read_as_before(paths)
    _ = workbook.fingerprint  # Worked out here, so that the window's thread need not.
    return workbook, answer, stamp


class Filing(QObject):
    # The file has changed on disk while there are unsaved changes here.
    outdated = Signal()

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self.jobs, self.recovery = Jobs(self, 1), Recovery(document)
        self._paths: Sequence[Path] = ()
        # Closing, or opening another file, waits for the saves that are under way, and is dropped if one fails.
        self._saves = 0
        self._afterwards: Then | None = None
        self._answer: Answer | None = None
        self._stamp: Stamp = None
        self._announced: Stamp = None
        self._is_asking = False
        self._watch = Watch(self, self._watched)
        self._watch.differs.connect(self._changed_on_disk)

    def after_saving(self, then: Then) -> None:
        """Go on once unsaved work is saved or let go."""
        document = self._document
        document.finish_typing.emit()
        if self._saves:
            self._afterwards = then
            return
        if not document.is_modified:
            then()
            return
        answer = self._ask(f"Save the changes to {document.title}?", "", ["Save", "Don't save"])
        if answer == "Save":
            self.save(then)
        elif answer:
            then()

    def _ask(self, text: str, detail: str, answers: Sequence[str] = ()) -> str:
        self._is_asking = True
        try:
            return dialogs.ask(self._window, text, detail, answers)
        finally:
            self._is_asking = False

    def new(self) -> None:
        self.after_saving(lambda: self._show(blank_workbook(), "New line", ()))

    def choose_and_open(self) -> None:
        if paths := dialogs.files_to_open(self._window):
            self.open(paths)

    def open(self, paths: Sequence[Path]) -> None:
        whole = [path.absolute() for path in paths]
        self._replace_by(whole, lambda workbook: self._show(workbook, whole[0].name, whole))

    def open_sample(self, sample: Sample) -> None:
        self._replace_by([sample.path], lambda workbook: self._show(workbook, sample.title, (), sample.study))

    def recover(self, unsaved: Unsaved) -> None:
        def show(workbook: Workbook) -> None:
            # Whether the file is still the one that this work came from is not known, so saving asks for a name.
            self._show(replace(workbook, is_own_file=False), f"{Path(unsaved.title).stem} (recovered)", ())
            self._document.path = unsaved.path
            self.recovery.inherited = unsaved
            self._document.history.resetClean()

        self._replace_by([unsaved.copy], show)

    def _replace_by(self, paths: Sequence[Path], show: Callable[[Workbook], object]) -> None:
        """The question about unsaved work comes once the file is read, so that no edit slips in after it."""

        def read(workbook: Workbook, answer: Answer | None, stamp: Stamp) -> None:
            def go_on() -> None:
                self._answer, self._stamp = answer, stamp
                show(workbook)

            self.after_saving(go_on)

        self._start_reading(paths, None, read)

    def _start_reading(self, paths: Sequence[Path], answer: Answer | None, then: Callable[..., object]) -> None:
        self._document.told.emit(f"Reading {paths[0].name}…")
        self.jobs.start(partial(_read, paths, answer), lambda read: then(*read), partial(self._refused, paths, then))

    def _refused(self, paths: Sequence[Path], then: Callable[..., object], refusal: InputError) -> None:
        self._document.told.emit("")
        if isinstance(refusal, AmbiguousLayout | RowsHaveMoved | Unseen):
            self._assist(paths, refusal, refusal.choices if isinstance(refusal, RowsHaveMoved) else None, then)
            return
        answers = ["Show where the tasks are…"] if isinstance(refusal, NoTaskTable) else []
        if self._ask(f"{paths[0].name} could not be opened.", "\n".join(map(str, refusal.problems[:8])), answers):
            self._assist(paths, refusal, None, then)

    def _assist(
        self, paths: Sequence[Path], refusal: InputError | None, choices: Choices | None, then: Callable[..., object]
    ) -> None:
        def ask(stamp: Stamp, question: Question) -> None:
            def accepted() -> None:
                import_answers.keep(question.layout, dialog.answer if dialog.remember.isChecked() else None)
                then(dialog.workbook, dialog.answer, stamp)

            dialog = ImportDialog(self._window, paths, question)
            dialog.accepted.connect(accepted)
            dialog.finished.connect(dialog.deleteLater)
            dialog.open()

        def look(job: Job) -> tuple[Stamp, Question]:
            return stamp_of(paths[0]), question_about(paths, refusal, choices, job)

        self.jobs.start(look, lambda seen: ask(*seen), partial(self._refused, paths, then))

    def _show(self, workbook: Workbook, title: str, paths: Sequence[Path], study: str = "") -> None:
        self._paths = paths
        if len(paths) == 1:
            preferences.note_recent(paths[0])
        last_asked = workbook.scenarios[-1].settings.study if workbook.scenarios else ""
        self._document.open(
            workbook, title, paths[0] if paths else None, study or last_asked or likely_study(workbook.line)
        )

    @property
    def can_reload(self) -> bool:
        return bool(self._paths)

    def review_columns(self) -> None:
        if self._paths:
            self._assist(self._paths, None, self._answer.choices if self._answer else None, self._reloaded)

    def reload(self) -> None:
        """One step of undo, so that it loses nothing."""
        if self._paths:
            self._start_reading(self._paths, self._answer, self._reloaded)

    def _reloaded(self, workbook: Workbook, answer: Answer | None, stamp: Stamp) -> None:
        document, was_modified = self._document, self._document.is_modified
        if not self._paths or workbook.source != self._paths[0]:
            return
        self._answer, self._stamp, document.is_own_file = answer, stamp, workbook.is_own_file
        known = {scenario.name for scenario in workbook.scenarios}
        unsaved = [item for item in document.workbook.scenarios if item.name not in known and was_modified]
        whole = workbook.with_scenarios([*workbook.scenarios, *unsaved]).with_pins(document.workbook.pins)
        document.change(f"reload {document.title}", whole)
        if whole == workbook:
            document.history.setClean()
        document.told.emit(f"Read again: {workbook.summary()}.")

    def _watched(self) -> Watched | None:
        is_at_rest = self._paths and not self.jobs.is_busy and not self._is_asking
        return Watched(self._paths[0], self._stamp) if is_at_rest else None

    def _changed_on_disk(self, stamp: Stamp) -> None:
        if stamp == self._announced:
            return
        self._announced = stamp
        if self._document.is_modified:
            self.outdated.emit()
        else:
            # A file that is still being written fails to read, and is tried again when it next changes.
            quiet = partial(_read, self._paths, self._answer)
            self.jobs.start(quiet, lambda read: self._reload_if_unchanged(*read), lambda _: self.outdated.emit())

    def _reload_if_unchanged(self, workbook: Workbook, answer: Answer | None, stamp: Stamp) -> None:
        self.outdated.emit() if self._document.is_modified else self._reloaded(workbook, answer, stamp)

    def suggestion(self, suffix: str, ending: str = "") -> Path:
        document = self._document
        stem = document.path.stem if document.path else document.title
        name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', " ", f"{stem} {ending}").strip()
        return (document.path.parent if document.path else dialogs.usual_folder()) / f"{name}{suffix}"

    def save(self, then: Then | None = None) -> None:
        document = self._document
        if document.path and document.is_own_file:
            self._write(document.path, then)
        else:
            self.save_as(then)

    def _save_despite_changes(self, path: Path, then: Then | None) -> None:
        answers, detail = ["Save as…", "Save over it"], "Saving over it would lose those changes."
        answer = self._ask(f"{path.name} has been changed by another program.", detail, answers)
        if answer == answers[1]:
            self._write(path, then, despite_changes=True)
        elif answer:
            self.save_as(then, free_name(path))

    def save_as(self, then: Then | None = None, suggestion: Path | None = None) -> None:
        usual = self.suggestion(".xlsx")
        is_taken = usual.exists() and not self._document.is_own_file
        if path := dialogs.file_to_write(self._window, suggestion or (free_name(usual) if is_taken else usual)):
            self._write(path.absolute(), then)

    def _write(self, path: Path, then: Then | None, despite_changes: bool = False) -> None:
        self._document.finish_typing.emit()
        document, state, workbook = self._document, self._document.workbook, self._document.to_save()
        workbook = replace(workbook, source=document.path or workbook.source)

        def looked(stamp: Stamp, draft: Draft) -> None:
            if path == document.path and not despite_changes and stamp not in (None, self._stamp):
                self._halt()
                self._save_despite_changes(path, then)
            elif stamp is None or self._accepts_losses(path, draft.losses, then):
                self._start_saving(partial(write, draft), partial(saved, draft), failed)

        def write(draft: Draft) -> Stamp:
            write_draft(draft, path)
            return stamp_of(path)

        def saved(draft: Draft, stamp: Stamp) -> None:
            preferences.note_recent(path)
            document.told.emit(f"Saved {path}. {' '.join(draft.losses[:8])}" if draft.losses else f"Saved {path}")
            self._paths, self._answer, self._stamp = [path], None, stamp
            document.path, document.title, document.is_own_file = path, path.name, True
            document.history.setClean() if document.workbook is state else document.history.resetClean()
            document.changed.emit()
            following, self._afterwards = self._afterwards or then, None
            if following:
                self.after_saving(following)

        def failed(refusal: InputError) -> None:
            self._halt()
            reason = refusal.reason if isinstance(refusal, SaveError) else str(refusal)
            answers = [] if isinstance(refusal, OverlongCell) else ["Save under another name…"]
            if self._ask(reason, "Nothing on disk has changed, and your work is still here.", answers):
                self.save_as(then, free_name(path))

        document.told.emit(f"Saving {path.name}…")
        self._start_saving(lambda: (stamp_of(path), draft_for(workbook, path)), lambda seen: looked(*seen), failed)

    def _start_saving(self, work: Callable[[], object], done: Callable[..., None], failed: Callable[..., None]) -> None:
        def end(tell: Callable[..., None], outcome: object) -> None:
            self._saves -= 1
            tell(outcome)

        self._saves += 1
        self.jobs.start(lambda _: work(), partial(end, done), partial(end, failed))

    def _halt(self) -> None:
        self._afterwards = None
        self._document.told.emit("")

    def _accepts_losses(self, path: Path, losses: Sequence[str], then: Then | None) -> bool:
        if not losses:
            return True
        answers = ["Save a copy…", "Save anyway"]
        answer = self._ask(f"{path.name} cannot keep everything.", "\n".join(losses[:8]), answers)
        if answer != answers[1]:
            self._halt()
        if answer == answers[0]:
            self.save_as(then, free_name(path))
        return answer == answers[1]

    def close(self) -> None:
        self._watch.stop()
        self.jobs.close()
        self.recovery.close()
