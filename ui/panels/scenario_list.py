"""Today's line, the kept scenarios, and the searches under way with their progress."""

from PySide6.QtCore import QRectF, QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from planner.evaluation import wording
from planner.model import Scenario
from planner.model.numbers import counted
from ui.basics import theme, widgets
from ui.basics.text import number, tooltip
from ui.drawings.sketch import SMALL, Sketch
from ui.state import plan_edits
from ui.state.document import CURRENT_LINE, Document
from ui.state.shown import judged
from ui.state.solves import Solves
from ui.views.listing import Index, Role

_NAME, _SUMMARY = Role.UserRole, Role.UserRole + 1
_ROW, _STOP = 42, 30


class _Entry(QStyledItemDelegate):
    def __init__(self, parent: QListWidget, solves: Solves) -> None:
        super().__init__(parent)
        self._solves = solves

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, _ROW)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        painter.save()
        sketch, rect, solve = (
            Sketch(painter, theme.current()),
            QRectF(option.rect),
            self._solves.open.get(index.data(_NAME)),
        )
        colours = sketch.theme
        if option.state & QStyle.StateFlag.State_Selected:
            sketch.box(rect, colours.selected)
            sketch.box(QRectF(rect.x(), rect.y(), 3, rect.height()), colours.accent)
        inner = rect.adjusted(10, 3, -(_STOP if solve else 6), 0)
        sketch.text(QRectF(inner.x(), inner.y(), inner.width(), 18), index.data(_NAME), bold=True)
        sketch.text(
            QRectF(inner.x(), inner.y() + 17, inner.width(), 16), index.data(_SUMMARY), colours.muted, size=SMALL
        )
        if solve:
            sketch.box(QRectF(inner.x(), rect.bottom() - 5, inner.width(), 3), colours.border)
            sketch.box(QRectF(inner.x(), rect.bottom() - 5, inner.width() * solve.share_done, 3), colours.accent)
            sketch.symbol("stop", QRectF(rect.right() - _STOP + 5, rect.center().y() - 10, 20, 20), colours.bad)
        painter.restore()


class ScenarioList(QListWidget):
    # The user picked a scenario that has settings of its own.
    settings_picked = Signal(object)

    def __init__(self, document: Document, solves: Solves) -> None:
        super().__init__()
        self._document, self._solves = document, solves
        self.setAccessibleName("Scenarios")
        self.setItemDelegate(_Entry(self, solves))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.commands = [
            widgets.action(self, "Re&name scenario", self._rename, "F2"),
            widgets.action(self, "&Keep this plan as a scenario", lambda: plan_edits.keep_plan(document)),
            widgets.action(self, "&Make this plan the current line", lambda: plan_edits.adopt(document)),
            widgets.action(self, "Write its &buffers into Stations", lambda: plan_edits.adopt_buffers(document)),
            widgets.action(self, "&Delete scenario", lambda: plan_edits.delete_scenario(document, self._name), "Del"),
        ]
        self.currentItemChanged.connect(self._picked)
        self.itemChanged.connect(self._renamed, Qt.ConnectionType.QueuedConnection)
        self._ticks = QTimer(self, interval=200)
        self._ticks.timeout.connect(self.viewport().update)
        document.changed.connect(self._refresh)

    @property
    def _name(self) -> str:
        return self._document.scenario.name if self._document.scenario else ""

    def _summary(self, scenario: Scenario) -> str:
        document, result = self._document, scenario.result
        solve = self._solves.open.get(scenario.name)
        if document.is_stale(scenario):
            return "The data has changed since"
        if scenario.plan is None:
            status = wording.status_text(document.line, scenario.settings, result).capitalize()
            if result.nearest and solve is None:
                return wording.NEAREST
            return status if solve is None else "Searching…" if solve.began else "Waiting for a free core…"
        if len(result.plans) > 1:
            return (
                f"{counted(len(result.plans), 'plan')}{' so far' if solve else f', showing plan {scenario.chosen + 1}'}"
            )
        figures = wording.headline(
            document.line, result.study, judged(document.line, scenario.plan, scenario.settings), number
        )
        return ", ".join(f"{name.lower()} {value}" for name, value in figures[:2])

    def _refresh(self) -> None:
        document, scenarios = self._document, self._document.scenarios()
        with QSignalBlocker(self):
            if [item.name for item in scenarios] != [self.item(row).data(_NAME) for row in range(self.count())]:
                self.clear()
                for scenario in scenarios:
                    QListWidgetItem(scenario.name, self).setData(_NAME, scenario.name)
            for row, scenario in enumerate(scenarios):
                item, summary = self.item(row), self._summary(scenario)
                if plan_edits.is_kept(document, scenario.name):
                    item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                if item.data(_SUMMARY) != summary:
                    item.setData(_SUMMARY, summary)
                    item.setToolTip(tooltip(scenario.name, summary))
                if scenario.name == self._name and row != self.currentRow():
                    self.setCurrentRow(row)
        is_kept = plan_edits.is_kept(document, self._name)
        has_plan = document.shown and not document.shown.is_nearest
        for action, is_possible in zip(
            self.commands, (is_kept, has_plan, plan_edits.can_adopt(document.shown), is_kept)
        ):
            action.setEnabled(bool(is_possible))
        if not document.running:
            self._ticks.stop()
        elif not self._ticks.isActive():
            self._ticks.start()
        self.viewport().update()

    def _picked(self, item: QListWidgetItem | None) -> None:
        if item:
            self._document.show(name := item.data(_NAME))
            if name != CURRENT_LINE and (scenario := self._document.scenario) and not scenario.settings.is_as_it_stands:
                self.settings_picked.emit(scenario.settings)

    def _rename(self) -> None:
        if item := self.currentItem():
            self.editItem(item)

    def _renamed(self) -> None:
        for item in [self.item(row) for row in range(self.count())]:
            old, new = item.data(_NAME), item.text()
            if old != new:
                with QSignalBlocker(self):
                    item.setText(old)
                plan_edits.rename_scenario(self._document, old, new)
                return

    def mousePressEvent(self, event: QMouseEvent) -> None:
        item = self.itemAt(event.position().toPoint())
        if item and item.data(_NAME) in self._solves.open and event.position().x() > self.viewport().width() - _STOP:
            self._solves.stop(item.data(_NAME))
        else:
            super().mousePressEvent(event)
