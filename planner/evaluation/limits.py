"""Which limits a question sets, from the settings first and the workbook second."""

import math
from fractions import Fraction

from planner.constraints.allowed_stations import allowed_stations
from planner.constraints.named_operators import present
from planner.constraints.parallel_operators import crew_today
from planner.constraints.peak_limit import mean_fits, peak_share
from planner.model import Line, Settings
from planner.model.numbers import exact

__all__ = [
    "allowed_stations",
    "cycle_limit",
    "first_guess_cycle",
    "mean_fits",
    "operator_limit",
    "peak_share",
    "products_planned",
    "station_limit",
    "takt",
]


def takt(line: Line, settings: Settings, product: str) -> Fraction | None:
    """The cycle time that charts compare loads with."""
    return exact(settings.cycle_time) if settings.cycle_time else line.takt(product)


def cycle_limit(line: Line, settings: Settings, product: str) -> Fraction | None:
    """The cycle time that the plan must keep, or None where the study is free to choose it."""
    role = settings.traits.takt
    return takt(line, settings, product) if role == "held" or (role == "shown" and settings.cycle_time) else None


def station_limit(line: Line, settings: Settings) -> int | None:
    """The most stations that the plan may use, or None where the line may grow."""
    source, is_named = settings.traits.station_limit, bool(line.people)
    if settings.traits.counts_operators and (is_named or settings.operators):
        stated = settings.stations or (line.station_count if source != "none" and not settings.operators else None)
        heads = len(present(line, settings)) if is_named else None
        return min(filter(None, (stated, heads, settings.operators)), default=None)
    if source == "listed" and line.stations:
        return min(settings.stations or len(line.stations), len(line.stations))
    if settings.stations or source == "none":
        return settings.stations
    return line.station_count or len(line.stations if source == "stated" else line.known_stations) or None


def operator_limit(line: Line, settings: Settings) -> int | None:
    """Where the shortest cycle is sought, a stated number of stations counts operators; else today's crews do."""
    if not settings.traits.counts_operators:
        return None
    if settings.operators or settings.traits.takt != "shown":
        return settings.operators
    stations = station_limit(line, settings)
    if not stations or settings.stations or line.station_count or line.people:
        return stations
    return sum(crew_today(line, settings, name) for name in line.known_stations)


def products_planned(line: Line, settings: Settings) -> tuple[str, ...]:
    return line.product_names[:1] if settings.traits.one_product else line.product_names


def first_guess_cycle(line: Line) -> float | None:
    """For a bare task list: a round cycle time that the longest task fits, with a few tasks to each station."""
    times = [float(time) for tasks in line.tasks_of.values() for time in tasks.values()]
    if not any(times):
        return None
    wanted = max(max(times), 3 * sum(times) / len(times))
    step = 10 ** math.floor(math.log10(wanted)) / 2
    return round(math.ceil(wanted / step) * step, 9)
