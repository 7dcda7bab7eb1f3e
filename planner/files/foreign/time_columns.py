"""Which columns hold the task times: told by their headers, and checked by the sheet's own arithmetic."""

import re
from itertools import pairwise

from planner.files import cells, vocabulary
from planner.files.foreign import arithmetic
from planner.files.foreign.blocks import Block
from planner.files.foreign.layout import Layout, counts_up, is_numeric
from planner.files.foreign.product_columns import names_product
from planner.files.foreign.title_block import stated_totals
from planner.files.vocabulary import PRODUCT, STATION, TIME, unit_in, words
from planner.model.numbers import listed
from planner.model.problems import note

# Columns are compared in pairs, so on a very wide sheet only the first so many are.
_MOST_COMPARED = 24


def find_times(layout: Layout, said: dict[int, str]) -> None:
    block = layout.block
    free = [column for column in said if column not in layout.roles]
    numeric = [column for column in free if is_numeric(block.columns[column])]
    timed = [c for c in free if said[c] == "time" and (c in numeric or any(map(cells.is_quantity, block.columns[c])))]
    stations = [c for c in numeric if said[c] in ("station", "time", "") and _names_station(block.headers[c])]
    unnamed = [c for c in numeric if c not in timed and _may_be_time(block, c, said[c])]
    if not layout.having("task") and unnamed and unnamed[0] == min(block.headers) and len(numeric) == len(free):
        unnamed = unnamed[1:]
    if len(stations) > 1 and all(c in stations or arithmetic.is_sum_of(block, c, stations) for c in timed):
        layout.roles |= dict.fromkeys(stations, "station-time")
    elif readings := _readings(block, sorted([*timed, *unnamed])):
        layout.readings = readings
        _choose_beside_readings(layout, readings, [c for c in timed if c not in readings], unnamed)
    elif timed:
        _choose_among_timed(layout, timed)
    elif unnamed:
        _choose_among_unnamed(layout, unnamed)
    _warn_of_frequencies(layout)


def _has(pattern: re.Pattern[str], block: Block, column: int) -> bool:
    return bool(pattern.search(words(block.headers[column])))


def _names_station(header: str) -> bool:
    is_station = STATION.search(words(header)) or re.fullmatch(r"(?i)w?s ?\d+", header)
    return bool(is_station and re.search(r"\d|\b[a-z]$", words(header)))


def _may_be_time(block: Block, column: int, role: str) -> bool:
    if _has(vocabulary.VALUE_CLASS, block, column):
        return True
    is_other = (role and not _has(PRODUCT, block, column)) or _has(vocabulary.NOT_A_TIME, block, column)
    is_order = arithmetic.only_rises(block, column) and not _is_code(block.headers[column])
    return not is_other and not counts_up(block.columns[column]) and not is_order


def _number_in(text: str) -> int | None:
    found = re.fullmatch(r"\D*(\d\d?)( [a-z]+)?", text)
    return int(found[1]) if found and not PRODUCT.search(text) else None


def _readings(block: Block, columns: list[int]) -> list[int]:
    """Neighbouring columns that hold the same times measured again, under one heading or numbered."""
    runs: list[list[int]] = []
    for column in columns:
        text = words(block.headers[column])
        is_numbered = _number_in(text) is not None
        is_beside = bool(runs) and runs[-1][-1] == column - 1
        before = _number_in(words(block.headers[column - 1])) if is_beside else None
        goes_on = is_beside and (not text or _number_in(text) == (before or 1) + 1)
        if goes_on and arithmetic.are_alike(block, column, runs[-1][0]):
            runs[-1].append(column)
        elif is_numbered or vocabulary.READING.search(text):
            runs.append([column])
    for run in (run for run in runs if len(run) > 1):
        has_mean = any(arithmetic.is_mean_of(block, c, run) and _has(vocabulary.MEAN_TIME, block, c) for c in columns)
        if has_mean or _has(vocabulary.READING, block, run[0]):
            return run
    return []


def _choose_beside_readings(layout: Layout, readings: list[int], timed: list[int], unnamed: list[int]) -> None:
    """The column that was worked out last from the readings; or else their mean."""
    block = layout.block
    others = sorted(c for c in (*timed, *unnamed) if c not in readings and not arithmetic.is_sum_of(block, c, readings))
    means = [c for c in others if arithmetic.is_mean_of(block, c, readings)]
    later = [c for c in others if c not in means and (c in timed or _has(vocabulary.FINAL_TIME, block, c))]
    later = [c for c in later if not _has(vocabulary.SIDE_TIME, block, c) or _has(vocabulary.FINAL_TIME, block, c)]
    if later:
        _choose_among_timed(layout, later)
        return
    layout.roles |= {means[0]: "time"} if means else dict.fromkeys(readings, "reading")
    message = f"The mean of {len(readings)} readings was taken as each task's time, with no rating or allowance."
    layout.tell(message, readings[0])


def _choose_among_timed(layout: Layout, timed: list[int]) -> None:
    block = layout.block
    options = _without_repeats(block, timed)
    if len(options) > 1 and all(names_product(block, column) for column in options):
        layout.roles |= dict.fromkeys(options, "time")
        return
    is_aside = (vocabulary.ADJUSTMENT, vocabulary.SIDE_TIME)
    own = [
        c for c in options if not any(p.search(re.sub(r" (min|mins)$", "", words(block.headers[c]))) for p in is_aside)
    ]
    options = own or options
    if len(options) == 1:
        layout.roles[options[0]] = "time"
    elif proven := _proven_final(block, options):
        layout.roles[proven[0]] = "time"
        layout.tell(f'"{block.key(proven[0])}" was read as the task times, since {proven[1]}.', proven[0], note)
    elif not _read_one_in_each_row(layout, options) and not _read_value_classes(layout, options):
        final = [column for column in options if _has(vocabulary.FINAL_TIME, block, column)]
        layout.rivals, layout.likely = options, {final[0]: "time"} if len(final) == 1 else {}


def _without_repeats(block: Block, columns: list[int]) -> list[int]:
    """Of the same times in two units the first counts, unless only the second names its unit."""
    kept: list[int] = []
    for column in columns:
        twins = (other for other in kept[:_MOST_COMPARED] if arithmetic.is_other_unit(block, column, other))
        if (twin := next(twins, None)) is None:
            kept.append(column)
        elif not unit_in(block.headers[twin]):
            kept[kept.index(twin)] = column
    return kept


def _proven_final(block: Block, options: list[int]) -> tuple[int, str] | None:
    """The one column that the others lead to, with the evidence."""
    for column in options[:_MOST_COMPARED]:
        rest, is_final = [other for other in options if other != column], _has(vocabulary.FINAL_TIME, block, column)
        # A time "at 80 % efficiency" is worked out from the standard time, and does not replace it.
        rivals_claim = any(_has(vocabulary.FINAL_TIME, block, other) for other in rest)
        if arithmetic.is_sum_of(block, column, rest):
            return column, "it is the sum of the other times"
        if set(rest) <= arithmetic.columns_read_by(block, column) and not rivals_claim:
            return column, "its formulas work it out from the other times"
        if is_final and not rivals_claim and all(arithmetic.follows_from(block, column, other) for other in rest):
            return column, "it follows from the other times"
    confirmed = [c for c in options if any(_adds_up_to(block, c, total) for _, total, _ in stated_totals(block))]
    return (confirmed[0], "it adds up to the total that the sheet states") if len(confirmed) == 1 else None


def _adds_up_to(block: Block, column: int, total: float) -> bool:
    return abs(sum(filter(None, block.amounts(column))) - total) <= 0.002 * total


def _read_one_in_each_row(layout: Layout, options: list[int]) -> bool:
    """Times in a staircase stand under their stations. Scattered ones under kinds of work simply add up."""
    block, places = layout.block, arithmetic.one_in_each_row(layout.block, options)
    if places is None:
        return False
    above = " ".join(cells.text(block.sheet.at(block.top - 1, column)) for column in options)
    is_by_kind = any(_has(vocabulary.VALUE_CLASS, block, column) for column in options)
    is_staircase = all(first <= then for first, then in pairwise(places))
    if not is_by_kind and not is_staircase and not STATION.search(words(above)):
        return False
    layout.roles |= dict.fromkeys(options, "time-part" if is_by_kind else "station-time")
    if not is_by_kind and not STATION.search(words(above)):
        layout.tell(f"{_quoted(block, options)} were read as stations, each with the times of its tasks.")
    return True


def _read_value_classes(layout: Layout, options: list[int]) -> bool:
    """Value-adding, walking and waste are all the operator's time. A machine's time may run beside it, so is not."""
    if not all(_has(vocabulary.VALUE_CLASS, layout.block, column) for column in options):
        return False
    layout.roles |= dict.fromkeys(options, "time-part")
    return True


def _choose_among_unnamed(layout: Layout, options: list[int]) -> None:
    block = layout.block
    totals = [c for c in options[:_MOST_COMPARED] if arithmetic.is_sum_of(block, c, [o for o in options if o != c])]
    if (
        len(options) > 1
        and not totals
        and (_read_one_in_each_row(layout, options) or _read_value_classes(layout, options))
    ):
        return
    products = [column for column in options if _has(PRODUCT, block, column)]
    options = totals[:1] or (products if len(products) > 1 else _models(block, options) or options)
    if len(options) == 1 or options == products or _are_coded(block, options):
        layout.roles |= dict.fromkeys(options, "time")
        reading = "the task times" if len(options) == 1 else "one product's times each"
        layout.tell(f"No header says time; {_quoted(block, options)} was read as {reading}.")
    else:
        layout.rivals = options


def _is_code(header: str) -> bool:
    """Such as A, PX-200 or 2.5x12xl, but not "Time 1"."""
    return bool(re.fullmatch(r"[A-Z]|[^a-z]*\d[^a-z]*|\S*\d\S*", header))


def _models(block: Block, options: list[int]) -> list[int]:
    """Columns headed by codes, with times alike; if no other column could be the time of most rows."""
    coded = [column for column in options if _is_code(block.headers[column])]
    fullest = max((sum(map(bool, block.amounts(column))) for column in coded), default=0)
    rest = [c for c in options if c not in coded and sum(map(bool, block.amounts(c))) > fullest / 2]
    are_alike = len(coded) > 1 and all(arithmetic.are_alike(block, c, coded[0]) for c in coded[1:_MOST_COMPARED])
    return coded if are_alike and not any(arithmetic.are_alike(block, column, coded[0]) for column in rest) else []


def _are_coded(block: Block, options: list[int]) -> bool:
    """Columns 1, 2, 3 may as well be stopwatch readings or stations."""
    headers, sheet = [block.headers[column] for column in options], block.sheet
    if headers == [str(number) for number in range(1, len(headers) + 1)]:
        return False
    above = [sheet.name, *(cells.text(sheet.at(block.top - 1, column)) for column in sheet.filled(block.top - 1))]
    is_titled = any(TIME.search(words(text)) for text in above) and block.top >= 0 and not sheet.separator
    return all(map(_is_code, headers)) or (is_titled and all(headers))


def _warn_of_frequencies(layout: Layout) -> None:
    block = layout.block
    if any(_has(vocabulary.FINAL_TIME, block, column) for column in layout.times) or not layout.times:
        return
    for column in (column for column in block.headers if _has(vocabulary.FREQUENCY, block, column)):
        if set(block.amounts(column)) - {None, 1}:
            layout.tell(f'The times were read as they stand, without regard to "{block.key(column)}".', column)


def _quoted(block: Block, columns: list[int]) -> str:
    return listed(f'"{block.key(column)}"' for column in columns)
