"""Where the average mix fits the takt, no single unit takes more than so much of it at any station."""

from fractions import Fraction

from planner.constraints.base import Constraint, OwnColumn
from planner.model import Line, Settings
from planner.model.columns import Column
from planner.model.numbers import exact

SETTING = "Peak limit"


def mean_fits(line: Line, settings: Settings) -> bool:
    asked = settings.traits.mean_fits
    return line.peak_limit is not None if asked is None else asked


def peak_share(line: Line, settings: Settings) -> Fraction | None:
    """The share of the takt that one unit may take; None where only the mean must fit."""
    if not mean_fits(line, settings):
        return Fraction(1)
    if settings.peak:
        return exact(settings.peak) / 100
    return exact(line.peak_limit) if line.peak_limit else None


_HINT = "The average mix fits the takt, and no unit takes more than this of it: for example 115 %."
CONSTRAINT = Constraint(
    SETTING,
    lambda line: line.peak_limit,
    columns=(OwnColumn("settings", "Available time", Column(SETTING, "peak", _HINT, since=3)),),
)
