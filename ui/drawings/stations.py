"""What the charts say about a station."""

from fractions import Fraction

from planner.evaluation import limits
from planner.evaluation.spec import AtStation
from planner.model import StationPlan
from planner.model.loads import StationLoad, mean_loads
from planner.model.numbers import counted
from ui.state.selection import Target
from ui.state.shown import Shown


def station_title(name: str) -> str:
    return f"Station {name}" if name.isdecimal() else name


def station_notes(shown: Shown, at: StationLoad) -> list[tuple[str, bool]]:
    """(a short remark, whether it tells of something that moved)"""
    place = shown.stations.index(at.station)
    layout = shown.plan.products[shown.products[0]]
    planned = layout[place] if place < len(layout) else StationPlan(at.station)
    own = shown.spec.station_remarks(AtStation(shown.line, shown.plan, place, planned, at))
    return own or ([("preparation", False)] if at.preparation else [])


def takt_of(shown: Shown, product: str) -> float | None:
    takt = shown.evaluation.takt[product]
    return float(takt) if takt and shown.settings.traits.takt != "none" else None


def is_overloaded(shown: Shown, product: str, at: StationLoad) -> bool:
    takt = shown.evaluation.takt[product]
    is_exempt = shown.settings.traits.takt == "none" or (at.preparation and shown.settings.traits.buffered_preparation)
    peak = limits.peak_share(shown.line, shown.settings)
    return bool(takt and peak and at.pace > takt * peak and not is_exempt)


def peak_of(shown: Shown) -> float:
    """The share of the takt that one unit may take, where that needs a line of its own; or else 0."""
    peak = limits.peak_share(shown.line, shown.settings) or 0
    return float(peak) if peak > 1 and any(takt_of(shown, product) for product in shown.products) else 0


def means_of(shown: Shown) -> dict[str, Fraction]:
    """Station -> its load for the average mix, where that is what must fit the takt."""
    is_held = len(shown.products) > 1 and limits.mean_fits(shown.line, shown.settings)
    return dict(mean_loads(shown.line, shown.evaluation.loads)) if is_held else {}


def about_station(shown: Shown, product: str, station: str) -> list[str]:
    lines = [station_title(station)]
    for name in [product] if product else shown.products[:12]:
        for at in (at for at in shown.evaluation.loads[name] if at.station == station):
            parts = [shown.time(float(at.load)), counted(len(at.steps), "task")]
            parts += [f"{shown.time(float(at.pace))} on each of {at.machines} machines"] if at.machines > 1 else []
            parts += [f"{shown.time(float(at.pace))} a part with {at.operators} operators"] if at.operators > 1 else []
            extras = {"adjusting": at.adjustment, "exchanging": at.exchange, "waiting": at.waiting}
            parts += [f"{shown.time(float(time))} {what}" for what, time in extras.items() if time]
            parts += ["bottleneck"] if (name, station) in shown.evaluation.bottlenecks else []
            lines.append((f"{name}: " if len(shown.products) > 1 else "") + ", ".join(parts))
    if mean := means_of(shown).get(station):
        lines.append(f"Average mix: {shown.time(float(mean))}")
    return lines


def about(shown: Shown, target: Target) -> list[str]:
    """The lines of the tooltip for a task or a station."""
    if target.task:
        return shown.about(target.product, target.task, target.station)
    return about_station(shown, target.product, target.station)
