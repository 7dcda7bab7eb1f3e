"""The best efficiency over a range of stations: the least stations x cycle time."""

from fractions import Fraction

from planner.engines.pareto import Point
from planner.engines.run import Run
from planner.evaluation import Evaluation
from planner.model import InputError, Result
from planner.model.numbers import counted
from planner.model.problems import error, note
from planner.solving.findings import Findings
from planner.solving.instance import Ints
from planner.studies.balance import search
from planner.studies.balance.data import Balance, stations_used
from planner.studies.balance.finishing import finish, main_share
from planner.studies.balance.tuning import TUNING
from planner.studies.balance.verdicts import without_plan


def _rank(judged: Evaluation) -> Point:
    stations, cycle, moves, smoothness = (
        judged.figures.get(name) or 0 for name in ("stations", "cycle_time", "moves", "smoothness")
    )
    return ((stations * cycle, stations, moves, smoothness),)


class _Contest:
    """The station counts race for the least area, which is stations x cycle in ticks."""

    def __init__(self, data: Balance, findings: Findings, counts: range, starts: dict[int, Ints]) -> None:
        self._data, self._findings, self._starts = data, findings, starts
        self._cycle_bounds = dict.fromkeys(counts, 0)
        self.area = search.NO_PLAN
        self.winner: Ints | None = None
        self.longest = search.Best(data, stations_used, counts[-1], None)

    @property
    def area_bound(self) -> int:
        return min(self.area, *(count * cycle for count, cycle in self._cycle_bounds.items()))

    def run(self, run: Run) -> None:
        seconds = min(TUNING.first_round_seconds, run.remaining / len(self._cycle_bounds) / TUNING.round_growth)
        while not run.over and self.area_bound < self.area:
            for count, cycle in self._cycle_bounds.items():
                if count * cycle < self.area and not run.over:
                    self._try(count, run.part(seconds))
            seconds *= TUNING.round_growth

    def _try(self, count: int, run: Run) -> None:
        best = search.shortest_cycle(self._data, count, run, start=self._starts.get(count))
        self._cycle_bounds[count] = search.NO_PLAN if best.is_impossible else max(self._cycle_bounds[count], best.bound)
        if count == max(self._cycle_bounds):
            self.longest = best
        if best.stations is None:
            return
        self._starts[count] = best.stations
        if (area := stations_used(best.stations) * best.value) < self.area:
            self.area, self.winner = area, best.stations
            self._findings.offer(self._data.plan(best.stations))


def best_efficiency(data: Balance, findings: Findings) -> Result:
    run, findings.ranking = main_share(data, findings.run), _rank
    least, starts = data.options.min_stations or 0, {}
    if least > (data.limit or least):
        raise InputError(f"The range of stations is empty: from {least} to {data.limit}.")
    if least > len(data.groups):
        message = f"The tasks can fill at most {counted(len(data.groups), 'station')}, not {least}. Ask for fewer."
        return findings.impossible([error(message)])
    if all(data.caps):
        most = data.limit or len(data.instance.stations)
        tightest = search.fewest_stations(data, most, run.part(run.remaining * TUNING.narrowing_share))
        if tightest.stations is None:
            return without_plan(data, findings, tightest, most)
        least, starts = max(least, tightest.bound), {tightest.value: tightest.stations}
        findings.offer(data.plan(tightest.stations))
    most = data.limit or max(least, *starts) + TUNING.extra_stations
    least = least or min(2, most)
    findings.problems.append(note(f"Lines of {least} to {most} stations were compared."))
    contest = _Contest(data, findings, range(least, min(most, max(least, data.count)) + 1), starts)
    contest.run(run)
    if contest.winner is None:
        return without_plan(data, findings, contest.longest, most)
    if contest.area_bound and not data.line.times:
        findings.bound = min(Fraction(1), _mean_work(data) / data.time_of(contest.area_bound))
    return finish(data, findings, contest.winner, contest.area_bound >= contest.area)


def _mean_work(data: Balance) -> Fraction:
    shares, tasks_of = data.line.demand_shares, data.line.tasks_of
    return sum((share * sum(tasks_of[product].values()) for product, share in shares.items()), Fraction(0))
