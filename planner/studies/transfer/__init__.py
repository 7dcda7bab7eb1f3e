"""How few CNC machines? After Lahrichi and others, 2019."""

from planner.model import Result
from planner.solving.findings import Findings


def solve(findings: Findings) -> Result:
    from planner.studies.transfer import study

    return study.solve(findings)
