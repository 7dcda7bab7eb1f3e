"""Today against proposed, beside a calculation by hand. The line is invented."""

from dataclasses import replace
from fractions import Fraction

import openpyxl

from linewright.launch import main
from planner.evaluation import evaluate
from planner.evaluation.decision import Decision
from planner.evaluation.proposal import natural_choice
from planner.files import read, save
from planner.model import Line, Product, Scenario, Settings, Station, Task, TaskTime
from tests.answers import answer
from ui.drawings.sketch import Sketch
from ui.report.work_sheets import entries_of
from ui.state import plan_edits
from ui.state.selection import Target
from ui.state.shown import Shown

# An operator costs 0.01 a second. So does the robot's depreciation: 180,000 over 5 years of 1,000 hours.
LINE = Line(
    (Task("Fit", current_station="Bench"), Task("Screw", predecessors=("Fit",), current_station="Bench")),
    stations=(
        Station("Bench", operators=1, hourly_cost=36),
        Station("Robot", investment=180_000, depreciation_years=5, operators=0.5, hourly_cost=36),
    ),
    times=(TaskTime("Fit", "Bench", time=20), TaskTime("Screw", "Bench", time=40), TaskTime("Screw", "Robot", time=30)),
    time_unit="s",
    currency="EUR",
    cycle_time=50,
    opening_hours_per_year=1000,
)


def proposed(line):
    result, _ = answer(line, "allocate")
    scenario = Scenario("Front", Settings("allocate"), result)
    return result.plans[natural_choice(line, scenario, [evaluate(line, plan, Settings()) for plan in result.plans])]


def test_the_cheapest_plan_within_takt_is_proposed_or_else_the_nearest():
    cycles = [
        evaluate(LINE, proposed(replace(LINE, cycle_time=takt)), Settings()).metrics["cycle_time"]
        for takt in (70, 50, 9)
    ]
    assert cycles == [60, 30, 30]


def test_the_figures_equal_a_calculation_by_hand():
    decision = Decision.of(LINE, Settings(), proposed(LINE))
    assert {row.label: (row.today, row.proposed) for row in decision.rows} == {
        "Cycle time": (60, 30),
        "Parts an hour": (60, 120),
        "Parts a year at most": (60_000, 120_000),
        "Operators": (1, 1.5),
        "Stations": (1, 2),
        "Cost per part": (Fraction("0.60"), Fraction("0.65")),
        "Cost a year at takt": (43_200, 46_800),
    }
    # Labour falls from 0.60 to 0.35 a part, on 72,000 parts.
    assert decision.yearly_saving == 18_000
    assert [text.replace("\xa0", " ") for text in decision.actions()] == [
        "To buy: Robot, for 180 000 EUR; pays back in 120 months.",
        "1 task to move: Screw.",
    ]


def test_the_report_and_the_workbook_lead_with_it(tmp_path, qapp, monkeypatch):
    painted, paint = [], Sketch.text
    monkeypatch.setattr(Sketch, "text", lambda *given, **more: (painted.append(given[2]), paint(*given, **more)))
    save(LINE, path := tmp_path / "line.xlsx")
    assert main(["allocate", str(path), "-o", str(path)]) == 0
    assert main(["report", str(path), "-o", str(tmp_path / "line.pdf")]) == 0
    page = " ".join(" ".join(painted[: painted.index("Page 1")]).split())
    assert "Today Proposed" in page and "Cycle time (s) 60 30" in page and "43 200 46 800" in page
    assert "proven" not in page and "weight" not in page
    book = openpyxl.load_workbook(path)
    assert book.sheetnames[:2] == ["Allocate proposal", "Contents"]
    assert [cell.value for cell in book.worksheets[0][2]][:3] == ["Cycle time (s)", 60, 30]
    assert book["Contents"]["A2"].hyperlink.location == "'Allocate proposal'!A1"
    assert read(path).problems == ()


def test_the_rows_of_a_work_sheet_add_up_to_the_load():
    times = (TaskTime("Fit", "Cell", operator_time=4, machine_time=9), TaskTime("Screw", "Cell", operator_time=3))
    cell = Station("Cell", cost_per_second=1, parallel_work=True, exchange_time=1)
    line = replace(LINE, tasks=(Task("Fit"), Task("Screw", None, ("Fit",))), stations=(cell,), times=times)
    line = replace(line, adjustments={"": {"Fit": {"Screw": 2}}})
    shown = Shown(line, Scenario("", Settings(), answer(line, "allocate")[0]), proposed(line))
    (load,) = shown.evaluation.loads["Product"]
    assert ([entry.time for entry in entries_of(shown, load)], load.load) == ([4, 2, 3, 2, 1], 12)


def test_the_window_proposes_and_stays_near_the_plan_being_edited(user):
    save(LINE, user.folder / "line.xlsx")
    user.open(user.folder / "line.xlsx")
    user.run()
    view = user.turn_to(user.workspace.decision)
    assert view.table.content.rows[0][:3] == ["Cycle time (s)", "60", "30"] and "keeps the takt" in view.reason.text()
    user.document.show(user.document.scenario.name, 1)
    assert "picked by hand" in view.reason.text()
    plan_edits.toggle_pin(user.document, Target("Product", task="Fit"))
    user.run()
    assert user.document.shown.evaluation.metrics["cycle_time"] == 60


def test_a_task_moves_in_all_products_at_once(user):
    save(replace(LINE, products=(Product("A"), Product("B"))), user.folder / "line.xlsx")
    user.open(user.folder / "line.xlsx")
    plan_edits.move(user.document, Target("A", task="Screw"), "Robot", in_all=True)
    assert [user.document.shown.plan.stations_of(of)["Screw"] for of in "AB"] == ["Robot", "Robot"]
