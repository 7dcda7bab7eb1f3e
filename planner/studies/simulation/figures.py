"""The figures of this study. They were measured, so they come from the plan rather than from a formula."""

from dataclasses import replace

from planner.evaluation.figures import CYCLE_TIME, Figure
from planner.model.numbers import exact

# What a station spends its time on.
STATES = ("working", "blocked", "starved", "down")


def _measured(figure: Figure) -> Figure:
    return replace(
        figure,
        formula=lambda facts: exact(facts.plan.measured[figure.name]),
        applies=lambda facts: facts.plan.measured.get(figure.name) is not None,
    )


_MEASURED = (
    Figure("output_per_hour", "Parts an hour", higher_is_better=True),
    Figure("output_margin", "Margin ±", meaning="The true output lies this near, with 95 % confidence."),
    Figure("nominal_output", "Nominal", higher_is_better=True, meaning="Parts an hour if nothing varied or failed."),
    Figure("demand_chance", "Shifts at demand", "percent", higher_is_better=True),
    Figure("buffer_places", "Buffer places", "count"),
    Figure("work_in_progress", "Parts in the line"),
    Figure("lead_time", "Lead time", "time"),
)
FIGURES = (*map(_measured, _MEASURED), CYCLE_TIME)
