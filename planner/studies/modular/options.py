"""What can be asked of this study."""

from dataclasses import dataclass

from planner.model.options import (
    choice,
    flag,
)

_AIMS = {"front": "The whole trade-off", "time": "Shortest total time", "efficiency": "Best efficiency"}
_MOVABLE = {
    "both": "Everything",
    "stations": "Stations",
    "configurations": "Configurations",
    "none": "Nothing",
    "compare": "Compare all four",
}
STRATEGY_NAMES = {
    "both": "Everything moves",
    "none": "Nothing moves",
    "stations": "Stations move",
    "configurations": "Configurations move",
}


@dataclass(frozen=True)
class Options:
    objective: str = choice("Find", _AIMS, "what to make best")
    reposition: str = choice("What may move", _MOVABLE, "what may move; compare runs all four")
    ignore_precedences: bool = flag("Tasks in any order", "treat the tasks as independent")
