"""Simulates today's line or a kept plan, with its own buffers or with the best that can be found."""

from collections.abc import Iterator
from dataclasses import replace

from planner.engines import kernels
from planner.evaluation import Evaluation, evaluate
from planner.evaluation.editing import current_plan
from planner.model import InputError, Plan, Problem, Result
from planner.model.numbers import shown
from planner.model.problems import error, note, warning
from planner.solving import causes
from planner.solving.findings import Findings
from planner.studies.simulation import tuning
from planner.studies.simulation.data import Floor
from planner.studies.simulation.options import Options
from planner.studies.simulation.placing import Placer
from planner.studies.simulation.runs import Simulator

KERNEL = "planner.studies.simulation.kernel"
_MOST_PLACES = 10_000


def solve(findings: Findings) -> Result:
    line, settings, run = findings.line, findings.settings, findings.run
    options, plan = settings.typed(Options), _subject(findings)
    evaluation = evaluate(line, plan, settings)
    floor = Floor(line, evaluation, (options.variation or 0) / 100)
    if not floor.mean_cycle:
        raise InputError("This plan has no work to simulate.")
    if max([options.buffers or 0, *floor.buffers]) > _MOST_PLACES:
        raise InputError(f"Up to {_MOST_PLACES:,} buffer places can be simulated.")
    if (kernel := kernels.load(KERNEL, run)) is None:
        return Result(settings.study, "unknown", problems=tuple(causes.still_compiling(True)))
    simulator, placements = Simulator(floor, kernel), [floor.buffers]
    findings.problems = [*(p for p in findings.problems if p.tasks), *_simplifications(simulator, evaluation, options)]
    if options.front or options.buffers is not None:
        most = tuning.PLACES_PER_GAP * len(floor.buffers) if options.buffers is None else options.buffers
        placements = list(Placer(simulator, run.part(run.remaining * tuning.SEARCH_SHARE)).placements(most))
        placements = placements if options.front else placements[-1:]
    plans, precision = [], tuning.FRONT_PRECISION if options.front else tuning.PRECISION
    for index, buffers in enumerate(placements):
        # Not the seed of the trials, which favours the placement that it picked.
        measured = simulator.measure(
            buffers, precision, run.seed + 2, run.part(run.remaining / (len(placements) - index))
        )
        plans += [replace(plan, measured=measured)] if measured else []
    late = [warning("The time was too short to simulate every placement. Allow more.")] * (len(plans) < len(placements))
    return Result(
        settings.study, "feasible" if plans else "unknown", tuple(plans), problems=(*findings.problems, *late)
    )


def _subject(findings: Findings) -> Plan:
    line, subject = findings.line, findings.settings.subject
    if subject:
        plan = Plan({product: layout for product, layout in subject.layouts if product in line.tasks_of})
        if not plan.products or any(line.tasks_of[of].keys() - plan.stations_of(of).keys() for of in plan.products):
            raise InputError("That plan no longer has all of the line's tasks. Run its study again first.")
        return plan
    if today := current_plan(line, findings.settings):
        return today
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
