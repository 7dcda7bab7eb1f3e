"""What will the line really make, and where do buffers pay?"""

from planner.model import Result
from planner.solving.findings import Findings


def solve(findings: Findings) -> Result:
    from planner.studies.simulation import study

    return study.solve(findings)
