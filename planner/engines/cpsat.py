"""OR-Tools CP-SAT under run control."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from ortools.sat.python import cp_model

from planner.engines.linear import LinearModel, Solution, Terms
from planner.engines.run import Run
from planner.model import Status

Found = Callable[[Sequence[int]], object]
_STATUS: dict[Any, Status] = {
    cp_model.OPTIMAL: "optimal",
    cp_model.FEASIBLE: "feasible",
    cp_model.INFEASIBLE: "infeasible",
}
# Fewer workers leave out the strategies that find proofs, even where the cores are fewer.
FULL_PORTFOLIO = 8


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, found: Found) -> None:
        super().__init__()
        self._found = found

    def on_solution_callback(self) -> None:
        self._found(list(self.response_proto.solution))


def search(
    model: cp_model.CpModel,
    run: Run,
    found: Found | None = None,
    bounded: Callable[[int], object] | None = None,
    **parameters: Any,
) -> Solution:
    """Solve until done or until the run is over, handing each better solution and bound on."""
    return _search(cp_model.CpSolver(), model, run, found, bounded, parameters)


def _search(
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    run: Run,
    found: Found | None,
    bounded: Callable[[int], object] | None,
    parameters: dict[str, Any],
) -> Solution:
    if run.over:
        return Solution("unknown")
    standard = {
        "max_time_in_seconds": run.remaining,
        "random_seed": run.seed,
        "catch_sigint_signal": False,
        "absolute_gap_limit": 0.0,
        "num_workers": max(run.threads, FULL_PORTFOLIO) if run.threads > 1 else 1,
    }
    for name, value in (standard | parameters).items():
        if isinstance(value, list):
            getattr(solver.parameters, name).extend(value)
        else:
            setattr(solver.parameters, name, value)
    if bounded:
        solver.best_bound_callback = lambda bound: bounded(_whole(bound))  # type: ignore[assignment]
    with run.stopping(solver.stop_search):
        outcome = solver.solve(model, _Reporter(found) if found else None)
    if outcome == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.validate() or solver.solution_info()}")
    status = _STATUS.get(outcome, "unknown")
    if status in ("infeasible", "unknown"):
        return Solution(status)
    return Solution(status, list(solver.response_proto.solution), _whole(solver.best_objective_bound))


def _whole(bound: float) -> int:
    return math.ceil(bound - 1e-6)


class Translation:
    """A linear model in CP-SAT's terms. Variables keep their numbers."""

    def __init__(self, linear: LinearModel, run: Run, switchable: bool = False) -> None:
        self.model = cp_model.CpModel()
        self.variables = []
        for index, (least, most) in enumerate(linear.bounds):
            if index % 4096 == 0:
                run.check_strictly()
            self.variables.append(self.model.new_int_var(least, most, ""))
        self.switches: dict[Hashable, cp_model.IntVar] = {}
        for index, row in enumerate(linear.rows):
            if index % 512 == 0 and run.over:
                return  # `search` refuses a run that is over, so the half-built model is never solved.
            low = cp_model.INT_MIN if row.low is None else row.low
            high = cp_model.INT_MAX if row.high is None else row.high
            constraint = self.model.add_linear_constraint(self.sum(row.terms), low, high)
            if switchable and row.reason is not None:
                if row.reason not in self.switches:
                    self.switches[row.reason] = self.model.new_bool_var("")
                constraint.only_enforce_if(self.switches[row.reason])
        for arcs in [] if switchable else linear.circuits:
            self.model.add_circuit([(tail, head, self._literal(literal)) for tail, head, literal in arcs])

    def _literal(self, literal: int) -> Any:
        return self.variables[literal] if literal >= 0 else ~self.variables[~literal]

    def sum(self, terms: Terms) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum([self.variables[v] for v in terms], [int(c) for c in terms.values()])


def minimise(
    linear: LinearModel,
    objective: Terms,
    run: Run,
    start: Mapping[int, int] | None = None,
    found: Found | None = None,
    **parameters: Any,
) -> Solution:
    translation = Translation(linear, run)
    translation.model.minimize(translation.sum(objective))
    for variable, value in (start or {}).items():
        translation.model.add_hint(translation.variables[variable], int(value))
    return search(translation.model, run, found, **parameters)


def conflict(linear: LinearModel, run: Run) -> list[Any] | None:
    """A small set of reasons whose rows cannot all hold, or None where none is proven in time."""
    translation = Translation(linear, run, switchable=True)
    reason_of = {switch.index: reason for reason, switch in translation.switches.items()}

    def core_within(reasons: list[Hashable], seconds: float | None) -> list[Hashable] | None:
        translation.model.clear_assumptions()
        translation.model.add_assumptions([translation.switches[reason] for reason in reasons])
        solver = cp_model.CpSolver()
        if _search(solver, translation.model, run.part(seconds, 1), None, None, {}).status != "infeasible":
            return None
        return [reason_of[index] for index in solver.sufficient_assumptions_for_infeasibility()]

    core = core_within(list(translation.switches), None)
    if core is None:
        return None
    for reason in list(core):
        if reason in core and not run.over:
            smaller = core_within([other for other in core if other != reason], 0.5)
            core = core if smaller is None else smaller
    return core
