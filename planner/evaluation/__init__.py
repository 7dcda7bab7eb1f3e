"""The one judge of any plan, whether a solver or a person made it. It trusts nothing that a search says."""

from planner.evaluation.judge import Evaluation, evaluate
from planner.evaluation.moves import Move, moves_between
from planner.model.loads import StationLoad, Step

__all__ = ["Evaluation", "Move", "StationLoad", "Step", "evaluate", "moves_between"]
