"""The best efficiency over a range of sizes: the least operators x cycle time."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from planner.engines.run import Run
from planner.model import InputError, Result
from planner.model.numbers import counted
from planner.model.problems import error, note
from planner.solving.findings import Findings
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.goal import Goal, Wish
from planner.solving.mixed.incumbent import Incumbent
from planner.studies.balance import bounds, goals
from planner.studies.balance.course import Course
from planner.studies.balance.data import Balance
from planner.studies.balance.tuning import TUNING
from planner.studies.balance.verdicts import Ending


def _rank(plan: Arrangement) -> tuple[Fraction, int]:
    return plan.operators * plan.cycle, plan.operators


def _show(data: Balance, findings: Findings, plan: Arrangement) -> None:
    findings.offer(data.plan(plan))


class _Contest:
    """The numbers of operators race for the least area, which is operators x cycle."""

    def __init__(self, data: Balance, findings: Findings, goal: Goal, counts: range) -> None:
        self._data, self._findings = data, findings
        self.winner: Arrangement | None = None
        self.rivals = {count: Incumbent(data.mixed, goal.within("operators", count), findings.run) for count in counts}
        for rival in self.rivals.values():
            rival.raise_bound(bounds.shortest_cycle(data, rival.goal))

    def _least_area(self, count: int) -> Fraction | float:
        return float("inf") if self.rivals[count].is_impossible else count * self.rivals[count].bound

    @property
    def area(self) -> Fraction | float:
        return _rank(self.winner)[0] if self.winner else float("inf")

    @property
    def area_bound(self) -> Fraction | float:
        return min(self.area, *map(self._least_area, self.rivals))

    def enter(self, plan: Arrangement | None) -> None:
        if plan and (self.winner is None or _rank(plan) < _rank(self.winner)):
            self.winner = plan
            _show(self._data, self._findings, plan)

    def run(self, course: Course, run: Run) -> None:
        seconds = min(TUNING.first_count_seconds, run.remaining / len(self.rivals) / TUNING.count_growth)
        while not run.over and self.area_bound < self.area:
            smaller = None
            for count, rival in self.rivals.items():
                if self._least_area(count) < self.area and not run.over:
                    rival.offer(smaller or self.winner)
                    course.pursue(rival, run.part(seconds))
                    self.enter(rival.best)
                smaller = rival.best or smaller
            seconds *= TUNING.count_growth


def best_efficiency(data: Balance, course: Course, findings: Findings) -> Result | Ending:
    run, least = findings.run, data.options.min_stations or 0
    if least > (data.station_limit or least):
        raise InputError(f"The range of stations is empty: from {least} to {data.station_limit}.")
    if least > len(data.groups):
        message = f"The tasks can fill at most {counted(len(data.groups), 'station')}, not {least}. Ask for fewer."
        return findings.impossible([error(message)])
    goal = replace(goals.shortest_cycle(data), least_stations=least)
    leanest = Incumbent(data.mixed, replace(goal, wishes=(Wish("operators"),)), run, partial(_show, data, findings))
    if data.has_takt:
        course.pursue(leanest, run.part(run.remaining * TUNING.narrowing_share))
        if leanest.best is None:
            course.pursue(leanest, run.part())
        if leanest.best is None:
            return Ending(leanest)
    counts = _counts_to_compare(data, goal, leanest)
    noun = "operators" if data.has_crews else "stations"
    findings.problems.append(note(f"Lines of {counts[0]} to {counts[-1]} {noun} were compared."))
    contest = _Contest(data, findings, goal, counts)
    contest.enter(leanest.best)
    kept_back = TUNING.staying_share * (data.today is not None) + TUNING.tie_shares["cycle"]
    contest.run(course, run.part(run.remaining - run.seconds * kept_back))
    if contest.winner is None:
        contest.run(course, run.part())
    if contest.winner is None:
        return Ending(contest.rivals[counts[-1]])
    if contest.area_bound and not (data.line.times or data.mixed.ways or data.mixed.people.names):
        findings.bound = min(Fraction(1), _mean_work(data) / data.mixed.time_of(Fraction(contest.area_bound)))
    findings.is_proven = contest.area_bound >= contest.area
    _break_ties(data, course, findings, goal, contest.winner)
    return findings.result(findings.is_proven)


def _counts_to_compare(data: Balance, goal: Goal, leanest: Incumbent) -> range:
    least = max(goal.least_stations, int(leanest.bound))
    if data.station_limit or leanest.best is None:
        most = bounds.most_operators(data, goal)
    else:
        most = max(least, leanest.best.operators) + TUNING.extra_stations
    least = least or min(2, most)
    return range(least, max(least, min(most, len(data.groups) * data.mixed.most_heads)) + 1)


def _break_ties(data: Balance, course: Course, findings: Findings, goal: Goal, winner: Arrangement) -> None:
    ties = Incumbent(
        data.mixed,
        goal.within("operators", winner.operators),
        findings.run,
        partial(_show, data, findings),
    )
    ties.turn = 1
    course.follow(ties, findings.run, known=[winner])


def _mean_work(data: Balance) -> Fraction:
    shares, tasks_of = data.line.demand_shares, data.line.tasks_of
    return sum((share * sum(tasks_of[product].values()) for product, share in shares.items()), Fraction(0))
