"""What the candidates for the times are to each other: products, stations, parts, or steps to one final time."""

from collections.abc import Iterator
from enum import IntEnum, auto
from itertools import pairwise

from planner.files import cells, vocabulary
from planner.files.foreign import arithmetic
from planner.files.foreign.arithmetic import MOST_COMPARED
from planner.files.foreign.blocks import Block
from planner.files.foreign.claims import Claim, Stage, Strength
from planner.files.foreign.detectors.registry import detector
from planner.files.foreign.facts import stated_totals
from planner.files.foreign.headers import is_code, names_product, names_station
from planner.files.foreign.layout import Layout
from planner.files.totals import is_sum
from planner.files.vocabulary import FINAL_TIME, PRODUCT, STATION, TIME, VALUE_CLASS, unit_in, words


class _Merit(IntEnum):
    """From the least telling to the most. What headers say outranks what the numbers happen to do."""

    HEADER_WORD = auto()
    TIMES_COUNT = auto()
    USED_BY_FORMULAS = auto()
    CODES = auto()
    VALUE_CLASSES = auto()
    ONE_IN_EACH_ROW = auto()
    STATED_TOTAL = auto()
    FOLLOWS = auto()
    SUM = auto()
    FORMULA = auto()
    PRODUCT_HEADERS = auto()
    STATION_HEADERS = auto()


def _are_headed(layout: Layout) -> bool:
    return Strength.STRONG in layout.candidates.values()


def _unheaded(layout: Layout, columns: list[int], evidence: str, merit: float) -> Claim:
    reading = "was read as the task times" if len(columns) == 1 else "were read as one product's times each"
    remark = f"No header says time; {layout.block.quoted(columns)} {reading}."
    return Claim("time", tuple(columns), Strength.STRONG, evidence, merit, remark=remark)


def _final(layout: Layout, column: int, evidence: str, merit: _Merit) -> Claim:
    if not _are_headed(layout):
        return _unheaded(layout, [column], evidence, merit)
    remark = f'"{layout.block.key(column)}" was read as the task times, since {evidence}.'
    return Claim("time", (column,), Strength.PROVEN, evidence, merit, remark=remark)


def _each_with_the_rest(layout: Layout) -> list[tuple[int, list[int]]]:
    options = layout.options
    return [(c, [other for other in options if other != c]) for c in options[:MOST_COMPARED] if len(options) > 1]


@detector(Stage.TIMES)
def the_only_candidate(layout: Layout) -> Iterator[Claim]:
    if len(layout.options) == 1 and _are_headed(layout):
        yield Claim("time", tuple(layout.options), Strength.PROVEN, "its header says so")
    elif len(layout.options) == 1:
        yield _unheaded(layout, layout.options, "no other column could hold the times", merit=0)


@detector(Stage.TIMES)
def mean_of_readings(layout: Layout) -> Iterator[Claim]:
    block, readings = layout.block, layout.readings
    if readings and not layout.options:
        means = [c for c in layout.free if c not in readings and arithmetic.is_mean_of(block, c, readings)]
        remark = f"The mean of {len(readings)} readings was taken as each task's time, with no rating or allowance."
        says, columns = ("time", means[:1]) if means else ("reading", readings)
        yield Claim(says, tuple(columns), Strength.STRONG, "nothing more was worked out from them", remark=remark)


@detector(Stage.TIMES)
def headed_by_stations(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    possible = (c for c, said in layout.free.items() if c in block.numeric and said in ("station", "time", ""))
    stations = [column for column in possible if names_station(block.headers[column])]
    others = [c for c, strength in layout.candidates.items() if strength > Strength.WEAK and c not in stations]
    if len(stations) > 1 and all(arithmetic.is_sum_of(block, column, stations) for column in others):
        evidence = "its header names a station"
        yield Claim("station-time", tuple(stations), Strength.PROVEN, evidence, _Merit.STATION_HEADERS)


@detector(Stage.TIMES)
def headed_by_products(layout: Layout) -> Iterator[Claim]:
    block, options, evidence = layout.block, layout.options, "its header names a product"
    products = [column for column in options if block.has(PRODUCT, column)]
    if _are_headed(layout) and len(options) > 1 and all(names_product(block, column) for column in options):
        yield Claim("time", tuple(options), Strength.PROVEN, evidence, _Merit.PRODUCT_HEADERS)
    elif not _are_headed(layout) and len(products) > 1:
        yield _unheaded(layout, products, evidence, _Merit.PRODUCT_HEADERS)


@detector(Stage.TIMES)
def headed_by_codes(layout: Layout) -> Iterator[Claim]:
    """Columns 1, 2, 3 may as well be stopwatch readings or stations."""
    block = layout.block
    columns = [] if _are_headed(layout) else _models(block, layout.options) or layout.options
    headers = [block.headers[column] for column in columns]
    is_counted = headers == [str(number) for number in range(1, len(headers) + 1)]
    if len(columns) > 1 and not is_counted and (all(map(is_code, headers)) or (_is_titled(block) and all(headers))):
        yield _unheaded(layout, columns, "its header looks like the name of a model", _Merit.CODES)


def _models(block: Block, options: list[int]) -> list[int]:
    """Columns headed by codes, with times alike; if no other column could be the time of most rows."""
    coded = [column for column in options if is_code(block.headers[column])]
    fullest = max((sum(map(bool, block.amounts(column))) for column in coded), default=0)
    rest = [c for c in options if c not in coded and sum(map(bool, block.amounts(c))) > fullest / 2]
    are_alike = len(coded) > 1 and all(arithmetic.are_alike(block, c, coded[0]) for c in coded[1:MOST_COMPARED])
    return coded if are_alike and not any(arithmetic.are_alike(block, column, coded[0]) for column in rest) else []


def _is_titled(block: Block) -> bool:
    """The sheet's name, or a title over the table, says that these are times."""
    sheet = block.sheet
    above = [sheet.name, *(cells.text(sheet.at(block.top - 1, column)) for column in sheet.filled(block.top - 1))]
    return any(TIME.search(words(text)) for text in above) and block.top >= 0 and not sheet.separator


@detector(Stage.TIMES)
def sum_of_the_others(layout: Layout) -> Iterator[Claim]:
    """Among columns headed like models, one may take as long as two others by chance."""
    block = layout.block
    for column, rest in _each_with_the_rest(layout):
        is_model = is_code(block.headers[column]) and not arithmetic.columns_read_by(block, column)
        if not is_model and arithmetic.is_sum_of(block, column, rest):
            yield _final(layout, column, "it is the sum of the other times", _Merit.SUM)


@detector(Stage.TIMES)
def worked_out_from_the_others(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    if not _are_headed(layout):
        return
    for column, rest in _each_with_the_rest(layout):
        # A time "at 80 % efficiency" is worked out from the standard time, and does not replace it.
        if any(block.has(FINAL_TIME, other) for other in rest):
            continue
        if set(rest) <= arithmetic.columns_read_by(block, column):
            yield _final(layout, column, "its formulas work it out from the other times", _Merit.FORMULA)
        elif block.has(FINAL_TIME, column) and all(arithmetic.follows_from(block, column, other) for other in rest):
            yield _final(layout, column, "it follows from the other times", _Merit.FOLLOWS)


@detector(Stage.TIMES)
def confirmed_by_the_stated_total(layout: Layout) -> Iterator[Claim]:
    block = layout.block
    totals = [total for _, total, _ in stated_totals(block)] if _are_headed(layout) and layout.options[1:] else []
    confirmed = [c for c in layout.options if any(is_sum(t, sum(filter(None, block.amounts(c)))) for t in totals)]
    if len(confirmed) == 1:
        yield _final(layout, confirmed[0], "it adds up to the total that the sheet states", _Merit.STATED_TOTAL)


@detector(Stage.TIMES)
def one_time_in_each_row(layout: Layout) -> Iterator[Claim]:
    """Times in a staircase stand under their stations. Scattered ones under kinds of work simply add up."""
    block, options = layout.block, layout.options
    if len(options) < 2:
        return
    # A station may bear any name, such as "Drive unit", so other numbers in the midst of the times may be times too.
    spanned = [column for column in layout.free if column in block.numeric and options[0] <= column <= options[-1]]
    options = spanned if arithmetic.one_in_each_row(block, spanned) else options
    places = arithmetic.one_in_each_row(block, options)
    if places is None:
        return
    above = " ".join(cells.text(block.sheet.at(block.top - 1, column)) for column in options)
    claim = Claim("station-time", tuple(options), Strength.STRONG, "each task has one time", _Merit.ONE_IN_EACH_ROW)
    if any(block.has(VALUE_CLASS, column) for column in options):
        yield claim._replace(says="time-part")
    elif STATION.search(words(above)):
        yield claim
    elif all(first <= then for first, then in pairwise(places)):
        yield claim._replace(remark=f"{block.quoted(options)} were read as stations, each with the times of its tasks.")


@detector(Stage.TIMES)
def value_classes(layout: Layout) -> Iterator[Claim]:
    """Value-adding, walking and waste are all the operator's time. A machine's time may run beside it, so is not."""
    options = layout.options
    if len(options) > 1 and all(layout.block.has(VALUE_CLASS, column) for column in options):
        yield Claim(
            "time-part", tuple(options), Strength.STRONG, "its header names a kind of work", _Merit.VALUE_CLASSES
        )


@detector(Stage.TIMES)
def minutes_and_seconds(layout: Layout) -> Iterator[Claim]:
    """One time in two columns, as read off a stopwatch."""
    block, units = layout.block, vocabulary.UNITS
    for column in (column for column in layout.free if {column, column + 1} <= block.numeric):
        pair = (column, column + 1)
        if [unit_in(block.headers[own]) for own in pair] != [units["min"], units["s"]] or column + 1 in layout.roles:
            continue
        said = {" ".join(word for word in words(block.headers[own]).split() if word not in units) for own in pair}
        rows = arithmetic.rows_of(block, pair[::-1])
        is_split = sum(minutes % 1 == 0 and seconds < units["min"] for seconds, minutes in rows) * 2 > len(rows)
        if len(said) == 1 and is_split and not arithmetic.is_other_unit(block, *pair):
            remark = f"{block.quoted(pair)} were added up, as the minutes and seconds of one time."
            yield Claim("time-part", pair, Strength.PROVEN, "it is one time in two units", _Merit.SUM, remark=remark)


@detector(Stage.TIMES)
def likeliest_of_several(layout: Layout) -> Iterator[Claim]:
    """None of this settles anything, but it says which answer to offer first."""
    block, options = layout.block, layout.options[:MOST_COMPARED]
    later = [column for column in list(block.headers)[:MOST_COMPARED] if column not in options]
    used = {source for column in later for source in arithmetic.columns_read_by(block, column)}
    counts = [column for column in block.numeric if block.has(vocabulary.COUNT, column)]
    for column, rest in _each_with_the_rest(layout):
        if block.has(FINAL_TIME, column) or block.has(vocabulary.PLANNED_TIME, column):
            yield Claim("time", (column,), Strength.WEAK, "its header calls it the set time", _Merit.HEADER_WORD)
        if any(arithmetic.is_product_of(block, column, (o, count)) for o in rest[:MOST_COMPARED] for count in counts):
            yield Claim("time", (column,), Strength.WEAK, "it is a time times a count", _Merit.TIMES_COUNT)
        if column in used and used.isdisjoint(rest):
            yield Claim("time", (column,), Strength.WEAK, "the sheet calculates with it", _Merit.USED_BY_FORMULAS)
