"""Names contradictions at once, then looks for the fewest machines."""

from planner.engines import kernels
from planner.evaluation import limits
from planner.model import InputError, Problem, Result
from planner.model.numbers import counted
from planner.model.problems import error
from planner.solving import causes
from planner.solving.contradictions import contradictions
from planner.solving.findings import Findings, best_by
from planner.studies.transfer import annealer, long_lines, staying
from planner.studies.transfer.data import Transfer, instance_for
from planner.studies.transfer.exact import ExactModel
from planner.studies.transfer.front import trace_front
from planner.studies.transfer.options import Options
from planner.studies.transfer.search import CycleSearch
from planner.studies.transfer.tuning import TUNING


def solve(findings: Findings) -> Result:
    options = findings.settings.typed(Options)
    line, settings = findings.line, findings.settings
    if not line.tasks_of[line.product_names[0]]:
        raise InputError(f"This study plans the first product, {line.product_names[0]}, and it has no tasks.")
    instance = instance_for(line, settings, findings.run)
    findings.counts_in(instance.scale, instance.space_scale)
    is_too_large = long_lines.is_too_large(instance)
    if not limits.cycle_limit(line, settings, line.product_names[0]) and (is_too_large or not options.front):
        raise InputError(causes.lacking_setting(line, "Cycle time", "a cycle time"))
    if is_too_large:
        return long_lines.solve(instance, findings)
    data = Transfer(instance)
    if plain_causes := _plain_causes(data):
        return findings.impossible(plain_causes)
    if options.front or not data.cycle:
        result = findings.result(trace_front(data, findings))
        slowest = data.capacities(data.instance.scale.value(data.horizon + 1))
        return (
            causes.explained(findings, lambda: ExactModel(data, slowest, explain=True).linear)
            if result.status == "infeasible"
            else result
        )
    findings.ranking = best_by("machines")
    search, capacities = CycleSearch(data, findings, data.cycle), data.capacities(data.cycle)
    if search.is_impossible and data.instance.scale.is_exact:
        message = (
            f"The work needs at least {counted(search.bound, 'machine')}, "
            f"but {counted(data.stations, 'station')} can hold only "
            f"{data.stations * (len(capacities) - 1)}. Allow more stations or machines, or lengthen the cycle."
        )
        return findings.impossible([error(message, line.setting_place("Stations"))])
    findings.raise_bound(search.bound)
    run, kept_back = findings.run, staying.seconds_kept_back(findings)
    search.run(run.part(run.remaining - kept_back))
    if search.is_impossible:
        return causes.explained(
            findings,
            lambda: ExactModel(data, capacities, explain=True).linear,
            f" on {counted(data.stations, 'station')}",
        )
    findings.raise_bound(search.bound)
    was_missed = (
        options.method == "auto"
        and len(data.tasks) > TUNING.most_tasks_for_proof
        and not kernels.is_compiled(annealer.KERNEL)
    )
    findings.problems += causes.still_compiling(was_missed and not search.is_settled)
    findings.is_proven = search.is_settled
    staying.stay_home(data, findings, run.part(max(run.remaining / 3, kept_back)))
    return findings.result(search.is_settled)


def _plain_causes(data: Transfer) -> list[Problem]:
    line, instance = data.line, data.instance
    most = None if data.options.front else line.max_machines_per_station
    found = (causes.overlong_tasks(line, data.settings, most) if most else []) + causes.homeless_tasks(instance)
    if len(data.tasks) > data.stations * instance.max_tasks:
        message = (
            f"{counted(data.stations, 'station')} of at most {instance.max_tasks} tasks cannot hold {len(data.tasks)} "
            "tasks."
        )
        found.append(error(message, line.setting_place("Max tasks per station")))
    longest = [int(data.capacities(data.cycle)[-1])] if data.cycle and most else []
    return found or contradictions(instance, [0], data.tasks, longest)
