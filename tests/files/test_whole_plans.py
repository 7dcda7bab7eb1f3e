"""Every edit carries every field of a plan. A field that is added must be given a value here, or this fails."""

from dataclasses import MISSING, fields, replace

import pytest

from planner.evaluation.editing import move_task, placed_plan, with_all_stations
from planner.files import Workbook, read, renaming, save
from planner.files.adopting import with_plan_as_today
from planner.model import (
    Configuration,
    Line,
    Operator,
    Pin,
    Plan,
    Problem,
    Product,
    Result,
    Scenario,
    Settings,
    Station,
    StationPlan,
    Task,
)
from planner.model.settings import Subject

LINE = Line(
    (Task("task_a", 4, current_station="station_1"), Task("task_b", 5), Task("task_c", 3), Task("task_d", 2)),
    (Product("product_p"),),
    (Station("station_1"), Station("station_2"), Station("station_3")),
    configurations=(Configuration("setup_x"),),
    operators=(Operator("person_ana"), Operator("person_bo")),
    cycle_time=10,
)
FIRST = StationPlan("station_1", ("task_a",), ("task_d",), ("setup_x",), ("setup_x",), 2, "person_ana")
SECOND = StationPlan("station_2", ("task_b", "task_c"), operators=3, operator="person_bo")
SHARES = {"buffer": 1, "working": 1.0, "blocked": 0.0, "starved": 0.0, "down": 0.0}
MEASURED = {"output_per_hour": 9.0, "bottleneck": "station_1", "stations": {"station_1": SHARES}}
PLAN = Plan({"product_p": (FIRST, SECOND)}, {"cycle_time": 9}, (0.5,), True, MEASURED)
PIN = Pin("task_a", "station_1", "product_p")
BALANCE = Settings("balance", pins=(PIN,), absent=("person_bo",), stations=3)
PROBLEM = Problem("note", "A remark.", tasks=("task_a",))
RESULT = Result("simulate", "feasible", (PLAN,), 1.0, 2.0, (PROBLEM,), ((1.0, 2.0),), "other", PLAN)
SETTINGS = Settings("simulate", subject=Subject(BALANCE, tuple(PLAN.products.items())))
WORKBOOK = Workbook.from_line(LINE, [Scenario("Kept", SETTINGS, RESULT, chosen=1)]).with_pins([PIN])


@pytest.mark.parametrize(
    "record", [FIRST, PLAN, RESULT, PIN, WORKBOOK.scenarios[0]], ids=lambda own: type(own).__name__
)
def test_the_example_sets_every_field(record):
    for item in fields(record):
        default = item.default if item.default_factory is MISSING else item.default_factory()
        assert getattr(record, item.name) != default, item.name


@pytest.mark.parametrize(
    ("sheet", "old"),
    [
        ("Tasks", "task_a"),
        ("Tasks", "task_d"),
        ("Stations", "station_1"),
        ("Products", "product_p"),
        ("Operators", "person_ana"),
        ("Operators", "person_bo"),
        ("Configurations", "setup_x"),
    ],
)
def test_renaming_changes_that_name_everywhere_and_nothing_else(sheet, old):
    changed = renaming.renamed(WORKBOOK, sheet, old, "other")
    assert repr((changed.scenarios, changed.pins)) == repr((WORKBOOK.scenarios, WORKBOOK.pins)).replace(old, "other")


def test_saving(tmp_path):
    save(WORKBOOK, tmp_path / "a.xlsx")
    again = read(tmp_path / "a.xlsx")
    assert (again.scenarios, again.pins) == (WORKBOOK.scenarios, WORKBOOK.pins)


def test_moving_a_task_there_and_back():
    plan = with_all_stations(LINE, Settings("allocate"), PLAN)
    for station in ("station_3", "station_1", "station_2"):
        plan = move_task(LINE, BALANCE, plan, "product_p", "task_c", station)
    assert plan == replace(PLAN, products={"product_p": (FIRST, SECOND, StationPlan("station_3"))})


@pytest.mark.parametrize("is_named", [True, False])
def test_making_a_plan_the_current_line(is_named):
    line = replace(LINE, configurations=(), operators=LINE.operators if is_named else ())
    # Configurations belong to modular lines, which have no current line, and a balance parks nothing.
    first = replace(FIRST, tasks=("task_a", "task_d"), parked=(), configurations=(), uses=())
    staffing = {"operators": 1} if is_named else {"operator": ""}
    plan = Plan(
        {
            "product_p": tuple(
                replace(at, **staffing)
                for at in (replace(first, operator="person_bo"), replace(SECOND, operator="person_ana"))
            )
        }
    )
    workbook = Workbook.from_line(line)
    adopted = workbook.with_tables(with_plan_as_today(workbook.tables, line, Settings("balance"), plan))
    assert placed_plan(adopted.line, Settings("balance")) == plan
