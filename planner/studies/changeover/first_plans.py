"""A first configuration for each product on its own, or the reason why it has none."""

import itertools
from collections import defaultdict
from functools import partial

import numpy as np

from planner.engines import kernels
from planner.engines.linear import LinearModel, total
from planner.engines.run import Run
from planner.engines.solvers import minimise
from planner.model import Problem, Result
from planner.model.numbers import counted, shown
from planner.model.problems import error
from planner.solving import causes
from planner.solving.assignment import Assignment
from planner.solving.brief import KERNEL
from planner.solving.filling import fill_stations
from planner.solving.findings import Findings
from planner.solving.groups import task_groups
from planner.solving.instance import Ints
from planner.solving.stations import Packing, TaskGraph, fewest_stations, shortest_cycle
from planner.solving.workload import Workload
from planner.studies.changeover.data import Changeover, Incumbent
from planner.studies.changeover.tuning import TUNING

_SECONDS_TO_COUNT = 5.0


def configuration(
    model: LinearModel, data: Changeover, p: int, by_station: bool = False, explain: bool = False
) -> Assignment:
    """One product's own constraints."""
    instance = data.instance
    assignment = Assignment(
        model,
        instance,
        instance.products[p],
        range(data.tasks),
        (instance.can if explain else data.windows)[p],
        explain,
    )
    assignment.keep_order(p, by_station)
    assignment.keep_rules()
    assignment.keep_cycle(
        instance.time[p], data.cycles[p], causes.cycle_reason(data.line, data.settings, instance.products[p])
    )
    for held in assignment.holds if data.fills_stations else []:
        model.at_least(
            total(held.values()), 1, error("Every station must hold a task, unless empty stations are allowed.")
        )
    return assignment


def first_plans(data: Changeover, incumbent: Incumbent, findings: Findings) -> Ints | Result:
    """The products are independent but for their moves, so this settles whether there is a plan at all."""
    run = findings.run
    packings = [
        fewest_stations(graph, cycle, run.part(run.remaining / 2), limit=data.stations)
        for graph, cycle in zip(data.graphs, data.cycles)
    ]
    short = [p for p, packing in enumerate(packings) if packing.bound > data.stations]
    if short:
        return findings.impossible(_too_few_stations(data, p, run.part(_SECONDS_TO_COUNT / len(short))) for p in short)
    if data.fills_stations and data.tasks < data.stations:
        message = (
            f"{counted(data.tasks, 'task')} cannot fill {data.stations} stations. Use fewer, or allow empty stations."
        )
        return findings.impossible([error(message, data.line.setting_place("Stations"))])
    found = [_filled(data, p, packing, run) for p, packing in enumerate(packings)]
    stations = np.array([packing.stations if own is None else own for own, packing in zip(found, packings)], np.int64)
    lacking = [p for p, own in enumerate(found) if own is None or not data.is_filled(own)]
    if lacking and data.tasks > TUNING.most_tasks_for_exact_start:
        _mend(data, incumbent, np.minimum(stations, data.stations - 1), run.part(run.remaining * TUNING.mending_share))
        if len(incumbent.stations):
            return incumbent.stations
    for p in lacking:
        if data.instance.is_huge:
            return findings.result(proven=False)
        model = LinearModel(run=data.instance.run)
        assignment = configuration(model, data, p)
        solution = minimise(model, {}, run)
        if solution.status == "infeasible":
            context = f" for {data.instance.products[p]} on {counted(data.stations, 'station')}"
            return causes.explained(findings, partial(_explaining_model, data, p), context)
        if not solution.values:
            return findings.result(proven=False)
        stations[p] = assignment.read(solution.values)
    return stations


def _filled(data: Changeover, p: int, packing: Packing, run: Run) -> Ints | None:
    """It keeps every rule, but may leave stations empty."""
    if data.instance.is_plain and packing.value <= data.stations:
        return spread(data, p, packing.stations)
    workload = Workload(data.instance, [p], [data.cycles[p]])
    filled = fill_stations(workload, run.part(min(0.3, run.remaining / 2 / data.products)))
    return spread(data, p, filled) if filled is not None and data.instance.is_plain else filled


def _mend(data: Changeover, incumbent: Incumbent, separate: Ints, run: Run) -> None:
    """Anneals from plans that break something, until one holds."""
    common = common_plan(data, run)
    if common is not None and data.is_filled(common[0]):
        incumbent.offer(common)
    if len(incumbent.stations) or data.instance.is_huge or not kernels.is_compiled(KERNEL):
        return
    if not kernels.load(KERNEL, run):
        return
    from planner.studies.changeover.cooler import Cooler, problem_of

    starts = [start for start in (common, data.today, separate) if start is not None]
    cooler, seconds = Cooler(data, incumbent, problem_of(data), run.seed), TUNING.first_mending_seconds
    for start in itertools.cycle(starts):
        if run.over or len(incumbent.stations):
            return
        cooler.cool(start, run.part(seconds), heat=0)
        seconds *= 2


def spread(data: Changeover, p: int, stations: Ints) -> Ints:
    """Where no station may be empty, split the fullest stations until all are in use."""
    if not data.fills_stations:
        return stations
    held = defaultdict(list)
    for task in data.graphs[p].order:
        held[stations[task]].append(task)
    groups = [held[number] for number in sorted(held)]
    while len(groups) < data.stations:
        index = max(range(len(groups)), key=lambda index: len(groups[index]))
        half = len(groups[index]) // 2
        groups[index : index + 1] = [groups[index][:half], groups[index][half:]]
    spread = np.zeros_like(stations)
    for number, tasks in enumerate(groups):
        spread[tasks] = number
    return spread


def _too_few_stations(data: Changeover, p: int, run: Run) -> Problem:
    line, product = data.line, data.instance.products[p]
    needed = fewest_stations(data.graphs[p], data.cycles[p], run)
    least = max(needed.bound, data.stations + 1)
    if not data.instance.is_plain:
        amount = f"at least {least}"
    else:
        amount = f"{needed.value}" if least >= needed.value else f"between {least} and {needed.value}"
    cycle = line.with_unit(shown(data.settings.cycle_time or line.takt(product) or 0))
    message = (
        f"Product {product} needs {amount} stations at a cycle time of {cycle}, "
        f"but the line has {data.stations}. Add stations or lengthen the cycle."
    )
    return error(message, line.setting_place("Stations"))


def aligned_start(data: Changeover, run: Run) -> Ints | None:
    """Today's configuration, or one balanced for the average product: no moves, but perhaps overload to mend."""
    if data.today is not None:
        return data.today
    groups, arcs = task_groups(data.instance, range(data.products), range(data.tasks))
    if not data.instance.is_plain or len(groups) < data.tasks:
        return common_plan(data, run)
    tasks = [group[0] for group in groups]
    shares = (data.instance.fastest / np.array(data.cycles)[:, None]).mean(axis=0)
    graph = TaskGraph(np.rint(shares[tasks] * 1000).astype(np.int64), sorted(arcs))
    common = np.zeros(data.tasks, np.int64)
    common[tasks] = shortest_cycle(graph, data.stations, run.part(min(0.3, run.remaining / 12))).stations
    return np.tile(common, (data.products, 1)) if data.is_filled(common) else None


def common_plan(data: Changeover, run: Run) -> Ints | None:
    """One configuration for all products, where they are alike enough for simple filling to find it.

    It may leave stations empty.
    """
    filled = fill_stations(
        Workload(data.instance, range(data.products), data.cycles), run.part(min(0.1, run.remaining / 50))
    )
    return None if filled is None else np.tile(filled, (data.products, 1))


def _explaining_model(data: Changeover, p: int) -> LinearModel:
    return configuration(LinearModel(run=data.instance.run), data, p, explain=True).model
