"""The weighted objective: w (T - T*) / T* + (1 - w) (K - K*) / K*."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from planner.engines.pareto import Point
from planner.model import Plan
from planner.model.numbers import exact
from planner.studies.allocation.options import Options

SWEEP = tuple(step / 10 for step in range(11))


def asked_by(options: Options) -> tuple[float, ...]:
    return (options.weight,) if options.mode == "weight" else SWEEP


def prices(weight: float, ideal: Point, other_end: Point) -> tuple[Fraction, Fraction]:
    """What a unit of cycle time and of cost count for. An ideal of 0 gives way to the front's other end."""
    share = exact(weight)
    cycle_unit, cost_unit = (Fraction(best or worst or 1) for best, worst in zip(ideal, other_end))
    return share / cycle_unit, (1 - share) / cost_unit


def reached_by(weight: float, front: Sequence[Point]) -> int:
    """The index of the best point for this weight, on a front sorted by cycle time. Ties go to the faster."""
    per_cycle, per_cost = prices(weight, (front[0][0], front[-1][1]), (front[-1][0], front[0][1]))
    return min(range(len(front)), key=lambda index: per_cycle * front[index][0] + per_cost * front[index][1])


def labelled(entries: Sequence[tuple[Point, Plan]], weights: Sequence[float]) -> tuple[Plan, ...]:
    """The plans, each marked with the weights that lead to it."""
    reached = {weight: reached_by(weight, [point for point, _ in entries]) for weight in weights} if entries else {}
    return tuple(
        replace(plan, weights=tuple(weight for weight in weights if reached[weight] == index))
        for index, (_, plan) in enumerate(entries)
    )
