"""What a study tells the search of its line. It needs no compiled code."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from planner.solving.instance import Flags, Instance, Ints
from planner.solving.ways import Ways
from planner.solving.work_table import CANNOT

KERNEL = "planner.solving.search.kernel"
NOBODY = NOWHERE = -1


class Bands(NamedTuple):
    """As in the work table, but by [configuration, task]. `kinds` gives each cell a kind of work, or CANNOT."""

    first: Ints
    last: Ints
    offset: Ints
    stride: Ints
    kinds: Ints


class Row(NamedTuple):
    """One of a station's times: that of a product, or their mean."""

    # The instance's ticks of work, and of cycle time, for each of its own. A pace of 0 sets no cycle.
    unit: Fraction = Fraction(1)
    pace: Fraction = Fraction(1)
    # What it counts for in the row of the mean.
    share: int = 0


def _nobody() -> Ints:
    return np.zeros(0, np.int64)


@dataclass
class Brief:
    instance: Instance
    # For each configuration: its products, and [configuration, task] whether the task has a place in it.
    teams: list[list[int]]
    is_placed: Flags
    bands: Bands
    # [kind, skill, row], and each kind's task.
    times: Ints
    task_of_kind: Ints
    rows: list[Row]
    places: int
    # By station: its place, and the first place at which it may stand.
    place_of: Ints
    first_place_of: Ints
    # Where the working order matters. The first rows are then the team's products.
    ways: Ways | None = None
    # By kind: the machine's side of parallel work.
    machine_side: Ints | None = None
    # By station.
    exchange: list[int] | int = 0
    rates: list[int] | int = 0
    sets_pace: list[bool] | bool = True
    is_new: Flags | bool = False
    opens_stations: bool = False
    most_heads: int = 1
    # [kind, skill]; by person, their skill and their place of today.
    is_unable: Flags | None = None
    skill_of: Ints = field(default_factory=_nobody)
    seats: Ints = field(default_factory=_nobody)


def one_for_each_product(instance: Instance, place_of: Ints) -> Brief:
    """Each product has a configuration of its own, on the same places."""
    work, parks = instance.work, instance.settings.traits.parks_tasks
    kinds = np.where(work.total == CANNOT, CANNOT, np.arange(len(work.total)))
    tasks = np.tile(np.arange(len(instance.tasks)), len(instance.products))
    return Brief(
        instance=instance,
        teams=[[p] for p in range(len(instance.products))],
        is_placed=instance.has | parks,
        bands=Bands(first=work.first, last=work.last, offset=work.offset, stride=work.stride, kinds=kinds),
        times=work.total[:, None, None],
        task_of_kind=np.repeat(tasks, work.sizes),
        rows=[Row()],
        places=int(place_of.max()) + 1,
        place_of=place_of,
        first_place_of=place_of,
    )


def today_of(instance: Instance) -> Ints:
    """Each task's station of today; NOWHERE where it has none on offer."""
    return np.array(
        [instance.station_index.get(task.current_station, NOWHERE) for task in instance.line.tasks], np.int64
    )
