"""The main window: the start page or the open workbook, and what happens when it closes."""

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QProgressBar, QStackedWidget

from planner.evaluation.spec import spec_of
from planner.model import Scenario
from planner.model.numbers import counted
from ui.basics import preferences, theme, widgets
from ui.disk import recovery
from ui.disk.exporting import Exporting
from ui.disk.filing import Filing
from ui.panels.banner import Banner
from ui.shell.commands import Commands, Frame
from ui.shell.start_page import StartPage
from ui.state.document import Document
from ui.state.solves import Solves

if TYPE_CHECKING:
    from ui.shell.help import HelpWindow
    from ui.shell.workspace import Workspace


class Window(Frame):
    def __init__(self) -> None:
        super().__init__()
        theme.apply(preferences.recall("theme", "system"))
        self.document = document = Document(self)
        self.solves, self.filing = Solves(document), Filing(self, document)
        self.exporting = Exporting(self, document, self.filing)
        self.banner, self.start_page, self._pages = Banner(), StartPage(self.filing, self.exporting), QStackedWidget()
        self._pages.addWidget(self.start_page)
        self.setCentralWidget(widgets.holder(layout := widgets.column(self.banner, self._pages)))
        layout.setStretch(1, 1)
        self.commands = Commands(self)
        self._busy = widgets.having(QProgressBar(), maximum=0, maximumWidth=120, maximumHeight=12, textVisible=False)
        self.summary = widgets.label(role="muted")
        self.summary.setContentsMargins(0, 0, 8, 0)
        self.statusBar().addPermanentWidget(self._busy)
        self.statusBar().addPermanentWidget(self.summary)
        self.setAcceptDrops(True)
        self._may_close = False
        self._summarised: object = None
        self._connect()
        self._restore_layout()
        self._recolour()
        self._refresh()
        self.offer_recovery()

    def _connect(self) -> None:
        document, history = self.document, self.document.history
        document.opening.connect(self._prepare_workspace)
        document.opened.connect(self._show_workspace)
        document.told.connect(lambda text: self.statusBar().showMessage(text, 10_000))
        for signal in (document.changed, document.selection.changed, self.solves.changed, self.filing.jobs.changed):
            signal.connect(self._refresh)
        history.indexChanged.connect(self._refresh)
        history.cleanChanged.connect(self._refresh)
        self.solves.finished.connect(self._offer_remedy)
        self.filing.outdated.connect(self._offer_reload)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_colours)

    @cached_property
    def workspace(self) -> "Workspace":
        """Built at its first use, so that the start page need not wait for pyqtgraph."""
        from ui.shell.workspace import Workspace

        made = Workspace(self.document, self.solves)
        self._pages.addWidget(made)
        self.commands.edit_menu.addActions(made.data.grid.commands)
        self.commands.study_menu.addActions(made.scenarios.commands)
        made.tabs.currentChanged.connect(self._refresh)
        for name, splitter in made.splitters.items():
            if sizes := preferences.recall(f"{name} splitter", []):
                splitter.setSizes(sizes)
        return made

    @cached_property
    def help(self) -> "HelpWindow":
        from ui.shell.help import HelpWindow

        return HelpWindow(self)

    @property
    def is_working(self) -> bool:
        return self._pages.currentIndex() == 1

    def _prepare_workspace(self) -> None:
        self.solves.abandon()
        self._pages.setCurrentWidget(self.workspace)

    def _show_workspace(self) -> None:
        workbook = self.document.workbook
        self.banner.hide()
        self.statusBar().clearMessage()
        if workbook.is_imported:
            remarks = f" See {counted(len(workbook.problems), 'remark')} below." if workbook.problems else ""
            self.banner.tell(f"Read {workbook.summary()}.{remarks}", {"Import assistant…": self.filing.review_columns})
        self.solves.get_ready()

    def toggle_start_page(self) -> None:
        self._pages.setCurrentIndex(0 if self.is_working else self._pages.count() - 1)
        self.start_page.refresh()
        self._refresh()

    def show_view(self, index: int) -> None:
        self._pages.setCurrentWidget(self.workspace)
        self.workspace.tabs.setCurrentIndex(index)
        self._refresh()

    def show_help(self, page: str) -> None:
        self.help.show_page(page)

    def _refresh(self) -> None:
        document = self.document
        self.setWindowTitle(
            f"{document.title.replace('[*]', '')}[*] – Linewright" if document.title else "Linewright[*]"
        )
        self.setWindowModified(document.is_modified)
        self._busy.setVisible(self.filing.jobs.is_busy)
        if document.line is not self._summarised:
            self._summarised = document.line
            if self.banner.message.text().startswith("Read "):  # It told of the file, which has now been edited.
                self.banner.setVisible(self.banner.isVisible() and document.history.count() == 0)
            self.summary.setText(document.workbook.summary() if document.line.tasks else "")
        self.commands.update()
        if "workspace" in vars(self):
            for action in self.workspace.data.grid.commands:
                action.setEnabled(self.is_working and self.workspace.view is self.workspace.data)

    def set_theme(self, choice: str) -> None:
        preferences.remember("theme", choice)
        theme.apply(choice)
        self._recolour()

    def _follow_system_colours(self) -> None:
        self.set_theme(preferences.recall("theme", "system"))

    def _recolour(self) -> None:
        self.commands.recolour()
        self.start_page.refresh()
        self.document.changed.emit()

    def offer_recovery(self) -> None:
        for unsaved in recovery.left_behind()[:1]:

            def discard(unsaved: recovery.Unsaved = unsaved) -> None:
                unsaved.discard()
                self.offer_recovery()

            message = f"Linewright ended before the changes to {unsaved.title} were saved."
            self.banner.tell(message, {"Recover": partial(self.filing.recover, unsaved), "Discard": discard}, "Later")

    def _offer_remedy(self, scenario: Scenario) -> None:
        if remedy := spec_of(scenario.settings).remedy(self.document.line, scenario.settings, scenario.result):
            why, change, settings = remedy

            def run() -> None:
                self.workspace.study.show_settings(settings)
                self.workspace.study.run()

            self.banner.tell(why, {change: run})

    def _offer_reload(self) -> None:
        message = f"{self.document.title} has changed on disk. Undo brings back what is here now."
        self.banner.tell(message, {"Reload": self.filing.reload}, "Ignore")

    def _restore_layout(self) -> None:
        room = self.screen().availableGeometry().size()
        self.resize(min(1366, room.width()), min(820, room.height() - 40))
        geometry = preferences.recall("geometry", "")
        if not self.restoreGeometry(QByteArray.fromHex(geometry.encode("ascii", "ignore"))) and room.width() <= 1366:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]:
            self.filing.open(paths)

    def _close_now(self) -> None:
        self._may_close = True
        QTimer.singleShot(0, self, self.close)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            self.filing.after_saving(self._close_now)
        if not self._may_close:
            event.ignore()
            return
        preferences.remember("geometry", bytes(self.saveGeometry().toHex().data()).decode("ascii"))
        for name, splitter in self.workspace.splitters.items() if "workspace" in vars(self) else ():
            preferences.remember(f"{name} splitter", splitter.sizes())
        if "help" in vars(self):
            self.help.close()
        self.solves.close()
        self.filing.close()
        event.accept()
