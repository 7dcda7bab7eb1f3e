"""Which plan of a result to lead with, and why."""

from collections.abc import Sequence
from fractions import Fraction

from planner.evaluation import limits, wording
from planner.evaluation.judge import Evaluation
from planner.evaluation.spec import NumberFormat
from planner.model import Line, Scenario, Settings
from planner.model.numbers import SECONDS_PER_UNIT, ZERO, shown

# What a plan costs, by the first of these figures that its study has.
_PRICES = {
    "buffer_places": "plan with fewest buffer places",
    "cost_per_part": "cheapest plan",
    "operators": "plan with fewest operators",
    "machines": "plan with fewest machines",
}


def cycle_of(evaluation: Evaluation) -> Fraction:
    paces = (at.pace for stations in evaluation.loads.values() for at in stations)
    return evaluation.figures.get("cycle_time") or max(paces, default=ZERO)


def overrun(line: Line, settings: Settings, evaluation: Evaluation) -> Fraction | None:
    """The pace as a share of the takt, for the product that fares worst; None without a takt."""
    takts = {product: limits.takt(line, settings, product) for product in evaluation.loads}
    if settings.traits.takt == "none" or not any(takts.values()):
        return None
    if "output_margin" in evaluation.figures:  # Simulated, so the loads do not tell the pace.
        pace = Fraction(3600, SECONDS_PER_UNIT[line.time_unit or "s"]) / (evaluation.figures["output_per_hour"] or 1)
        return pace / min(filter(None, takts.values()))
    if limits.mean_fits(line, settings):
        return cycle_of(evaluation) / min(filter(None, takts.values()))
    pacing = (
        (of, at) for of, own in evaluation.loads.items() for at in own if (of, at.station) in evaluation.bottlenecks
    )
    return max((at.pace / takt for product, at in pacing if (takt := takts[product])), default=ZERO)


def _price_name(settings: Settings, evaluation: Evaluation) -> str:
    return (
        "moves"
        if "moves" in wording.trade_off_axes(settings)
        else next((n for n in _PRICES if n in evaluation.figures), "")
    )


def natural_choice(line: Line, scenario: Scenario, evaluations: Sequence[Evaluation]) -> int:
    """The cheapest plan within takt, or else the nearest to it. With no takt, the one that weighs both aims alike."""
    settings, plans = scenario.settings, scenario.result.plans
    shares = [overrun(line, settings, evaluation) for evaluation in evaluations]
    if not shares or None in shares:
        return next((index for index, plan in enumerate(plans) if 0.5 in plan.weights), 0)
    prices = [own.figures.get(_price_name(settings, own)) or ZERO for own in evaluations]
    return min(range(len(plans)), key=lambda index: (max(shares[index] or ZERO, 1), prices[index], shares[index]))


def reason(line: Line, scenario: Scenario, evaluations: Sequence[Evaluation], number: NumberFormat = shown) -> str:
    """Why the scenario's chosen plan is the one proposed."""
    if len(evaluations) < 2:
        return ""
    chosen = min(scenario.chosen, len(evaluations) - 1)
    share, title = overrun(line, scenario.settings, evaluations[chosen]), f"Plan {chosen + 1} of {len(evaluations)}"
    if chosen != natural_choice(line, scenario, evaluations):
        return f"{title} is proposed, as picked by hand."
    if share is None:
        if 0.5 in scenario.result.plans[chosen].weights:
            return f"{title} is proposed: with no takt to keep, it weighs speed and cost alike."
        return f"{title} is proposed, as the first of the trade-off."
    if share > 1:
        excess = number(float(round(100 * share - 100, 1)))
        return f"{title} is proposed: none of them keeps the takt, and it comes nearest, {excess} % over."
    kind = _PRICES.get(_price_name(scenario.settings, evaluations[chosen]), "plan with fewest moves")
    return f"{title} is proposed: it is the {kind} that keeps the takt."
