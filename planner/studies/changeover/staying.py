"""Of the plans that are equally good, the one that leaves most tasks at today's stations."""

from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from planner.engines import kernels
from planner.engines.run import Run
from planner.solving.brief import KERNEL
from planner.solving.mixed import incumbent as mixed
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.goal import Goal, Wish
from planner.solving.mixed.line import MixedLine
from planner.solving.mixed.places import Places
from planner.studies.changeover.data import Changeover, Incumbent
from planner.studies.changeover.tuning import TUNING

if TYPE_CHECKING:
    from planner.studies.changeover.cooler import Cooler


def seconds_kept_back(data: Changeover, run: Run) -> float:
    return 0.0 if data.today is None else run.seconds * TUNING.staying_share


def stay_home(data: Changeover, incumbent: Incumbent, run: Run) -> None:
    if data.today is None or not incumbent.leaving or not kernels.load(KERNEL, run):
        return
    if (incumbent.stations == incumbent.stations[0]).all() and data.costs.all():
        _rebalance(data, incumbent, run)
        return
    from planner.studies.changeover.cooler import Cooler, problem_of

    problem = problem_of(data)
    coolers = [Cooler(data, incumbent, problem, run.seed * 64 + number) for number in range(run.threads)]
    run.side_by_side(*(partial(_cool_longer, data, incumbent, cooler, run) for cooler in coolers))


def _rebalance(data: Changeover, incumbent: Incumbent, run: Run) -> None:
    """With no move between the products there is one configuration, which is far quicker to search."""
    from planner.solving.search.descent import Descent

    line = MixedLine(data.line, data.settings, Places(data.line, data.instance.stations, at_end=0), run)
    goal = Goal((Wish("moves"),), least_stations=data.stations * data.fills_stations)
    staying = mixed.Incumbent(line, goal, run, lambda found: incumbent.offer(np.tile(found.at, (data.products, 1))))
    start = Arrangement.unstaffed(line, incumbent.stations[0])
    staying.offer(start)
    Descent(line, run).improve(staying, run, lambda _: start, TUNING.most_rebalancing_effort)
    staying.show()


def _cool_longer(data: Changeover, incumbent: Incumbent, cooler: "Cooler", run: Run) -> None:
    """From today's line and from the best plan in turn."""
    effort = TUNING.first_staying_effort
    for today in cycle((data.today, None)):
        if run.over or not incumbent.leaving or effort > TUNING.most_staying_effort:
            return
        cooler.stay_home(incumbent.stations if today is None else today, effort, run)
        effort *= TUNING.staying_growth
