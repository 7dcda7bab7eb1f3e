"""The balance study's objectives on a staffed line."""

import math

import numpy as np

from planner.constraints.named_operators import present
from planner.constraints.parallel_operators import SETTING, most_at_station
from planner.engines import kernels
from planner.engines.run import Run
from planner.evaluation import limits
from planner.model import InputError, Problem, Result
from planner.model.numbers import counted, listed
from planner.model.problems import error, note
from planner.solving import causes
from planner.solving.contradictions import contradictions
from planner.solving.findings import Findings, best_by
from planner.studies.balance.data import Balance
from planner.studies.balance.options import AIMS
from planner.studies.balance.people import beam, tuning
from planner.studies.balance.people.cutting import Cutter
from planner.studies.balance.people.data import BEYOND, Staffed, Staffing
from planner.studies.balance.people.model import StaffingModel
from planner.studies.balance.people.search import Search


def solve(balance: Balance, findings: Findings) -> Result:
    _refuse_combinations(balance)
    if any(task.current_station for task in balance.line.tasks):
        balance = Balance(balance.line, balance.settings, findings.run, names_matter=True)
    data, run, objective = Staffing(balance), findings.run, balance.options.objective
    findings.counts_in(data.scale, data.instance.space_scale, balance.share_scale)
    if plain_causes := _plain_causes(data):
        return findings.impossible(plain_causes)
    ties = ("moves", "machines") if data.names else ("machines", "shared_stations", "moves")
    first = {"stations": "operators", "cycle-time": "cycle_time", "moves": "moves"}[objective]
    findings.ranking = best_by(first, *ties, "operators", "cycle_time")
    search = Search(data, findings, objective == "cycle-time", is_final=objective != "moves")
    kept_back = (
        run.remaining * tuning.MOVES_SHARE
        if objective == "moves"
        else min(tuning.TIE_SECONDS, run.seconds * tuning.TIE_SHARE)
    )
    has_ties = bool(data.line.machine_of) or data.crews[-1].heads > 1 or (balance.today >= 0).any()
    search.run(run.part(run.remaining - kept_back * has_ties))
    findings.problems += causes.still_compiling(not search.is_settled and not kernels.is_compiled(beam.KERNEL))
    if search.best is None:
        return _without_plan(search, findings)
    if objective == "moves":
        return _fewest_moves(search, search.best, findings)
    findings.is_proven = search.is_settled
    if has_ties:
        _break_ties(search, search.best, run.part(tuning.TIE_SECONDS))
    return findings.result(findings.is_proven)


def _refuse_combinations(balance: Balance) -> None:
    line, settings, options = balance.line, balance.settings, balance.options
    if unknown := [name for name in settings.absent if name not in line.people]:
        raise InputError(f"{listed(unknown)} cannot be absent: the line has no operator of that name.")
    if line.people and not present(line, settings):
        raise InputError("Every operator is absent.")
    if line.people and most_at_station(line, settings) > 1:
        message = f'Named operators cannot be combined with parallel operators. Set "{SETTING}" to 1, or name nobody.'
        raise InputError(error(message, line.setting_place(SETTING)))
    if options.objective == "efficiency" or options.front:
        asked = "The front of moves against cycle time" if options.front else AIMS["efficiency"]
        raise InputError(
            f"{asked} cannot be combined with parallel operators, named operators or a limit on machine types. "
            "A what-if sweep shows the same trade-off."
        )
    if options.objective == "moves" and not any(task.current_station for task in line.tasks):
        raise InputError(error('Rebalancing needs each task\'s "Current station".', line.place("Tasks", -1, "Task")))


def _plain_causes(data: Staffing) -> list[Problem]:
    line, instance, found = data.line, data.instance, []
    for task in np.flatnonzero(data.times.max(axis=0).min(axis=(1, 2)) >= BEYOND).tolist():
        name = instance.tasks[task]
        machine = f", which needs {line.machine_of[name]}" if name in line.machine_of else ""
        found.append(error(f"Nobody who is present can do {name}{machine}.", line.task_place(name), (name,)))
    # A quick person may do in time what the standard pace would not.
    if not any(person.efficiency > 1 for person in line.people.values()):
        found += causes.overlong_tasks(line, data.settings, data.crews[-1].heads, "operators")
    found += causes.homeless_tasks(instance)
    return found or contradictions(instance, data.balance.products, range(len(instance.tasks)))


def _without_plan(search: Search, findings: Findings) -> Result:
    data, result = search.data, findings.result(search.is_settled)
    if result.status != "infeasible":
        return result
    if (needed := data.fewest_heads()) > search.most_heads:
        message = f"This cycle time needs at least {counted(needed, 'operator')}, but the line has room for only "
        return findings.impossible([error(f"{message}{search.most_heads}. Add operators or lengthen the cycle.")])
    return causes.explained(findings, lambda: search.model(is_strict=False, explain=True).linear)


def _is_affordable(data: Staffing, stations: int) -> bool:
    return len(data.instance.tasks) * stations * max(len(data.names), 1) <= tuning.LARGEST_MODEL


def _break_ties(search: Search, best: Staffed, run: Run) -> None:
    data, (cycle, heads) = search.data, search.question(is_strict=False)
    has_today = bool((data.balance.today >= 0).any())
    if search.can_cut:
        groups = data.balance.groups
        order = sorted(range(len(groups)), key=lambda group: best.stations[groups[group][0]])
        if (
            search.offer(Cutter(data, order).tidiest(data.room(cycle), heads))
            and search.has_one_order
            and not has_today
        ):
            return
    if _is_affordable(data, search.stations_for(heads)) and not run.over:
        model = search.model(is_strict=False)
        aims = (model.machines(), model.shared_stations(), model.moves())
        model.minimise(model.in_turn(*(aims[::-1] if data.names else aims)), run, search.best, search.offer)


def _fewest_moves(search: Search, leanest: Staffed, findings: Findings) -> Result:
    """Unless the question says how many there are, the line gains no more operators than it must."""
    data, line = search.data, search.data.line
    in_use = {task.current_station for task in line.tasks} - {""}
    today = sum(min(math.ceil(line.station(name).operators or 1), data.crews[-1].heads) for name in in_use)
    heads = min(data.most_heads or max(today, leanest.heads), search.most_heads)
    limit = limits.station_limit(line, data.settings) or heads

    def offer(staffed: Staffed) -> None:
        findings.offer(data.plan(staffed, **({"stations": len(staffed.crews)} if len(staffed.crews) > limit else {})))

    offer(leanest)
    if not _is_affordable(data, search.stations_for(heads)):
        findings.problems.append(note("This line is too large to search for the fewest moves with its operators."))
        return findings.result(False)
    model = StaffingModel(data, data.room(), heads, search.stations_for(heads), search.most_used)
    findings.counts_in(data.instance.move_scale)
    # Today's line is mostly the better start, even where it breaks rules; the other is there if that leads nowhere.
    aim, run = model.in_turn(model.moves(), model.heads), findings.run
    solution = model.minimise(aim, run.part(run.remaining / 2), Staffed(data.balance.today, {}), offer)
    if solution.status != "optimal":
        solution = model.minimise(aim, run, model.read(solution.values) if solution.values else leanest, offer)
    return findings.result(
        solution.status == "optimal" and (search.is_settled or bool(data.most_heads) or heads == today)
    )
