"""Simulates today's line or a kept plan, with its own buffers or with the best that can be found."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from planner.constraints.parallel_operators import MOST_AT_A_STATION
from planner.engines import kernels
from planner.engines.run import Run
from planner.evaluation import Evaluation, evaluate, today
from planner.evaluation.editing import new_tasks
from planner.model import InputError, Line, Plan, Problem, Result, Settings
from planner.model.numbers import shown
from planner.model.problems import error, note, warning
from planner.solving import causes
from planner.solving.findings import Findings
from planner.studies.simulation import tuning
from planner.studies.simulation.data import Floor
from planner.studies.simulation.options import Options
from planner.studies.simulation.placing import Placer, ends_first, evenly
from planner.studies.simulation.runs import Simulator

KERNEL = "planner.studies.simulation.kernel"
_MOST_PLACES = 10_000


def solve(findings: Findings) -> Result:
    line, settings, run = findings.line, findings.settings, findings.run
    options, plan = settings.typed(Options), _subject(findings)
    evaluation = evaluate(line, plan, settings)
    floor = Floor(line, evaluation, (options.variation or 0) / 100)
    _refuse_misfits(floor, options)
    if (kernel := kernels.load(KERNEL, run)) is None:
        return Result(settings.study, "unknown", problems=tuple(causes.still_compiling(True)))
    simulator = Simulator(floor, kernel)
    problems = [problem for problem in findings.problems if problem.tasks]
    problems += [*_basis(line, settings, plan), *_simplifications(simulator, evaluation, options)]
    if options.front or options.buffers is not None:
        measured = _with_best_buffers(simulator, options, run, problems)
    elif own := simulator.measure(floor.buffers, tuning.PRECISION, share=run, run=_with_grace(run)):
        measured = [own]
    else:
        measured = []
        problems.append(warning("The run ended before the line had made enough parts. Allow more time."))
    plans = tuple(replace(plan, measured=own) for own in measured)
    return Result(settings.study, "feasible" if plans else "unknown", plans, problems=tuple(problems))


def _with_grace(run: Run) -> Run:
    return run.afterwards(run.remaining + tuning.GRACE_SECONDS)


def _with_best_buffers(
    simulator: Simulator, options: Options, run: Run, problems: list[Problem]
) -> list[dict[str, Any]]:
    """By their number of places. One is simulated before any search, so that Stop has a result."""
    floor, gaps = simulator.floor, len(simulator.floor.buffers)
    most = tuning.PLACES_PER_GAP * gaps if options.buffers is None else options.buffers
    first = floor.buffers if options.front else evenly(most, gaps)
    fallback = simulator.measure(first, tuning.FRONT_PRECISION, share=run.part(0), run=_with_grace(run))
    placer = Placer(simulator, run.part(run.remaining * tuning.SEARCH_SHARE))
    placements = list(placer.placements(most))
    placements = ends_first(placements) if options.front else placements[-1:]
    placements.sort(key=first.__eq__)  # It has a result already.
    measured, precision = [], tuning.FRONT_PRECISION if options.front else tuning.PRECISION
    for index, buffers in enumerate(placements):
        share = run.part(run.remaining / (len(placements) - index + tuning.SPARE_SHARES))
        if not (own := simulator.measure(buffers, precision, share=share, run=run)):
            break
        measured.append(own)
    if len(measured) < len(placements):
        problems.append(warning("The run ended before every placement of buffers was simulated. Allow more time."))
        measured += [fallback] if fallback and first not in placements[: len(measured)] else []
    if placer.has_guessed:
        problems.append(warning("The time was too short to try where buffers pay most, so some are spread evenly."))
    return sorted(measured, key=lambda own: own["buffer_places"])


def _refuse_misfits(floor: Floor, options: Options) -> None:
    line = floor.line
    if not floor.mean_cycle:
        raise InputError("This plan has no work to simulate.")
    if max([options.buffers or 0, *floor.buffers]) > _MOST_PLACES:
        raise InputError(f"Up to {_MOST_PLACES:,} buffer places can be simulated.")
    if max(floor.servers) > MOST_AT_A_STATION:
        raise InputError(f"Up to {MOST_AT_A_STATION:,} operators or machines side by side can be simulated.")
    if line.available_time and line.available_time < floor.takt:
        message = (
            f"The Available time of {line.with_unit(shown(line.available_time))} is less than one takt. "
            "Give the working time of a shift, in the line's unit."
        )
        raise InputError(error(message, line.setting_place("Available time")))
    for name, failures in zip(floor.stations, floor.failures_a_part()):
        if failures > tuning.MOST_FAILURES_A_PART:
            message = f"{name} would fail {failures:,.0f} times on one part. Give its MTBF in the line's unit."
            raise InputError(error(message, line.place("Stations", line.known_stations.index(name), "MTBF")))


def _basis(line: Line, settings: Settings, plan: Plan) -> Iterator[Problem]:
    yield from map(note, today.basis(line, settings))
    if not (settings.subject and settings.subject.layouts):
        yield from map(warning, today.assumptions(line, today.Today(settings, plan)))


def _subject(findings: Findings) -> Plan:
    line, subject = findings.line, findings.settings.subject
    if subject and subject.layouts:
        plan = Plan({product: layout for product, layout in subject.layouts if product in line.tasks_of})
        if not plan.products or any(line.tasks_of[of].keys() - plan.stations_of(of).keys() for of in plan.products):
            raise InputError("That plan no longer has all of the line's tasks. Run its study again first.")
        return plan
    if not new_tasks(line) and (standing := today.today_beside(line, findings.settings)):
        return standing.plan
    task = next(task.id for task in line.tasks if not task.current_station)
    message = f'{task} has no "Current station". Give each task one, or simulate a plan of another study.'
    raise InputError(error(message, line.task_place(task, "Current station")))


def _simplifications(simulator: Simulator, evaluation: Evaluation, options: Options) -> Iterator[Problem]:
    floor, loads = simulator.floor, [at for own in evaluation.loads.values() for at in own]
    line, records = floor.line, list(map(floor.line.station, floor.stations))
    if options.variation and line.time_distribution in ("", "lognormal"):
        yield warning(f"Assumed: manual work with no Deviation varies by {shown(options.variation)} % of its time.")
    if not simulator.varies:
        yield warning("No time varies and no station fails. Give Deviation, MTBF and MTTR, or assume a variation.")
    remarks = {
        "The times have no unit, and were taken as seconds.": not line.time_unit,
        "The preparation area is simulated in series with the main line.": any(at.preparation for at in loads),
        "Operator and machine side by side count as one server, as slow as the slower.": any(
            at.parallel for at in loads
        ),
        "Each of a station's parallel servers fails on its own.": any(
            count > 1 and at.mtbf for count, at in zip(floor.servers, records)
        ),
        "OEE is not applied; stops come from MTBF and MTTR alone.": any(at.oee for at in records),
        "Products come in a levelled sequence, and changing between them takes no time.": len(floor.shares) > 1,
        "Handling, reconfiguration and module adjustment are left out.": bool(line.configurations),
        f"A shift is taken to last {tuning.SHIFT_HOURS} hours.": floor.takt and not line.available_time,
    }
    yield from (note(text) for text, applies in remarks.items() if applies)
