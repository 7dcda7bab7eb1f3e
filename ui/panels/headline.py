"""The figures of the plan on show, and how far it can be trusted."""

from PySide6.QtWidgets import QWidget

from planner.evaluation import wording
from planner.model.numbers import counted
from ui.basics import widgets
from ui.basics.text import number, tooltip
from ui.state.document import Document

_MOST_FIGURES = 6


class Headline(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.figures = [(widgets.label(role="muted"), widgets.label(role="figure")) for _ in range(_MOST_FIGURES)]
        self._tiles = [widgets.holder(widgets.column(name, value)) for name, value in self.figures]
        self.status, self.caution = widgets.label(role="plain", wraps=True), widgets.label(role="bad")
        self.status.setMaximumHeight(self.fontMetrics().height() * 2 + 6)
        verdicts = widgets.row(
            widgets.column(widgets.STRETCH, self.caution, widgets.STRETCH),
            widgets.column(widgets.STRETCH, self.status, widgets.STRETCH),
        )
        self.setLayout(widgets.row(*self._tiles, widgets.STRETCH, verdicts, margins=(14, 5), spacing=22))
        document.changed.connect(self._refresh)

    def _refresh(self) -> None:
        document, shown = self._document, self._document.shown
        self.setVisible(shown is not None)
        if shown is None:
            return
        scenario, broken = shown.scenario, shown.evaluation.broken
        figures = wording.headline(shown.line, shown.settings.study, shown.evaluation, number)
        meanings = {figure.label: figure.meaning for figure in shown.spec.figures}
        for index, (tile, labels) in enumerate(zip(self._tiles, self.figures)):
            tile.setVisible(index < len(figures))
            for label, text in zip(labels, figures[index] if index < len(figures) else ()):
                label.setText(text)
            tile.setToolTip(tooltip(meanings.get(labels[0].text(), "")))
        status = wording.status_text(shown.line, scenario.settings, scenario.result, number)
        if scenario.name in document.running:
            status = f"searching: {status.replace('best found', 'best so far')}"
        is_stale = document.is_stale(scenario)
        status = "the data has changed: run again" if is_stale else status
        self.status.setText(status[:1].upper() + status[1:])
        self.status.setWordWrap(len(status) > 60)
        widgets.set_role(self.status, "bad" if is_stale else "good" if scenario.result.status == "optimal" else "plain")
        self.caution.setVisible(bool(broken))
        breaks = f"Breaks {counted(len(broken), 'rule')}"
        self.caution.setText(f"{wording.NEAREST}\n{breaks}" if shown.is_nearest else breaks)
        self.caution.setToolTip(tooltip(*(problem.message for problem in broken[:8])))
