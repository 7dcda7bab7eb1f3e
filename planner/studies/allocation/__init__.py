"""Which resources, and what does speed cost? After Stief and others, 2023."""

from pathlib import Path

from planner.model import Line, Result, Settings
from planner.solving.findings import Findings


def solve(findings: Findings) -> Result:
    from planner.studies.allocation import study

    return study.solve(findings)


def export_model(line: Line, settings: Settings, path: Path) -> None:
    """Write the model as .lp or .mps. It minimises cost within `settings.cycle_time`, or else the cycle time."""
    from planner.studies.allocation import study

    study.export_model(line, settings, path)
