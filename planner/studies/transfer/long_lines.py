"""Lines too long for a square of setups: stations are filled in turn, for several sizes of station."""

import math
from fractions import Fraction

from planner.evaluation import limits
from planner.model import Plan, Result, StationPlan
from planner.model.precedence import working_order
from planner.solving import causes
from planner.solving.filling import Filler
from planner.solving.findings import Findings, best_by
from planner.solving.groups import GroupRules
from planner.solving.instance import Instance
from planner.solving.ways import Ways
from planner.solving.work_table import CANNOT
from planner.solving.workload import Workload

# Squares of so many cells are copied several times by the searches.
_MOST_SETUPS = 2500**2


def is_too_large(instance: Instance) -> bool:
    variants = 1 + len({*instance.line.adjustments, *(rule.station for rule in instance.line.rules)} - {""})
    return instance.is_huge or variants * len(instance.tasks) ** 2 > _MOST_SETUPS


class _Machining(Workload):
    """With setups, the one from the last task back to the first among them, and a position that suits all tasks."""

    def __init__(self, instance: Instance) -> None:
        self._setups = Ways(instance)
        super().__init__(instance, [0], [1])

    def open(self, station: int) -> None:
        super().open(station)
        self._first, self._last, self._work = -1, -1, 0
        self._positions: set[str] | None = None

    def _take_work(self, tasks: list[int]) -> bool:
        last, work, positions = self._last, self._work, self._positions
        for task in tasks:
            cell = self.instance.work.cell(0, task, self.station)
            setup = 0 if last < 0 else self._setups.after(self.station, last, task)
            if own := self.instance.line.tasks[task].positions:
                positions = set(own) if positions is None else positions.intersection(own)
            if cell == CANNOT or setup is None or positions == set():
                return False
            last, work = task, work + setup + self._total[cell]
        first = tasks[0] if self._first < 0 else self._first
        back = self._setups.after(self.station, last, first)
        if back is None or work + back > self.cycles[0]:
            return False
        self._first, self._last, self._work, self._positions, self.loads = first, last, work, positions, [work + back]
        return True


def solve(instance: Instance, findings: Findings) -> Result:
    line, product = instance.line, instance.products[0]
    most = line.max_machines_per_station
    overlong = causes.overlong_tasks(line, instance.settings, most) if most else []
    if plain_causes := overlong + causes.homeless_tasks(instance):
        return findings.impossible(plain_causes)
    findings.ranking = best_by("machines")
    findings.problems.append(causes.too_large_to_search())
    ticks = (limits.cycle_limit(line, instance.settings, product) or Fraction(1)) * instance.scale.factor
    bound = math.ceil(int(instance.fastest.sum()) / ticks)
    findings.raise_bound(bound)
    least = max(1, math.ceil(bound / len(instance.stations)), math.ceil(int(instance.fastest.max()) / ticks))
    most = most or 4 * least
    rules, machining = GroupRules(instance, [0], instance.own_tasks(0)), _Machining(instance)
    rules.groups = [working_order(group, instance.arcs[0]) if len(group) > 1 else group for group in rules.groups]
    for machines in dict.fromkeys([most, *range(least, most)]):
        machining.cycles = [math.floor(machines * ticks)]
        if sequences := Filler(rules, machining, findings.run).shortest(1):
            held = (
                (name, tuple(instance.tasks[t] for t in tasks)) for name, tasks in zip(instance.stations, sequences)
            )
            findings.offer(Plan({product: tuple(StationPlan(name, tasks) for name, tasks in held if tasks)}))
        if findings.run.over:
            break
    return findings.result(proven=False)
