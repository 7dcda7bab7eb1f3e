"""Fixed tasks that clash: in the wrong order, or with more work between them than their stations hold."""

from fractions import Fraction

import numpy as np

from planner.model import Problem
from planner.model.numbers import counted, listed, shown
from planner.model.problems import error
from planner.solving.causes import clashing
from planner.solving.groups import task_groups
from planner.solving.instance import Ints
from planner.solving.mixed.line import MixedLine

# The check compares every first station with every last.
_MOST_STRETCHES = 250_000


def _first_open(line: MixedLine, group: list[int], start: tuple[int, int]) -> tuple[int, int]:
    """Past the gaps in the lists of allowed stations."""
    instance, (station, _) = line.instance, start
    patchy = [task for task in group if line.bands.stride[0, task]]
    if not patchy:
        return start
    is_open = np.all([instance.open_stations(range(len(instance.products)), task) for task in patchy], axis=0)
    later = np.flatnonzero(is_open[station:])
    return (station + int(later[0]), patchy[0]) if len(later) and later[0] else start


class _Windows:
    """For each group of tasks: its first and its last station, and the fixed task that each is due to."""

    def __init__(self, line: MixedLine) -> None:
        instance = line.instance
        self.groups, arcs = task_groups(instance, range(len(instance.products)), range(len(instance.tasks)))
        first, last = line.bands.first[0].tolist(), line.bands.last[0].tolist()
        self.starts = [max((first[task], task) for task in group) for group in self.groups]
        self.ends = [min((last[task], task) for task in group) for group in self.groups]
        followers: list[list[int]] = [[] for _ in self.groups]
        for before, after in arcs:
            followers[before].append(after)
        for number, group in enumerate(self.groups):
            self.starts[number] = _first_open(line, group, self.starts[number])
            for follower in followers[number]:
                self.starts[follower] = max(self.starts[follower], self.starts[number])
        for before, after in sorted(arcs, reverse=True):
            self.ends[before] = min(self.ends[before], self.ends[after])


def _where(line: MixedLine, task: int) -> Problem:
    instance, name = line.instance, line.instance.tasks[task]
    is_open = instance.open_stations(range(len(instance.products)), task)
    stations = listed(instance.stations[station] for station in np.flatnonzero(is_open))
    is_pinned = any(pin.task == name for pin in line.settings.pins)
    message = f"{name} {'is pinned to' if is_pinned else 'can only go to'} {stations}."
    return error(message, line.line.task_place(name, "Allowed stations"), (name,))


def crowded_stretches(line: MixedLine, opens_between: bool) -> list[Problem]:
    """Where stations may be opened between the others, only a single station can be too short."""
    windows, names = _Windows(line), line.instance.tasks
    for (first, early), (last, late) in zip(windows.starts, windows.ends):
        if first > last:
            order = error(
                f"{names[early]} must come before {names[late]}, or be with it.",
                line.line.task_place(names[late], "Predecessors"),
                (names[early], names[late]),
            )
            return clashing([_where(line, early), _where(line, late), order])
    firsts, lasts = (np.array([station for station, _ in ends]) for ends in (windows.starts, windows.ends))
    is_fixed = lasts < len(line.places.named)
    if not line.instance.scale.is_exact or not line.share_scale.is_exact or not is_fixed.any():
        return []
    starts, start_of = np.unique(firsts[is_fixed], return_inverse=True)
    ends, end_of = np.unique(lasts[is_fixed], return_inverse=True)
    if len(starts) * len(ends) * len(line.rows) > _MOST_STRETCHES:
        return []
    works = np.zeros((len(starts), len(ends), len(line.rows)))
    np.add.at(
        works, (start_of, end_of), np.array([line.least[group].sum(axis=0) for group in windows.groups])[is_fixed]
    )
    works = works[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)
    lengths = ends - starts[:, None] + 1
    is_closed = (lengths == 1) & (starts[:, None] > 0) if opens_between else lengths > 0
    # The whole line is no stretch: that it is too short has a message of its own.
    is_closed &= lengths < len(line.places.stations)
    is_over = is_closed[:, :, None] & (works > lengths[:, :, None] * line.room()[-1].astype(float) * (1 + 1e-12))
    if not is_over.any():
        return []
    start, end, row = min(np.argwhere(is_over).tolist(), key=lambda found: lengths[found[0], found[1]])
    inside = np.flatnonzero((firsts >= starts[start]) & (lasts <= ends[end]))
    return _too_much_work(line, windows, inside, (int(starts[start]), int(ends[end])), row)


def _too_much_work(
    line: MixedLine, windows: _Windows, inside: Ints, stretch: tuple[int, int], row: int
) -> list[Problem]:
    instance, (first, last) = line.instance, stretch
    tasks = [task for group in inside for task in windows.groups[group]]
    names = tuple(instance.tasks[task] for task in tasks)

    def time(ticks: int) -> str:
        return line.line.with_unit(shown(line.time_of(Fraction(ticks) * line.rows[row].unit)))

    taken = time(int(line.least[tasks, row].sum())) + line.whose(row)
    where = instance.stations[first] + (f" to {instance.stations[last]}" if last > first else "")
    message = (
        f"{counted(len(tasks), 'task')} must then be done at {where}: {listed(names)}. They take {taken}, "
        f"and the cycle time leaves {time(int(line.room()[-1, row]) * (last - first + 1))} there."
    )
    due_to = [windows.ends[group][1] for group in inside if last < len(instance.stations) - 1]
    due_to += [windows.starts[group][1] for group in inside if first]
    fixed = [_where(line, task) for task in dict.fromkeys(due_to)]
    return clashing([*fixed[:6], error(message, line.line.setting_place("Cycle time"), names)])
