"""Settles which rows of a table are tasks, and tells the user of the others."""

from planner.files.foreign.choices import row_ranges
from planner.files.foreign.claims import CHOSEN, HEADING, TASK, Claim, Stage, Strength
from planner.files.foreign.detectors import claims_about
from planner.files.foreign.layout import Layout
from planner.files.foreign.resolver.telling import tell
from planner.files.grid import column_letter
from planner.model import Place
from planner.model.numbers import listed
from planner.model.problems import note, warning

# Of rows with the same doubt, so many get a warning each.
_MOST_WARNED = 5
_UNLIKE = "This row is laid out unlike the others, but is no sum of them, so it was read as a task."


def settle_rows(layout: Layout) -> None:
    block, choices = layout.block, layout.choices
    claims = [] if layout.having("operation") else claims_about(layout, Stage.ROWS)
    # The strongest claim about each row is the last to be written.
    verdicts = {index: claim for claim in reversed(claims) for index in claim.about}
    layout.skipped = {
        i: claim for i, claim in verdicts.items() if claim.says != TASK and claim.strength > Strength.WEAK
    }
    for claim in claims_about(layout, Stage.SUMMARY):
        layout.skipped |= {index: claim for index in claim.about if verdicts.get(index, claim).says != TASK}
    skip_rows, keep_rows = set(choices.skip_rows), set(choices.keep_rows)
    for index, row in enumerate(block.rows):
        if row + 1 in skip_rows:
            verdicts[index] = layout.skipped[index] = Claim(CHOSEN, (index,), Strength.PROVEN, "you chose so")
        elif row + 1 in keep_rows:
            verdicts[index] = Claim(TASK, (index,), Strength.PROVEN, "you chose so")
            layout.skipped.pop(index, None)
    _report_skipped(layout)
    if not layout.having("operation"):
        _voice_doubts(layout, verdicts)
        _settle_stations(layout)
    for claim in claims_about(layout, Stage.CAUTIONS):
        tell(layout, claim)


def _place(layout: Layout, index: int) -> Place:
    return layout.block.sheet.place(layout.block.rows[index], layout.rows.key)


def _report_skipped(layout: Layout) -> None:
    block = layout.block
    for reason in dict.fromkeys(claim.says for claim in layout.skipped.values()):
        indexes = sorted(index for index, claim in layout.skipped.items() if claim.says == reason)
        rows = [block.rows[index] for index in indexes]
        if block.sheet.turned:
            where = f"column {listed(map(column_letter, rows))}"
        else:
            where = f"row {listed(row_ranges(row + 1 for row in rows), 30)}"
        report = warning if reason == HEADING else note
        layout.problems.append(report(f"Skipped as {reason}: {where}.", _place(layout, indexes[0])))


def _voice_doubts(layout: Layout, verdicts: dict[int, Claim]) -> None:
    """A doubt about a row that is kept is a question or a warning, and never a note."""
    warnings = []
    for index in layout.kept:
        claim = verdicts.get(index)
        if claim is None and layout.rows.odd[index]:
            warnings.append(warning(_UNLIKE, _place(layout, index)))
        elif claim and claim.question and all(verdicts[other] is claim for other in claim.about):
            layout.doubt = claim
        elif claim and claim.strength == Strength.WEAK:
            warnings.append(warning(claim.remark, _place(layout, index)))
    layout.problems += warnings[:_MOST_WARNED]


def _settle_stations(layout: Layout) -> None:
    for claim in claims_about(layout, Stage.STATIONS)[:1]:
        layout.stations = claim.names
        tell(layout, claim)
