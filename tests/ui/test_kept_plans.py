"""Whatever is done in the window, a kept plan keeps its figures or is marked out of date. The lines are invented."""

import os
from dataclasses import replace
from random import Random

import pytest

from planner.evaluation import evaluate
from planner.files import Workbook, read, save
from planner.model import Line, Operator, Pin, Product, Scenario, Settings, Station, Task
from planner.studies import solve
from tests.ui.test_random_use import Actions

SHEETS = {"Tasks": "Task", "Stations": "Station", "Products": "Product", "Operators": "Operator"}


def staffed_line(dice, is_named):
    names = ["Ana", "Bo", "Cy", "Di"]
    tasks = tuple(
        Task(
            f"T{n}",
            predecessors=(f"T{dice.randrange(n)}",) if n else (),
            product_times={"A": dice.randint(3, 12), "B": dice.randint(3, 12)},
            current_station=names[n // 3],
            deviation=1,
        )
        for n in range(12)
    )
    # Stations that bear people's names are those people's.
    stations = tuple(Station(name, operators=1 if is_named else dice.randint(1, 2), buffer=1) for name in names)
    return Line(
        tasks,
        (Product("A", demand=2), Product("B", demand=1)),
        stations,
        operators=tuple(Operator(name, dice.choice([0.8, 1.2])) for name in names) if is_named else (),
        max_operators_per_station=None if is_named else 3,
        time_unit="s",
        cycle_time=34 if is_named else 11,
    )


def with_scenarios(line):
    staffed = Settings("balance", objective="moves", time_limit=10)
    pinned = replace(staffed, pins=(Pin("T11", "Di"),), mixed="mean")
    kept = [Scenario(name, own, solve(line, own)) for name, own in (("Staffed", staffed), ("Pinned", pinned))]
    for name, subject in (("Simulated", kept[0].plan.as_subject(staffed)), ("Today simulated", None)):
        settings = Settings("simulate", subject=subject, time_limit=1)
        kept.append(Scenario(name, settings, solve(line, settings)))
    return Workbook.from_line(line, kept).with_pins(pinned.pins)


def figures(line, scenario):
    judged = evaluate(line, scenario.plan, scenario.settings)
    shares = scenario.plan.measured.get("stations", {})
    stations = [(at.operators, shares.get(at.station)) for at in next(iter(scenario.plan.products.values()))]
    return judged.figures, len(judged.broken), stations


class Edits(Actions):
    def _type(self, sheet, header, text):
        data = self.user.turn_to_sheet(sheet)
        if header in data.model.table.headers and data.model.table.rows:
            self.user.type_cell(self.dice.randrange(len(data.model.table.rows)), header, text)

    def rename(self):
        self._type(*self.dice.choice(list(SHEETS.items())), f"N{self.dice.randrange(1000)}")

    def describe(self):
        self._type("Tasks", "Description", "Fit")

    def retime(self):
        sheet, header = self.dice.choice([("Tasks", "Deviation"), ("Stations", "Operators"), ("Products", "Demand")])
        self._type(sheet, header, str(self.dice.randint(1, 3)))

    def use_scenario(self):
        self.user.document.show(self.dice.choice(self.user.document.scenarios()).name)
        self.dice.choice(self.workspace.scenarios.commands[1:3]).trigger()

    def go_back(self):
        document = self.user.document
        while document.history.canUndo() and any(map(document.is_stale, document.workbook.scenarios[:4])):
            self.user.command("Undo")


@pytest.mark.parametrize("is_named", [True, False])
def test_after_random_edits_each_scenario_has_its_figures_or_is_out_of_date(user, tmp_path, is_named):
    dice = Random(int(os.environ.get("LINEWRIGHT_TEST_SEED", "1")))
    save(start := with_scenarios(staffed_line(dice, is_named)), tmp_path / "line.xlsx")
    expected = {scenario.name: figures(start.line, scenario) for scenario in start.scenarios}
    user.open(tmp_path / "line.xlsx")
    edits, seen = Edits(user, dice), set()
    kinds = [edits.describe, edits.retime, edits.use_scenario, edits.drag, edits.key, edits.paste, edits.change_rows]

    def check(workbook):
        for scenario in (own for own in workbook.scenarios if own.name in expected):
            is_current = scenario.fingerprint == workbook.fingerprint
            assert not is_current or figures(workbook.line, scenario) == expected[scenario.name], scenario.name
            seen.add((is_current, workbook.fingerprint != start.fingerprint))

    for _ in range(120):
        dice.choice([*kinds, *[edits.rename] * 4, *[edits.go_back] * 4])()
        check(user.document.workbook)
    edits.go_back()
    check(read(user.save_as("edited.xlsx")))
    assert {(True, True), (False, True)} <= seen
