"""The four objectives of the balance study."""

from dataclasses import replace

from planner.constraints import machine_types
from planner.constraints.parallel_operators import most_at_station
from planner.evaluation import evaluate, limits
from planner.model import InputError, Result
from planner.model.problems import error, note
from planner.solving import causes
from planner.solving.contradictions import contradictions
from planner.solving.findings import Findings, best_by
from planner.studies.balance import advice, search
from planner.studies.balance.data import Balance, stations_used
from planner.studies.balance.efficiency import best_efficiency
from planner.studies.balance.finishing import finish, main_share
from planner.studies.balance.options import Options
from planner.studies.balance.rebalancing import rebalance
from planner.studies.balance.tuning import TUNING
from planner.studies.balance.verdicts import without_plan


def solve(findings: Findings) -> Result:
    line, settings, result = findings.line, findings.settings, _solve(findings)
    remarks = []
    if result.plans and line.task_order == "rows":
        remarks += advice.gain_of_free_order(line, settings, evaluate(line, result.plans[0], settings).figures)
    if remedy := advice.more_operators(line, settings, result):
        remarks.append(note(f"{remedy[0]} For that, set Max operators per station to {remedy[2].max_operators}."))
    return replace(result, problems=(*result.problems, *remarks))


def _is_staffed(data: Balance) -> bool:
    """That search also cuts a list for several products at once, which the plain one cannot."""
    line, settings = data.line, data.settings
    is_cut = line.task_order == "rows" and len(data.times) > 1 and data.options.objective in ("stations", "cycle-time")
    has_crews = most_at_station(line, settings) > 1 or line.people or settings.absent
    return bool(is_cut or has_crews or machine_types.CONSTRAINT.is_used(line))


def _solve(findings: Findings) -> Result:
    options = findings.settings.typed(Options)
    line, settings = findings.line, findings.settings
    if options.front and options.objective != "moves":
        raise InputError("In this study the front is that of moves against cycle time: choose the objective moves.")
    data = Balance(line, settings, findings.run)
    _require_inputs(data)
    if _is_staffed(data):
        from planner.studies.balance.people import study as staffed

        return staffed.solve(data, findings)
    instance = data.instance
    findings.counts_in(instance.scale, instance.space_scale, data.share_scale)
    longest = [] if limits.mean_fits(line, settings) else [instance.cycle_ticks(p) for p in data.products]
    plain_causes = causes.overlong_tasks(line, settings) + causes.homeless_tasks(instance)
    if plain_causes := plain_causes or contradictions(instance, data.products, range(data.count), longest):
        return findings.impossible(plain_causes)
    by_objective = {
        "stations": _fewest_stations,
        "cycle-time": _shortest_cycle,
        "efficiency": best_efficiency,
        "moves": rebalance,
    }
    return by_objective[options.objective](data, findings)


def _require_inputs(data: Balance) -> None:
    line, objective = data.line, data.options.objective
    lacks_cycle = not all(data.caps) and not all(
        limits.cycle_limit(line, data.settings, name) for name in line.product_names
    )
    if lacks_cycle and (objective == "stations" or (objective == "efficiency" and not data.limit)):
        message = (
            'This needs a cycle time: set one for this run, or give "Cycle time" on the Line sheet, '
            'or "Available time" and each product\'s "Demand".'
        )
        raise InputError(error(message, line.setting_place("Cycle time")))
    if objective == "cycle-time" and not data.limit:
        raise InputError(
            error(
                "This needs the number of stations or operators: set it for this run, "
                'or give "Stations" on the Line sheet.',
                line.setting_place("Stations"),
            )
        )


def _fewest_stations(data: Balance, findings: Findings) -> Result:
    findings.ranking = best_by("stations", "cycle_time", "moves", "smoothness")
    most, run = data.limit or len(data.instance.stations), findings.run

    def report(best: search.Best) -> None:
        findings.raise_bound(best.bound)
        if best.stations is not None:
            findings.offer(data.plan(best.stations))

    best = search.fewest_stations(data, most, main_share(data, run), report)
    if best.stations is None:
        return without_plan(data, findings, best, most)
    findings.raise_bound(best.bound)
    stations = best.stations
    findings.is_proven = best.bound >= best.value
    if data.options.smooth and not run.over:
        quicker = search.shortest_cycle(
            data, best.value, run.part(min(TUNING.smoothing_seconds, run.remaining / 2)), start=stations
        ).stations
        if quicker is not None and quicker is not stations:
            findings.offer(data.plan(stations := quicker))
    return finish(data, findings, stations, best.bound >= stations_used(stations))


def _shortest_cycle(data: Balance, findings: Findings) -> Result:
    findings.ranking = best_by("cycle_time", "moves", "stations", "smoothness")

    def report(best: search.Best) -> None:
        findings.raise_bound(data.time_of(best.bound))
        if best.stations is not None:
            findings.offer(data.plan(best.stations))

    best = search.shortest_cycle(data, data.limit or 0, main_share(data, findings.run), report)
    if best.stations is None:
        return without_plan(data, findings, best, data.limit or 0)
    findings.raise_bound(data.time_of(best.bound))
    return finish(data, findings, best.stations, best.is_settled)
