"""Chooses the back end for a linear model. Each is imported only when used, as each is slow to load."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from planner.engines.linear import LinearModel, Solution, Terms
from planner.engines.run import Run


def minimise(
    linear: LinearModel,
    objective: Terms,
    run: Run,
    engine: str = "cp-sat",
    start: Mapping[int, int] | None = None,
    found: Callable[[Sequence[int]], object] | None = None,
    **cpsat_parameters: Any,
) -> Solution:
    """`found` hears of solutions on the way where the engine can tell, and always of the last."""
    if engine == "cp-sat":
        from planner.engines import cpsat

        return cpsat.minimise(linear, objective, run, start, found, **cpsat_parameters)
    from planner.engines import milp

    solution = milp.minimise(linear, objective, run, engine, start)
    if found and solution.values:
        found(solution.values)
    return solution
