"""Where a plan's new stations stand among those that the line has."""

from collections.abc import Sequence

from planner.model import Plan
from planner.model.line import natural_order


def used_stations(plan: Plan) -> list[str]:
    """Those that hold a task of any product, in the plan's order."""
    layouts = plan.products.values()
    used = {at.station for layout in layouts for at in layout if at.tasks or at.parked}
    return [name for name in dict.fromkeys(at.station for layout in layouts for at in layout) if name in used]


def merged(known: Sequence[str], planned: Sequence[str]) -> list[str]:
    """All of both. A new station follows the one before it in the plan, and goes among unused ones by its name."""
    order, in_plan, place = list(known), set(planned), 0
    for name in planned:
        if name not in order:
            key = natural_order(name)
            while place < len(order) and order[place] not in in_plan and natural_order(order[place]) < key:
                place += 1
            order.insert(place, name)
        place = order.index(name) + 1
    return order
