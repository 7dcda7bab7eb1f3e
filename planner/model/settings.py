"""The question put to a study."""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, TypeVar

from planner.model.catalogue import spec_named
from planner.model.line import MOST_STATIONS
from planner.model.options import Option
from planner.model.problems import InputError
from planner.model.traits import Traits

Options = TypeVar("Options")


@dataclass(frozen=True)
class Pin:
    """A task held at a station, in one product or (blank) in all."""

    task: str
    station: str
    product: str = ""


@dataclass(frozen=True)
class Subject:
    """The plan that a question is about, with the settings that it was made for and is judged by."""

    settings: "Settings"
    # (product, its StationPlans)
    layouts: tuple[tuple[str, tuple[Any, ...]], ...]


@dataclass(frozen=True)
class Settings:
    """A blank choice takes the study's default; `cycle_time` and `stations` override the workbook.

    The options of all studies stand side by side here, for scripts. Each study's `options.py` explains its own.
    """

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
    # (name, value) for the options of a study that have no field above.
    more: tuple[tuple[str, Any], ...] = ()
    # "rows" or "free", in place of the workbook's.
    task_order: str = ""
    operators: int | None = None
    max_operators: int | None = None
    absent: tuple[str, ...] = ()
    # For a study that takes a plan. None: today's line.
    subject: Subject | None = None
    # In percent of the takt, in place of the workbook's Peak limit.
    peak: float | None = None
    # "on" or "off": whether walking and setups count.
    adjustments: str = ""

    def __post_init__(self) -> None:
        spec = spec_named(self.study)
        for name, value in spec.implied(self).items():
            object.__setattr__(self, name, value)
        declared = {option.name: option for option in spec.declared}
        if unknown := [name for name, _ in self.more if name not in declared]:
            raise InputError(f'The study "{self.study}" has no option "{unknown[0]}".')
        for option in declared.values():
            self._check(option)
        self._check_numbers()

    @classmethod
    def of(cls, study: str, **values: Any) -> "Settings":
        """From options by name, whether or not they have a field here."""
        known = {item.name for item in fields(cls)}
        more = tuple(sorted((name, value) for name, value in values.items() if name not in known))
        return cls(study, **{name: value for name, value in values.items() if name in known}, more=more)

    def value(self, option: Option) -> Any:
        return vars(self).get(option.name, dict(self.more).get(option.name, option.default))

    def typed(self, options: type[Options]) -> Options:
        """The study's own options, which is all that its searches see."""
        return options(**{option.name: self.value(option) for option in spec_named(self.study).declared})

    @cached_property
    def traits(self) -> Traits:
        spec = spec_named(self.study)
        traits: Traits = spec.traits(self.typed(spec.options))
        return replace(self.subject.settings.traits, gives_front=traits.gives_front) if self.subject else traits

    def _check(self, option: Option) -> None:
        value = self.value(option)
        if option.kind in ("number", "count"):
            _check_number(option.name, value, option.may_be_zero)
        elif option.kind != "choice" or option.name == "vary":
            return
        elif not value and option.name in vars(self):
            object.__setattr__(self, option.name, option.default)
        elif value not in option.choices:
            raise InputError(f'The {option.name} "{value}" is not one of: {", ".join(option.choices)}.')

    def _check_numbers(self) -> None:
        for name in ("cycle_time", "stations", "min_stations", "time_limit", "threads"):
            _check_number(name, getattr(self, name))
        if self.task_order not in ("", "rows", "free"):
            raise InputError(f'The task order "{self.task_order}" is not one of: rows, free.')
        if max(self.stations or 0, self.operators or 0) > MOST_STATIONS:
            raise InputError(f"A line can have at most {MOST_STATIONS:,} stations.")
        if self.peak is not None and self.peak < 100:
            raise InputError(f"The peak limit is in percent of the takt, and must be 100 or more, not {self.peak:g}.")
        if not 0 <= self.weight <= 1:
            raise InputError(f"The weight must lie between 0 and 1, not {self.weight}.")
        if self.vary not in ("", "stations", "operators", "cycle_time") or bool(self.vary) != bool(self.values):
            raise InputError('A what-if sweep varies "stations", "operators" or "cycle_time", and needs values to try.')

    @property
    def seconds(self) -> float:
        return float(self.time_limit or spec_named(self.study).seconds)

    @property
    def is_as_it_stands(self) -> bool:
        """Today's line is judged, and nothing is solved."""
        return self.mode == "current"


def _check_number(name: str, value: float | None, may_be_zero: bool = False) -> None:
    if value is not None and not (0 < value < math.inf or (may_be_zero and value == 0)):
        least = "of 0 or more" if may_be_zero else "above 0"
        raise InputError(f"The value for {name.replace('_', ' ')} must be a number {least}, not {value}.")
