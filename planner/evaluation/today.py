"""Today's line. Whatever shows it, or sets a plan beside it, gets it here."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from planner.constraints.parallel_operators import SETTING, helpers_today
from planner.evaluation import limits
from planner.evaluation.editing import placed_plan
from planner.evaluation.spec import NumberFormat, closes_loop, spec_of
from planner.model import Line, Plan, Scenario, Settings
from planner.model.numbers import listed, shown
from planner.model.settings import Subject

# What a question asks for, as opposed to how it measures a line.
_AIMS = {
    "objective": "",
    "front": False,
    "stations": None,
    "min_stations": None,
    "operators": None,
    "max_moves": None,
    "absent": (),
    "pins": (),
    "vary": "",
    "values": (),
}


class Today(NamedTuple):
    """Without its new tasks. `settings` are those to judge it by."""

    settings: Settings
    plan: Plan


def as_it_stands(line: Line, settings: Settings) -> Settings:
    """Measures as `settings` do. Operators who work side by side today do so whatever a question allows."""
    settings = settings.subject.settings if settings.subject else settings
    side_by_side = max(settings.max_operators or 1, line.max_operators_per_station or 1)
    return replace(
        settings,
        **_AIMS,  # type: ignore[arg-type]
        mode="current",
        allow_empty=True,
        max_operators=side_by_side if settings.max_operators else None,
    )


def today_beside(line: Line, settings: Settings) -> Today | None:
    """On the basis of the plans of `settings`. None where no task has a `Current station`."""
    own = as_it_stands(line, settings)
    plan = placed_plan(line, own)
    return Today(own, plan) if plan else None


def as_subject(line: Line, scenarios: Sequence[Scenario]) -> Subject | None:
    """Today's line for a study that takes a plan, with walking counted as in the last plan that was made for it.

    It has no layouts. None where nothing hangs on the choice, or no such plan was made.
    """
    asked = [scenario.settings for scenario in scenarios if not spec_of(scenario.settings).takes_plan]
    alike = [settings for settings in asked if settings.traits.plans_order and not settings.traits.one_product]
    return Subject(as_it_stands(line, alike[-1]), layouts=()) if alike and line.adjustments else None


def basis(line: Line, settings: Settings, number: NumberFormat = shown) -> list[str]:
    """How a cycle time is measured, in sentences, where the line leaves a choice."""
    settings, sentences = settings.subject.settings if settings.subject else settings, []
    if len(limits.products_planned(line, settings)) > 1:
        peak = limits.peak_share(line, settings)
        limit = f", and no unit may take over {number(float(100 * peak))} % of it" if peak else ""
        mean = f"The average mix is held to the takt{limit}."
        sentences.append(mean if limits.mean_fits(line, settings) else "The heaviest product sets the cycle time.")
    if line.people:
        staffed = "Each station works at the pace of its operator."
        sentences.append(staffed if settings.traits.counts_operators else "Each task takes its quickest time.")
    if (line.adjustments or line.return_times) and not settings.traits.plans_order:
        sentences.append("Walking and setups are left out.")
    elif line.adjustments or line.return_times:
        way_back = "with" if closes_loop(line, settings) else "without"
        sentences.append(f"Adjustments count, {way_back} the way back to a station's first task.")
    return sentences


def assumptions(line: Line, today: Today) -> Iterator[str]:
    """What had to be taken for granted about today's line."""
    stations = next(iter(today.plan.products.values()))
    if not today.settings.traits.counts_operators:
        return
    if seated := [f"{at.operator} at {at.station}" for at in stations if at.operator and at.operator not in line.seats]:
        yield f"With no Current operator given, today's people stand where the line is fastest: {listed(seated, 6)}."
    if line.people and (vacant := [at.station for at in stations if not at.operator]):
        yield f"Nobody is left who can staff {listed(vacant)} today, so the quickest times count there."
    if shared := [at.station for at in stations if helpers_today(line, at)]:
        yield (
            f"At {listed(shared)}, today's operators are all counted but make one part at a time, since {SETTING} is 1."
        )
