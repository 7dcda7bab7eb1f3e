"""The rules that a plan breaks, each in a sentence."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from planner import constraints
from planner.constraints import peak_limit
from planner.constraints.base import Judged
from planner.evaluation import limits
from planner.evaluation.moves import whole_configuration
from planner.evaluation.spec import honoured, honours
from planner.model import Line, Plan, Problem, Settings
from planner.model.loads import Loads, mean_loads, stations_in_use
from planner.model.numbers import counted, listed, shown
from planner.model.precedence import loops
from planner.model.problems import error, note, warning


def broken_rules(line: Line, settings: Settings, plan: Plan, loads: Loads) -> list[Problem]:
    missing = [name for name in limits.products_planned(line, settings) if name not in plan.products]
    found = [error(f"The plan leaves out {listed(missing)}.")] if missing else []
    used = stations_in_use(loads)
    found += [*_layout_faults(line, settings, plan), *_line_faults(line, settings, plan, loads, used)]
    # One configuration holds the equipment of every product's tasks.
    common = whole_configuration(plan) if settings.traits.one_configuration else None
    for product in loads:
        stations = common or plan.stations_of(product)
        judged = Judged(line, settings, product, plan.products[product], loads[product], stations, used)
        own = [*_coverage_faults(line, settings, plan, product), *_load_faults(judged)]
        for constraint in honoured(settings):
            names_no_product = constraint.is_about_line or (constraint.is_about_placement and common)
            (found if names_no_product else own).extend(constraint.faults(judged))
        prefix = f"{product}: " if len(loads) > 1 else ""
        found += [error(prefix + fault.message, fault.place, fault.tasks) for fault in own]
    return list(dict.fromkeys(found))


def _layout_faults(line: Line, settings: Settings, plan: Plan) -> Iterator[Problem]:
    """Every other check goes by the stations that the plan lists, in its order."""
    layouts = {tuple(at.station for at in layout) for layout in plan.products.values()}
    needed = line.station_names(limits.station_limit(line, settings) or 0) if settings.traits.fills_stations else ()
    for names in layouts:
        if twice := [name for name, count in Counter(names).items() if count > 1]:
            yield error(f"The plan has station {listed(twice)} twice.")
        if lacking := [name for name in needed if name not in names]:
            yield error(f"The plan leaves out station {listed(lacking)}.")
    if len(layouts) > 1 and loops(list({name for names in layouts for name in names}), _steps_in(layouts)):
        yield error("The stations must stand in the same order for every product.")


def _steps_in(layouts: Iterable[tuple[str, ...]]) -> list[tuple[str, str]]:
    return list({step for names in layouts for step in pairwise(names)})


def _coverage_faults(line: Line, settings: Settings, plan: Plan, product: str) -> Iterator[Problem]:
    needed = line.tasks_of[product]
    worked = Counter(task for at in plan.products[product] for task in at.tasks)
    parked = Counter(task for at in plan.products[product] for task in at.parked)
    lacked = [task for task in line.task_index if task not in needed] if settings.traits.parks_tasks else []
    for placed, expected in ((worked, Counter(list(needed))), (parked, Counter(lacked))):
        if placed != expected:
            for tasks, fault in ((expected - placed, "No station has"), (placed - expected, "The plan has a surplus")):
                if tasks:
                    yield error(f"{fault} {listed(tasks)}.", tasks=tuple(tasks))
    if settings.traits.fills_stations:
        for at in plan.products[product]:
            if not at.tasks and not at.parked:
                yield error(f"Station {at.station} holds no task.")


def _load_faults(judged: Judged) -> Iterator[Problem]:
    line, settings, product, loads = judged.line, judged.settings, judged.product, judged.loads
    names = {at.station: at.operator for at in judged.layout}
    cycle, peak = limits.cycle_limit(line, settings, product), limits.peak_share(line, settings)
    most = cycle * peak if cycle and peak else None
    for at in loads:
        for step in at.steps:
            if not step.possible:
                message = f"{names.get(at.station) or f'Station {at.station}'} cannot do {step.task}."
                yield error(message, line.time_place(product, step.task), (step.task,))
        if most and at.pace > most and not (at.preparation and settings.traits.buffered_preparation):
            taken = line.with_unit(shown(at.load / at.operators)) + (" a part" if at.operators > 1 else "")
            limit = "cycle" if peak == 1 else "peak limit"
            yield error(f"Station {at.station} takes {taken}, over the {limit} of {shown(most)}.")


def _line_faults(line: Line, settings: Settings, plan: Plan, loads: Loads, used: list[str]) -> Iterator[Problem]:
    most, in_use = limits.station_limit(line, settings), set(used)
    if most and len(used) > most and not settings.traits.stations_move:
        yield error(
            f"The plan uses {counted(len(used), 'station')}; the limit is {most}.", line.setting_place("Stations")
        )
    crews = {tuple((at.station, at.operators, at.operator) for at in layout) for layout in plan.products.values()}
    if settings.traits.counts_operators and len(crews) > 1 and any(at[1:] != (1, "") for own in crews for at in own):
        yield error("The stations must be staffed alike for every product.")
    heads = max(sum(at.operators for at in stations if at.station in in_use) for stations in loads.values())
    if heads > len(used) and heads > (limit := limits.operator_limit(line, settings) or heads):
        yield error(f"The plan needs {counted(heads, 'operator')}; the limit is {limit}.")
    if settings.traits.one_configuration:
        common = whole_configuration(plan)
        for product in loads:
            for task, station in plan.stations_of(product).items():
                if common[task] != station:
                    yield error(f"{task} must be at the same station for every product.", tasks=(task,))
    if limits.mean_fits(line, settings):
        cycles = [limits.cycle_limit(line, settings, product) for product in loads]
        cycle = min((cycle for cycle in cycles if cycle), default=None)
        for station, load in mean_loads(line, loads).items():
            if cycle and load > cycle:
                taken = line.with_unit(shown(load))
                yield error(f"Station {station} takes {taken} on average, over the cycle of {shown(cycle)}.")


def unapplied_data(line: Line, settings: Settings) -> list[Problem]:
    """Names everything in the workbook that restricts a line but that this question leaves out."""
    names = [item.name for item in constraints.ALL if not honours(settings, item) and item.is_used(line)]
    if line.peak_limit and honours(settings, peak_limit.CONSTRAINT) and not limits.mean_fits(line, settings):
        names.append(f"{peak_limit.SETTING} (every product must fit the cycle)")
    if line.station_count and not settings.stations and limits.station_limit(line, settings) != line.station_count:
        names.append("Stations (the number)")
    if limits.products_planned(line, settings) != line.product_names:
        names.append(f"products other than {line.product_names[0]}")
    notes = [note(f"This study does not apply: {', '.join(names)}.")] if names else []
    is_unordered = line.task_order != "rows" and not line.all_arcs and not settings.ignore_precedences
    if is_unordered and len(line.tasks) > 1 and not settings.is_as_it_stands:
        message = "No task has a predecessor, so they are planned in any order. If the rows are the process, set "
        notes.append(warning(message + "Task order to rows.", line.setting_place("Task order")))
    if any(line.takt(product) and not limits.cycle_limit(line, settings, product) for product in line.product_names):
        notes.append(
            note("The workbook's Cycle time is shown as the takt, but this question does not hold plans to it.")
        )
    return notes
