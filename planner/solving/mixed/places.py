"""The row of places that a plan chooses its stations from: those that have a name, and spare ones."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from planner.model import Line, Settings
from planner.model.station_names import gap_for, new_names
from planner.solving.instance import Flags, Ints

_MOST_DIGITS = 3


def named_stations(line: Line, settings: Settings) -> list[str]:
    """The line's own and, at their places, those of an earlier plan that a pin or a rule names."""
    mentions = [*(pin.station for pin in settings.pins), *(rule.station for rule in line.rules)]
    mentions += [*line.adjustments, *line.return_times]
    names = list(line.known_stations)
    for name in sorted(set(mentions) - {"", *names}, key=lambda name: (len(name), name)):
        gap = gap_for(name, names)
        is_counted = name.isdecimal() and len(name) <= _MOST_DIGITS and name in line.station_names(int(name))
        if is_counted and (gap is None or names[-1] == str(len(names))):
            names += [other for other in line.station_names(int(name)) if other not in names]
        elif gap is not None:
            names.insert(gap, name)
    return names


class Places:
    """`stations` are the names that an `Instance` needs: the `named` ones, then `at_end` spares.

    Spares `between` the named ones can do all that the last spare can, and so stand for that station.
    """

    def __init__(self, line: Line, named: Sequence[str], at_end: int, between: int = 0) -> None:
        self.named, self.between = list(named), between if named else 0
        self.stations = [*named, *new_names(named, len(named), max(at_end, min(between, 1)), set(named))]
        spare = len(self.stations) - 1
        row = [station for own in range(len(named)) for station in (*[spare] * self.between, own)]
        # By place.
        self.station_at: Ints = np.array([*row, *range(len(named), len(self.stations))], np.int64)
        self.is_named: Flags = self.station_at < len(named)
        self.gap_of: Ints = np.cumsum(self.is_named) - self.is_named
        # By station: its own place, and whether the line does not have it yet.
        own_places = np.flatnonzero(self.is_named | (self.gap_of == len(named)))
        self.place_of: Ints = own_places.astype(np.int64)
        known = set(line.known_stations)
        self.is_new: Flags = np.array([name not in known for name in self.stations], np.bool_)

    def __len__(self) -> int:
        return len(self.station_at)

    def names_of(self, used: Sequence[int]) -> list[str]:
        """For the places in use, in line order. Spares are named after their neighbours."""
        taken, spares = set(self.named), {}
        for gap, count in Counter(int(self.gap_of[place]) for place in used if not self.is_named[place]).items():
            names = new_names(self.named, gap, count, taken)
            taken.update(names)
            spares[gap] = iter(names)
        return [
            self.named[self.station_at[place]] if self.is_named[place] else next(spares[self.gap_of[place]])
            for place in used
        ]
