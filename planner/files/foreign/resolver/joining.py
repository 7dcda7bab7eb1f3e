"""Several tables as one line: a table for each product, or for each station."""

from planner.files import cells
from planner.files.foreign.headers import names_station
from planner.files.foreign.layout import Layout
from planner.files.foreign.sections import SHARED_ROWS, shared_part
from planner.files.vocabulary import MODEL, OTHER_STATE, words


def address_of(layout: Layout, among: list[Layout]) -> str:
    """As `Choices` names the table."""
    name = layout.block.sheet.name
    return str(layout.block.place) if sum(other.block.sheet.name == name for other in among) > 1 else name


def name_of(layout: Layout, among: list[Layout]) -> str:
    """Its sheet's name or, where several share a sheet, the title over it."""
    block, address = layout.block, address_of(layout, among)
    title = cells.text(block.sheet.at(block.top - 1, min(block.headers)))
    return address if address == block.sheet.name else title or address


def _has_product_columns(layout: Layout) -> bool:
    return len(layout.having("time")) > 1 or bool(layout.having("product-time", "model-mark"))


def _share_tasks(layouts: list[Layout]) -> bool:
    rows = [
        (str(place), name)
        for place, layout in enumerate(layouts)
        for column in layout.labels[-1:]
        for name in filter(None, layout.block.texts(column))
    ]
    return shared_part([owner for owner, _ in rows], [name for _, name in rows]) >= SHARED_ROWS


def are_products(layouts: list[Layout]) -> bool:
    """Of tables that are read together. Otherwise each is a part of the line."""
    names = [name_of(layout, layouts) for layout in layouts]
    if all(map(names_station, names)) or any(layout.products or _has_product_columns(layout) for layout in layouts):
        return all(layout.products for layout in layouts) and not all(map(names_station, names))
    return all(MODEL.search(words(name)) for name in names) or _share_tasks(layouts)


def _are_laid_out_alike(layouts: list[Layout]) -> bool:
    shapes = {tuple(sorted(layout.roles[c] for c in (*layout.labels, *layout.times))) for layout in layouts}
    return len(shapes) == 1 and not layouts[0].having("operation", "station-time")


def belong_together(layouts: list[Layout]) -> bool:
    """Their names say that each is a model or a station, or they stand on one sheet and list other products."""
    names = [name_of(layout, layouts) for layout in layouts]
    if not _are_laid_out_alike(layouts) or any(OTHER_STATE.search(words(name)) for name in names):
        return False
    products = [name for layout in layouts for name in set(layout.products)]
    is_one_sheet = len({layout.block.sheet.name for layout in layouts}) == 1
    if is_one_sheet and all(layout.products for layout in layouts):
        return len(set(products)) == len(products)
    are_models = all(MODEL.search(words(name)) for name in names) and are_products(layouts)
    return are_models or all(map(names_station, names))


def likeliest_group(layouts: list[Layout]) -> list[Layout]:
    """Those that probably belong together, for the user to confirm; or none."""
    current = [layout for layout in layouts if not OTHER_STATE.search(words(name_of(layout, layouts)))]
    stations = [layout for layout in current if names_station(name_of(layout, layouts))]
    models = [layout for layout in current if MODEL.search(words(name_of(layout, layouts)))]
    for group in (stations, models):
        if len(group) > 1 and belong_together(group):
            return group
    return current if len(current) > 1 and _are_laid_out_alike(current) and are_products(current) else []
