"""The menus, the toolbar and their shortcuts."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolButton

from planner import __version__
from samples import SAMPLES
from ui.basics import dialogs, preferences, theme, widgets
from ui.basics.text import menu_text
from ui.disk.exporting import Exporting
from ui.disk.filing import Filing
from ui.state import plan_edits
from ui.state.document import Document
from ui.state.solves import Solves

if TYPE_CHECKING:
    from ui.shell.workspace import Workspace

Key = QKeySequence.StandardKey
_VIEWS = ("&Data", "&Precedence", "&Trade-off", "&Loads", "&Configurations", "C&ompare", "P&roposal")


class Frame(QMainWindow):
    """What the menus need of the main window."""

    document: Document
    solves: Solves
    filing: Filing
    exporting: Exporting

    @cached_property
    def workspace(self) -> "Workspace":
        raise NotImplementedError

    @property
    def is_working(self) -> bool:
        raise NotImplementedError

    toggle_start_page: Callable[..., None]
    show_view: Callable[..., None]
    show_help: Callable[..., None]
    set_theme: Callable[..., None]


class Commands:
    def __init__(self, window: Frame) -> None:
        self._window = window
        self._icons: dict[QAction, str] = {}
        # Each action that is not always possible, and when it is.
        self._conditions: dict[QAction, Callable[[], object]] = {}
        self.named: dict[str, QAction] = {}
        self.export_menu = QMenu("&Export", window)
        self._file_menu(window.menuBar().addMenu("&File"))
        self.edit_menu = window.menuBar().addMenu("&Edit")
        self._edit_menu(self.edit_menu)
        self.study_menu = window.menuBar().addMenu("&Study")
        self._study_menu(self.study_menu)
        self._view_menu(window.menuBar().addMenu("&View"))
        self._help_menu(window.menuBar().addMenu("&Help"))
        self._toolbar()

    def _add(
        self,
        menu: QMenu,
        text: str,
        triggered: Callable[[], object],
        *keys: QKeySequence.StandardKey | str,
        icon: str = "",
        when: Callable[[], object] | None = None,
    ) -> QAction:
        action = self.named[text.replace("&", "").rstrip("…")] = widgets.action(self._window, text, triggered, *keys)
        menu.addAction(action)
        if icon:
            self._icons[action] = icon
        if when:
            self._conditions[action] = when
        return action

    def _is_open(self) -> bool:
        return self._window.is_working

    def _file_menu(self, menu: QMenu) -> None:
        window, filing = self._window, self._window.filing
        self._add(menu, "&New line", filing.new, Key.New, icon="new")
        self._add(menu, "&Open…", filing.choose_and_open, Key.Open, icon="open")
        recent, samples = menu.addMenu("Open &recent"), menu.addMenu("Open sa&mple")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        for sample in SAMPLES:
            self._add(samples, sample.title, partial(filing.open_sample, sample))
        self._add(menu, "Re&load from disk", filing.reload, when=lambda: filing.can_reload)
        is_imported = lambda: filing.can_reload and not window.document.is_own_file  # noqa: E731
        self._add(menu, "&Import assistant…", filing.review_columns, when=is_imported)
        menu.addSeparator()
        self._add(menu, "&Save", filing.save, Key.Save, icon="save", when=self._is_open)
        self._add(menu, "Save &as…", filing.save_as, "Ctrl+Shift+S", "F12", when=self._is_open)
        menu.addMenu(self.export_menu)
        self._export_menu(self.export_menu)
        menu.addSeparator()
        self._add(
            menu, "Start &page", window.toggle_start_page, "Alt+Home", icon="home", when=lambda: window.document.title
        )
        self._add(menu, "E&xit", window.close, "Ctrl+Q")

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in preferences.recent_files():
            menu.addAction(menu_text(str(path)), partial(self._window.filing.open, [path]))

    def _export_menu(self, menu: QMenu) -> None:
        window, exporting = self._window, self._window.exporting

        def has_chart() -> bool:
            return self._is_open() and window.workspace.view.has_chart

        def save_chart(suffix: str) -> None:
            exporting.save_chart(window.workspace.view.chart(), window.workspace.view.title, suffix)

        self._add(menu, "Excel &workbook…", window.filing.save_as, when=self._is_open)
        self._add(
            menu,
            "PDF &report…",
            exporting.save_report,
            Key.Print,
            when=lambda: self._is_open() and window.document.shown and not window.document.shown.is_nearest,
        )
        menu.addSeparator()
        for action in (
            self._add(
                menu,
                "&Copy chart",
                lambda: exporting.copy_chart(window.workspace.view.chart()),
                "Ctrl+Shift+C",
                when=has_chart,
            ),
            self._add(menu, "Chart as &PNG…", partial(save_chart, ".png"), when=has_chart),
            self._add(menu, "Chart as &SVG…", partial(save_chart, ".svg"), when=has_chart),
        ):
            action.setProperty("for_charts", True)
        menu.addSeparator()
        self._add(menu, "Blank &template…", exporting.save_template)

    def _edit_menu(self, menu: QMenu) -> None:
        history = self._window.document.history
        self._add(
            menu, "&Undo", history.undo, Key.Undo, icon="undo", when=lambda: self._is_open() and history.canUndo()
        )
        self._add(
            menu,
            "&Redo",
            history.redo,
            "Ctrl+Y",
            "Ctrl+Shift+Z",
            icon="redo",
            when=lambda: self._is_open() and history.canRedo(),
        )
        menu.addSeparator()

    def _study_menu(self, menu: QMenu) -> None:
        window, document = self._window, self._window.document

        def has_pick() -> bool:
            return bool(
                self._is_open()
                and document.shown
                and (document.selection.target.task or document.selection.target.station)
            )

        self._add(menu, "&Run", lambda: window.workspace.study.run(), "F5", icon="run", when=self._is_open)
        self._add(menu, "&Stop", window.solves.stop, "Shift+F5", icon="stop", when=lambda: window.solves.open)
        menu.addSeparator()
        self._add(
            menu, "&Pin or unpin", lambda: plan_edits.toggle_pin(document, document.selection.target), when=has_pick
        )
        self._add(menu, "&Unpin all", lambda: plan_edits.clear_pins(document), when=lambda: document.workbook.pins)
        menu.addSeparator()

    def _view_menu(self, menu: QMenu) -> None:
        window = self._window
        for index, text in enumerate(_VIEWS):
            self._add(
                menu, text, partial(window.show_view, index), f"Ctrl+{index + 1}", when=lambda: window.document.title
            )
        menu.addSeparator()
        group, chosen = QActionGroup(window), preferences.recall("theme", "system")
        for name, text in {"system": "Colours of the &system", "light": "L&ight", "dark": "Dar&k"}.items():
            action = group.addAction(self._add(menu, text, partial(window.set_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == chosen)

    def _help_menu(self, menu: QMenu) -> None:
        window = self._window
        about = "Configures and balances production lines. It uses Qt under the LGPL, and makes no network calls."
        self._add(menu, "&Manual", partial(window.show_help, "index.md"), "F1")
        self._add(menu, "Ten-minute &tutorial", partial(window.show_help, "tutorial.md"))
        self._add(
            menu, "About this &study", lambda: window.show_help(f"{window.document.study}.md"), when=self._is_open
        )
        self._add(
            menu, "&About Linewright", lambda: dialogs.ask(window, f"Linewright {__version__}", about, is_warning=False)
        )

    def _toolbar(self) -> None:
        toolbar = self._window.addToolBar("Commands")
        toolbar.setObjectName("commands")
        toolbar.setMovable(False)
        toolbar.toggleViewAction().setVisible(False)
        toolbar.setIconSize(QSize(18, 18))
        toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for group in (("Start page", "Open", "Save"), ("Undo", "Redo"), ("Run", "Stop")):
            for name in group:
                self.named[name].setIconText(name)
                toolbar.addAction(self.named[name])
            toolbar.addSeparator()
        toolbar.addAction(export := self.export_menu.menuAction())
        self._icons[export] = "export"
        button = toolbar.widgetForAction(export)
        assert isinstance(button, QToolButton)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def recolour(self) -> None:
        for action, name in self._icons.items():
            action.setIcon(theme.icon(name))

    def update(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(bool(condition()))
        history = self._window.document.history
        self.named["Undo"].setText(f"&Undo {history.undoText()}".strip())
        self.named["Redo"].setText(f"&Redo {history.redoText()}".strip())
