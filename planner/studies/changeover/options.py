"""What can be asked of this study."""

from dataclasses import dataclass

from planner.model.options import (
    ENGINES,
    choice,
    cycle_time_option,
    flag,
    stations_option,
    values_option,
    what_if_option,
)

_ORDERS = {"unknown": "Any order", "given": "As listed", "best": "Find the best order"}
_METHODS = {
    "auto": "Automatic",
    "milp": "Published MILP",
    "constructive": "Constructive",
    "halt-and-fix": "Halt-and-Fix",
}


@dataclass(frozen=True)
class Options:
    order: str = choice("Products run in", _ORDERS, "the order in which products are made")
    stations: int | None = stations_option()
    cycle_time: float | None = cycle_time_option()
    allow_empty: bool = flag(
        "Stations may stand empty",
        "with a given or best order, let stations stand empty",
        applies=lambda a: a["order"] != "unknown",
    )
    vary: str = what_if_option("stations", "cycle_time")
    values: tuple[float, ...] = values_option()
    method: str = choice("Method", _METHODS, "how to search", is_advanced=True)
    engine: str = choice(
        "Solver",
        {"cbc": ENGINES["cbc"]} | ENGINES,
        "the solver of the published models",
        is_advanced=True,
        applies=lambda a: a["method"] in ("milp", "halt-and-fix"),
    )
