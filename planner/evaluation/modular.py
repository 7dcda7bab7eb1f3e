"""The time terms and layout rules of a line of modular machines (Khan 2022)."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from planner.evaluation.loads import StationLoad
from planner.model import Line, Problem, Settings, StationPlan
from planner.model.numbers import ZERO, exact
from planner.model.problems import error


def reconfiguration_time(line: Line, task: str, configuration: str) -> Fraction:
    needed = set(line.task(task).modules)
    held = next((set(item.modules) for item in line.configurations if item.name == configuration), set())
    if not needed | held:
        return ZERO
    return exact(line.reconfiguration_time or 0) * (1 - Fraction(len(needed & held), len(needed | held)))


def module_adjustment_time(line: Line, task: str, station: str) -> Fraction:
    modules, times = set(line.task(task).modules), line.module_times
    total = sum((exact(times.get((name, station), times.get((name, ""), 0))) for name in modules), ZERO)
    return exact(line.station(station).module_effort) * total


def modular_figures(
    line: Line, layout: tuple[StationPlan, ...], loads: tuple[StationLoad, ...]
) -> dict[str, Fraction | None]:
    work = [(at.station, task, use) for at in layout for task, use in zip(at.tasks, at.uses) if task in line.task_index]
    processing = sum((at.load for at in loads), ZERO)
    reconfiguration = sum((reconfiguration_time(line, task, use) for _, task, use in work), ZERO)
    adjustment = sum((module_adjustment_time(line, task, station) for station, task, _ in work), ZERO)
    idle = sum((abs(first.load - then.load) for first, then in pairwise(loads)), ZERO)
    handling = sum((exact(line.handling.get((a.station, b.station), 0)) for a, b in pairwise(loads)), ZERO)
    total = exact(line.batch_size or 1) * (processing + reconfiguration + adjustment + idle)
    return {
        "total_time": total,
        "efficiency_index": processing / (idle + handling) if idle + handling else None,
        "satisfaction_index": exact(line.due_time) / total if line.due_time and total else None,
        "processing_time": processing,
        "reconfiguration_time": reconfiguration,
        "module_adjustment_time": adjustment,
        "idle_time": idle,
        "handling_time": handling,
    }


def layout_faults(line: Line, settings: Settings, layout: tuple[StationPlan, ...]) -> Iterator[Problem]:
    order = tuple(at.station for at in layout)
    if sorted(order) != sorted(line.known_stations):
        yield error("The layout must hold every station once.")
    elif order != line.known_stations and settings.reposition in ("none", "configurations"):
        yield error("The stations have changed places, which this strategy does not allow.")
    held = Counter(name for at in layout for name in at.configurations)
    if held != Counter(item.name for item in line.configurations):
        yield error("Every configuration must stand at exactly one station.")
    today = {item.name: item.station for item in line.configurations}
    for at in layout:
        if not at.configurations:
            yield error(f"Station {at.station} holds no configuration.")
        for name in at.configurations:
            if settings.reposition in ("none", "stations") and today.get(name) != at.station:
                yield error(f"Configuration {name} has left its station, which this strategy does not allow.")
        uses = dict(zip(at.tasks, at.uses))
        for task in at.tasks:
            if uses.get(task) not in at.configurations:
                yield error(f"No configuration at station {at.station} does {task}.", tasks=(task,))
