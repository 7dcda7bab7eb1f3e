"""What can be asked of this study."""

from dataclasses import dataclass

from planner.model.options import (
    ENGINES,
    choice,
    cycle_time_option,
    flag,
    option,
    stations_option,
    values_option,
    what_if_option,
)

_MODES = {
    "front": "The whole trade-off",
    "weight": "One compromise",
    "sweep": "A range of compromises",
    "current": "Today's figures",
}
_MODE_FLAGS = {
    "current": "evaluate the line as it stands",
    "sweep": "weights from 0 to 1",
    "front": "the complete front (default)",
}


@dataclass(frozen=True)
class Options:
    mode: str = choice("Find", _MODES, value_flags=_MODE_FLAGS)
    weight: float = option(
        "weight",
        "Weight on speed",
        "one plan: 1 is the fastest, 0 the cheapest",
        default=0.5,
        implies={"mode": "weight"},
        applies=lambda a: a["mode"] == "weight",
    )
    cost_basis: str = choice(
        "Pay for",
        {"worked": "Time worked", "paced": "The whole cycle"},
        "pay for time worked, or for the whole cycle at each chosen station",
    )
    cycle_time: float | None = cycle_time_option(lambda a: a["mode"] != "current", "Cycle at most", blank="no limit")
    # The window offers every listed station.
    stations: int | None = stations_option(lambda _: False)
    max_moves: float | None = option(
        "number",
        "Moves at most",
        "tasks that may move between any two products; 0: one configuration for all",
        may_be_zero=True,
        blank="no limit",
        applies=lambda a: a["mode"] != "current" and a["products"] > 1,
    )
    buffered_preparation: bool = flag("Preparation has a buffer", "leave the preparation area out of the cycle time")
    vary: str = what_if_option("cycle_time", applies=lambda a: a["mode"] != "current")
    values: tuple[float, ...] = values_option()
    engine: str = choice("Solver", ENGINES, "the solver of the linear model", is_advanced=True)
