"""What each objective makes least, and how its ties are broken."""

from planner.solving.mixed.goal import Figure, Goal, Wish
from planner.studies.balance.data import Balance

_AS_IT_IS = (Wish("moves"), Wish("unseated"), Wish("opened"))
_EQUIPMENT = (Wish("machines"), Wish("shared"))
_COMFORT = (Wish("work"), Wish("roughness"))


def _limits(data: Balance) -> dict[Figure, int]:
    stated: dict[Figure, int | None] = {"stations": data.station_limit, "operators": data.operator_limit}
    if data.may_grow:
        stated["stations"] = len(data.mixed.people.names)
    elif data.settings.traits.opens_anywhere and data.has_crews and not data.has_takt:
        stated["operators"] = data.operator_limit or data.operators_today
    return {figure: most for figure, most in stated.items() if most}


def _counts_equipment_first(data: Balance) -> bool:
    return (data.has_crews or data.limits_types) and not data.mixed.people.names


def fewest_operators(data: Balance) -> Goal:
    if _counts_equipment_first(data):
        ties = (*_EQUIPMENT, *_AS_IT_IS, Wish("cycle"))
    elif data.mixed.people.names:
        ties = (*_AS_IT_IS, *_EQUIPMENT, Wish("cycle"))
    else:
        ties = (Wish("cycle"), *_AS_IT_IS, *_EQUIPMENT)
    return Goal((Wish("operators"), *ties, *_COMFORT), _limits(data))


def shortest_cycle(data: Balance) -> Goal:
    ties = (*_EQUIPMENT, *_AS_IT_IS) if _counts_equipment_first(data) else (*_AS_IT_IS, *_EQUIPMENT)
    return Goal((Wish("cycle"), *ties, Wish("operators"), *_COMFORT), _limits(data))


def fewest_moves(data: Balance) -> Goal:
    """Before the moves comes what the line must gain, or else the shortest cycle if it has no takt to reach."""
    ties = (*_EQUIPMENT, Wish("operators")) if data.has_crews else ()
    if not data.has_takt:
        return Goal((Wish("cycle"), *_AS_IT_IS, *ties, Wish("work")), _limits(data), aims=2)
    growth = []
    if data.has_crews and not data.operator_limit:
        growth = [Wish("operators", enough=data.operators_today)]
    elif data.may_grow:
        growth = [Wish("opened")]
    return Goal((*growth, *_AS_IT_IS, *ties, Wish("cycle"), Wish("work")), _limits(data), aims=1 + len(growth))


def point_of_front(data: Balance, first: Figure, second: Figure) -> Goal:
    return Goal((Wish(first), Wish(second), *_AS_IT_IS[1:], Wish("operators")), _limits(data), aims=2)
