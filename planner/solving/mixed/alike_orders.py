"""Orders of work that are easy to learn: one for all products, and today's where nothing else changes."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from planner.solving.instance import Flags, Ints
from planner.solving.mixed.arrangement import Arrangement

# A few models do, however many products there are.
_MOST_MODELS = 6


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


def _following(plan: Arrangement, orders: list[Ints], p: int, model: int, least_gain: int) -> Ints:
    """The product's order, with the model's at the stations where that saves so many ticks at least."""
    own, theirs = (_positions(orders[product], len(plan.at)) for product in (p, model))

    def mixed(takes_theirs: Flags) -> Ints:
        positions = np.where(takes_theirs[plan.at], theirs, own)
        return orders[p][np.lexsort((positions[orders[p]], plan.at[orders[p]]))]

    can = _can_follow(plan, p, theirs)
    followed = [*orders[:p], mixed(can), *orders[p + 1 :]]
    gains = replace(plan, orders=orders).ways_of(p) - replace(plan, orders=followed).ways_of(p)
    return mixed(can & (gains >= least_gain))


def with_alike_orders(plan: Arrangement) -> Arrangement:
    """First the products with most tasks learn shorter orders from each other. Then all others follow them."""
    line = plan.line
    if plan.orders is None or line.ways is None or line.ways.is_barred.any():
        return plan
    by_size = np.argsort(-line.instance.has.sum(axis=1), kind="stable").tolist()
    orders = [plan.in_line_order(p) for p in line.products]
    for p, model in permutations(by_size[:_MOST_MODELS], 2):
        orders[p] = _following(plan, orders, p=p, model=model, least_gain=1)
    for rank, p in enumerate(by_size):
        # The fullest product comes last, so that its order wins.
        for model in reversed(by_size[: min(rank, _MOST_MODELS)]):
            orders[p] = _following(plan, orders, p=p, model=model, least_gain=0)
    return replace(plan, orders=orders)


def with_todays_orders(plan: Arrangement) -> Arrangement:
    """A station that keeps its tasks keeps their row order too, unless that would lengthen the cycle."""
    line = plan.line
    if plan.orders is None or line.ways is None or line.ways.is_barred.any():
        return plan
    as_today = replace(plan, orders=None)
    keeps = np.asarray((as_today.loads <= line.room(plan.cycle)[plan.heads]).all(axis=1))
    has_moved = plan.at != line.home
    keeps[plan.at[has_moved]] = keeps[line.home[has_moved & (line.home >= 0)]] = False
    both = zip(line.working_orders, plan.orders)
    orders = [np.append(rows[keeps[plan.at[rows]]], own[~keeps[plan.at[own]]]) for rows, own in both]
    return replace(plan, orders=orders)
