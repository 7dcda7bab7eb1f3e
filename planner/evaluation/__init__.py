"""The one judge of any plan, whether a solver or a person made it. It shares no code with the solvers."""

from planner.evaluation.judge import Evaluation, evaluate
from planner.evaluation.loads import StationLoad, Step
from planner.evaluation.moves import Move, moves_between

__all__ = ["Evaluation", "Move", "StationLoad", "Step", "evaluate", "moves_between"]
