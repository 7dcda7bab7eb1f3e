"""What can be asked of this study."""

from dataclasses import dataclass

from planner.model.options import (
    choice,
    cycle_time_option,
    flag,
    stations_option,
    values_option,
    what_if_option,
)

_METHODS = {"auto": "Automatic", "split": "Published split", "exact": "Exact model"}


@dataclass(frozen=True)
class Options:
    front: bool = flag("For every cycle time", "the front of machines against cycle time")
    cycle_time: float | None = cycle_time_option(lambda a: not a["front"])
    stations: int | None = stations_option(label="Stations at most")
    vary: str = what_if_option("cycle_time", "stations", applies=lambda a: not a["front"])
    values: tuple[float, ...] = values_option()
    method: str = choice("Method", _METHODS, "how to search", is_advanced=True)
