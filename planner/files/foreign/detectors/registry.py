"""The detectors of each stage."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from planner.files.foreign.claims import Claim, Stage
from planner.files.foreign.layout import Layout

Detector = Callable[[Layout], Iterable[Claim]]
DETECTORS: dict[Stage, list[Detector]] = defaultdict(list)


def detector(stage: Stage) -> Callable[[Detector], Detector]:
    def register(detect: Detector) -> Detector:
        DETECTORS[stage].append(detect)
        return detect

    return register


def claims_about(layout: Layout, stage: Stage) -> list[Claim]:
    """The strongest first, in an order that does not depend on the detectors' own."""
    claims = (claim for detect in DETECTORS[stage] for claim in detect(layout))
    return sorted(claims, key=lambda claim: (-claim.strength, -claim.merit, claim.about, claim.says, claim.evidence))
