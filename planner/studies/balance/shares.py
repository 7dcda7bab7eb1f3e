"""How a time limit is shared among the wishes of a goal."""

from planner.engines.run import Run
from planner.solving.mixed.goal import Figure
from planner.solving.mixed.incumbent import Incumbent
from planner.studies.balance.data import Balance
from planner.studies.balance.tuning import TUNING


def _is_wanted(data: Balance, tie: Figure) -> bool:
    if tie in ("cycle", "roughness"):
        return data.options.smooth
    return bool({"moves": data.today, "machines": data.line.machine_of}.get(tie, True))


def _kept_back(data: Balance, tie: Figure, run: Run) -> float:
    if not _is_wanted(data, tie):
        return 0.0
    if tie == "moves":
        return run.seconds * TUNING.staying_share
    return min(TUNING.tie_seconds, run.seconds * TUNING.tie_shares.get(tie, 0))


def of_turn(data: Balance, incumbent: Incumbent, run: Run) -> Run:
    """A tie is a courtesy, and gets little even where the aims have left much."""
    goal, turn, figure = incumbent.goal, incumbent.turn, incumbent.wish.figure
    if turn >= goal.aims:
        return run.part(max(_kept_back(data, figure, run), TUNING.tie_seconds * _is_wanted(data, figure)))
    for_aims = run.remaining - sum(_kept_back(data, wish.figure, run) for wish in goal.wishes[goal.aims :])
    return run.part(for_aims if turn == goal.aims - 1 else for_aims * TUNING.first_aim_shares[figure])
