"""The four objectives of the balance study."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from planner.constraints.named_operators import present
from planner.constraints.parallel_operators import SETTING, most_at_station
from planner.engines.run import OutOfTime, Run
from planner.evaluation import evaluate, limits
from planner.evaluation.moves import current_stations
from planner.model import InputError, Line, Plan, Problem, Result, Settings
from planner.model.numbers import counted, listed, shown
from planner.model.problems import error, note
from planner.solving import causes
from planner.solving.findings import Findings, latest
from planner.solving.mixed.arrangement import Arrangement
from planner.solving.mixed.goal import Goal
from planner.solving.mixed.incumbent import Incumbent
from planner.studies.balance import advice, goals
from planner.studies.balance.causes import plain_causes
from planner.studies.balance.course import Course
from planner.studies.balance.data import Balance
from planner.studies.balance.efficiency import best_efficiency
from planner.studies.balance.front import moves_against_cycle
from planner.studies.balance.options import Options
from planner.studies.balance.verdicts import Ending, without_plan

_GOALS = {"stations": goals.fewest_operators, "moves": goals.fewest_moves}


def solve(findings: Findings) -> Result:
    line, settings = findings.line, findings.settings
    data = _question(findings)
    course = Course(data, findings.run)
    result = _search(data, course, findings)
    if isinstance(result, Ending):
        result = without_plan(data, course, findings, result, partial(_first_plan, findings.run))
    remarks = causes.still_compiling(course.missed_kernel and result.status in ("feasible", "unknown"))
    if result.plans and line.task_order == "rows":
        remarks += advice.gain_of_free_order(line, settings, evaluate(line, result.plans[0], settings).figures)
    if remedy := advice.more_operators(line, settings):
        remarks.append(note(f"{remedy[0]} For that, set Max operators per station to {remedy[2].max_operators}."))
    return replace(result, problems=(*result.problems, *remarks))


def _first_plan(run: Run, line: Line, settings: Settings, seconds: float) -> Plan | None:
    """For a remedy. It has a clock of its own, since the search before it has used the whole limit."""
    findings = Findings(line, settings, run.afterwards(seconds))
    try:
        data = _question(findings)
        result = _search(data, Course(data, findings.run), findings)
    except (OutOfTime, InputError):
        return None
    return result.plans[0] if isinstance(result, Result) and result.plans else None


def _question(findings: Findings) -> Balance:
    line, settings = findings.line, findings.settings
    _refuse_combinations(line, settings)
    _require_inputs(line, settings)
    data = Balance(line, settings, findings.run)
    findings.counts_in(*data.mixed.scales, *([data.instance.move_scale] if data.options.objective == "moves" else []))
    return data


def _refuse_combinations(line: Line, settings: Settings) -> None:
    options = settings.typed(Options)
    if options.front and options.objective != "moves":
        raise InputError("In this study the front is that of moves against cycle time: choose the objective moves.")
    if unknown := [name for name in settings.absent if name not in line.people]:
        raise InputError(f"{listed(unknown)} cannot be absent: the line has no operator of that name.")
    if line.people and not present(line, settings):
        raise InputError("Every operator is absent.")
    if line.people and most_at_station(line, settings) > 1:
        message = f'Named operators cannot be combined with parallel operators. Set "{SETTING}" to 1, or name nobody.'
        raise InputError(error(message, line.setting_place(SETTING)))


def _require_inputs(line: Line, settings: Settings) -> None:
    objective, limit = settings.typed(Options).objective, limits.station_limit(line, settings)
    takts = [limits.cycle_limit(line, settings, name) for name in line.product_names]
    has_takt = any(takts) if limits.mean_fits(line, settings) else all(takts)
    if not has_takt and (objective == "stations" or (objective == "efficiency" and not limit)):
        message = (
            'This needs a cycle time: set one for this run, or give "Cycle time" on the Line sheet, '
            'or "Available time" and each product\'s "Demand".'
        )
        raise InputError(error(message, line.setting_place("Cycle time")))
    if objective == "cycle-time" and not limit:
        message = (
            'This needs the number of stations or operators: set it for this run, or give "Stations" on the Line sheet.'
        )
        raise InputError(error(message, line.setting_place("Stations")))
    if objective == "moves" and not current_stations(line):
        message = 'Rebalancing starts from today\'s line: fill in "Current station" on the Tasks sheet.'
        raise InputError(error(message, line.place("Tasks", -1, "Current station")))


def _search(data: Balance, course: Course, findings: Findings) -> Result | Ending:
    findings.ranking = latest()
    goal = _GOALS.get(data.options.objective, goals.shortest_cycle)(data)
    if reasons := plain_causes(data):
        hopeless = Incumbent(data.mixed, goal, findings.run)
        hopeless.is_impossible = True
        return Ending(hopeless, reasons)
    if data.options.objective == "efficiency":
        return best_efficiency(data, course, findings)
    if data.options.front:
        return moves_against_cycle(data, course, findings)
    return _one_goal(data, course, findings, goal)


def _one_goal(data: Balance, course: Course, findings: Findings, goal: Goal) -> Result | Ending:
    def show(found: Arrangement) -> None:
        tell_bound()
        findings.offer(data.plan(found))

    def tell_bound() -> None:
        """A bound on the moves holds only for the line that the first aim has settled."""
        findings.is_proven = incumbent.has_proven(goal.aims)
        if incumbent.turn >= goal.aims - 1 and (goal.aims == 1 or incumbent.has_proven(goal.aims - 1)):
            figure, bound = goal.wishes[goal.aims - 1].figure, Fraction(incumbent.bounds[goal.aims - 1])
            factors = {"cycle": data.instance.scale.factor, "moves": data.instance.move_scale.factor}
            findings.raise_bound(bound / factors.get(figure, 1))

    incumbent = Incumbent(data.mixed, goal, findings.run, show)
    try:
        course.follow(incumbent, findings.run)
    finally:
        tell_bound()
    if incumbent.best is None:
        return Ending(incumbent)
    if data.today:
        findings.problems += _remarks_on_rebalancing(data, incumbent.best)
    return findings.result(findings.is_proven)


def _remarks_on_rebalancing(data: Balance, best: Arrangement) -> list[Problem]:
    line, remarks = data.line, []
    is_for_moves = data.options.objective == "moves"
    if is_for_moves and data.has_takt and data.has_crews and not data.operator_limit and best.moves:
        remarks.append("The line gains no more operators than it must. To allow more, give their number.")
    if is_for_moves and not data.has_takt:
        cycle = line.with_unit(shown(data.mixed.time_of(best.cycle)))
        remarks.append(f"No cycle time is given, so the aim is the shortest found: {cycle}.")
    names = data.places.names_of(best.used.tolist())
    if opened := [name for name in names if name not in line.known_stations]:
        remarks.append(f"The plan opens {counted(len(opened), 'station')}: {listed(opened)}.")
    if closed := [name for name in line.known_stations if name in set(current_stations(line).values()) - set(names)]:
        remarks.append(f"The plan closes {counted(len(closed), 'station')}: {listed(closed)}.")
    return list(map(note, remarks))
