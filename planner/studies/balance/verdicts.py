"""What to say when a search ends with no plan."""

from planner.model import Result
from planner.model.numbers import counted
from planner.model.problems import error
from planner.solving import causes
from planner.solving.findings import Findings
from planner.solving.stations import fewest_stations
from planner.studies.balance import search
from planner.studies.balance.data import Balance
from planner.studies.balance.model import BalanceModel, is_affordable


def without_plan(data: Balance, findings: Findings, best: search.Best, most: int) -> Result:
    result = findings.result(best.is_impossible)
    if result.status != "infeasible":
        return result
    fitting = [(graph, cap) for graph, cap in zip(data.graphs, data.caps) if cap and graph.times.max() <= cap]
    needed = max((fewest_stations(graph, cap, findings.run.part(2)).bound for graph, cap in fitting), default=0)
    if needed > most or not is_affordable(data, most):
        message = (
            f"This cycle time needs at least {counted(max(needed, most + 1), 'station')}, "
            f"but the line may have only {most}. "
            "Add stations or lengthen the cycle."
        )
        return findings.impossible([error(message, data.line.setting_place("Stations"))])
    return causes.explained(findings, lambda: BalanceModel(data, most, data.horizon, explain=True).linear)
