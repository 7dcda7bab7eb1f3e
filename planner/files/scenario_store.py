"""Scenarios inside a workbook: packed JSON on a hidden sheet, plus any changes made by hand on their plan sheets."""

import base64
import contextlib
import hashlib
import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from itertools import chain, pairwise, repeat, zip_longest
from typing import Any, cast

from planner.evaluation.editing import move_task, with_all_stations
from planner.evaluation.spec import specs
from planner.files import cells
from planner.files.first_fingerprint import up_to_date
from planner.files.grid import Sheet
from planner.files.names import Names
from planner.model import InputError, Line, Pin, Place, Plan, Problem, Result, Scenario, Settings, StationPlan
from planner.model.catalogue import spec_named
from planner.model.fingerprint import fingerprint
from planner.model.problems import note, warning
from planner.model.settings import Subject

SHEET = "Linewright"
MARK = "Linewright keeps its scenarios here. Do not edit this sheet."
_CELL_CHARACTERS = 30_000
_MOST_UNPACKED = 300 * 2**20
_SALVAGE_STEP = 400
# All the headers of release 1.0.0's result sheets, but for figures and products.
_FIRST_HEADERS = (
    "Plan,Product,Station,Order,Task,Description,Time,Configuration,Setup before,Adjustment before,Moved from,Remark,"
    "Work,Work per machine,Adjustments,Setups per machine,Area,Position,Place in line,Configurations,Bottleneck for,"
    "Tasks,From station,To station,Done"
)
_DAMAGE = (ValueError, KeyError, TypeError, AttributeError, IndexError, zlib.error, InputError)


@dataclass(frozen=True, eq=False)
class Entry:
    """A scenario as it is stored, with the sheets that were written for it."""

    scenario: Scenario
    # Title -> Linewright's own headers there. Release 1.0.0 did not note those.
    sheets: Mapping[str, Sequence[str]]
    plan_sheet: str
    # Changes with all that the sheets show, so that sheets which are up to date are left alone.
    stamp: str
    # The scenario as the release that saved it wrote it down, which is what its stamp was made from.
    written: Mapping[str, Any] | None = None

    def own_headers(self, title: str, line: Line) -> Sequence[str]:
        labels = [figure.label for spec in specs().values() for figure in spec.figures]
        return self.sheets[title] or [*_FIRST_HEADERS.split(","), *labels, *line.product_names]


@dataclass
class Store:
    title: str = ""
    entries: list[Entry] = field(default_factory=list)
    pins: tuple[Pin, ...] = ()
    # The titles of all result sheets.
    generated: list[str] = field(default_factory=list)
    # Scenarios that could not be read, and the cells of a store that could not be unpacked. Both are saved again as
    # they are, for a release or a person that can do better.
    unread: list[Any] = field(default_factory=list)
    damaged: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def earlier_entries(self, scenarios: Sequence[Scenario]) -> list[Entry | None]:
        """For each scenario the entry of its name or, if it was renamed, that with its plans."""
        names = {scenario.name for scenario in scenarios}
        free, found = list(self.entries), []
        for scenario in scenarios:
            same = [entry for entry in free if entry.scenario.name == scenario.name]
            same += [
                e for e in free if e.scenario.name not in names and e.scenario.result.plans == scenario.result.plans
            ]
            found.append(free.pop(free.index(same[0])) if same else None)
        return found

    def packed(self, entries: Sequence[Entry], pins: Sequence[Pin]) -> list[tuple[str, ...]]:
        """The store's rows: its mark, the titles of the sheets made from it, then the scenarios and pins."""
        items = [
            _to_json(e.scenario) | {"plan_sheet": e.plan_sheet, "sheets": e.sheets, "stamp": e.stamp} for e in entries
        ]
        owned = {title for entry in self.entries for title in entry.sheets}
        generated = [
            *(title for entry in entries for title in entry.sheets),
            *(t for t in self.generated if t not in owned),
        ]
        body = _packed({"scenarios": [*items, *self.unread], "pins": [asdict(pin) for pin in pins]})
        chunks = [body[start : start + _CELL_CHARACTERS] for start in range(0, len(body), _CELL_CHARACTERS)]
        return list(zip_longest([MARK, _packed(generated), *chunks], [None, *self.damaged]))  # type: ignore[arg-type]


def _packed(value: object) -> str:
    return base64.b64encode(zlib.compress(json.dumps(value).encode("ascii"))).decode("ascii")


def stamp(line: Line, scenario: Scenario) -> str:
    return _stamp_of(line, _to_json(scenario))


def _stamp_of(line: Line, written: Mapping[str, Any] | None) -> str:
    shown = [
        fingerprint(line),
        line.name,
        line.currency,
        [(task.description, task.value) for task in line.tasks],
        written,
    ]
    return hashlib.sha256(json.dumps(shown).encode("ascii")).hexdigest()[:16]


def _plan_json(plan: Plan) -> dict[str, Any]:
    return vars(plan) | {"products": {of: [vars(at) for at in layout] for of, layout in plan.products.items()}}


def _to_json(scenario: Scenario) -> dict[str, Any]:
    result = scenario.result
    plans, nearest = list(map(_plan_json, result.plans)), result.nearest and _plan_json(result.nearest)
    problems = [asdict(problem) for problem in result.problems]
    return vars(scenario) | {
        "settings": asdict(scenario.settings),
        "result": vars(result) | {"plans": plans, "problems": problems, "nearest": nearest},
    }


def _unpacked(parts: Iterable[object]) -> Any:
    data = base64.b64decode("".join(str(part) for part in parts if part is not None))
    return json.loads(zlib.decompressobj().decompress(data, _MOST_UNPACKED))


def find(sheets: Sequence[Sheet]) -> Sheet | None:
    return next((sheet for sheet in sheets if sheet.at(0, 0) == MARK), None)


def load(sheet: Sheet | None) -> Store:
    if sheet is None:
        return Store()
    store = Store(sheet.name, damaged=[str(cell) for row in range(len(sheet.rows)) if (cell := sheet.at(row, 1))])
    with contextlib.suppress(*_DAMAGE):
        store.generated = [str(title) for title in _unpacked([sheet.at(1, 0)])]
    chunks = [str(cell) for row in range(2, len(sheet.rows)) if (cell := sheet.at(row, 0)) is not None]
    try:
        body = _unpacked(chunks)
        items, store.pins = list(body["scenarios"]), tuple(_record(Pin, pin) for pin in body["pins"])
    except _DAMAGE:
        items, store.damaged = _salvaged("".join(chunks)), [*store.damaged, *chunks]
        message = (
            f"The saved scenarios are damaged, and {len(items)} could be read. Their sheets and the data are whole."
        )
        store.problems.append(warning(message, Place(sheet.name)))
    # Release 1.0.0 listed all result sheets in one row, each scenario's starting with its summary.
    starts = [index for index, title in enumerate(store.generated) if title.endswith("summary")]
    lists = [store.generated[start:end] for start, end in pairwise([*starts, len(store.generated)])]
    for item, titles in zip(items, chain(lists, repeat([]))):
        try:
            sheets = item.get("sheets") or dict.fromkeys(titles, ())
            written = {key: value for key, value in item.items() if key not in ("plan_sheet", "sheets", "stamp")}
            store.entries.append(Entry(_from_json(item), sheets, item["plan_sheet"], item.get("stamp", ""), written))
        except _DAMAGE:
            store.unread.append(item)
            name = f' "{item.get("name")}"' if isinstance(item, dict) else ""
            message = f"The saved scenario{name} cannot be read by this release. It stays in the file as it is."
            store.problems.append(warning(message, Place(sheet.name)))
    return store


def _salvaged(text: str) -> list[Any]:
    """The scenarios that come before the damage."""
    unpacking, whole, items = zlib.decompressobj(), b"", list[Any]()
    with contextlib.suppress(*_DAMAGE):
        for start in range(0, len(text), _SALVAGE_STEP):
            whole += unpacking.decompress(base64.b64decode(text[start : start + _SALVAGE_STEP]))
            if len(whole) > _MOST_UNPACKED:
                break
    # With a wrong checksum at the very end, the damage may lie anywhere.
    rest = "" if whole.rstrip().endswith(b"]}") else whole.decode("ascii", "replace").partition("[")[2]
    with contextlib.suppress(ValueError):
        while True:
            item, end = json.JSONDecoder().raw_decode(rest)
            items, rest = [*items, item], rest[end:].lstrip(", ")
    return items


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


def _settings_from(given: dict[str, Any]) -> Settings:
    if subject := given.get("subject"):
        layouts = tuple((of, tuple(_record(StationPlan, at) for at in layout)) for of, layout in subject["layouts"])
        subject = Subject(_settings_from(subject["settings"]), layouts)
    if "adjustments" not in given and any(item.name == "adjustments" for item in spec_named(given["study"]).declared):
        # The releases that lacked the option planned without them, and their plans must not turn invalid.
        given = given | {"adjustments": "off"}
    return cast(
        Settings, _record(Settings, given, pins=tuple(_record(Pin, pin) for pin in given["pins"]), subject=subject)
    )


def _plan_from(given: dict[str, Any]) -> Plan:
    products = {of: tuple(_record(StationPlan, at) for at in layout) for of, layout in given["products"].items()}
    return cast(Plan, _record(Plan, given, products=products))


def _from_json(item: dict[str, Any]) -> Scenario:
    plans = tuple(map(_plan_from, item["result"]["plans"]))
    nearest = _plan_from(saved) if (saved := item["result"].get("nearest")) else None
    problems = tuple(
        _record(Problem, problem, place=_record(Place, problem["place"])) for problem in item["result"]["problems"]
    )
    settings = _settings_from(item["settings"])
    result = _record(Result, item["result"], plans=plans, problems=problems, nearest=nearest)
    return _record(Scenario, item, settings=settings, result=result)


def with_hand_edits(line: Line, store: Store, sheets: Sequence[Sheet]) -> tuple[tuple[Scenario, ...], list[Problem]]:
    """Also brings the store's entries up to today's fingerprints and stamps."""
    problems: list[Problem] = []
    by_name, scenarios = {sheet.name: sheet for sheet in sheets}, []
    for index, scenario in enumerate(up_to_date(line, (entry.scenario for entry in store.entries))):
        entry = store.entries[index]
        is_current = not entry.stamp and scenario.fingerprint == fingerprint(line)
        is_current = is_current or entry.stamp == _stamp_of(line, entry.written)
        store.entries[index] = replace(
            entry, scenario=scenario, stamp=stamp(line, scenario) if is_current else entry.stamp
        )
        sheet = by_name.get(entry.plan_sheet)
        scenarios.append(_edited(line, scenario, sheet, problems) if sheet else scenario)
    return tuple(scenarios), problems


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
        if before in (None, written) or not written or task not in line.task_index:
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
