"""The front of moves against cycle time."""

from dataclasses import replace
from fractions import Fraction

from planner.model import Result
from planner.solving.findings import Findings, front_of
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.incumbent import Incumbent
from planner.studies.balance import goals
from planner.studies.balance.course import Course
from planner.studies.balance.data import Balance
from planner.studies.balance.tuning import TUNING
from planner.studies.balance.verdicts import Ending


def moves_against_cycle(data: Balance, course: Course, findings: Findings) -> Result | Ending:
    """From today's pace down. A step that cannot be proven in its share of the time leaves a gap and goes on."""
    run, findings.ranking = findings.run, front_of("cycle_time", "moves")
    found: list[Arrangement] = []

    def keep(plan: Arrangement) -> None:
        found.append(plan)
        findings.offer(data.plan(plan))

    fastest = Incumbent(data.mixed, replace(goals.point_of_front(data, "cycle", "moves"), aims=1), run)
    if fastest.offer_unchecked(data.today, is_draft=False) and fastest.best:
        keep(fastest.best)
    course.follow(fastest, run.part(run.remaining * TUNING.fastest_share))
    if fastest.best is None:
        course.follow(fastest, run.part())
    if fastest.best is None:
        return Ending(fastest)
    keep(fastest.best)
    findings.raise_bound(data.mixed.time_of(Fraction(fastest.bounds[0])))
    goal, is_complete, points_left = goals.point_of_front(data, "moves", "cycle"), True, TUNING.front_points
    while not run.over:
        point = Incumbent(data.mixed, goal, run)
        point.bounds[1] = fastest.bounds[0]
        course.follow(point, run.part(run.remaining / points_left), known=found)
        if point.best is None:
            return findings.result(is_complete and point.is_impossible)
        keep(point.best)
        is_complete &= point.has_proven(2)
        if point.best.cycle <= fastest.bounds[0]:
            return findings.result(is_complete)
        if point.best.cycle <= fastest.best.cycle and not is_complete:
            # The end of the front so far is reached, and there is time to push it further.
            fastest.turn = 0
            fastest.offer(point.best)
            while fastest.value >= point.best.cycle and not fastest.is_settled and not run.over:
                course.pursue(fastest, run.part(run.remaining / 2 + TUNING.first_count_seconds))
            keep(fastest.best)
            if fastest.best.cycle >= point.best.cycle:
                break
        points_left = max(2, points_left - (not is_complete))
        stride = 0 if is_complete else (point.best.cycle - fastest.best.cycle) / points_left
        goal = replace(goal, cycle=point.best.cycle - stride, is_strict=True)
    return findings.result(proven=False)
