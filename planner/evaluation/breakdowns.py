"""A plan by type of machine, and by the value of its work."""

from collections import Counter, defaultdict
from fractions import Fraction

from planner.constraints.machine_types import types_by_station
from planner.evaluation.moves import whole_configuration
from planner.model import Line, Plan
from planner.model.loads import Loads


def machines_needed(line: Line, plan: Plan) -> dict[str, int]:
    """Type -> how many: one at a station for each of its operators."""
    crews = {at.station: at.operators for layout in plan.products.values() for at in layout}
    needed = Counter[str]()
    for station, types in types_by_station(line, whole_configuration(plan)).items():
        needed.update(dict.fromkeys(types, crews[station]))
    return dict(needed.most_common())


def has_values(line: Line) -> bool:
    return any(task.value for task in line.tasks)


def work_by_value(line: Line, loads: Loads) -> dict[str, dict[str, Fraction]]:
    """Station -> value class ("" for none) -> its demand-weighted work."""
    found: dict[str, dict[str, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    for product, stations in loads.items():
        for at in stations:
            for step in at.steps:
                found[at.station][line.task(step.task).value] += line.demand_shares[product] * step.work.total
    return found
