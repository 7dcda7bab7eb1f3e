"""Which limits a question sets, from the settings first and the workbook second."""

from fractions import Fraction

from planner.model import Line, Settings
from planner.model.numbers import exact


def takt(line: Line, settings: Settings, product: str) -> Fraction | None:
    """The cycle time that charts compare loads with."""
    return exact(settings.cycle_time) if settings.cycle_time else line.takt(product)


def cycle_limit(line: Line, settings: Settings, product: str) -> Fraction | None:
    """The cycle time that the plan must keep, or None where the study is free to choose it."""
    if settings.study == "modular":
        return None
    chooses_cycle = settings.study == "allocate" or (
        settings.study == "balance" and (settings.objective == "cycle-time" or settings.front)
    )
    if chooses_cycle and not settings.cycle_time:
        return None
    return takt(line, settings, product)


def station_limit(line: Line, settings: Settings) -> int | None:
    """The most stations that the plan may use, or None where the line may grow."""
    if settings.study in ("allocate", "modular") and line.stations:
        return min(settings.stations or len(line.stations), len(line.stations))
    if settings.stations:
        return settings.stations
    if settings.study == "balance" and settings.objective == "stations":
        return None
    if settings.study == "transfer":
        return line.station_count or len(line.stations) or None
    return line.station_count or len(line.known_stations) or None


def allowed_stations(line: Line, settings: Settings, product: str) -> dict[str, set[str]]:
    """For the tasks that `Allowed stations` or a pin restricts, where they may go."""
    allowed = {task.id: set(task.allowed_stations) for task in line.tasks if task.allowed_stations}
    for pin in settings.pins:
        if pin.task in line.task_index and (pin.product in ("", product) or settings.study == "balance"):
            allowed[pin.task] = allowed.get(pin.task, {pin.station}) & {pin.station}
    return allowed


def mean_fits(settings: Settings) -> bool:
    """On such a mixed line the demand-weighted mean must fit the cycle, not every product."""
    return settings.study == "balance" and settings.mixed == "mean"


def products_planned(line: Line, settings: Settings) -> tuple[str, ...]:
    return line.product_names[:1] if settings.study in ("transfer", "modular") else line.product_names
