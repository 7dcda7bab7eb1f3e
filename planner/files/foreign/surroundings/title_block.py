"""What a sheet says round its table: the unit, the takt, demand and available time."""

import re
from collections.abc import Sequence

from planner.files import cells, vocabulary
from planner.files.foreign.builder.draft import Draft
from planner.files.foreign.facts import Fact, facts_on, unit_after
from planner.files.grid import Sheet
from planner.files.totals import amount
from planner.files.vocabulary import CYCLE, STATION, TIME, unit_in, unit_suffix, words
from planner.model.line import ONLY_PRODUCT
from planner.model.problems import note, warning


def find_unit(sheets: Sequence[Sheet], draft: Draft) -> None:
    """A unit stated beside a label such as "Time unit", or in a title such as "All times in minutes"."""
    for sheet in sheets:
        for fact in facts_on(sheet, ()):
            value = cells.text(fact.value)
            if vocabulary.UNIT_LABEL.search(words(fact.label)) and len(words(value).split()) == 1 and unit_in(value):
                draft.unit_text = draft.unit_text or value
        for row in range(min(len(sheet.rows), 10)):
            title = words(cells.text(sheet.at(row, sheet.filled(row)[0]))) if len(sheet.filled(row)) == 1 else ""
            stated = re.search(r"\b(?:in|en|em) (\w+)$", title)
            if stated and TIME.search(title) and not CYCLE.search(title) and unit_in(stated[1]):
                draft.unit_text = draft.unit_text or stated[1]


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
    for fact in facts_on(sheet, taken):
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
    elif demand and not any("Demand" in row for row in draft.table("Products").rows):
        draft.problems.append(
            note(f'"{demand.label}" was not used. For a takt, fill in Demand and Available time.', demand.place)
        )
    given = {cells.text(item["Setting"]).split(" (")[0] for item in draft.table("Line").rows}
    for setting, fact in ((setting, fact) for setting, fact in found.items() if setting not in given):
        suffix = "" if setting == "Stations" else unit_suffix(fact.label, unit_after(fact))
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
