"""What the charts say about a station."""

from planner.evaluation import limits, wording
from planner.evaluation.loads import StationLoad
from planner.model.numbers import counted
from ui.selection import Target
from ui.shown import Shown
from ui.text import number


def station_title(name: str) -> str:
    return f"Station {name}" if name.isdecimal() else name


def station_notes(shown: Shown, at: StationLoad) -> list[tuple[str, bool]]:
    """(a short remark, whether it tells of something that moved)"""
    study = shown.settings.study
    if study == "transfer" and at.steps:
        return [
            (counted(at.machines, "machine"), False),
            *((f"position {name}", False) for name in (at.positions or ())[:1]),
        ]
    if study != "modular":
        return [("preparation", False)] if at.preparation else []
    place, known = shown.stations.index(at.station) + 1, shown.line.known_stations
    today = known.index(at.station) + 1 if at.station in known else place
    moved = wording.moved_configurations(shown.line, shown.plan)
    held = shown.plan.products[shown.products[0]][place - 1].configurations
    notes = [(f"place {place}" + (f" ← {today}" if today != place else ""), today != place)]
    return notes + [(name + (f" ← {moved[name]}" if name in moved else ""), name in moved) for name in held]


def takt_of(shown: Shown, product: str) -> float | None:
    takt = shown.evaluation.takt[product]
    return float(takt) if takt and shown.settings.study != "modular" else None


def is_overloaded(shown: Shown, product: str, at: StationLoad) -> bool:
    takt = shown.evaluation.takt[product]
    is_exempt = shown.settings.study == "modular" or (at.preparation and shown.settings.buffered_preparation)
    return bool(takt and at.pace > takt and not is_exempt and not limits.mean_fits(shown.settings))


def about_station(shown: Shown, product: str, station: str) -> list[str]:
    lines = [station_title(station)]
    for name in [product] if product else shown.products[:12]:
        for at in (at for at in shown.evaluation.loads[name] if at.station == station):
            parts = [shown.time(float(at.load)), counted(len(at.steps), "task")]
            parts += [f"{shown.time(float(at.pace))} on each of {at.machines} machines"] if at.machines > 1 else []
            extras = {"adjusting": at.adjustment, "exchanging": at.exchange, "waiting": at.waiting}
            parts += [f"{number(time, 2)} {what}" for what, time in extras.items() if time]
            parts += ["bottleneck"] if (name, station) in shown.evaluation.bottlenecks else []
            lines.append((f"{name}: " if len(shown.products) > 1 else "") + ", ".join(parts))
    return lines


def about(shown: Shown, target: Target) -> list[str]:
    """The lines of the tooltip for a task or a station."""
    if target.task:
        return shown.about(target.product, target.task, target.station)
    return about_station(shown, target.product, target.station)
