"""The four objectives of the balance study."""

from fractions import Fraction

from planner.engines import kernels
from planner.engines.run import Run
from planner.evaluation import limits
from planner.model import InputError, Result
from planner.model.problems import error, note
from planner.solving import causes
from planner.solving.contradictions import contradictions
from planner.solving.findings import Findings, best_by
from planner.solving.instance import Ints
from planner.solving.stations.search import KERNEL
from planner.studies.balance import search
from planner.studies.balance.data import Balance, stations_used
from planner.studies.balance.rebalancing import rebalance
from planner.studies.balance.smoothing import smoothed
from planner.studies.balance.verdicts import without_plan

_SMOOTHING_SECONDS = 1.5
_USUAL_RANGE = 3


def solve(findings: Findings) -> Result:
    line, settings = findings.line, findings.settings
    if settings.front and settings.objective != "moves":
        raise InputError("In this study the front is that of moves against cycle time: choose the objective moves.")
    data = Balance(line, settings)
    _require_inputs(data)
    instance = data.instance
    findings.counts_in(instance.scale, instance.space_scale, data.share_scale)
    longest = [] if limits.mean_fits(settings) else [instance.cycle_ticks(p) for p in data.products]
    plain_causes = causes.overlong_tasks(line, settings) + causes.homeless_tasks(instance)
    if plain_causes := plain_causes or contradictions(instance, data.products, range(data.count), longest):
        return findings.impossible(plain_causes)
    by_objective = {
        "stations": _fewest_stations,
        "cycle-time": _shortest_cycle,
        "efficiency": _best_efficiency,
        "moves": rebalance,
    }
    return by_objective[settings.objective](data, findings)


def _require_inputs(data: Balance) -> None:
    line, objective = data.line, data.settings.objective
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
                'This needs the number of stations: set it for this run, or give "Stations" on the Line sheet.',
                line.setting_place("Stations"),
            )
        )


def _finish(data: Balance, findings: Findings, stations: Ints, proven: bool) -> Result:
    if data.settings.smooth:
        findings.offer(data.plan(smoothed(data, stations, findings.run.part(_SMOOTHING_SECONDS))))
    findings.problems += causes.still_compiling(data.is_plain and not proven and not kernels.is_compiled(KERNEL))
    return findings.result(proven)


def _main_share(data: Balance, run: Run) -> Run:
    """A little is kept back for smoothing."""
    return run.part(run.remaining - (min(_SMOOTHING_SECONDS, run.seconds / 25) if data.settings.smooth else 0))


def _fewest_stations(data: Balance, findings: Findings) -> Result:
    findings.ranking = best_by("stations", "cycle_time", "smoothness")
    most, run = data.limit or len(data.instance.stations), findings.run

    def report(best: search.Best) -> None:
        findings.raise_bound(best.bound)
        if best.stations is not None:
            findings.offer(data.plan(best.stations))

    best = search.fewest_stations(data, most, _main_share(data, run), report)
    if best.stations is None:
        return without_plan(data, findings, best, most)
    findings.raise_bound(best.bound)
    stations = best.stations
    if data.settings.smooth:
        quicker = search.shortest_cycle(
            data, best.value, run.part(min(_SMOOTHING_SECONDS, run.remaining / 2)), start=stations
        ).stations
        stations = stations if quicker is None else quicker
        findings.offer(data.plan(stations))
    return _finish(data, findings, stations, best.bound >= stations_used(stations))


def _shortest_cycle(data: Balance, findings: Findings) -> Result:
    findings.ranking = best_by("cycle_time", "stations", "smoothness")

    def report(best: search.Best) -> None:
        findings.raise_bound(data.time_of(best.bound))
        if best.stations is not None:
            findings.offer(data.plan(best.stations))

    best = search.shortest_cycle(data, data.limit or 0, _main_share(data, findings.run), report)
    if best.stations is None:
        return without_plan(data, findings, best, data.limit or 0)
    findings.raise_bound(data.time_of(best.bound))
    return _finish(data, findings, best.stations, best.is_settled)


def _best_efficiency(data: Balance, findings: Findings) -> Result:
    """The least stations x cycle time. Rounds of growing length go to the station counts that could still win."""
    run = _main_share(data, findings.run)
    findings.ranking = lambda judged: (
        (
            (judged.figures["stations"] or 0) * (judged.figures["cycle_time"] or 0),
            judged.figures["stations"],
            judged.figures["smoothness"],
        ),
    )
    least, starts = data.settings.min_stations or 0, {}
    if all(data.caps):
        most = data.limit or len(data.instance.stations)
        tightest = search.fewest_stations(data, most, run.part(run.remaining / 4))
        if tightest.stations is None:
            return without_plan(data, findings, tightest, most)
        least, starts = max(least, tightest.bound), {tightest.value: tightest.stations}
    most = data.limit or max(least, *starts) + _USUAL_RANGE
    least = least or min(2, most)
    if least > most:
        raise InputError(f"The range of stations is empty: from {least} to {most}.")
    findings.problems.append(note(f"Lines of {least} to {most} stations were compared."))
    bounds = dict.fromkeys(range(least, min(most, max(least, data.count)) + 1), 0)
    found: dict[int, search.Best] = {}
    area, winner, seconds = search.NO_PLAN, None, min(0.2, run.remaining / len(bounds) / 3)
    while not run.over and (open_counts := [count for count, bound in bounds.items() if count * bound < area]):
        for count in (count for count in open_counts if count * bounds[count] < area and not run.over):
            start = found[count].stations if count in found else starts.get(count)
            best = found[count] = search.shortest_cycle(data, count, run.part(seconds), start=start)
            bounds[count] = search.NO_PLAN if best.is_impossible else max(bounds[count], best.bound)
            if best.stations is not None and stations_used(best.stations) * best.value < area:
                area, winner = stations_used(best.stations) * best.value, best.stations
                findings.offer(data.plan(winner))
        seconds *= 3
    if winner is None:
        return without_plan(data, findings, found.get(max(bounds)) or search.Best(stations_used, most, None), most)
    lowest = min(area, *(count * bound for count, bound in bounds.items()))
    if lowest and not data.line.times:
        work = sum(
            (share * sum(data.line.tasks_of[name].values()) for name, share in data.line.demand_shares.items()),
            Fraction(0),
        )
        findings.bound = min(Fraction(1), work / data.time_of(lowest))
    return _finish(data, findings, winner, lowest >= area)
