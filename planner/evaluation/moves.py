"""Tasks whose station differs between two configurations."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from planner.model import Line, Plan
from planner.model.numbers import exact

_MANY_PRODUCTS = 12


class Move(NamedTuple):
    task: str
    origin: str
    target: str
    cost: float


def moves_between(line: Line, before: Mapping[str, str], after: Mapping[str, str]) -> list[Move]:
    """The changeover list between two task -> station maps, in the order of the later one."""
    return [
        Move(task, before[task], station, line.task(task).move_cost)
        for task, station in after.items()
        if before.get(task, station) != station and task in line.task_index
    ]


def total_cost(moves: Iterable[Move]) -> Fraction:
    costs = [move.cost for move in moves]
    return sum((exact(cost) * costs.count(cost) for cost in set(costs)), Fraction(0))


def move_matrix(line: Line, plan: Plan) -> dict[tuple[str, str], Fraction]:
    """Weighted moves for each pair of products, both ways."""
    tasks_by_cost: dict[float, list[str]] = defaultdict(list)
    for task in line.tasks:
        tasks_by_cost[task.move_cost].append(task.id)
    stations = {product: plan.stations_of(product) for product in plan.products}
    matrix = dict.fromkeys(combinations(stations, 2), Fraction(0))
    for cost, tasks in tasks_by_cost.items():
        placed = {of: {task: own[task] for task in tasks if task in own} for of, own in stations.items()}
        for pair, count in _differing(placed):
            matrix[pair] += exact(cost) * count
    return matrix | {(second, first): cost for (first, second), cost in matrix.items()}


def _differing(placed: Mapping[str, Mapping[str, str]]) -> Iterator[tuple[tuple[str, str], int]]:
    """For each pair of products, how many of their common tasks stand at different stations.

    Sets are held as the bits of a number, since 200 products make 19,900 pairs.
    """
    if len(placed) < _MANY_PRODUCTS:
        for (first, here), (second, there) in combinations(placed.items(), 2):
            yield (first, second), sum(there.get(task, station) != station for task, station in here.items())
        return
    numbers: dict[object, int] = {}

    def bits(items: Iterable[object]) -> int:
        return sum(1 << numbers.setdefault(item, len(numbers)) for item in items)

    tasks = {product: bits(own) for product, own in placed.items()}
    places = {product: bits(own.items()) for product, own in placed.items()}
    for first, second in combinations(placed, 2):
        if count := (tasks[first] & tasks[second]).bit_count() - (places[first] & places[second]).bit_count():
            yield (first, second), count


def changeovers(products: list[str], in_cycle: bool) -> list[tuple[str, str]]:
    """The product changes that count: every pair, or each step round the production cycle."""
    if in_cycle and len(products) > 1:
        return list(zip(products, products[1:] + products[:1]))
    return list(combinations(products, 2))


def current_stations(line: Line) -> dict[str, str]:
    return {task.id: task.current_station for task in line.tasks if task.current_station}


def whole_configuration(plan: Plan) -> dict[str, str]:
    """Task -> station over all products, for plans with one configuration."""
    return {task: station for product in plan.products for task, station in plan.stations_of(product).items()}


def people_moved(line: Line, plan: Plan) -> dict[str, tuple[str, str]]:
    """Person -> (their station today, the plan's), for those who change station."""
    seated = {at.operator: at.station for layout in plan.products.values() for at in layout if at.operator}
    return {name: (line.seats[name], at) for name, at in seated.items() if line.seats.get(name, at) != at}


def tasks_leaving(line: Line, plan: Plan) -> list[str]:
    """Those that stand away from today's station in any product."""
    places = [plan.stations_of(product) for product in plan.products]
    return [task for task, at in current_stations(line).items() if any(own.get(task, at) != at for own in places)]


def moves_from_today(line: Line, plan: Plan) -> Fraction:
    """Weighted, and counted once for each product."""
    today = current_stations(line)
    products = plan.products if today else ()
    return sum((total_cost(moves_between(line, today, plan.stations_of(of))) for of in products), Fraction(0))


def disturbance(line: Line, plan: Plan, figures: Mapping[str, Fraction | None]) -> tuple[Fraction, ...]:
    """What decides between plans with equal figures: moves between products, then from today's stations."""
    between = (figures.get(name) or Fraction(0) for name in ("max_moves", "total_moves"))
    return (*between, moves_from_today(line, plan))
