"""Among plans that are equally good: the one that leaves most tasks where they are, with the most even loads."""

from planner.engines import kernels
from planner.engines.run import Run
from planner.evaluation.editing import current_plan
from planner.model import Result
from planner.solving import causes
from planner.solving.findings import Findings
from planner.solving.instance import Ints
from planner.solving.stations.search import KERNEL
from planner.studies.balance.data import Balance, stations_used
from planner.studies.balance.model import BalanceModel, is_affordable
from planner.studies.balance.smoothing import smoothed
from planner.studies.balance.tuning import TUNING


def _has_today(data: Balance) -> bool:
    return any(task.current_station for task in data.line.tasks)


def main_share(data: Balance, run: Run) -> Run:
    """The time for the objective itself."""
    smoothing = min(TUNING.smoothing_seconds, run.seconds * TUNING.smoothing_share) if data.options.smooth else 0
    return run.part(run.remaining - smoothing - _has_today(data) * run.seconds * TUNING.staying_share)


def finish(data: Balance, findings: Findings, stations: Ints, proven: bool) -> Result:
    findings.problems += causes.still_compiling(data.is_plain and not proven and not kernels.is_compiled(KERNEL))
    findings.is_proven = proven
    if _has_today(data):
        data = Balance(data.line, data.settings, findings.run, names_matter=True)
        stations = _nearest_to_today(data, findings, stations)
    if data.options.smooth or _has_today(data):
        even = smoothed(data, stations, findings.run.part(TUNING.smoothing_seconds))
        if even is not stations:
            findings.offer(data.plan(even))
    return findings.result(proven)


def _nearest_to_today(data: Balance, findings: Findings, stations: Ints) -> Ints:
    most = (data.limit if data.options.objective == "cycle-time" else None) or stations_used(stations)
    cycle, run = data.cycle_of(stations), findings.run
    today = current_plan(data.line, data.settings)
    is_valid = today is not None and findings.offer(today, trusted=False) is not None
    if is_valid and data.cycle_of(data.today) <= cycle and stations_used(data.today) <= most:
        return data.today
    nearest = [smoothed(data, stations, run.part(run.remaining / 8))]

    def found(better: Ints) -> None:
        if data.moves_of(better) < data.moves_of(nearest[0]):
            nearest[0] = better

    if is_affordable(data, most) and not run.over:
        model = BalanceModel(data, most, cycle)
        seconds = min(run.remaining * (1 - TUNING.staying_share), run.seconds * TUNING.staying_share)
        model.minimise(model.moves, run.part(seconds), nearest[0], found)
    findings.offer(data.plan(nearest[0]))
    return nearest[0]
