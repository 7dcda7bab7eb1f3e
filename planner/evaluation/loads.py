"""How long a station takes for a product."""

import math
from fractions import Fraction
from itertools import pairwise

from planner.constraints import adjustments, parallel_work, return_times
from planner.evaluation.spec import closes_loop, honours
from planner.model import Line, Settings, StationPlan, Work
from planner.model.loads import StationLoad, Step
from planner.model.numbers import ZERO, exact
from planner.right_of_way import give_way


def station_load(line: Line, settings: Settings, product: str, at: StationPlan, cycle: Fraction | None) -> StationLoad:
    give_way()
    steps = _steps(line, settings, product, at)
    station = line.station(at.station)
    adjustment = sum((step.adjustment for step in steps if step.adjustment), ZERO)
    preparation = station.area == "preparation"
    if station.parallel_work and honours(settings, parallel_work.CONSTRAINT) and steps:
        operator = sum((step.work.operator for step in steps), ZERO)
        machine = sum((step.work.machine for step in steps), ZERO)
        exchange = exact(station.exchange_time)
        load = max(operator, machine) + adjustment + exchange
        return StationLoad(at.station, steps, load, adjustment, exchange, abs(operator - machine), True, preparation)
    load = sum((step.work.total for step in steps), adjustment)
    if not settings.traits.parallel_machines:
        return StationLoad(at.station, steps, load, adjustment, preparation=preparation, operators=at.operators)
    machines = max(1, math.ceil(load / cycle) if cycle else 1) if steps else 0
    return StationLoad(at.station, steps, load, adjustment, machines=machines, positions=_positions(line, steps))


def _steps(line: Line, settings: Settings, product: str, at: StationPlan) -> tuple[Step, ...]:
    uses = dict(zip(at.tasks, at.uses))
    tasks = [task for task in at.tasks if task in line.task_index]
    ways = _ways_to(line, settings, tasks, at.station)
    steps = []
    for task, adjustment in zip(tasks, ways):
        work = line.work(task, product, at.station, uses.get(task))
        work = line.work_by(at.operator, task, product, at.station) if at.operator else work
        if work is None:
            fastest = line.tasks_of[product].get(task, ZERO)
            steps.append(Step(task, Work(fastest, fastest, ZERO), adjustment, False))
        else:
            steps.append(Step(task, work, adjustment, True))
    return tuple(steps)


def _ways_to(line: Line, settings: Settings, tasks: list[str], station: str) -> list[Fraction]:
    """The adjustment before each task. That of the first is the way back from the last, where the loop is closed."""
    if not tasks or not (line.adjustments or line.return_times) or not honours(settings, adjustments.CONSTRAINT):
        return [ZERO] * len(tasks)
    onward = [line.adjustment(first, then, station) for first, then in pairwise(tasks)]
    if not closes_loop(line, settings):
        return [ZERO, *onward]
    way_back = line.return_time if honours(settings, return_times.CONSTRAINT) else line.adjustment
    return [way_back(tasks[-1], tasks[0], station), *onward]


def _positions(line: Line, steps: tuple[Step, ...]) -> tuple[str, ...] | None:
    """The fixture positions that suit every task, or None where no task names any."""
    named = [line.task(step.task).positions for step in steps if line.task(step.task).positions]
    return tuple(name for name in named[0] if all(name in others for others in named)) if named else None
