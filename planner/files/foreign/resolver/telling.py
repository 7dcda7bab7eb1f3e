"""Passes the remarks of claims on to the user."""

from planner.files.foreign.claims import Claim, Strength
from planner.files.foreign.layout import Layout
from planner.model import Place
from planner.model.problems import note, warning


def tell(layout: Layout, claim: Claim, place: Place | None = None) -> None:
    """At the header of the claim's first column, unless a place is given."""
    block = layout.block
    if claim.remark:
        report = note if claim.strength == Strength.PROVEN else warning
        own_place = block.header_place(claim.about[0]) if claim.about else block.place
        layout.problems.append(report(claim.remark, place or own_place))
