"""The colours, hatching and labels of load bars, and the legend that explains them."""

from PySide6.QtCore import QRectF

from planner.evaluation.breakdowns import work_by_value
from planner.model.loads import StationLoad
from planner.model.records import VALUE_CLASSES
from ui.basics.text import number
from ui.drawings import stations
from ui.drawings.sketch import CENTRE, SMALL, Sketch, text_width, wrapped
from ui.state.shown import Shown

# The height of a line of small text.
LINE = 14
_MOST_IN_LEGEND = 7
_NEAREST = "Does not hold"


def paint_overhead(sketch: Sketch, kind: str, rect: QRectF) -> None:
    theme = sketch.theme
    fill = {"adjustment": theme.tint(theme.text, 0.75), "exchange": theme.border, "waiting": theme.paper}[kind]
    sketch.box(rect.adjusted(0.5, 0, -0.5, 0), fill, theme.border if kind == "waiting" else "", 0.7)
    if kind == "waiting":
        sketch.hatch(rect.adjusted(0.5, 0, -0.5, 0), theme.border)


def paint_label(sketch: Sketch, rect: QRectF, task: str, description: str) -> None:
    """The description if it fits, since a task's number is easily taken for its seconds; or else the name."""
    lines = wrapped(description, rect.width() - 4, SMALL)
    is_whole = all(text_width(word, SMALL) <= rect.width() - 4 for word in description.split())
    if description and is_whole and len(lines) * LINE - 2 <= rect.height():
        for index, line in enumerate(lines):
            place = QRectF(rect.x(), rect.center().y() + (index - len(lines) / 2) * LINE, rect.width(), LINE)
            sketch.text(place, line, "", CENTRE, SMALL)
        return
    task = f"#{task}" if task[:1].isdigit() else task
    needed = text_width(task, SMALL)
    if rect.height() >= 11 and (needed <= rect.width() - 2 or rect.width() > max(60, rect.height())):
        inner = rect.adjusted(2, 0, -2, 0) if rect.width() > needed + 4 else rect
        sketch.text(inner, description if description and rect.width() > 110 else task, "", CENTRE, SMALL)
    elif rect.width() >= 11 and rect.height() >= min(text_width(task, 10), 45):
        sketch.upright_text(rect, task, size=SMALL if rect.height() > needed else 10)


def product_fill(sketch: Sketch, shown: Shown, product: str) -> str:
    return sketch.theme.tint(sketch.theme.series(shown.products.index(product)), 0.42)


def value_fill(sketch: Sketch, value: str) -> str:
    theme = sketch.theme
    colours = dict(zip(VALUE_CLASSES, (theme.good, theme.moved, theme.bad)))
    return theme.tint(colours.get(value, theme.muted), 0.42)


class Legend:
    def __init__(
        self, shown: Shown, loads: dict[str, dict[str, StationLoad]], takts: dict[str, float | None], by_value: bool
    ) -> None:
        self._by_value, self._has_means = by_value, bool(stations.means_of(shown))
        self._shown, self._loads, self._takts, self._products = shown, loads, takts, list(loads)

    def _entries(self) -> list[tuple[str, str]]:
        shown, loads = self._shown, [at for own in self._loads.values() for at in own.values()]
        takt = next(filter(None, self._takts.values()), None)
        is_one_takt = takt and len(set(self._takts.values())) == 1
        entries = {
            "takt": takt and (f"Takt {shown.time(takt)}" if is_one_takt else "Takt"),
            "peak": (peak := stations.peak_of(shown)) and f"Peak limit {number(100 * peak, 1)} %",
            "mean": self._has_means and "Average",
            "bottleneck": "Bottleneck",
            "moved": any(shown.moved[name] for name in self._products) and "Moved",
            "adjustment": any(at.adjustment for at in loads) and (shown.settings.traits.adjustment_name),
            "exchange": any(at.exchange for at in loads) and "Exchange",
            "waiting": any(at.waiting for at in loads) and "Waiting",
            "sides": any(at.parallel for at in loads) and "O operator, M machine",
        }
        products = [("product", name) for name in self._products[:_MOST_IN_LEGEND] if len(shown.products) > 1]
        products = self._shares() if self._by_value else products
        return products + [(kind, text) for kind, text in entries.items() if isinstance(text, str)]

    def _shares(self) -> list[tuple[str, str]]:
        by_station = work_by_value(self._shown.line, self._shown.evaluation.loads).values()
        works = {value: sum(own[value] for own in by_station) for value in (*VALUE_CLASSES, "")}
        return [
            (f"value {value}", f"{value.capitalize() or 'Not classed'} {number(100 * work / sum(works.values()), 0)} %")
            for value, work in works.items()
            if work
        ]

    def paint(self, sketch: Sketch, area: QRectF) -> None:
        theme, x = sketch.theme, area.left()
        if self._shown.is_nearest:  # In the picture itself, which may be copied elsewhere.
            width = text_width(_NEAREST, SMALL, True)
            sketch.text(QRectF(x, 8, width + 2, 16), _NEAREST, theme.bad, size=SMALL, bold=True)
            x += width + 18
        for kind, text in self._entries():
            key = QRectF(x, 10, 0 if kind == "sides" else 12, 12)
            if kind == "product":
                sketch.box(key, product_fill(sketch, self._shown, text))
            elif kind.startswith("value "):
                sketch.box(key, value_fill(sketch, kind.removeprefix("value ")))
            elif kind == "takt":
                sketch.line(x - 2, 16, x + 13, 16, theme.bad, 1.4, dashed=True)
            elif kind == "peak":
                sketch.line(x - 2, 16, x + 13, 16, theme.bad, 1.4)
            elif kind == "mean":
                sketch.line(x - 2, 16, x + 13, 16, theme.text, 2)
            elif kind == "bottleneck":
                sketch.bottleneck_mark(x + 6, 16)
            elif kind == "moved":
                sketch.polygon(theme.moved, (x + 2, 11), (x + 12, 11), (x + 12, 21))
            elif kind != "sides":
                paint_overhead(sketch, kind, key)
            width = min(160, text_width(text, SMALL), area.right() - key.right() - 6)
            sketch.text(QRectF(key.right() + 4, 8, width, 16), text, size=SMALL)
            x = key.right() + max(width, 0) + 18
