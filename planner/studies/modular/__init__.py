"""Where do stations and machine configurations go? After Khan, 2022."""

from planner.model import Result
from planner.solving.findings import Findings


def solve(findings: Findings) -> Result:
    from planner.studies.modular import study

    return study.solve(findings)
