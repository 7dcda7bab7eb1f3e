"""The question put to a study."""

import math
from dataclasses import dataclass

from planner.model.line import MOST_STATIONS
from planner.model.problems import InputError

# The first value of each is the default.
CHOICES: dict[str, dict[str, tuple[str, ...]]] = {
    "allocate": {
        "mode": ("front", "current", "weight", "sweep"),
        "cost_basis": ("worked", "paced"),
        "engine": ("cp-sat", "cbc", "cplex", "gurobi"),
    },
    "changeover": {
        "order": ("unknown", "given", "best"),
        "method": ("auto", "milp", "constructive", "halt-and-fix"),
        "engine": ("cbc", "cplex", "gurobi", "cp-sat"),
    },
    "balance": {
        "objective": ("stations", "cycle-time", "efficiency", "moves"),
        "mixed": ("each", "mean"),
        "method": ("auto", "cp-sat"),
    },
    "transfer": {"method": ("auto", "split", "exact")},
    "modular": {
        "objective": ("front", "time", "efficiency"),
        "reposition": ("both", "none", "stations", "configurations", "compare"),
    },
}
DEFAULT_SECONDS = {"allocate": 120.0, "changeover": 20.0, "balance": 20.0, "transfer": 20.0, "modular": 20.0}


@dataclass(frozen=True)
class Pin:
    """A task held at a station, in one product or (blank) in all."""

    task: str
    station: str
    product: str = ""


@dataclass(frozen=True)
class Settings:
    """A blank choice takes the study's default; `cycle_time` and `stations` override the workbook."""

    study: str = "allocate"
    cycle_time: float | None = None
    stations: int | None = None
    pins: tuple[Pin, ...] = ()
    mode: str = ""
    weight: float = 0.5
    cost_basis: str = ""
    buffered_preparation: bool = False
    order: str = ""
    allow_empty: bool = False
    objective: str = ""
    mixed: str = ""
    min_stations: int | None = None
    smooth: bool = True
    front: bool = False
    reposition: str = ""
    ignore_precedences: bool = False
    # A what-if sweep solves once for each value of "stations" or "cycle_time".
    vary: str = ""
    values: tuple[float, ...] = ()
    method: str = ""
    engine: str = ""
    time_limit: float | None = None
    seed: int = 0
    threads: int | None = None
    max_moves: float | None = None

    def __post_init__(self) -> None:
        if self.study not in CHOICES:
            raise InputError(f'There is no study "{self.study}". Choose one of: {", ".join(CHOICES)}.')
        if self.study == "balance" and not self.objective and self.stations and not self.cycle_time:
            object.__setattr__(self, "objective", "cycle-time")
        for name, values in CHOICES[self.study].items():
            if not getattr(self, name):
                object.__setattr__(self, name, values[0])
            elif getattr(self, name) not in values:
                raise InputError(f'The {name} "{getattr(self, name)}" is not one of: {", ".join(values)}.')
        self._check_numbers()

    def _check_numbers(self) -> None:
        for name in ("cycle_time", "stations", "min_stations", "time_limit", "threads"):
            value = getattr(self, name)
            if value is not None and not 0 < value < math.inf:
                raise InputError(f"The value for {name.replace('_', ' ')} must be a number above 0, not {value}.")
        if self.max_moves is not None and not 0 <= self.max_moves < math.inf:
            raise InputError(f"The most moves must be 0 or more, not {self.max_moves}.")
        if (self.stations or 0) > MOST_STATIONS:
            raise InputError(f"A line can have at most {MOST_STATIONS:,} stations.")
        if not 0 <= self.weight <= 1:
            raise InputError(f"The weight must lie between 0 and 1, not {self.weight}.")
        if self.vary not in ("", "stations", "cycle_time") or bool(self.vary) != bool(self.values):
            raise InputError('A what-if sweep varies "stations" or "cycle_time" and needs the values to try.')

    @property
    def seconds(self) -> float:
        return self.time_limit or DEFAULT_SECONDS[self.study]
