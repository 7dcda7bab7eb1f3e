"""What can be asked of this study."""

from dataclasses import dataclass

from planner.model.options import (
    choice,
    cycle_time_option,
    flag,
    option,
    stations_option,
    values_option,
    what_if_option,
)

AIMS = {
    "stations": "Fewest stations",
    "cycle-time": "Shortest cycle",
    "efficiency": "Best efficiency",
    "moves": "Fewest moves from today",
}


@dataclass(frozen=True)
class Options:
    objective: str = choice("Find", AIMS, "what to make best")
    front: bool = flag(
        "For every cycle time",
        "with --objective moves: the whole front of moves against cycle time",
        applies=lambda a: a["objective"] == "moves",
    )
    cycle_time: float | None = cycle_time_option(lambda a: a["objective"] != "cycle-time" and not a.get("front"))
    min_stations: int | None = option(
        "count",
        "Stations at least",
        "with --objective efficiency: the fewest stations to try",
        blank="",
        applies=lambda a: a["objective"] == "efficiency",
    )
    stations: int | None = stations_option(lambda a: a["objective"] != "stations", "Stations at most")
    operators: int | None = option(
        "count",
        "Operators",
        "how many people the line has at most; alone, it asks for their shortest cycle",
        applies=lambda a: a["objective"] != "efficiency" and a.get("vary") != "operators",
    )
    max_operators: int | None = option(
        "count",
        "Most at a station",
        "operators side by side at a station; overrides the file",
        applies=lambda a: a["objective"] != "efficiency",
    )
    absent: tuple[str, ...] = option(
        "people",
        "Present",
        "named operators who are absent",
        tip="Untick those who are absent today.",
        default=(),
        applies=lambda a: a.get("people"),
    )
    # Blank: every product, unless the workbook has a Peak limit.
    mixed: str = option(
        "choice",
        "Must fit",
        "with several products: each must fit the cycle, or their demand-weighted mean",
        choices={"each": "Every product", "mean": "The average mix"},
        default="",
        applies=lambda a: a["products"] > 1,
    )
    peak: float | None = option(
        "number",
        "Peak limit (%)",
        "the average mix fits the takt, and no unit takes over this percentage of it; overrides the file",
        tip="No unit may take more than this of the takt at any station. Blank: as in the workbook.",
        blank="no limit",
        applies=lambda a: a.get("mixed") == "mean",
    )
    vary: str = what_if_option("cycle_time", "stations", "operators", applies=lambda a: not a.get("front"))
    values: tuple[float, ...] = values_option()
    adjustments: str = choice(
        "Walking and setups",
        {"on": "Count them", "off": "Leave them out"},
        "whether the Adjustments between a station's tasks count",
        is_advanced=True,
    )
    smooth: bool = flag(
        "Even out the loads",
        "do not even out the loads",
        default=True,
        flag="--no-smoothing",
        tip="With the time that is left.",
        is_advanced=True,
    )
    method: str = choice("Method", {"auto": "Automatic", "cp-sat": "CP-SAT"}, "how to search", is_advanced=True)
