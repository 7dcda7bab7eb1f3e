"""Scenarios inside a workbook: packed JSON on a hidden sheet, plus any changes made by hand on their plan sheets."""

import base64
import json
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields
from typing import Any, NamedTuple

from planner.evaluation.editing import move_task, with_all_stations
from planner.files import cells
from planner.files.grid import Sheet
from planner.files.names import Names
from planner.model import InputError, Line, Pin, Place, Plan, Problem, Result, Scenario, Settings, StationPlan
from planner.model.problems import note, warning

SHEET = "Linewright"
MARK = "Linewright keeps its scenarios here. Do not edit this sheet."
_CELL_CHARACTERS = 30_000
_MOST_UNPACKED = 300 * 2**20
_DAMAGE = (ValueError, KeyError, TypeError, AttributeError, IndexError, zlib.error, InputError)


class Stored(NamedTuple):
    scenario: Scenario
    plan_sheet: Sheet | None


def pack(
    scenarios: Sequence[Scenario], pins: Sequence[Pin], plan_sheets: Sequence[str], generated: Iterable[str]
) -> list[str]:
    """The store's cells, top down: its mark, the names of the sheets made from it, then the scenarios and pins."""

    def packed(value: object) -> str:
        return base64.b64encode(zlib.compress(json.dumps(value).encode("ascii"))).decode("ascii")

    items = [_to_json(scenario) | {"plan_sheet": sheet} for scenario, sheet in zip(scenarios, plan_sheets)]
    body = packed({"scenarios": items, "pins": [asdict(pin) for pin in pins]})
    chunks = [body[start : start + _CELL_CHARACTERS] for start in range(0, len(body), _CELL_CHARACTERS)]
    return [MARK, packed(list(generated)), *chunks]


def _to_json(scenario: Scenario) -> dict[str, Any]:
    result = scenario.result
    plans = [
        vars(plan) | {"products": {of: [vars(at) for at in layout] for of, layout in plan.products.items()}}
        for plan in result.plans
    ]
    problems = [asdict(problem) for problem in result.problems]
    return vars(scenario) | {
        "settings": asdict(scenario.settings),
        "result": vars(result) | {"plans": plans, "problems": problems},
    }


def _unpacked(parts: Iterable[object]) -> Any:
    data = base64.b64decode("".join(str(part) for part in parts if part is not None))
    return json.loads(zlib.decompressobj().decompress(data, _MOST_UNPACKED))


def find(sheets: Sequence[Sheet]) -> Sheet | None:
    return next((sheet for sheet in sheets if sheet.at(0, 0) == MARK), None)


def generated_sheets(store: Sheet | None) -> set[str]:
    try:
        return set(_unpacked([store.at(1, 0)])) if store else set()
    except _DAMAGE:
        return set()


def load(store: Sheet | None, sheets: Sequence[Sheet]) -> tuple[list[Stored], tuple[Pin, ...], list[Problem]]:
    if store is None:
        return [], (), []
    by_name = {sheet.name: sheet for sheet in sheets}
    try:
        body = _unpacked(store.at(row, 0) for row in range(2, len(store.rows)))
        stored = [Stored(_from_json(item), by_name.get(item["plan_sheet"])) for item in body["scenarios"]]
        return stored, tuple(_record(Pin, pin) for pin in body["pins"]), []
    except _DAMAGE:
        message = "The saved scenarios are damaged and were left out. The data is whole."
        return [], (), [warning(message, Place(store.name))]


def _record(kind: Any, given: dict[str, Any], **replaced: Any) -> Any:
    """Keys that a later release added are passed over, and lists become tuples again."""
    known = {
        item.name: _tuples(given[item.name])
        for item in fields(kind)
        if item.name in given and item.name not in replaced
    }
    return kind(**known, **replaced)


def _tuples(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _tuples(item) for key, item in value.items()}
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


def _from_json(item: dict[str, Any]) -> Scenario:
    plans = tuple(
        _record(
            Plan,
            plan,
            products={of: tuple(_record(StationPlan, at) for at in layout) for of, layout in plan["products"].items()},
        )
        for plan in item["result"]["plans"]
    )
    problems = tuple(
        _record(Problem, problem, place=_record(Place, problem["place"])) for problem in item["result"]["problems"]
    )
    settings = _record(Settings, item["settings"], pins=tuple(_record(Pin, pin) for pin in item["settings"]["pins"]))
    return _record(
        Scenario, item, settings=settings, result=_record(Result, item["result"], plans=plans, problems=problems)
    )


def with_hand_edits(line: Line, stored: Sequence[Stored]) -> tuple[tuple[Scenario, ...], list[Problem]]:
    problems: list[Problem] = []
    return tuple(
        _edited(line, item.scenario, item.plan_sheet, problems) if item.plan_sheet else item.scenario for item in stored
    ), problems


def _edited(line: Line, scenario: Scenario, sheet: Sheet, problems: list[Problem]) -> Scenario:
    headers = [cells.text(cell) for cell in sheet.rows[0]] if sheet.rows else []
    if not {"Plan", "Product", "Task", "Station"} <= set(headers):
        if scenario.result.plans:
            problems.append(
                warning(
                    "The headers of this sheet have changed, so changes made on it were not read.", Place(sheet.name)
                )
            )
        return scenario
    columns = [headers.index(header) for header in ("Plan", "Product", "Task", "Station")]
    saved = {
        (str(n), of): plan.stations_of(of) for n, plan in enumerate(scenario.result.plans, 1) for of in plan.products
    }
    for row in range(1, len(sheet.rows)):
        number, product, task, written = (cells.text(sheet.at(row, column)) for column in columns)
        before = saved.get((number, product), {}).get(task)
        if before in (None, written) or task not in line.task_index:
            continue
        index, place = int(number) - 1, sheet.place(row, columns[-1])
        plan = with_all_stations(line, scenario.settings, scenario.result.plans[index])
        station = Names(at.station for at in plan.products[product]).find(written)
        if station is None:
            problems.append(warning(f'"{written}" is not a station of this plan, so {task} stays at {before}.', place))
        elif station != before:
            scenario = scenario.with_edit(index, move_task(line, scenario.settings, plan, product, task, station))
            problems.append(
                note(f"{task} was moved by hand from station {before} to {station}; the plan is judged anew.", place)
            )
    return scenario
