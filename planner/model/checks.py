"""Faults in the data that hold for every study."""

import math
from collections.abc import Callable, Container, Iterable, Iterator
from numbers import Real
from typing import Any

from planner.model.line import Line
from planner.model.numbers import listed
from planner.model.precedence import loops
from planner.model.problems import Problem, error, warning
from planner.model.records import RULE_KINDS

MOST_TASKS = 20_000
MOST_PRODUCTS = 200
# In takts. More is a slip, such as 115 for 1.15.
HIGHEST_PEAK = 10


def check_line(line: Line) -> list[Problem]:
    if not line.tasks:
        return [error("There are no tasks. Add one row per task to the Tasks sheet.", line.place("Tasks", -1, "Task"))]
    for count, most, what in (
        (len(line.tasks), MOST_TASKS, "tasks"),
        (len(line.product_names), MOST_PRODUCTS, "products"),
    ):
        if count > most:
            return [error(f"The line has {count:,} {what}; Linewright reads up to {most:,}.")]
    checks: tuple[Callable[[Line], Iterable[Problem]], ...] = (
        _repeats,
        _unknown_predecessors,
        _unknown_names,
        _loops,
        _missing_times,
        _rules_on_one_task,
    )
    checks += (_unknown_kinds, scattered_groups, untimed_tasks, _links_against_rows, _unskilled_tasks, _half_failures)
    checks += (_double_seats, _bad_peak_limit)
    if bad_numbers := list(_bad_numbers(line)):
        return bad_numbers
    return [problem for check in checks for problem in check(line)]


def _repeats(line: Line) -> Iterator[Problem]:
    keyed: list[tuple[str, str, Iterable[str]]] = [
        ("Tasks", "Task", (task.id for task in line.tasks)),
        ("Products", "Product", (product.name for product in line.products)),
        ("Stations", "Station", (station.name for station in line.stations)),
        ("Configurations", "Configuration", (item.name for item in line.configurations)),
        ("Operators", "Operator", (operator.name for operator in line.operators)),
    ]
    for table, column, names in keyed:
        first: dict[str, int] = {}
        for index, name in enumerate(names):
            if first.setdefault(name, index) != index:
                earlier = line.place(table, first[name], column).cell
                message = f'{column} "{name}" is listed twice' + (f", first in {earlier}" if earlier else "")
                yield error(f"{message}. Give each its own name.", line.place(table, index, column))
    for index, row in enumerate(line.times):
        if row.task in line.personal_times:
            last = line.personal_times[row.task].get((row.operator, row.station, row.product), row)
        else:
            last = line.times_of[row.task][row.station, row.product, row.configuration]
        if last != row:
            message = f"{row.task} has another, different time for the same station and product further down."
            yield error(message, line.place("Times", index, "Time"))


def _unknown_predecessors(line: Line) -> Iterator[Problem]:
    for index, task in enumerate(line.tasks):
        own = ((f"Predecessors: {product}", names) for product, names in task.product_predecessors.items())
        for column, names in (("Predecessors", task.predecessors), *own):
            for name in names:
                if name not in line.task_index:
                    yield error(f'{task.id} follows "{name}", which is not a task.', line.place("Tasks", index, column))


def _unknown_names(line: Line) -> Iterator[Problem]:
    # Without a Stations sheet the line may grow, and further stations are numbered.
    stations = line.known_stations if line.stations else line.station_names(max(1000, len(line.known_stations)))
    known: dict[str, Container[str]] = {
        "task": line.task_index,
        "station": set(stations),
        "product": line.product_names,
        "configuration": {item.name for item in line.configurations},
        "operator": line.people,
    }
    for table, index, column, kind, name in _references(line):
        if name and name not in known[kind]:
            yield error(
                f'"{name}" is not {"an" if kind == "operator" else "a"} {kind} of this line.',
                line.place(table, index, column),
            )
    for name in (*line.tasks[0].product_times, *line.tasks[0].product_predecessors):
        if name not in line.product_names:
            message = f'The Tasks sheet has a column for "{name}", which is not on the Products sheet.'
            yield error(message, line.place("Products", -1, "Product"))


def _references(line: Line) -> Iterator[tuple[str, int, str, str, str]]:
    """Every mention of something by name: table, record, column, kind of thing, name."""
    for index, task in enumerate(line.tasks):
        yield "Tasks", index, "Current station", "station", task.current_station
        for name in task.allowed_stations:
            yield "Tasks", index, "Allowed stations", "station", name
    for index, row in enumerate(line.times):
        for kind in ("task", "station", "product", "configuration", "operator"):
            yield "Times", index, kind.title(), kind, getattr(row, kind)
    for index, at in enumerate(line.stations):
        yield "Stations", index, "Current operator", "operator", at.current_operator
    for index, rule in enumerate(line.rules):
        yield "Rules", index, "Task", "task", rule.task
        yield "Rules", index, "Other task", "task", rule.other
        yield "Rules", index, "Station", "station", rule.station
    for index, item in enumerate(line.configurations):
        yield "Configurations", index, "Station", "station", item.station
    for index, (_, station) in enumerate(line.module_times):
        yield "Module times", index, "Station", "station", station
    for index, (start, end) in enumerate(line.handling):
        yield "Handling", index, "From", "station", start
        yield "Handling", index, "To", "station", end


def _loops(line: Line) -> Iterator[Problem]:
    own = [name for name in line.product_names if name in line.tasks[0].product_predecessors]
    common = [name for name in line.product_names if name not in own][:1]
    for product in (*common, *own):
        for loop in loops(list(line.task_index), line.written_arcs(product)):
            backwards = max(loop, key=lambda arc: line.task_index[arc[0]] - line.task_index[arc[1]])
            names = [before for before, _ in loop]
            chain = " → ".join([*names[:30], *(["…"] if len(names) > 30 else []), names[0]])
            message = f"The precedences form a loop: {chain}. Remove one of these links."
            yield error(message, line.arc_place(product, backwards[1]), tuple(names))


def _missing_times(line: Line) -> Iterator[Problem]:
    for index, task in enumerate(line.tasks):
        if line.task_index[task.id] == index and not any(task.id in tasks for tasks in line.tasks_of.values()):
            if line.configurations:
                message = f"{task.id} has no configuration that can do it. Add a row for it to the Times sheet."
                yield error(message, line.place("Tasks", index, "Task"))
            else:
                yield error(f"{task.id} has no time.", line.time_place(line.product_names[0], task.id))
    idle = [name for name, tasks in line.tasks_of.items() if not tasks]
    if idle and len(idle) < len(line.product_names):
        yield warning(f"No task has a time for {listed(idle)}.", line.place("Products", -1, "Product"))


def _rules_on_one_task(line: Line) -> Iterator[Problem]:
    for index, rule in enumerate(line.rules):
        if rule.task == rule.other:
            yield error(
                f"This rule names {rule.task} twice; it needs two tasks.", line.place("Rules", index, "Other task")
            )


def _unknown_kinds(line: Line) -> Iterator[Problem]:
    """A file's reader puts spellings right. A script's must be exact, lest a rule be taken for another."""
    for index, rule in enumerate(line.rules):
        if rule.kind not in RULE_KINDS:
            message = f'"{rule.kind}" is not a kind of rule. Use one of: {", ".join(RULE_KINDS)}.'
            yield error(message, line.place("Rules", index, "Rule"))
    for index, station in enumerate(line.stations):
        if station.area not in ("main", "preparation"):
            message = f'The area of {station.name} is "{station.area}"; it must be main or preparation.'
            yield error(message, line.place("Stations", index, "Area"))


def _links_against_rows(line: Line) -> Iterator[Problem]:
    if line.task_order not in ("", "rows", "free"):
        yield error(f'The task order is "{line.task_order}"; it must be rows or free.')
    for before, after in line.all_arcs if line.task_order == "rows" else ():
        if line.task_index[before] > line.task_index[after]:
            message = f"{after} follows {before}, which is further down. Move the row, or set Task order to free."
            yield error(message, line.task_place(after, "Predecessors"), (before, after))


def _unskilled_tasks(line: Line) -> Iterator[Problem]:
    """A machine that no task needs is likely misspelt, and would silently cost its operator a skill."""
    needed = {machine.casefold() for machine in line.machine_of.values()}
    for index, operator in enumerate(line.operators):
        if not 0 < operator.efficiency < math.inf:
            yield error(f"{operator.name} needs an efficiency above 0.", line.place("Operators", index, "Efficiency"))
        if unknown := [machine for machine in operator.machines if machine.casefold() not in needed]:
            yield warning(f"No task needs {listed(unknown)}.", line.place("Operators", index, "Machines"))


def _half_failures(line: Line) -> Iterator[Problem]:
    for index, station in enumerate(line.stations):
        if (station.mtbf is None) != (station.mttr is None):
            given, lacking = ("MTTR", "MTBF") if station.mtbf is None else ("MTBF", "MTTR")
            yield error(
                f"{station.name} has an {given} but no {lacking}. Give both.", line.place("Stations", index, given)
            )


def _double_seats(line: Line) -> Iterator[Problem]:
    seats: dict[str, str] = {}
    for index, station in enumerate(line.stations):
        person = station.current_operator
        if person in line.people and seats.setdefault(person, station.name) != station.name:
            message = f"{person} already works at {seats[person]}, and a person staffs one station at most."
            yield error(message, line.place("Stations", index, "Current operator"))


def _bad_peak_limit(line: Line) -> Iterator[Problem]:
    share: Any = line.peak_limit
    if share is not None and not (isinstance(share, Real) and 1 <= float(share) <= HIGHEST_PEAK):
        message = f'The peak limit is "{share}". Give a share of the takt from 1 to {HIGHEST_PEAK}: 1.15 for 115 %.'
        yield error(message, line.setting_place("Peak limit"))


def _bad_numbers(line: Line) -> Iterator[Problem]:
    for table, index, column, name, value in _times_given(line):
        if value is not None and not (isinstance(value, Real) and 0 <= float(value) < math.inf):
            message = f'{name} has "{value}" as its {column}. Give a number of 0 or more, or none where it is lacking.'
            yield error(message, line.place(table, index, column))


def _times_given(line: Line) -> Iterator[tuple[str, int, str, str, Any]]:
    for index, task in enumerate(line.tasks):
        yield "Tasks", index, "Time", task.id, task.time
        for product, time in task.product_times.items():
            yield "Tasks", index, f"Time: {product}", task.id, time
        if task.deviation is not None:
            yield "Tasks", index, "Deviation", task.id, task.deviation
    for index, station in enumerate(line.stations):
        for column, value in (("Buffer", station.buffer), ("MTBF", station.mtbf), ("MTTR", station.mttr)):
            yield "Stations", index, column, station.name, value
    for index, row in enumerate(line.times):
        yield "Times", index, "Time", row.task, row.time
        if row.operator_time is not None or row.machine_time is not None:
            yield "Times", index, "Operator time", row.task, row.operator_time
            yield "Times", index, "Machine time", row.task, row.machine_time


def scattered_groups(line: Line) -> Iterator[Problem]:
    """Alternatives share one place, which may not be where their rows suggest."""
    first_rows: dict[str, int] = {}
    for index, station in enumerate(line.stations):
        group = station.alternative_group
        first = first_rows.setdefault(group, index)
        passed = (
            [other.name for other in line.stations[first:index] if other.alternative_group != group] if group else []
        )
        if passed:
            message = (
                f'{station.name} stands before {listed(passed)}, since the group "{group}" has the place of its first '
                f"row, {line.stations[first].name}. Move the group's rows to where it should stand."
            )
            yield warning(message, line.place("Stations", index, "Alternative group"))


def untimed_tasks(line: Line) -> Iterator[Problem]:
    for task in (task.id for task in line.tasks if task.id in line.untimed):
        message = f"{task} has no time, so it counts as 0 and the loads are too low. Give it a time."
        yield Problem("warning", message, line.time_place(line.product_names[0], task), (task,))
