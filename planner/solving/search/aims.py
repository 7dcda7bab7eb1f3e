"""Puts a goal to the kernel: what a plan must keep, and what each figure weighs while one wish is pursued."""

from collections.abc import Mapping

import numpy as np

from planner.solving.mixed.goal import COUNTS, Figure
from planner.solving.mixed.incumbent import Incumbent
from planner.solving.mixed.line import MixedLine
from planner.solving.search.annealer import Annealer, Terms
from planner.solving.search.kernel import records
from planner.solving.search.kernel.records import NONE, Aim
from planner.solving.search.tuning import TUNING, Style

FIGURES: dict[Figure, int] = {
    "cycle": records.PEAK,
    "stations": records.STATIONS,
    "operators": records.HEADS,
    "opened": records.OPENED,
    "moves": records.TODAY,
    "unseated": records.UNSEATED,
    "machines": records.MACHINES,
    "shared": records.SHARED,
    "work": records.WORK,
    "roughness": records.ROUGHNESS,
}


def cooling(style: Style, annealer: Annealer, effort: float, stations: int) -> Aim:
    """Temperatures, prices and steps, with no weights yet."""
    typical = annealer.problem.typical
    late = min(TUNING.most_late_overload, TUNING.late_overloaded_stations / stations, style.early_overload)
    return Aim(
        hot=style.hot * typical,
        cold=style.cold * typical,
        price_step=min(
            TUNING.largest_price_step, TUNING.price_range / annealer.surveys_in(effort, TUNING.stretch, stations)
        ),
        early_overload=style.early_overload,
        late_overload=late,
        least_price=style.least_price,
        least_fault_price=style.least_fault_price,
        surcharge=style.surcharge * typical,
        stretch=TUNING.stretch,
        from_trouble=TUNING.from_trouble,
        reorder=TUNING.reorder,
        trouble_reach=TUNING.trouble_reach,
    )


def _weights(incumbent: Incumbent) -> dict[Figure, float]:
    """In typical tasks. Wishes that are still to come weigh nothing, or they would hold this one back."""
    goal, figure = incumbent.goal, incumbent.wish.figure
    weights = {wish.figure: TUNING.settled_weight for wish in goal.wishes[: incumbent.turn]}
    weights[figure] = TUNING.aim_weight
    if goal.minds_today(incumbent.turn):
        weights["moves"] = TUNING.settled_weight if figure in ("machines", "work", "roughness") else 1.0
        weights.setdefault("unseated", TUNING.tie_weight)
    return weights | {"opened": TUNING.tie_weight}


def _can_save_work(line: MixedLine) -> bool:
    return bool(line.ways or line.people.names or line.varies_by_station)


def forgetting_today(aim: Aim, line: MixedLine) -> Aim:
    work_weight = TUNING.work_weight * _can_save_work(line)
    return aim._replace(today_weight=0.0, unseated_weight=0.0, homeward=0, work_weight=work_weight)


def aim_for(incumbent: Incumbent, aim: Aim, typical: float, tightening: float) -> Aim:
    line, figure, weights = incumbent.line, incumbent.wish.figure, _weights(incumbent)
    work_weight = TUNING.work_weight * (TUNING.tie_weight if "moves" in weights and figure != "work" else 1)
    best = incumbent.best
    return aim._replace(
        least_stations=incumbent.goal.least_stations,
        tightening=tightening if figure == "cycle" else 0.0,
        sheds=FIGURES[figure] if figure in COUNTS else NONE,
        watches=records.TODAY if figure == "moves" else NONE,
        homeward=TUNING.homeward if "moves" in weights else 0,
        work_weight=work_weight * _can_save_work(line),
        today_weight=weights.get("moves", 0) * typical / max(1.0, float(line.instance.move_costs.mean())),
        unseated_weight=weights.get("unseated", 0) * typical,
        opened_weight=weights["opened"] * typical,
        machine_weight=weights.get("machines", 0) * typical,
        shared_weight=weights.get("shared", 0) * typical,
        roughness_weight=TUNING.roughness_weight / max(1.0, float(best.cycle)) if best and figure == "roughness" else 0,
    )


def _target(incumbent: Incumbent, tightening: float, leap: float) -> float:
    """Under the best cycle or, without a plan, over the bound. A leap evens out all stations at once."""
    if not tightening:
        return np.inf
    if incumbent.best is None:
        return float(incumbent.bound) * (1 + leap)
    return max(float(incumbent.best.cycle) * (1 - max(tightening, leap)), float(incumbent.bound))


def terms_for(incumbent: Incumbent, style: Style, aim: Aim, leap: float, wanted: Mapping[Figure, int]) -> Terms:
    goal, figure = incumbent.question(), incumbent.wish.figure
    floors = {FIGURES[wish.figure]: float(wish.enough) for wish in reversed(goal.wishes)}
    if figure in COUNTS:
        floors[FIGURES[figure]] = float(incumbent.bound)
    return Terms(
        ranking=list(dict.fromkeys(FIGURES[wish.figure] for wish in goal.wishes)),
        floors=floors,
        most={FIGURES[count]: most for count, most in goal.most.items() if count in COUNTS},
        wanted={FIGURES[count]: most for count, most in wanted.items()},
        limit=incumbent.line.room(goal.cycle, goal.is_strict),
        target=_target(incumbent, aim.tightening, leap),
        price=style.price,
    )
