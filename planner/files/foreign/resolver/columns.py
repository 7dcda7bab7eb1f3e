"""Gives each column of a table its role."""

from planner.files.foreign.blocks import Block
from planner.files.foreign.choices import LISTS, SINGLE_ROLES, Choices
from planner.files.foreign.claims import ANY_NAME, NO_TIME, Claim, Stage, Strength
from planner.files.foreign.detectors import claims_about
from planner.files.foreign.layout import Layout
from planner.files.foreign.model_lists import lists_models
from planner.files.foreign.resolver.telling import tell
from planner.files.grid import column_letter
from planner.files.vocabulary import squeezed
from planner.model import InputError
from planner.model.numbers import listed
from planner.model.problems import error


def read_layout(block: Block, choices: Choices | None = None) -> Layout:
    """What the user chose stands; the rest is settled from the claims, stage by stage."""
    layout = Layout(block, choices or Choices())
    _follow_choices(layout)
    if not layout.times:
        _settle_shape(layout)
    if not layout.having("operation"):
        _settle_links(layout)
        if not layout.times:
            _settle_candidates(layout)
            _settle_times(layout)
        _settle_labels(layout)
    if layout.times:
        _settle_products(layout)
    if not layout.choices.columns:
        layout.refusal = next((claim.evidence for claim in claims_about(layout, Stage.KIND)), "")
    return layout


def _follow_choices(layout: Layout) -> None:
    for role, header in layout.choices.columns:
        if role in SINGLE_ROLES:
            layout.roles |= dict.fromkeys(layout.having(role), "ignore")
        layout.roles[_column_called(layout.block, header)] = role


def _column_called(block: Block, name: str) -> int:
    exactly = [column for column, header in block.headers.items() if header == name]
    loosely = [column for column, header in block.headers.items() if squeezed(header) == squeezed(name) != ""]
    by_letter = [column for column in block.headers if column_letter(column) == name.upper()]
    if matches := exactly or loosely or by_letter:
        return matches[0]
    message = f'There is no column "{name}". The columns are: {listed(map(block.key, block.headers), 20)}.'
    raise InputError(error(message, block.place))


def _accept(layout: Layout, claim: Claim, role: str = "") -> None:
    layout.roles |= dict.fromkeys(claim.about, role or claim.says)
    layout.grounds |= dict.fromkeys(claim.about, claim)
    tell(layout, claim)


def _is_free(layout: Layout, claim: Claim) -> bool:
    return layout.roles.keys().isdisjoint(claim.about)


def _settle_shape(layout: Layout) -> None:
    for claim in claims_about(layout, Stage.SHAPE)[:1]:
        if not _is_free(layout, claim) or claim.points_to is None or layout.roles.get(claim.points_to) == "ignore":
            continue
        if claim.strength == Strength.WEAK:
            layout.doubt = claim
            continue
        _accept(layout, claim)
        if not layout.having("product"):
            _accept(layout, claim._replace(says="product", about=(claim.points_to,), remark=""))


def _settle_links(layout: Layout) -> None:
    chosen = {role for role in LISTS if layout.having(role)}
    for claim in claims_about(layout, Stage.LISTS):
        if claim.says not in chosen:
            _accept(layout, claim)
    claims, has_headed_lists = claims_about(layout, Stage.IDENTIFIER), bool(layout.having(*LISTS))
    for claim in (claim for claim in claims if claim.strength > Strength.WEAK and _is_free(layout, claim)):
        if (claim.says == "task" and not layout.having("task")) or (
            claim.says in LISTS and has_headed_lists and claim.points_to in layout.having("task")
        ):
            _accept(layout, claim)
        elif claim.says in LISTS and claim.points_to is not None and not layout.having(*LISTS):
            _accept(layout, claim)
            _accept(layout, Claim("task", (claim.points_to,), claim.strength, "the links point to it"))


def _settle_candidates(layout: Layout) -> None:
    layout.candidates = {claim.about[0]: claim.strength for claim in claims_about(layout, Stage.CANDIDATES)[::-1]}
    claims = claims_about(layout, Stage.ASIDES)
    layout.readings = [column for claim in claims if claim.says == "reading" for column in claim.about]
    layout.candidates |= {claim.about[0]: claim.strength for claim in claims if claim.says == "time"}
    denials = [claim for claim in claims if claim.says == NO_TIME]
    ruled_out = {*layout.readings, *(claim.about[0] for claim in denials if claim.strength > Strength.WEAK)}
    layout.candidates = {column: said for column, said in layout.candidates.items() if column not in ruled_out}
    doubtful = {claim.about[0] for claim in denials}
    if set(layout.options) - doubtful:
        layout.candidates = {column: said for column, said in layout.candidates.items() if column not in doubtful}


def _settle_times(layout: Layout) -> None:
    claims = claims_about(layout, Stage.TIMES)
    if claims and claims[0].strength > Strength.WEAK:
        _accept(layout, claims[0])
        return
    likeliest = [claim.about[0] for claim in claims]
    layout.rivals = list(dict.fromkeys([*likeliest, *layout.options]))
    stands_out = bool(claims) and all(other.merit < claims[0].merit for other in claims[1:])
    if stands_out and layout.doubt is None:
        layout.doubt = claims[0]


def _settle_labels(layout: Layout) -> None:
    for claim in claims_about(layout, Stage.LABELS):
        role = "task" if claim.says == ANY_NAME else claim.says
        is_wanted = not layout.labels if claim.says == ANY_NAME else not layout.having(role)
        is_chosen_type = claim.about[0] in layout.having("type") and claim.about[0] not in layout.grounds
        if is_wanted and (_is_free(layout, claim) or is_chosen_type):
            _accept(layout, claim, role)
    if not layout.having(*LISTS):
        # Only now is it known that the column holds nothing else.
        unproven = (claim for claim in claims_about(layout, Stage.IDENTIFIER) if claim.remark)
        for claim in list(unproven)[:1]:
            tell(layout, claim)


def _settle_products(layout: Layout) -> None:
    for column in layout.having("product"):
        if lists_models(layout, column):
            layout.roles[column] = "model-mark"
        else:
            layout.products = tuple(layout.block.owners(column))
    if layout.having("product", "model-mark", "operation"):
        return
    for claim in claims_about(layout, Stage.PRODUCTS)[:1]:
        if claim.question:
            layout.doubt = claim
        elif claim.strength == Strength.WEAK:
            tell(layout, claim)
        else:
            _accept(layout, claim)
            layout.products = claim.names
            _name_tasks_by(layout, claim.points_to)


def _name_tasks_by(layout: Layout, column: int | None) -> None:
    """A running number gives way to the column that names the operations, unless links point to it."""
    if column is None or column in layout.roles:
        return
    claim = Claim("description", (column,), Strength.STRONG, "it names the operations of each product")
    if not layout.having(*LISTS) and layout.having("task")[0] in layout.grounds:
        del layout.roles[layout.having("task")[0]]
        claim = claim._replace(says="task")
    _accept(layout, claim)
    del layout.rows
