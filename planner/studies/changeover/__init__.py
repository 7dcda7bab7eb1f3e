"""How few tasks move between products? After Yelles-Chaouche and others, 2020, and Tremblet and others, 2023."""

from planner.model import Result
from planner.solving.findings import Findings


def solve(findings: Findings) -> Result:
    from planner.studies.changeover import study

    return study.solve(findings)
