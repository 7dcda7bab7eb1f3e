"""What the user does to plans and scenarios by hand. Each is one step of undo."""

from collections.abc import Iterable
from dataclasses import replace

from planner.evaluation.editing import move_task, open_stations, placed_plan, with_all_stations
from planner.evaluation.moves import whole_configuration
from planner.files.adopting import with_plan_as_today
from planner.files.edits import with_buffers
from planner.model import Line, Pin, Result, Scenario
from planner.model.numbers import listed
from ui.state.document import CURRENT_LINE, Document
from ui.state.selection import Target
from ui.state.shown import Shown, judged


def destinations(shown: Shown, target: Target) -> dict[str, bool]:
    """Every station that the task could be put at -> whether the rules allow it."""
    plan = with_all_stations(shown.line, shown.settings, shown.plan)
    allowed = open_stations(shown.line, shown.settings, plan, target.product, target.task)
    return {at.station: at.station in allowed for at in plan.products[target.product]}


def move(document: Document, target: Target, station: str, before: str | None = None, in_all: bool = False) -> None:
    """The solver's answer stays as it is: the first move by hand starts a scenario of its own."""
    shown = document.shown
    if shown is None or target.product not in shown.products or target.task not in shown.line.task_index:
        return
    whole = with_all_stations(shown.line, shown.settings, shown.plan)
    if before == target.task or all(at.station != station for at in whole.products[target.product]):
        return
    plan = whole
    for product in shown.products if in_all else [target.product]:
        whole = with_all_stations(shown.line, shown.settings, plan)
        plan = move_task(shown.line, shown.settings, whole, product, target.task, station, before)
    if plan.products == shown.plan.products:
        return
    scenario, kept = shown.scenario, document.workbook.scenarios
    if shown.plan.edited and not shown.is_nearest:
        edited = scenario.with_edit(scenario.chosen, plan)
    else:
        name, result = (
            document.free_name(f"{scenario.name}, by hand"),
            Result(shown.settings.study, "feasible", (plan,)),
        )
        settings = replace(scenario.settings, pins=(), vary="", values=())
        edited = Scenario(name, settings, result, scenario.fingerprint).with_edit(0, plan)
        document.choose(name, None)
    held = [pin for pin in shown.pins if _holds(shown, pin, target) or (in_all and pin.task == target.task)]
    pins = [replace(pin, station=station) if pin in held else pin for pin in document.workbook.pins]
    workbook = document.workbook.with_scenarios(_with(kept, edited.name, edited)).with_pins(pins)
    document.change(f"move {target.task} to station {station}", workbook, edited.name)
    document.selection.pick(Target(target.product, station, target.task))


def _with(scenarios: Iterable[Scenario], name: str, scenario: Scenario) -> Iterable[Scenario]:
    return ({item.name: item for item in scenarios} | {name: scenario}).values()


def step(document: Document, target: Target, stations: int, places: int) -> None:
    """Move a task to the station before or after, or by a place within its own."""
    shown = document.shown
    station = shown and target.product in shown.products and shown.plan.stations_of(target.product).get(target.task)
    if not shown or not station or target.task not in shown.line.task_index:
        return
    if stations:
        names = [name for name, is_open in destinations(shown, target).items() if is_open or name in shown.stations]
        if 0 <= (index := names.index(station) + stations) < len(names):
            move(document, target, names[index])
        return
    tasks = next(at.tasks for at in shown.plan.products[target.product] if at.station == station)
    if target.task in tasks and 0 <= (index := tasks.index(target.task) + places) < len(tasks):
        others = [*(task for task in tasks if task != target.task), ""]
        move(document, target, station, others[index])


def _holds(shown: Shown, pin: Pin, target: Target) -> bool:
    return pin.task == target.task and (pin.product in ("", target.product) or shown.settings.traits.one_configuration)


def toggle_pin(document: Document, target: Target, in_all_products: bool = False) -> None:
    """A station's target pins all its tasks."""
    shown = document.shown
    if shown is None:
        return
    products = [target.product] if target.task and target.product in shown.products else shown.products
    wanted = [
        Target(product, station, task)
        for product in products
        for task, station in shown.plan.stations_of(product).items()
        if (task == target.task if target.task else station == target.station)
    ]
    if not wanted:
        return
    held = [pin for pin in shown.pins if any(_holds(shown, pin, item) for item in wanted)]
    pins = [pin for pin in shown.pins if pin not in held and not (in_all_products and pin.task == target.task)]
    is_release = not in_all_products and all((item.product, item.task) in shown.pinned for item in wanted)
    if not is_release:
        is_common = in_all_products or len(shown.products) == 1 or shown.settings.traits.one_configuration
        pins += dict.fromkeys(Pin(item.task, item.station, "" if is_common else item.product) for item in wanted)
    what = target.task or f"the tasks of station {target.station}"
    document.change(f"{'unpin' if is_release else 'pin'} {what}", document.workbook.with_pins(pins))


def clear_pins(document: Document) -> None:
    if document.workbook.pins:
        document.change("unpin all tasks", document.workbook.with_pins(()))


def is_kept(document: Document, name: str) -> bool:
    return name not in document.running and any(item.name == name for item in document.workbook.scenarios)


def rename_scenario(document: Document, old: str, new: str) -> None:
    if is_kept(document, old) and new.strip() not in ("", old):
        name, kept = document.free_name(new.strip()), document.to_save().scenarios
        renamed = (replace(item, name=name) if item.name == old else item for item in kept)
        document.choose(name, None)
        document.change(f"rename {old}", document.workbook.with_scenarios(renamed), name)


def delete_scenario(document: Document, name: str) -> None:
    if is_kept(document, name):
        kept = [item for item in document.workbook.scenarios if item.name != name]
        document.change(
            f"delete {name}", document.workbook.with_scenarios(kept), kept[-1].name if kept else CURRENT_LINE
        )


def keep_plan(document: Document) -> None:
    """The plan on show as a scenario of its own, for example to compare two points of one front."""
    if (shown := document.shown) and not shown.is_nearest:
        scenario = shown.scenario
        suffix = f"plan {scenario.chosen + 1}" if len(scenario.result.plans) > 1 else "copy"
        name = document.free_name(f"{scenario.name}, {suffix}")
        result = replace(scenario.result, plans=(shown.plan,))
        if len(scenario.result.plans) > 1:
            result = replace(result, bound=None)
        kept = (*document.workbook.scenarios, replace(scenario, name=name, result=result, chosen=0))
        document.change(f"keep {name}", document.workbook.with_scenarios(kept), name)


def can_adopt(shown: Shown | None) -> bool:
    """`Current station` holds one station a task, so the products must agree."""
    if shown is None or shown.is_nearest or shown.scenario.name == CURRENT_LINE:
        return False
    common = whole_configuration(shown.plan).items()
    return all(shown.plan.stations_of(product).items() <= common for product in shown.products)


def adopt(document: Document) -> None:
    if (shown := document.shown) and can_adopt(shown):
        tables = with_plan_as_today(document.workbook.tables, document.line, shown.settings, shown.plan)
        document.change_tables("make this plan the current line", tables)
        if stations := _slower_today(shown, document.line):
            document.told.emit(
                f"Today's line works in the order of the Tasks rows, which takes longer at {listed(stations)}."
            )


def _slower_today(adopted: Shown, line: Line) -> list[str]:
    """The workbook has no place for the order within a station, which counts where there is walking."""
    today = placed_plan(line, adopted.settings) if line.adjustments or line.return_times else None
    loads = judged(line, today, adopted.settings).loads if today else {}
    planned = {(of, at.station): at.adjustment for of, own in adopted.evaluation.loads.items() for at in own}
    slower = (at.station for of, own in loads.items() for at in own if at.adjustment > planned.get((of, at.station), 0))
    return list(dict.fromkeys(slower))


def adopt_buffers(document: Document) -> None:
    if (shown := document.shown) and shown.plan.measured:
        buffers = {name: own["buffer"] for name, own in shown.plan.measured["stations"].items()}
        document.change_tables("write the buffers", with_buffers(document.workbook.tables, document.line, buffers))
    else:
        document.told.emit("First simulate the line with a number of buffer places, and pick a plan.")
