"""The rules that a plan breaks, each in a sentence."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise

from planner.evaluation import limits
from planner.evaluation.loads import StationLoad
from planner.evaluation.moves import whole_configuration
from planner.model import Line, Plan, Problem, Settings
from planner.model.numbers import ZERO, counted, exact, listed, shown
from planner.model.problems import error

Loads = Mapping[str, tuple[StationLoad, ...]]


def broken_rules(line: Line, settings: Settings, plan: Plan, loads: Loads) -> list[Problem]:
    missing = [name for name in limits.products_planned(line, settings) if name not in plan.products]
    found = [error(f"The plan leaves out {listed(missing)}.")] if missing else []
    found += _line_faults(line, settings, plan, loads)
    for product in loads:
        # One configuration holds the equipment of every product's tasks.
        stations = whole_configuration(plan) if settings.study == "balance" else plan.stations_of(product)
        shared = [*_placement_faults(line, settings, product, stations), *_capacity_faults(line, stations)]
        own = [
            *_coverage_faults(line, settings, plan, product),
            *_order_faults(line, settings, plan, product),
            *_load_faults(line, settings, product, loads[product]),
        ]
        if settings.study == "balance":
            found += shared
        else:
            own += shared
        prefix = f"{product}: " if len(loads) > 1 else ""
        found += [error(prefix + fault.message, fault.place, fault.tasks) for fault in own]
    return list(dict.fromkeys(found))


def _coverage_faults(line: Line, settings: Settings, plan: Plan, product: str) -> Iterator[Problem]:
    needed = line.tasks_of[product]
    worked = Counter(task for at in plan.products[product] for task in at.tasks)
    parked = Counter(task for at in plan.products[product] for task in at.parked)
    lacked = [task for task in line.task_index if task not in needed] if settings.study == "changeover" else []
    for placed, expected in ((worked, Counter(list(needed))), (parked, Counter(lacked))):
        if placed != expected:
            for tasks, fault in ((expected - placed, "No station has"), (placed - expected, "The plan has a surplus")):
                if tasks:
                    yield error(f"{fault} {listed(tasks)}.", tasks=tuple(tasks))
    if settings.study == "changeover" and settings.order != "unknown" and not settings.allow_empty:
        for at in plan.products[product]:
            if not at.tasks and not at.parked:
                yield error(f"Station {at.station} holds no task.")


def _order_faults(line: Line, settings: Settings, plan: Plan, product: str) -> Iterator[Problem]:
    stations = plan.products[product]
    rank = {task: index for index, task in enumerate(task for at in stations for task in at.tasks)}
    for before, after in [] if settings.ignore_precedences else line.arcs_of[product]:
        if before in rank and after in rank and rank[before] > rank[after]:
            yield error(f"{before} must come before {after}.", line.arc_place(product, after), (before, after))
    if settings.study not in ("allocate", "transfer"):
        return
    neighbours = {}
    for at in stations:
        sequence = at.tasks + at.tasks[:1] if settings.study == "transfer" else at.tasks
        neighbours.update(dict.fromkeys(pairwise(sequence), at.station))
    for index, rule in enumerate(line.rules):
        station = neighbours.get((rule.task, rule.other))
        if rule.kind == "not next" and station is not None and rule.station in ("", station):
            yield error(f"{rule}.", line.place("Rules", index, "Rule"), (rule.task, rule.other))


def _placement_faults(line: Line, settings: Settings, product: str, stations: dict[str, str]) -> Iterator[Problem]:
    for task, allowed in limits.allowed_stations(line, settings, product).items():
        if task in stations and stations[task] not in allowed:
            message = f"{task} is at station {stations[task]} but may only go to {listed(sorted(allowed)) or 'none'}."
            yield error(message, line.task_place(task, "Allowed stations"), (task,))
    for index, rule in enumerate(line.rules):
        first, second = stations.get(rule.task), stations.get(rule.other)
        if first is None or second is None or (rule.station and rule.station not in (first, second)):
            continue
        if (rule.kind == "together" and first != second) or (rule.kind == "apart" and first == second):
            yield error(f"{rule}.", line.place("Rules", index, "Rule"), (rule.task, rule.other))


def _capacity_faults(line: Line, stations: dict[str, str]) -> Iterator[Problem]:
    if line.max_tasks_per_station is None and line.space_per_station is None:
        return
    held = defaultdict(list)
    for task, station in stations.items():
        if task in line.task_index:
            held[station].append(task)
    for station, tasks in held.items():
        if line.max_tasks_per_station is not None and len(tasks) > line.max_tasks_per_station:
            message = f"Station {station} holds {len(tasks)} tasks; the limit is {line.max_tasks_per_station}."
            yield error(message, line.setting_place("Max tasks per station"))
        space = sum((exact(line.task(task).space) for task in tasks), ZERO)
        if line.space_per_station is not None and space > exact(line.space_per_station):
            message = f"Station {station} needs {shown(space)} of space; it has {shown(line.space_per_station)}."
            yield error(message, line.setting_place("Space per station"))


def _load_faults(line: Line, settings: Settings, product: str, loads: tuple[StationLoad, ...]) -> Iterator[Problem]:
    cycle = None if limits.mean_fits(settings) else limits.cycle_limit(line, settings, product)
    for at in loads:
        for step in at.steps:
            if not step.possible:
                message = f"Station {at.station} cannot do {step.task}."
                yield error(message, line.time_place(product, step.task), (step.task,))
        if cycle and at.pace > cycle and not (at.preparation and settings.buffered_preparation):
            message = f"Station {at.station} takes {line.with_unit(shown(at.load))}, over the cycle of {shown(cycle)}."
            yield error(message)
        if at.machines > (line.max_machines_per_station or at.machines):
            message = (
                f"Station {at.station} needs {at.machines} machines; the limit is {line.max_machines_per_station}."
            )
            yield error(message, line.setting_place("Max machines per station"))
        if at.positions == ():
            tasks = tuple(step.task for step in at.steps)
            yield error(f"The tasks at station {at.station} share no fixture position.", tasks=tasks)


def _line_faults(line: Line, settings: Settings, plan: Plan, loads: Loads) -> Iterator[Problem]:
    used = list(dict.fromkeys(at.station for stations in loads.values() for at in stations if at.steps))
    most = limits.station_limit(line, settings)
    if most and len(used) > most and settings.study != "modular":
        yield error(
            f"The plan uses {counted(len(used), 'station')}; the limit is {most}.", line.setting_place("Stations")
        )
    if settings.study == "allocate":
        groups = defaultdict(list)
        for name in used:
            groups[line.station(name).alternative_group].append(name)
        for group, members in groups.items():
            if group and len(members) > 1:
                yield error(f'{listed(members)} are alternatives for "{group}": only one can be used.')
    if settings.study == "balance":
        common = whole_configuration(plan)
        for product in loads:
            for task, station in plan.stations_of(product).items():
                if common[task] != station:
                    yield error(f"{task} must be at the same station for every product.", tasks=(task,))
    if limits.mean_fits(settings):
        cycles = [limits.cycle_limit(line, settings, product) for product in loads]
        cycle = min((cycle for cycle in cycles if cycle), default=None)
        for station, load in mean_loads(line, loads).items():
            if cycle and load > cycle:
                yield error(f"Station {station} takes {line.with_unit(shown(load))} on average, over the cycle.")


def mean_loads(line: Line, loads: Loads) -> dict[str, Fraction]:
    """Each station's demand-weighted load."""
    means: dict[str, Fraction] = defaultdict(Fraction)
    for product, stations in loads.items():
        for at in stations:
            means[at.station] += line.demand_shares[product] * at.load
    return means


def broken_limits(settings: Settings, figures: Mapping[str, Fraction | None]) -> Iterator[Problem]:
    """Limits that the question sets on the figures."""
    moves, stations = figures.get("max_moves") or 0, figures.get("stations") or 0
    if settings.max_moves is not None and settings.study == "allocate" and moves > exact(settings.max_moves):
        yield error(f"A changeover takes {shown(moves)} moves; the limit is {shown(settings.max_moves)}.")
    if settings.objective == "efficiency" and stations < (settings.min_stations or 0) and settings.study == "balance":
        yield error(f"The plan uses {counted(int(stations), 'station')}; it needs {settings.min_stations} at least.")
