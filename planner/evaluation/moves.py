"""Tasks whose station differs between two configurations."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from planner.model import Line, Plan
from planner.model.numbers import exact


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
    stations = {product: plan.stations_of(product) for product in plan.products}
    matrix = {}
    for first, second in combinations(stations, 2):
        cost = total_cost(moves_between(line, stations[first], stations[second]))
        matrix[first, second] = matrix[second, first] = cost
    return matrix


def changeovers(products: list[str], order: str) -> list[tuple[str, str]]:
    """The product changes that count: every pair, or each step round the production cycle."""
    if order in ("given", "best") and len(products) > 1:
        return list(zip(products, products[1:] + products[:1]))
    return list(combinations(products, 2))


def current_stations(line: Line) -> dict[str, str]:
    return {task.id: task.current_station for task in line.tasks if task.current_station}


def whole_configuration(plan: Plan) -> dict[str, str]:
    """Task -> station over all products, for plans with one configuration."""
    return {task: station for product in plan.products for task, station in plan.stations_of(product).items()}
