"""What can restrict a line, one file each: its columns, its check in the judge, and its rows in the linear model."""

from planner.constraints import (
    adjustments,
    allowed_stations,
    alternatives,
    areas,
    configurations,
    handling,
    machine_count,
    machine_types,
    named_operators,
    not_next,
    pairs,
    parallel_operators,
    parallel_work,
    peak_limit,
    positions,
    precedences,
    return_times,
    space,
    task_count,
)
from planner.constraints.base import Constraint

# Every study so far honours these.
COMMON = (
    precedences.CONSTRAINT,
    allowed_stations.CONSTRAINT,
    pairs.CONSTRAINT,
    task_count.CONSTRAINT,
    space.CONSTRAINT,
)
PEOPLE_AND_MACHINES = (parallel_operators.CONSTRAINT, machine_types.CONSTRAINT, named_operators.CONSTRAINT)
ALL: tuple[Constraint, ...] = (
    adjustments.CONSTRAINT,
    return_times.CONSTRAINT,
    peak_limit.CONSTRAINT,
    not_next.CONSTRAINT,
    alternatives.CONSTRAINT,
    parallel_work.CONSTRAINT,
    parallel_work.IDLE_EXCHANGE,
    areas.CONSTRAINT,
    positions.CONSTRAINT,
    machine_count.CONSTRAINT,
    configurations.CONSTRAINT,
    handling.CONSTRAINT,
    *COMMON,
    *PEOPLE_AND_MACHINES,
)
