"""Plans with new stations, and nearest plans: saved, renamed, proposed and made today's line."""

from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from planner.evaluation import evaluate, wording
from planner.evaluation.decision import Decision
from planner.evaluation.editing import current_plan, placed_plan
from planner.evaluation.station_order import merged
from planner.files import Workbook, read, save, scenario_store
from planner.files.adopting import with_plan_as_today
from planner.files.renaming import renamed
from planner.model import Line, Plan, Product, Result, Scenario, Settings, StationPlan, Task
from tests.rebalanced import LINE, NEAREST, PLAN, REBALANCED, STUCK

BALANCE = Settings("balance")


def adopted(workbook, plan, settings=BALANCE):
    return workbook.with_tables(with_plan_as_today(workbook.tables, workbook.line, settings, plan))


def test_the_nearest_plan_is_saved_and_renamed_but_never_proposed(tmp_path):
    save(Workbook.from_line(LINE, [STUCK]), path := tmp_path / "line.xlsx")
    workbook, sheets = read(path), openpyxl.load_workbook(path)
    assert workbook.scenarios[0].result == STUCK.result
    assert [title for title in sheets.sheetnames if title.startswith("Stuck")] == ["Stuck summary"]
    assert "The nearest plan does not hold" in str(list(sheets["Stuck summary"].values))
    workbook = renamed(renamed(workbook, "Tasks", "a", "z"), "Operators", "Ana", "Anna")
    assert workbook.scenarios[0].result.nearest.products["A"][0] == StationPlan("ST010", ("z", "b"), operator="Anna")


def test_a_balance_of_an_earlier_release_stays_without_walking(tmp_path, monkeypatch):
    def as_released(scenario, write=scenario_store._to_json):
        item = write(scenario)
        for settings in (item["settings"], (item["settings"]["subject"] or {}).get("settings", {})):
            settings.pop("adjustments", None)
        return item

    simulated = Scenario("Run", Settings("simulate", subject=PLAN.as_subject(BALANCE)), Result("simulate", "unknown"))
    with monkeypatch.context() as patch:
        patch.setattr(scenario_store, "_to_json", as_released)
        save(Workbook.from_line(LINE, [REBALANCED, simulated]), tmp_path / "old.xlsx")
    workbook = read(tmp_path / "old.xlsx")
    first, second = (scenario.settings for scenario in workbook.scenarios)
    assert (first.adjustments, second.adjustments, second.subject.settings.adjustments) == ("off", "", "off")
    # Its sheets count as up to date, so saving leaves them alone.
    assert workbook.basis.store.entries[0].stamp == scenario_store.stamp(workbook.line, workbook.scenarios[0])
    assert read(Path(__file__).parent / "fixtures" / "format-2.xlsx").scenarios[0].settings.adjustments == "off"
    save(Workbook.from_line(LINE, [REBALANCED]), tmp_path / "new.xlsx")
    assert read(tmp_path / "new.xlsx").scenarios[0].settings.adjustments == "on"


def test_the_proposal_with_a_new_task_and_a_new_station(tmp_path):
    assert current_plan(LINE, BALANCE) is None and "n" not in placed_plan(LINE, BALANCE).stations_of("A")
    decision = Decision.of(LINE, REBALANCED.settings, PLAN)
    assert list(decision.actions())[:5] == [
        "To open: ST015 (between ST010 and ST020).",
        "To close: ST030.",
        "2 tasks to move: b, d.",
        "1 new task: n (Fit badge) at ST015.",
        "1 person changes station: Cy from ST030 to ST015.",
    ]
    assert "1 task has no station yet" in next(decision.remarks())
    assert Decision.of(LINE, replace(BALANCE, mixed="each"), PLAN).paces()[1]["ST020"] == 9
    save(Workbook.from_line(LINE, [REBALANCED]), path := tmp_path / "line.xlsx")
    assert [row[:3] for row in openpyxl.load_workbook(path)["Rebalanced proposal"].values][-6:] == [
        ("Average load (s)", "Today", "Proposed"),
        ("ST010", 10, 6),
        ("ST015", None, 7),
        ("ST020", 6, 6),
        ("ST030", 2, None),
        ("ST040", 3, 5),
    ]


def test_a_changeover_lists_the_tasks_that_leave_todays_stations():
    lists = wording.changeover_lists(LINE, Settings("changeover"), NEAREST)
    assert (lists["A", "B"], [move.task for move in lists["Today", "A"]]) == ([], ["c", "d"])


@pytest.mark.parametrize(
    ("planned", "order"),
    [("1 1a 2 3", "1 1a 2 3"), ("0 1 3 4", "0 1 2 3 4"), ("1 2a 3", "1 2 2a 3"), ("1 1a 3", "1 1a 2 3")],
)
def test_a_new_station_stands_at_its_place_among_closed_ones(planned, order):
    assert merged(["1", "2", "3"], planned.split()) == order.split()


def test_a_plan_with_a_new_station_becomes_todays_line_in_the_file(tmp_path):
    save(LINE, path := tmp_path / "line.xlsx")
    save(adopted(read(path), PLAN), path)
    workbook = read(path)
    assert [(at.name, at.current_operator) for at in workbook.line.stations] == [
        ("ST010", "Ana"),
        ("ST015", "Cy"),
        ("ST020", "Bo"),
        ("ST030", ""),
        ("ST040", "Di"),
    ]
    assert (workbook.problems, current_plan(workbook.line, BALANCE)) == ((), PLAN)


def test_a_stations_sheet_is_made_only_where_names_or_crews_need_one():
    tasks = tuple(Task(name, 5, current_station=at) for name, at in zip("cab", "211"))
    workbook = Workbook.from_line(Line(tasks, (Product("A"),), cycle_time=5))

    def plan(*names, operators=1):
        return Plan({"A": tuple(StationPlan(at, (task,), operators=operators) for at, task in zip(names, "abc"))})

    assert adopted(workbook, plan("1", "2", "3")).line.stations == ()
    for wanted in (plan("1", "1a", "2"), plan("1", "2", "3", operators=2)):
        line = adopted(workbook, wanted, replace(BALANCE, max_operators=2)).line
        assert (current_plan(line, BALANCE), evaluate(line, wanted, BALANCE).broken) == (wanted, ())
