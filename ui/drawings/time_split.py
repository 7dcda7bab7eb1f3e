"""A part's time split into its terms, for the plan on show and each strategy's quickest."""

from PySide6.QtCore import QRectF

from planner.evaluation import Evaluation, wording
from ui.basics.text import number
from ui.drawings.drawing import Drawing, Marks
from ui.drawings.sketch import CENTRE, SMALL, Sketch, text_width
from ui.state.shown import Shown, judged

_LEGEND, _ROW, _NAMES, _TOTALS = 28, 23, 215, 250


class TimeSplit(Drawing):
    def __init__(self, shown: Shown, width: float) -> None:
        self._shown = shown
        quickest: dict[str, Evaluation] = {}
        for plan in shown.scenario.result.plans:
            if strategy := shown.spec.series(plan):
                # Each strategy's plans stand in order of total time.
                quickest.setdefault(strategy, judged(shown.line, plan, shown.scenario.settings))
        self._rows = {"This plan": shown.evaluation} | quickest
        self.width, self.height = max(width, 620), _LEGEND + _ROW * len(self._rows) + 6

    def paint(self, sketch: Sketch, area: QRectF, marks: Marks) -> None:
        theme, line = sketch.theme, self._shown.line
        fills = [theme.tint(theme.series(index), 0.42) for index in (0, 1, 2, 4)]
        sketch.text(
            QRectF(12, 6, _NAMES, 18), f"Time per part{f' ({line.time_unit})' if line.time_unit else ''}", bold=True
        )
        x = float(_NAMES)
        for term, fill in zip(self._shown.spec.time_terms, fills):
            name = wording.figure(term).label
            sketch.box(QRectF(x, 9, 12, 12), fill)
            sketch.text(QRectF(x + 16, 6, 150, 18), name, size=SMALL)
            x += text_width(name, SMALL) + 34
        terms = {
            name: [row.metrics.get(term) or 0 for term in self._shown.spec.time_terms]
            for name, row in self._rows.items()
        }
        pixels = (self.width - _NAMES - _TOTALS) / (max(map(sum, terms.values())) or 1)
        for index, (name, row) in enumerate(self._rows.items()):
            x, y = float(_NAMES), _LEGEND + index * _ROW
            sketch.text(QRectF(12, y, _NAMES - 16, _ROW - 4), name, size=SMALL, bold=not index)
            for time, fill in zip(terms[name], fills):
                rect = QRectF(x, y, time * pixels, _ROW - 4)
                sketch.box(rect, fill, theme.paper)
                if text_width(number(time, 1), SMALL) < rect.width():
                    sketch.text(rect, number(time, 1), "", CENTRE, SMALL)
                x = rect.right()
            total, index_text = (
                wording.value_text(f, row.metrics.get(f), number) for f in self._shown.spec.headline[:2]
            )
            remark = f"batch {line.with_unit(total)}, efficiency index {index_text}"
            sketch.text(QRectF(x + 8, y, _TOTALS - 10, _ROW - 4), remark, theme.muted, size=SMALL)
