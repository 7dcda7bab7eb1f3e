"""What a station costs for each second, and a plan for one part of each product."""

from collections.abc import Mapping
from fractions import Fraction

from planner.model import Line, Problem, Station
from planner.model.loads import StationLoad, stations_in_use
from planner.model.numbers import SECONDS_PER_UNIT, ZERO, exact, listed
from planner.model.problems import error, warning


def cost_rate(line: Line, station: Station) -> Fraction:
    """Cost of one of the line's time units at the station."""
    per_second = ZERO
    if station.cost_per_second is not None:
        per_second = exact(station.cost_per_second)
    else:
        per_second += exact(station.operators or 0) * exact(station.hourly_cost or 0) / 3600
        if station.investment and station.depreciation_years and line.opening_hours_per_year:
            yearly = exact(station.investment) / exact(station.depreciation_years)
            per_second += yearly / (exact(line.opening_hours_per_year) * 3600)
    return per_second * SECONDS_PER_UNIT[line.time_unit or "s"]


def rate_problems(line: Line) -> list[Problem]:
    """Cost data that is half there would silently count as free."""
    problems, free = [], []
    for index, station in enumerate(line.stations):
        if station.cost_per_second is not None:
            continue
        lacking = {
            "Depreciation years": station.investment and not station.depreciation_years,
            "Hourly cost": station.operators and station.hourly_cost is None,
            "Operators": station.hourly_cost and station.operators is None,
        }
        for column in (column for column, lacks in lacking.items() if lacks):
            message = f'Station {station.name} needs "{column}" to work out its cost, or else a "Cost per second".'
            problems.append(error(message, line.place("Stations", index, column)))
        if station.investment and not line.opening_hours_per_year:
            message = 'To turn investments into costs, give "Opening hours per year" on the Line sheet.'
            problems.append(error(message, line.setting_place("Opening hours per year")))
        if not station.investment and not station.operators:
            free.append(station.name)
    if free or not line.stations:
        message = f"No cost is given for {listed(free) or 'the stations'}, so their time counts as free."
        problems.append(warning(message, line.place("Stations", -1, "Cost per second")))
    return list(dict.fromkeys(problems))


def product_costs(
    line: Line, is_paced: bool, loads: Mapping[str, tuple[StationLoad, ...]], cycle: Fraction
) -> dict[str, dict[str, Fraction]]:
    """Product -> chosen station -> cost. A paced station is paid for the cycle, or longer if it overruns."""
    chosen = stations_in_use(loads)
    rates = {name: cost_rate(line, line.station(name)) for name in chosen}
    paid_at_least = cycle if is_paced else ZERO
    costs = {}
    for product, stations in loads.items():
        worked = {at.station: at.load for at in stations}
        costs[product] = {name: rate * max(worked.get(name, ZERO), paid_at_least) for name, rate in rates.items()}
    return costs
