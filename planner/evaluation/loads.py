"""How long a station takes for a product."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from planner.model import Line, Settings, StationPlan, Work
from planner.model.numbers import ZERO, exact
from planner.right_of_way import give_way


class Step(NamedTuple):
    """A task at its station. `adjustment` comes before it; `possible` is false where the station cannot do it."""

    task: str
    work: Work
    adjustment: Fraction
    possible: bool


@dataclass(frozen=True)
class StationLoad:
    station: str
    steps: tuple[Step, ...]
    load: Fraction
    adjustment: Fraction = ZERO
    exchange: Fraction = ZERO
    # With parallel work, how long the quicker of operator and machine waits for the other.
    waiting: Fraction = ZERO
    parallel: bool = False
    preparation: bool = False
    machines: int = 1
    positions: tuple[str, ...] | None = None

    @property
    def pace(self) -> Fraction:
        """Time between two parts leaving the station."""
        return self.load / self.machines if self.machines > 1 else self.load


def station_load(line: Line, settings: Settings, product: str, at: StationPlan, cycle: Fraction | None) -> StationLoad:
    give_way()
    steps = _steps(line, settings, product, at)
    station = line.station(at.station)
    adjustment = sum((step.adjustment for step in steps if step.adjustment), ZERO)
    preparation = station.area == "preparation"
    if station.parallel_work and settings.study == "allocate" and steps:
        operator = sum((step.work.operator for step in steps), ZERO)
        machine = sum((step.work.machine for step in steps), ZERO)
        exchange = exact(station.exchange_time)
        load = max(operator, machine) + adjustment + exchange
        return StationLoad(at.station, steps, load, adjustment, exchange, abs(operator - machine), True, preparation)
    load = sum((step.work.total for step in steps), adjustment)
    if settings.study != "transfer":
        return StationLoad(at.station, steps, load, adjustment, preparation=preparation)
    machines = max(1, math.ceil(load / cycle) if cycle else 1) if steps else 0
    return StationLoad(at.station, steps, load, adjustment, machines=machines, positions=_positions(line, steps))


def _steps(line: Line, settings: Settings, product: str, at: StationPlan) -> tuple[Step, ...]:
    uses = dict(zip(at.tasks, at.uses))
    tasks = [task for task in at.tasks if task in line.task_index]
    adjusts = bool(line.adjustments) and settings.study in ("allocate", "transfer")
    steps = []
    for index, task in enumerate(tasks):
        work = line.work(task, product, at.station, uses.get(task))
        # A transfer station starts again after its last task, so its first task has a setup too.
        follows = adjusts and (index > 0 or settings.study == "transfer")
        adjustment = line.adjustment(tasks[index - 1], task, at.station) if follows else ZERO
        if work is None:
            fastest = line.tasks_of[product].get(task, ZERO)
            steps.append(Step(task, Work(fastest, fastest, ZERO), adjustment, False))
        else:
            steps.append(Step(task, work, adjustment, True))
    return tuple(steps)


def _positions(line: Line, steps: tuple[Step, ...]) -> tuple[str, ...] | None:
    """The fixture positions that suit every task, or None where no task names any."""
    named = [line.task(step.task).positions for step in steps if line.task(step.task).positions]
    return tuple(name for name in named[0] if all(name in others for others in named)) if named else None
