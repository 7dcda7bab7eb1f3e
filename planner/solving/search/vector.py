"""A station's capacity vector: everything that adds up over its tasks, one column each.

A new limit of that kind is one more line in `_limits`. The kernel then prices it, and needs no change.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.constraints import machine_types, positions
from planner.evaluation.spec import honours
from planner.solving.brief import Brief
from planner.solving.instance import Ints
from planner.solving.search.kernel.records import NO_LIMIT, NONE, Column, table

# Every type is a column that each step adds up. Beyond so many, that is not worth it for a mere tie.
_MOST_TYPES_FOR_TIES = 32


class _Limit(NamedTuple):
    # By kind of work, or [kind, skill].
    needs: np.ndarray
    most: int


def _limits(brief: Brief) -> Iterator[_Limit]:
    instance, tasks = brief.instance, brief.task_of_kind
    yield _Limit(np.ones_like(tasks), instance.max_tasks if instance.max_tasks < len(instance.tasks) else NO_LIMIT)
    if instance.space_limit < instance.space.sum():
        yield _Limit(instance.space[tasks], instance.space_limit)
    if brief.is_unable is not None and brief.is_unable.any():
        yield _Limit(brief.is_unable, 0)


def _type_limit(brief: Brief) -> int:
    """0 where no station could pass it."""
    line, is_honoured = brief.instance.line, honours(brief.instance.settings, machine_types.CONSTRAINT)
    most = line.max_machine_types_per_station or 0
    return most if is_honoured and most < len(set(line.machine_of.values())) else 0


def _tasks_by_type(brief: Brief) -> list[np.ndarray]:
    instance, line = brief.instance, brief.instance.line
    names = sorted(set(line.machine_of.values()))
    breaks_ties = honours(instance.settings, machine_types.CONSTRAINT) and len(names) <= _MOST_TYPES_FOR_TIES
    if not (breaks_ties or _type_limit(brief)):
        return []
    machines = np.array([line.machine_of.get(task, "") for task in instance.tasks])[brief.task_of_kind]
    return [machines == name for name in names]


def _misfits_by_position(brief: Brief) -> list[np.ndarray]:
    tasks = brief.instance.line.tasks if honours(brief.instance.settings, positions.CONSTRAINT) else ()
    names = sorted({name for task in tasks for name in task.positions})
    misfits = ([bool(task.positions) and name not in task.positions for task in tasks] for name in names)
    return [np.array(own)[brief.task_of_kind] for own in misfits]


class Vector:
    """Its fields are those of the kernel's `Problem`."""

    def __init__(self, brief: Brief) -> None:
        self._shape = brief.times.shape[:2]
        self._needs: list[np.ndarray] = []
        self._columns: list[Column] = []
        for number, row in enumerate(brief.rows):
            self._add(brief.times[:, :, number], unit=float(row.unit), pace=float(row.pace), share=row.share)
        for limit in _limits(brief):
            self._add_limit(limit)
        nothing = np.zeros(len(brief.times), np.int64)
        self.barred = self._add_limit(_Limit(nothing, 0)) if brief.ways and brief.ways.is_barred.any() else NONE
        self.limits_end = len(self._columns)
        self.machine_side = NONE if brief.machine_side is None else self._add(brief.machine_side)
        self.ways = self._add_all([nothing] * len(brief.rows))[0] if brief.ways else NONE
        self.types, self.types_end = self._add_all(_tasks_by_type(brief))
        self.most_types = _type_limit(brief)
        self.positions, self.positions_end = self._add_all(_misfits_by_position(brief))
        self.needs: Ints = np.stack(self._needs, axis=2).reshape(-1, len(self._needs)).astype(np.int64)
        by_field = {name: [vars(column)[name] for column in self._columns] for name in vars(self._columns[0])}
        self.columns = table(Column, len(self._columns), **by_field)

    def _add(self, needs: np.ndarray, unit: float = 0.0, pace: float = 0.0, share: int = 0, most: int = 0) -> int:
        self._needs.append(np.broadcast_to(needs.reshape(len(needs), -1), self._shape))
        self._columns.append(Column(unit=unit, pace=pace, share=share, most=most))
        return len(self._columns) - 1

    def _add_limit(self, limit: _Limit) -> int:
        usual = float(limit.needs[limit.needs > 0].mean()) if limit.needs.any() else 1.0
        return self._add(limit.needs, unit=1 / usual, most=limit.most)

    def _add_all(self, columns: list[np.ndarray]) -> tuple[int, int]:
        numbers = [self._add(needs) for needs in columns]
        return (numbers[0], numbers[-1] + 1) if numbers else (0, 0)
