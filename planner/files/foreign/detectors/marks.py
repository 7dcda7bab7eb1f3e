"""One column of times, and a mark under each model that has the task."""

from collections.abc import Iterator

from planner.files import vocabulary
from planner.files.foreign.blocks import Block
from planner.files.foreign.claims import Claim, Stage, Strength
from planner.files.foreign.columns import mark_in
from planner.files.foreign.detectors.registry import detector
from planner.files.foreign.headers import is_code
from planner.files.foreign.layout import Layout
from planner.files.foreign.model_lists import lists_models

# Models of one line each have a good share of its tasks, and many tasks are for all. Other ticks are sparser.
_EACH_HAS, _ALL_HAVE = 0.5, 0.4
# Under headers that say nothing, two columns of ticks may be anything.
_FEWEST_UNKNOWN = 3
# Nearly every task is for some model; a few may have been forgotten.
_MARKED_ROWS = 0.95
_OTHER_THINGS = (vocabulary.PROPERTY, vocabulary.NOT_A_TIME, vocabulary.NOT_A_TASK, vocabulary.VALUE_CLASS)


def _is_headed(block: Block, column: int) -> bool:
    """By its own header, or by one that spans it."""
    spanning = (
        block.sheet.at(row, left)
        for (row, left), (_, right) in block.sheet.merged
        if row == block.top - 1 and 0 < left <= column <= right
    )
    above = any(vocabulary.PRODUCT.search(vocabulary.words(str(text))) for text in spanning)
    own_name = vocabulary.PRODUCT.sub("", vocabulary.words(block.headers[column])).strip()
    return above or (block.has(vocabulary.PRODUCT, column) and bool(own_name))


def _runs_of_marks(layout: Layout, rows: list[int]) -> list[list[int]]:
    block, runs = layout.block, list[list[int]]()
    for column in (column for column in layout.free if block.headers[column]):
        is_other = layout.free[column] or any(block.has(pattern, column) for pattern in _OTHER_THINGS)
        written = {block.texts(column)[index] for index in rows}
        if (is_other and not _is_headed(block, column)) or any(mark_in(text) is None for text in written):
            continue
        if runs and runs[-1][-1] == column - 1:
            runs[-1].append(column)
        else:
            runs.append([column])
    return [run for run in runs if len(run) > 1]


@detector(Stage.PRODUCTS)
def marks_under_models(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    if not layout.times or len(layout.having("time", "product-time")) > 1 or layout.having("station-time"):
        return
    rows = [index for index, work in enumerate(layout.rows.work) if work and not layout.rows.odd[index]]
    if not rows:
        return
    for run in _runs_of_marks(layout, rows):
        headed = [column for column in run if _is_headed(block, column)]
        if len(headed) > 1:
            yield Claim("model-mark", tuple(headed), Strength.PROVEN, "its header names a model")
            continue
        marks = [[bool(mark_in(block.texts(column)[index])) for column in run] for index in rows]
        is_covered = sum(map(any, marks)) >= _MARKED_ROWS * len(rows)
        is_dense = all(sum(column) >= _EACH_HAS * len(rows) for column in zip(*marks))
        has_common_work = sum(map(all, marks)) >= _ALL_HAVE * len(rows)
        are_codes = all(is_code(block.headers[column]) and len(block.headers[column]) > 1 for column in run)
        claim = Claim("model-mark", tuple(run), Strength.STRONG, "it ticks tasks as a model's column does")
        if is_covered and is_dense and (are_codes or (has_common_work and len(run) >= _FEWEST_UNKNOWN)):
            yield claim._replace(remark=f"{block.quoted(run)} were read as models, each with the tasks that it ticks.")
        elif is_covered or are_codes:
            remark = (
                f"All rows were read as one product. If {block.quoted(run)} are models, give them the role model-mark."
            )
            yield claim._replace(strength=Strength.WEAK, remark=remark)


@detector(Stage.PRODUCTS)
def models_named_in_one_column(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    if len(layout.having("time", "product-time")) > 1 or layout.having("station-time"):
        return
    for column in (c for c in layout.free if block.has(vocabulary.MODEL, c) and c not in block.numeric):
        if not block.holds_marks(column) and lists_models(layout, column):
            remark = f'"{block.key(column)}" was read as the models that have each task. A blank or "All" means all.'
            yield Claim("model-mark", (column,), Strength.STRONG, "it names each task's models", merit=2, remark=remark)
