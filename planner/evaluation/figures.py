"""The headline figures of each study."""

import math
from fractions import Fraction

from planner.evaluation import limits
from planner.evaluation.costs import product_costs
from planner.evaluation.modular import modular_figures
from planner.evaluation.moves import (
    changeovers,
    current_stations,
    move_matrix,
    moves_between,
    total_cost,
    whole_configuration,
)
from planner.evaluation.rules import Loads, mean_loads
from planner.model import Line, Plan, Settings
from planner.model.numbers import SECONDS_PER_UNIT, ZERO, exact

Figures = dict[str, Fraction | None]


def study_figures(line: Line, settings: Settings, plan: Plan, loads: Loads) -> Figures:
    if settings.study == "modular":
        product = next(iter(loads))
        return modular_figures(line, plan.products[product], loads[product])
    by_study = {"allocate": _allocation, "changeover": _changeover, "balance": _balance, "transfer": _transfer}
    return by_study[settings.study](line, settings, plan, loads)


def _slowest(loads: Loads, preparation: bool | None = None) -> Fraction:
    paces = (at.pace for stations in loads.values() for at in stations if preparation in (None, at.preparation))
    return max(paces, default=ZERO)


def _per_hour(line: Line, cycle: Fraction) -> Fraction | None:
    return 3600 / (cycle * SECONDS_PER_UNIT[line.time_unit]) if cycle and line.time_unit else None


def _allocation(line: Line, settings: Settings, plan: Plan, loads: Loads) -> Figures:
    cycle = _slowest(loads, False if settings.buffered_preparation else None)
    costs = product_costs(line, settings, loads, cycle)
    chosen = list(next(iter(costs.values())))
    oee = {name: exact(line.station(name).oee or 1) for name in chosen}
    per_part = (line.demand_shares[of] * cost / oee[name] for of in costs for name, cost in costs[of].items())
    figures: Figures = {
        "cycle_time": cycle,
        "cost": sum((cost for stations in costs.values() for cost in stations.values()), ZERO),
        "stations": Fraction(len(chosen)),
        "cost_per_part": sum(per_part, ZERO),
    }
    figures |= _move_figures(line, settings, plan)
    if any(station.area == "preparation" for station in line.stations):
        figures |= {"main_cycle_time": _slowest(loads, False), "preparation_cycle_time": _slowest(loads, True)}
    per_hour = _per_hour(line, cycle)
    if per_hour and line.opening_hours_per_year:
        figures["yearly_output"] = per_hour * exact(line.opening_hours_per_year) * min(oee.values())
    return figures


def _move_figures(line: Line, settings: Settings, plan: Plan) -> Figures:
    matrix = move_matrix(line, plan)
    counts = [matrix[pair] for pair in changeovers(list(plan.products), settings.order)]
    return {"max_moves": max(counts, default=ZERO), "total_moves": sum(counts, ZERO)}


def _changeover(line: Line, settings: Settings, plan: Plan, loads: Loads) -> Figures:
    stations = Fraction(max(map(len, loads.values())))
    return _move_figures(line, settings, plan) | {"stations": stations, "cycle_time": _slowest(loads)}


def _balance(line: Line, settings: Settings, plan: Plan, loads: Loads) -> Figures:
    means = list(mean_loads(line, loads).values())
    work, heaviest = sum(means, ZERO), max(means, default=ZERO)
    cycle = heaviest if limits.mean_fits(settings) else _slowest(loads)
    figures: Figures = {
        "stations": Fraction(len(means)),
        "cycle_time": cycle,
        "efficiency": work / (len(means) * cycle) if cycle else Fraction(1),
        "idle_time": len(means) * cycle - work,
        "smoothness": exact(math.sqrt(sum((heaviest - load) ** 2 for load in means))),
        "output_per_hour": _per_hour(line, cycle),
    }
    takt = min(filter(None, (limits.cycle_limit(line, settings, product) for product in loads)), default=None)
    if takt and means:
        figures |= {"takt": takt, "takt_efficiency": work / (len(means) * takt)}
    if len(loads) > 1:
        figures["peak_load"] = _slowest(loads)
    if today := current_stations(line):
        figures["moves"] = total_cost(moves_between(line, today, whole_configuration(plan)))
    return figures


def _transfer(line: Line, settings: Settings, plan: Plan, loads: Loads) -> Figures:
    product, stations = next(iter(loads.items()))
    machines = sum(at.machines for at in stations)
    cycle = limits.cycle_limit(line, settings, product) or _slowest(loads)
    cutting = sum((at.load - at.adjustment for at in stations), ZERO)
    return {
        "machines": Fraction(machines),
        "stations": Fraction(sum(1 for at in stations if at.steps)),
        "cycle_time": _slowest(loads),
        "setup_time": sum((at.adjustment for at in stations), ZERO),
        "efficiency": cutting / (machines * cycle) if machines and cycle else Fraction(1),
    }
