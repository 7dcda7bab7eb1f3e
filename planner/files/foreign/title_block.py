"""What a sheet says round its table: the unit, the takt, demand and available time, and totals to check against."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from planner.files import cells, vocabulary
from planner.files.foreign.blocks import Block
from planner.files.foreign.draft import Draft
from planner.files.foreign.rows import amount, is_total_label
from planner.files.grid import Cell, Sheet
from planner.files.vocabulary import CYCLE, STATION, TIME, unit_in, unit_suffix, words
from planner.model import Place
from planner.model.line import ONLY_PRODUCT
from planner.model.problems import note, warning

_TITLE_ROWS, _MOST_CELLS_IN_A_ROW, _LONGEST_LABEL = 60, 12, 48
_UNIT_LABEL = r"\b(units?|unite|\w*einheit|unidad|unidade|unita|birim\w*)\b|单位"


class Fact(NamedTuple):
    """A label, its value, and what stands after that, which may be a unit."""

    label: str
    value: Cell
    after: Cell
    row: int
    place: Place


def _facts(sheet: Sheet, taken: Collection[int]) -> Iterator[Fact]:
    """The value stands in the same cell after a colon, or in the next cell, which may lie beyond a merged one."""
    merged_ends = {first: last[1] for first, last in sheet.merged}
    for row in range(min(len(sheet.rows), _TITLE_ROWS)):
        for column in sheet.filled(row) if row not in taken and len(sheet.filled(row)) <= _MOST_CELLS_IN_A_ROW else ():
            label, beside = sheet.at(row, column), merged_ends.get((row, column), column) + 1
            if not isinstance(label, str) or len(label) > _LONGEST_LABEL:
                continue
            beside += sheet.at(row, beside) is None and label.rstrip().endswith(":")
            if joined := re.fullmatch(r"([^\d:=]+)[:=]\s*(\d.*)", label):
                yield Fact(joined[1].strip(), joined[2], None, row, sheet.place(row, column))
            elif (value := sheet.at(row, beside)) is not None:
                yield Fact(cells.text(label), value, sheet.at(row, beside + 1), row, sheet.place(row, beside))


def find_unit(sheets: Sequence[Sheet], draft: Draft) -> None:
    """A unit stated beside a label such as "Time unit", or in a title such as "All times in minutes"."""
    for sheet in sheets:
        for fact in _facts(sheet, ()):
            value = cells.text(fact.value)
            if re.search(_UNIT_LABEL, words(fact.label)) and len(words(value).split()) == 1 and unit_in(value):
                draft.unit_text = draft.unit_text or value
        for row in range(min(len(sheet.rows), 10)):
            title = words(cells.text(sheet.at(row, sheet.filled(row)[0]))) if len(sheet.filled(row)) == 1 else ""
            stated = re.search(r"\b(?:in|en|em) (\w+)$", title)
            if stated and TIME.search(title) and not CYCLE.search(title) and unit_in(stated[1]):
                draft.unit_text = draft.unit_text or stated[1]


def stated_totals(block: Block) -> list[tuple[str, float, Place]]:
    """(label with any unit, value, place) for each total of work above the table."""
    facts = _facts(block.sheet, range(max(block.top, 0), len(block.sheet.rows)))
    totals = (fact for fact in facts if is_total_label(fact.label) and TIME.search(words(fact.label)))
    work = (fact for fact in totals if not vocabulary.AVAILABLE_TIME.search(words(fact.label)))
    return [(f"{fact.label} {_unit_after(fact)}", total, fact.place) for fact in work if (total := amount(fact.value))]


def _unit_after(fact: Fact) -> str:
    """The next label, such as "Shift min", is not this value's unit."""
    said = words(cells.text(fact.after)).split()
    return said[0] if said and said[0] in vocabulary.UNITS and len(said) <= 3 else ""


def _kind_of(fact: Fact) -> str:
    text = re.sub(
        r"\b(number|of|nombre|de|anzahl|numero|no|target|customer|line|required)\b", "", words(fact.label)
    ).strip()
    if not cells.is_quantity(fact.value) or cells.is_quantity(fact.after) or not amount(fact.value):
        return ""
    if CYCLE.match(text):
        return "Takt" if "takt" in text or "节拍" in text else "Cycle time"
    if STATION.fullmatch(text) and text.endswith(("s", "en", "i")) and cells.text(fact.value).isdigit():
        return "Stations"
    if vocabulary.AVAILABLE_TIME.search(text):
        return "Available time"
    return "Demand" if vocabulary.DEMAND.search(words(fact.label)) else ""


def add_settings(sheet: Sheet, taken: set[int], draft: Draft) -> set[int]:
    """Returns the rows that were read."""
    found: dict[str, Fact] = {}
    for fact in _facts(sheet, taken):
        found.setdefault(_kind_of(fact), fact)
    found.pop("", None)
    # Beside a takt, "cycle time" is what the line does today.
    found |= {"Cycle time": found.pop("Takt")} if "Takt" in found else {}
    rows = {fact.row for fact in found.values()}
    demand = found.pop("Demand", None)
    if demand and _can_give_takt(demand, found.get("Available time"), draft):
        draft.table("Products").add({"Product": ONLY_PRODUCT, "Demand": demand.value}, demand.place)
        draft.problems.append(
            note(f'"{demand.label}" was read as the demand: {cells.text(demand.value)}.', demand.place)
        )
    elif demand:
        draft.problems.append(
            note(f'"{demand.label}" was not used. For a takt, fill in Demand and Available time.', demand.place)
        )
    given = {cells.text(item["Setting"]).split(" (")[0] for item in draft.table("Line").rows}
    for setting, fact in ((setting, fact) for setting, fact in found.items() if setting not in given):
        suffix = "" if setting == "Stations" else unit_suffix(fact.label, _unit_after(fact))
        if setting == "Available time" and not (suffix or cells.stated_seconds(fact.value, "", ".")):
            continue
        draft.table("Line").add({"Setting": setting + suffix, "Value": fact.value}, fact.place)
        is_bare = setting == "Cycle time" and not suffix and isinstance(fact.value, int | float)
        is_doubtful = is_bare and any("(min)" in header or "(h)" in header for header in draft.tasks.rows[0])
        message = f'"{fact.label}" was read as the line\'s {setting.lower()}: {cells.text(fact.value)}'
        report, end = (warning, ", in the unit of the task times.") if is_doubtful else (note, ".")
        draft.problems.append(report(message + end, fact.place))
    return rows


def _can_give_takt(demand: Fact, available: Fact | None, draft: Draft) -> bool:
    """Both must be for the same period, and the demand for the one product."""
    if available is None or draft.table("Products").rows or any(": " in header for header in draft.tasks.rows[0]):
        return False
    texts = (words(f"{fact.label} {cells.text(fact.after)}") for fact in (demand, available))
    first, second = ({period[:2] for period in vocabulary.PERIOD.findall(text)} for text in texts)
    return not first or not second or bool(first & second)
