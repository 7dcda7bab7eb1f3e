"""The way back from a station's last task to its first has a time of its own, and a lone task pays it too."""

from planner.constraints.base import Constraint, OwnColumn
from planner.model.columns import Column

_HINT = "From a station's last task (From) back to its first (To). Blank: the same as Time."
CONSTRAINT = Constraint(
    "Return time",
    lambda line: line.return_times,
    columns=(OwnColumn("Adjustments", "Time", Column("Return time", "time", _HINT, since=3)),),
    is_about_order=True,
)
