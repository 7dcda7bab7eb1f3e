"""Why a balance has no plan."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from planner.constraints.parallel_operators import most_at_station
from planner.engines.run import OutOfTime, Run
from planner.evaluation import limits
from planner.model import Problem
from planner.model.numbers import counted, listed, shown
from planner.model.problems import error
from planner.solving import causes
from planner.solving.contradictions import contradictions
from planner.solving.mixed.goal import Goal
from planner.solving.mixed.incumbent import Incumbent
from planner.solving.mixed.stretches import crowded_stretches
from planner.studies.balance import bounds
from planner.studies.balance.data import Balance
from planner.studies.balance.proof import Scope
from planner.studies.balance.tuning import TUNING


def plain_causes(data: Balance) -> list[Problem]:
    """Those that need no search."""
    line, instance = data.line, data.instance
    # A quick person may do in time what the standard pace would not.
    is_standard = not any(person.efficiency > 1 for person in line.people.values())
    crew = most_at_station(line, data.settings)
    found = causes.overlong_tasks(line, data.settings, crew, "operators") if is_standard else []
    found += list(_stray_pins(data)) or causes.homeless_tasks(instance) or _tasks_for_nobody(data)
    longest = [_most_ticks(data, p, crew) for p in data.products] if is_standard else []
    found = found or contradictions(instance, data.products, range(data.count), longest)
    return found or list(_overlong_groups(data)) or crowded_stretches(data.mixed, data.opens_between)


def _stray_pins(data: Balance) -> Iterator[Problem]:
    for pin in data.settings.pins:
        if pin.task in data.line.task_index and pin.station not in data.instance.station_index:
            message = f'{pin.task} is pinned to "{pin.station}", which is not a station of this line.'
            yield error(message, data.line.task_place(pin.task), (pin.task,))


def _most_ticks(data: Balance, p: int, crew: int) -> int | None:
    line, settings = data.line, data.settings
    takt, peak = limits.cycle_limit(line, settings, data.instance.products[p]), limits.peak_share(line, settings)
    return math.floor(takt * peak * crew * data.instance.scale.factor) if takt and peak else None


def _tasks_for_nobody(data: Balance) -> Iterator[Problem]:
    line, mixed = data.line, data.mixed
    for task in np.flatnonzero(~mixed.can_do.any(axis=1) & mixed.is_unable.any()).tolist():
        name = data.instance.tasks[task]
        machine = f", which needs {line.machine_of[name]}" if name in line.machine_of else ""
        yield error(f"Nobody who is present can do {name}{machine}.", line.task_place(name), (name,))


def _overlong_groups(data: Balance) -> Iterator[Problem]:
    """Over the peak limit, over the takt even for the quickest person, or too long together on average."""
    line, mixed, room = data.line, data.mixed, data.mixed.room()[-1]
    if not all(scale.is_exact for scale in mixed.scales):
        return
    for group in np.flatnonzero((data.group_times > room).any(axis=1)).tolist():
        row, names = (
            int((data.group_times[group] > room).argmax()),
            [data.instance.tasks[t] for t in data.groups[group]],
        )
        times = (
            mixed.time_of(Fraction(int(ticks)) * mixed.rows[row].unit)
            for ticks in (data.group_times[group, row], room[row])
        )
        taken, allowed = (line.with_unit(shown(time)) for time in times)
        who = f"{listed(names)} must share a station, and take" if names[1:] else f"Task {names[0]} takes"
        message = f"{who} at least {taken}{mixed.whose(row)}. A station may take {allowed}."
        yield error(message, line.task_place(names[0]), tuple(names))


def proven_causes(data: Balance, incumbent: Incumbent, run: Run) -> list[Problem]:
    """For a goal that a search has proven impossible."""
    goal, place = incumbent.goal, data.line.setting_place("Stations")
    needed = bounds.fewest_operators(data, goal)
    if incumbent.wish.figure == "operators" and not incumbent.wish.enough:
        needed = max(needed, int(incumbent.bound))
    if needed > (most := bounds.most_operators(data, goal)):
        noun = "operator" if data.has_crews or data.settings.operators or data.mixed.people.names else "station"
        what = "This cycle time needs" if data.has_takt else "The limits on a station call for"
        return [error(f"{what} at least {counted(needed, noun)}, but the line may have only {most}.", place)]
    if (needed := bounds.fewest_stations(data, goal)) > (most := goal.most.get("stations", needed)):
        return [
            error(f"The tasks need at least {counted(needed, 'station')}, but the line may have only {most}.", place)
        ]
    clash = _clash(data, goal, run.part(causes.EXPLAIN_SECONDS))
    return causes.clashing(clash) if clash else [error("No plan keeps all the rules on the stations that it may have.")]


def _clash(data: Balance, goal: Goal, run: Run) -> list[Problem] | None:
    from planner.engines import cpsat

    scope = Scope(data, goal)
    if scope.size > TUNING.largest_model or not scope.is_whole:
        return None
    try:
        return cpsat.conflict(scope.model(explain=True).linear, run)
    except OutOfTime:
        return None
