"""Tables in which the operations run across, and ordered units or models run down."""

from collections.abc import Iterator
from itertools import groupby

from planner.files import vocabulary
from planner.files.foreign.blocks import Block
from planner.files.foreign.claims import Claim, Stage, Strength
from planner.files.foreign.detectors.registry import detector
from planner.files.foreign.headers import is_code, names_station
from planner.files.foreign.layout import Layout
from planner.model.checks import MOST_PRODUCTS

# Fewer columns of numbers are figures about each unit, not a process.
_FEWEST_OPERATIONS = 4
# Among many operations, a few have names such as "Order parts" or "Level frame" that would head other figures.
_MOST_OTHER_FIGURES = 0.2
# The share of units whose times may differ from their model's through a slip in typing.
_SLIPS = 0.2


def _operations(block: Block) -> list[int]:
    """The longest run of columns of numbers, if their headers can be the names of operations."""
    runs = groupby(block.said, key=lambda column: column in block.numeric and bool(block.headers[column]))
    found = max((list(run) for are_numbers, run in runs if are_numbers), key=len, default=[])

    def heads_other_figures(column: int) -> bool:
        is_known = block.said[column] in ("time", "statistic") or names_station(block.headers[column])
        patterns = (vocabulary.NOT_A_TIME, vocabulary.PRODUCT, vocabulary.READING, vocabulary.DEMAND)
        return is_known or any(block.has(pattern, column) for pattern in patterns)

    while found and (heads_other_figures(found[0]) or block.has(vocabulary.BUILT_UNIT, found[0])):
        del found[0]
    while found and (block.has(vocabulary.TOTAL, found[-1]) or block.has(vocabulary.COUNT, found[-1])):
        del found[-1]
    is_process = sum(map(heads_other_figures, found)) <= _MOST_OTHER_FIGURES * len(found)
    return found if is_process and len(found) >= _FEWEST_OPERATIONS else []


def _tells_times(block: Block, column: int, times: list[tuple[float | None, ...]], slips: float = 0) -> bool:
    """Units with the same value here have the same times, but for so many."""
    names = block.owners(column)
    return all(block.texts(column)) and len(set(zip(names, times))) - slips <= len(set(names)) <= MOST_PRODUCTS


@detector(Stage.SHAPE)
def operations_across(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    operations = _operations(block)
    labels = [column for column in block.said if column not in operations]
    has_units = any(block.has(vocabulary.BUILT_UNIT, c) or block.has(vocabulary.MODEL, c) for c in labels)
    has_tasks = any(block.said[c] == "task" and block.has(vocabulary.STEP, c) for c in labels)
    if not operations or not has_units or has_tasks:
        return
    times = list(zip(*map(block.amounts, operations)))
    telling = [column for column in labels if _tells_times(block, column, times)]
    models = [
        c for c in labels if block.has(vocabulary.MODEL, c) and _tells_times(block, c, times, _SLIPS * len(times))
    ]
    # A serial number tells the times of any table. A slip under a model is reported at its cell.
    telling = [c for c in telling if len(set(block.texts(c))) < len(times)] or models or telling
    if not telling:
        return
    product = min(telling, key=lambda c: (len(set(block.texts(c))), not block.has(vocabulary.PRODUCT, c)))
    evidence = f'units with the same "{block.key(product)}" have the same times'
    claim = Claim("operation", tuple(operations), Strength.STRONG, evidence, points_to=product)
    if 1 < len(set(block.texts(product))) < len(block.rows):
        yield claim._replace(remark=f"The columns were read as operations and the rows as units, since {evidence}.")
    elif block.has(vocabulary.MODEL, product) and not all(is_code(block.headers[c]) for c in operations):
        question = f'Is each "{block.key(product)}" a product, with its operations across the sheet?'
        yield claim._replace(strength=Strength.WEAK, evidence="each row names a model", question=question)
