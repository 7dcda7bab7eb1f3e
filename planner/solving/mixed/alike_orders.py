"""An operator should meet a station's tasks in one order, whichever product comes."""

from dataclasses import replace

import numpy as np

from planner.solving.instance import Flags, Ints
from planner.solving.mixed.arrangement import Arrangement

_MOST_MODELS = 8


def _positions(order: Ints, tasks: int) -> Ints:
    positions = np.full(tasks, -1, np.int64)
    positions[order] = np.arange(len(order))
    return positions


def _can_follow(plan: Arrangement, p: int, model_positions: Ints) -> Flags:
    """By place: whether the model has all of the product's tasks there, in an order that the product may take."""
    instance, can = plan.line.instance, np.ones(len(plan.heads), np.bool_)
    can[plan.at[instance.has[p] & (model_positions < 0)]] = False
    before, after = np.array(instance.arcs[p], np.int64).reshape(-1, 2).T
    can[plan.at[before[(plan.at[before] == plan.at[after]) & (model_positions[before] > model_positions[after])]]] = (
        False
    )
    return can


def with_alike_orders(plan: Arrangement) -> Arrangement:
    """Each product takes the order of one with more tasks, at every station where that is no longer."""
    line, tasks = plan.line, len(plan.at)
    if plan.orders is None or line.ways is None or line.ways.is_barred.any():
        return plan
    by_size = np.argsort(-line.instance.has.sum(axis=1), kind="stable").tolist()
    orders = [plan.in_line_order(p) for p in line.products]
    for rank, p in enumerate(by_size):
        # The fullest product comes last, so that its order wins. A few models do, however many products there are.
        for model in reversed(by_size[: min(rank, _MOST_MODELS)]):
            own, theirs = _positions(orders[p], tasks), _positions(orders[model], tasks)
            can = _can_follow(plan, p, theirs)
            followed = orders.copy()
            followed[p] = orders[p][np.argsort(np.where(can[plan.at], theirs, own)[orders[p]], kind="stable")]
            can &= replace(plan, orders=followed).ways_of(p) <= replace(plan, orders=orders).ways_of(p)
            orders[p] = orders[p][np.lexsort((np.where(can[plan.at], theirs, own)[orders[p]], plan.at[orders[p]]))]
    return replace(plan, orders=orders)
