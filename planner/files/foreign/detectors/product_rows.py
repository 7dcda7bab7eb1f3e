"""Lists with a row for each task and product."""

from collections.abc import Iterator, Sequence

from planner.files import vocabulary
from planner.files.foreign.claims import Claim, Stage, Strength
from planner.files.foreign.columns import loosely, runs_in
from planner.files.foreign.detectors.registry import detector
from planner.files.foreign.layout import Layout
from planner.files.foreign.sections import SHARED_ROWS, shared_part, titles_by_row
from planner.files.vocabulary import ARTICLE, MODEL, PRODUCT, words
from planner.model.checks import MOST_PRODUCTS

# Jobs that were studied one by one share few steps word for word, but the sections of one product share none.
_SHARED_BY_JOBS = 0.1


class _Split:
    """The timed rows, as they would be shared out among these products."""

    def __init__(self, layout: Layout, products: Sequence[str], naming: int) -> None:
        block, key = layout.block, layout.labels[0]
        self._rows = [i for i, work in enumerate(layout.rows.work) if work and block.texts(naming)[i]]
        self.products = [products[index] for index in self._rows]
        self._names = [loosely(block.texts(naming)[index]) for index in self._rows]
        self._numbers = [block.texts(key)[index] for index in self._rows]
        self.count = len(set(self.products))

    @property
    def is_possible(self) -> bool:
        return all(self.products) and 1 < self.count <= min(MOST_PRODUCTS, len(self._rows) * 2 // 3)

    @property
    def shared(self) -> float:
        return shared_part(self.products, self._names)

    @property
    def restarts(self) -> bool:
        """The same identifiers come again for another product."""
        numbered = {(product, number) for product, number in zip(self.products, self._numbers) if number}
        return len({number for _, number in numbered}) < len(numbered)

    @property
    def is_stacked(self) -> bool:
        return runs_in(self.products) == self.count

    @property
    def is_sorted(self) -> bool:
        """By product or by task, as a routing is and a stray column is not."""
        return self.is_stacked or runs_in(self._names) == len(set(self._names))


def _has_rows_to_share(layout: Layout) -> bool:
    has_one_time = len(layout.having("time")) == 1 or bool(layout.having("time-part", "reading"))
    return bool(layout.labels) and has_one_time and not layout.having("product-time")


def _splits(layout: Layout, naming: int) -> Iterator[tuple[int, _Split]]:
    block = layout.block
    for column in layout.free:
        is_few = column != naming and len(set(block.texts(column))) <= MOST_PRODUCTS + 1
        if is_few and not block.has(vocabulary.COUNT, column):
            split = _Split(layout, block.owners(column), naming)
            if split.is_possible:
                yield column, split


def _naming_columns(layout: Layout) -> list[int]:
    """Beside a running number, another column may be the one that names the operations."""
    others = [c for c, said in layout.free.items() if said == "task" and layout.block.has(vocabulary.STEP, c)]
    return layout.having("description") or layout.having("task") + others


@detector(Stage.PRODUCTS)
def column_of_products(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    if not _has_rows_to_share(layout):
        return
    for naming in _naming_columns(layout):
        for column, split in _splits(layout, naming):
            if claim := _product_claim(layout, column, split):
                yield claim._replace(points_to=naming, names=tuple(block.owners(column)))


def _product_claim(layout: Layout, column: int, split: _Split) -> Claim | None:
    block, key = layout.block, layout.block.key(column)
    is_headed, shares_tasks, restarts = block.has(PRODUCT, column), split.shared >= SHARED_ROWS, split.restarts
    claim = Claim("product", (column,), Strength.STRONG, "the same tasks come again for each of its values")
    # Numbers under "Version" or "Part" may fall into step with repeated names by chance.
    names_things = block.has(MODEL, column) or column not in block.numeric
    if is_headed and (restarts or (shares_tasks and split.is_sorted and names_things)):
        return claim._replace(merit=1)
    if block.has(ARTICLE, column) and shares_tasks and restarts and (split.is_sorted or column not in block.numeric):
        return claim
    is_job = block.said[column] in ("task", "description") and bool(block.repeated_headers) and split.is_stacked
    if is_job and restarts and split.shared >= _SHARED_BY_JOBS:
        remark = f'Each "{key}" has a header and step numbers of its own, and was read as a product.'
        return claim._replace(evidence="each of its values has a list of its own", remark=remark)
    if shares_tasks and split.is_stacked and (restarts or (block.has(ARTICLE, column) and names_things)):
        question = f'The same tasks come again for each "{key}". Does that column name products?'
        return claim._replace(strength=Strength.WEAK, merit=1, question=question)
    remark = f'All rows were read as one product, though "{key}" differs among them.'
    return claim._replace(strength=Strength.WEAK, remark=remark) if is_headed else None


@detector(Stage.PRODUCTS)
def lists_under_titles(layout: Layout) -> Iterator[Claim]:
    titles = titles_by_row(layout) if _has_rows_to_share(layout) else []
    if not titles or not (split := _Split(layout, titles, layout.labels[-1])).is_possible:
        return
    names, shares_tasks = set(split.products), split.shared >= SHARED_ROWS
    if any(vocabulary.STATION.search(words(name)) for name in names):
        return
    are_models = all(MODEL.search(words(name)) for name in names)
    are_jobs = bool(layout.block.repeated_headers) and split.restarts and shares_tasks
    titles = [title.rpartition(":")[2].strip() or title for title in titles]
    if are_jobs or (are_models and (shares_tasks or split.restarts)):
        remark = "Each title was read as a product, with its tasks under it."
        yield Claim("product", (), Strength.STRONG, "each has a list", merit=-1, names=tuple(titles), remark=remark)
