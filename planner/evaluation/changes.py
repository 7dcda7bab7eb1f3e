"""What a plan changes on the shop floor, besides moving tasks, in sentences."""

from collections.abc import Iterator

from planner.constraints.parallel_operators import helpers_today
from planner.evaluation.editing import new_tasks
from planner.evaluation.moves import people_moved
from planner.evaluation.station_order import used_stations
from planner.model import Line, Plan
from planner.model.numbers import counted, listed

_MOST_LISTED = 14


def station_name(name: str) -> str:
    return f"station {name}" if name.isdecimal() else name


def _neighbours(order: list[str], standing: list[str], name: str) -> str:
    place = order.index(name)
    before = next((other for other in reversed(order[:place]) if other in standing), "")
    after = next((other for other in order[place:] if other in standing), "")
    if before and after:
        return f" (between {before} and {after})"
    if before:
        return f" (after {before})"
    return f" (before {after})" if after else ""


def openings(today: Plan, plan: Plan, opened: list[str]) -> str:
    """Each with the nearest stations that stay."""
    order, standing = used_stations(plan), used_stations(today)
    return listed((station_name(name) + _neighbours(order, standing, name) for name in opened), _MOST_LISTED)


def new_task_places(line: Line, plan: Plan) -> Iterator[str]:
    layouts, places = [plan.stations_of(product) for product in plan.products], []
    for task in new_tasks(line):
        stations = dict.fromkeys(station_name(own[task]) for own in layouts if task in own)
        what = f" ({description})" if (description := line.task(task).description) else ""
        places += [f"{task}{what} at {' or '.join(stations)}"] if stations else []
    if places:
        yield f"{counted(len(places), 'new task')}: {listed(places, _MOST_LISTED)}."


def staff_changes(line: Line, today: Plan, plan: Plan) -> Iterator[str]:
    had, has = ({at.station: at for own in side.products.values() for at in own if at.tasks} for side in (today, plan))
    heads = {name: at.operators + helpers_today(line, at) for name, at in had.items()}
    crews = [
        f"{station_name(name)} from {heads[name]} to {at.operators}"
        for name, at in has.items()
        if heads.get(name, at.operators) != at.operators
    ]
    if crews:
        yield f"Operators: {listed(crews, _MOST_LISTED)}."
    if moved := [f"{name} from {old} to {new}" for name, (old, new) in people_moved(line, plan).items()]:
        who = "1 person changes" if len(moved) == 1 else f"{len(moved)} people change"
        yield f"{who} station: {listed(moved, _MOST_LISTED)}."


def new_orders(line: Line, today: Plan, plan: Plan) -> Iterator[str]:
    """Where the order costs time: the stations that keep their tasks, but do them in another order."""
    if not (line.adjustments or line.return_times):
        return
    before = {(product, at.station): at.tasks for product, layout in today.products.items() for at in layout}
    is_reordered: dict[str, list[bool]] = {}
    has_changed = set()
    for product, layout in plan.products.items():
        for at in layout:
            old = before.get((product, at.station), ())
            is_reordered.setdefault(at.station, []).append(old != at.tasks)
            if set(old) != set(at.tasks):
                has_changed.add(at.station)
    if stations := [name for name, flags in is_reordered.items() if any(flags) and name not in has_changed]:
        yield f"Same tasks in a new order: {listed(stations)}."
