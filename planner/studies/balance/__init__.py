"""How many stations, how fast, and what must change?"""

from planner.model import Result
from planner.solving.findings import Findings


def solve(findings: Findings) -> Result:
    from planner.studies.balance import study

    return study.solve(findings)
