"""Plans made without a solver: from a task -> station map, from today's line, or by moving one task."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from planner.constraints import alternatives
from planner.constraints.parallel_operators import crew_today
from planner.evaluation import limits
from planner.evaluation.moves import current_stations
from planner.evaluation.seating import Layouts, seats_today
from planner.evaluation.spec import honours
from planner.model import Line, Plan, Settings, StationPlan
from planner.model.precedence import working_order


def line_order(line: Line, settings: Settings) -> tuple[str, ...]:
    """The stations on offer, in order. Alternatives stand together at their group's first row."""
    count = limits.station_limit(line, settings) or len(line.known_stations)
    return _with_alternatives_together(line, settings, line.station_names(count))


def _with_alternatives_together(line: Line, settings: Settings, names: tuple[str, ...]) -> tuple[str, ...]:
    if not honours(settings, alternatives.CONSTRAINT):
        return names
    places: dict[tuple[str, str], list[str]] = {}
    for name in names:
        group = line.station(name).alternative_group
        places.setdefault((group, "" if group else name), []).append(name)
    return tuple(name for members in places.values() for name in members)


def lay_out(
    line: Line, settings: Settings, product: str, order: Sequence[str], stations: Mapping[str, str]
) -> tuple[StationPlan, ...]:
    """One product's stations, with tasks in row order as far as the precedences allow."""
    own = line.tasks_of[product]
    tasks, parked = defaultdict(list), defaultdict(list)
    for task in working_order(list(own), line.arcs_of[product]):
        if task in stations:
            tasks[stations[task]].append(task)
    if settings.traits.parks_tasks:
        for task in stations:
            if task not in own:
                parked[stations[task]].append(task)
    return tuple(StationPlan(name, tuple(tasks[name]), tuple(parked[name])) for name in order)


def current_plan(line: Line, settings: Settings) -> Plan | None:
    """The line as it stands, or None unless every task has a `Current station`."""
    return None if new_tasks(line) else placed_plan(line, settings)


def new_tasks(line: Line) -> list[str]:
    """Those with no `Current station`, on a line where others have one."""
    unplaced = [task.id for task in line.tasks if not task.current_station]
    return unplaced if len(unplaced) < len(line.tasks) else []


def placed_plan(line: Line, settings: Settings) -> Plan | None:
    """The line as it stands, without its new tasks. None where no task has a `Current station`."""
    today = current_stations(line)
    if not today or settings.traits.stations_move:
        return None
    used = set(today.values())
    order = [name for name in _with_alternatives_together(line, settings, line.known_stations) if name in used]
    layouts = {name: lay_out(line, settings, name, order, today) for name in limits.products_planned(line, settings)}
    return Plan(_as_staffed(line, settings, layouts) if settings.traits.counts_operators else layouts)


def _as_staffed(line: Line, settings: Settings, layouts: Layouts) -> dict[str, tuple[StationPlan, ...]]:
    seats = seats_today(line, settings, layouts)

    def staffed(at: StationPlan) -> StationPlan:
        return replace(at, operators=crew_today(line, settings, at.station), operator=seats.get(at.station, ""))

    return {product: tuple(map(staffed, layout)) for product, layout in layouts.items()}


def open_stations(line: Line, settings: Settings, plan: Plan, product: str, task: str) -> set[str]:
    """Where the task could go without breaking its precedences, its allowed stations or what stations can do."""
    line, layout = line.in_order(settings.task_order), plan.products[product]
    products = (
        [name for name in plan.products if name in line.tasks_of] if settings.traits.one_configuration else [product]
    )
    first, last = 0, len(layout) - 1
    for name in [] if settings.ignore_precedences else products:
        rank = {other: index for index, at in enumerate(plan.products[name]) for other in at.tasks}
        first = max([first, *(rank.get(before, 0) for before, after in line.arcs_of[name] if after == task)])
        last = min([last, *(rank.get(after, last) for before, after in line.arcs_of[name] if before == task)])
    allowed = line.task(task).allowed_stations
    return {
        at.station
        for at in layout[first : last + 1]
        if (not allowed or at.station in allowed)
        and (task not in line.tasks_of[product] or _can_do(line, settings, product, task, at))
    }


def _can_do(line: Line, settings: Settings, product: str, task: str, at: StationPlan) -> bool:
    if settings.traits.stations_move:
        return any(line.work(task, product, at.station, name) for name in at.configurations)
    if at.operator:
        return line.work_by(at.operator, task, product, at.station) is not None
    return line.work(task, product, at.station) is not None


def move_task(
    line: Line, settings: Settings, plan: Plan, product: str, task: str, station: str, before: str | None = None
) -> Plan:
    """The plan with one task moved: ahead of `before`, last for "", or else as late as its successors allow."""
    line, moved = line.in_order(settings.task_order), dict(plan.products)
    for name in plan.products if settings.traits.one_configuration else [product]:
        layout = plan.products[name]
        parked = any(task in at.parked for at in layout)
        if parked or any(task in at.tasks for at in layout):
            cleared = (_without(at, task) for at in layout)
            moved[name] = tuple(
                _with(line, settings, name, at, task, before, parked) if at.station == station else at for at in cleared
            )
    if settings.traits.chooses_stations:
        used = {at.station for layout in moved.values() for at in layout if at.tasks}
        moved = {name: tuple(at for at in layout if at.station in used) for name, layout in moved.items()}
    return replace(plan, products=moved)


def _without(at: StationPlan, task: str) -> StationPlan:
    if task not in at.tasks and task not in at.parked:
        return at
    return replace(
        at,
        tasks=tuple(other for other in at.tasks if other != task),
        parked=tuple(other for other in at.parked if other != task),
        uses=tuple(use for other, use in zip(at.tasks, at.uses) if other != task),
    )


def _with(
    line: Line, settings: Settings, product: str, at: StationPlan, task: str, before: str | None, parked: bool
) -> StationPlan:
    if parked:
        return replace(at, parked=(*at.parked, task))
    followers = {after for first, after in line.arcs_of.get(product, ()) if first == task}
    ahead_of = {before} if before == "" or before in at.tasks else followers
    index = next((index for index, other in enumerate(at.tasks) if other in ahead_of), len(at.tasks))
    uses = at.uses
    if settings.traits.stations_move:
        works = ((line.work(task, product, at.station, name), name) for name in at.configurations)
        options = [(work.total + line.reconfiguration(task, name), name) for work, name in works if work]
        uses = (*uses[:index], min(options)[1] if options else "", *uses[index:])
    return replace(at, tasks=(*at.tasks[:index], task, *at.tasks[index:]), uses=uses)


def with_all_stations(line: Line, settings: Settings, plan: Plan) -> Plan:
    """Where a plan lists only its chosen stations, by hand, a task may also go to the others."""
    if not settings.traits.chooses_stations:
        return plan
    order = line_order(line, settings)
    layouts = {product: {at.station: at for at in layout} for product, layout in plan.products.items()}
    if any(not set(layout) <= set(order) for layout in layouts.values()):
        return plan
    return replace(
        plan, products={of: tuple(at.get(name) or StationPlan(name) for name in order) for of, at in layouts.items()}
    )
