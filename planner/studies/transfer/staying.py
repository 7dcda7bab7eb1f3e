"""Of the plans with fewest machines, the one that leaves most tasks at today's stations."""

import numpy as np

from planner.engines import kernels
from planner.engines.run import Run
from planner.evaluation.moves import current_stations
from planner.solving.brief import KERNEL
from planner.solving.findings import Findings
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.goal import Goal, Wish
from planner.solving.mixed.incumbent import Incumbent
from planner.solving.mixed.line import MixedLine
from planner.solving.mixed.places import Places
from planner.studies.transfer.data import Transfer
from planner.studies.transfer.tuning import TUNING


def seconds_kept_back(findings: Findings) -> float:
    return findings.run.seconds * TUNING.staying_share if current_stations(findings.line) else 0.0


def as_mixed_line(data: Transfer, run: Run) -> MixedLine:
    """A station's machines are its crew."""
    most_machines = len(data.capacities(data.cycle)) - 1 if data.cycle else 1
    places = Places(data.line, data.instance.stations, at_end=0)
    return MixedLine(data.line, data.settings, places, run, most_machines)


def stay_home(data: Transfer, findings: Findings, run: Run) -> None:
    if not findings.plans or not current_stations(data.line):
        return
    line = as_mixed_line(data, run)
    if not (line.home >= 0).any():
        return
    goal = Goal((Wish("operators"), Wish("moves")), most={"stations": data.stations})
    incumbent = Incumbent(line, goal, run, lambda found: findings.offer(found.plan()))
    incumbent.turn = 1
    for start in (Arrangement.of_plan(line, findings.plans[0]), Arrangement.of_today(line)):
        crews = np.full(len(line.places), line.most_heads)
        incumbent.offer_unchecked(Arrangement(line, start.at, crews, start.persons, start.orders), is_draft=False)
    if incumbent.best and not incumbent.is_settled and kernels.load(KERNEL, run):
        from planner.solving.search.descent import Descent

        Descent(line, run).improve(incumbent, run, lambda _: Arrangement.of_today(line), TUNING.most_staying_effort)
    incumbent.show()
