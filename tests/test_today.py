"""Today's line is the same wherever it is shown, and is measured as the plan beside it. The lines are invented."""

import json
from dataclasses import replace
from itertools import permutations
from random import Random

import pytest
from hypothesis import assume, given

from linewright.launch import main
from planner.evaluation import evaluate
from planner.evaluation.decision import Decision
from planner.evaluation.spec import likely_study
from planner.evaluation.today import today_beside
from planner.files import Workbook, renaming, save
from planner.model import Line, Operator, Scenario, Settings, Station, Task, TaskTime
from planner.model.fingerprint import fingerprint
from planner.studies import solve
from tests.answers import answer, messages
from tests.every_balance import combined_line
from tests.small_lines import seeds

TWO = Line((Task("a", 30, current_station="1"), Task("b", 30, ("a",), current_station="2")), time_unit="s")


def decision_for(line, **asked):
    result, _ = answer(line, "balance", **asked)
    return Decision.of(line, Settings("balance", **asked), result.plans[0])


def row(decision, label):
    return next((own.today, own.proposed) for own in decision.rows if own.label == label)


def test_quick_people_are_quick_today_too():
    decision = decision_for(replace(TWO, operators=(Operator("Ana", 1.25), Operator("Bo", 1.25))), cycle_time=30)
    assert row(decision, "Cycle time") == (24, 24) and "Ana at 1, Bo at 2" in " ".join(decision.remarks())


@pytest.mark.parametrize(("most", "cycle"), [(None, 60), (2, 30)])
def test_todays_crews_are_the_stations_sheets_whatever_the_question_allows(most, cycle):
    tasks = (TWO.tasks[0], replace(TWO.tasks[1], time=60))
    line = replace(TWO, tasks=tasks, stations=(Station("1"), Station("2", operators=2)), max_operators_per_station=most)
    decision = decision_for(line, cycle_time=60, max_operators=1)
    assert (row(decision, "Operators"), row(decision, "Cycle time")) == ((3, 2), (cycle, 60))
    assert "Operators: station 2 from 2 to 1." in decision.actions()


def test_nobody_is_simulated_at_two_stations():
    times = tuple(TaskTime(task, operator=who, time=time) for task in "ab" for who, time in (("Ana", 20), ("Bo", 40)))
    result, (figures,) = answer(replace(TWO, times=times), "simulate")
    assert figures["output_per_hour"] == 90 and "With no Current operator" in messages(result.problems)


@given(seed=seeds)
def test_people_without_a_seat_stand_where_the_line_is_fastest(seed):
    dice = Random(seed)
    tasks = tuple(
        Task(f"t{n}", dice.randint(1, 9), current_station=str(n % 3 + 1), machine=dice.choice(["", "M"]))
        for n in range(6)
    )
    people = tuple(Operator(name, dice.choice([0.8, 1, 1.3]), dice.choice([(), (), ("N",)])) for name in "WXYZ")
    line = Line(
        tasks, operators=people, times=tuple(TaskTime("t0", operator=who, time=dice.randint(1, 9)) for who in "WXY")
    )
    today = today_beside(line, Settings("balance"))

    def judged(names):
        layout = tuple(replace(at, operator=name) for at, name in zip(today.plan.products["Product"], names))
        return evaluate(line, replace(today.plan, products={"Product": layout}), today.settings)

    cycles = [own.figures["cycle_time"] for own in map(judged, permutations("WXYZ", 3)) if not own.broken]
    found = evaluate(line, today.plan, today.settings)
    assert ([] if found.broken else [found.figures["cycle_time"]]) == sorted(cycles)[:1]


@given(seed=seeds)
def test_a_simulation_of_today_has_the_stations_times_of_the_balance(seed):
    line, _ = combined_line(seed)
    line = replace(
        line, tasks=tuple(replace(task, current_station=task.current_station or "S10") for task in line.tasks)
    )
    assume(likely_study(line) == "balance" or line.return_times)
    today = today_beside(line, Settings("balance"))
    balanced = evaluate(line, today.plan, today.settings)
    simulated = evaluate(line, today_beside(line, Settings("simulate")).plan, Settings("simulate"))
    assert (simulated.loads, simulated.figures["cycle_time"]) == (balanced.loads, balanced.figures["cycle_time"])


def test_wages_do_not_change_how_today_is_simulated_beside_a_balance(tmp_path, capsys):
    tasks = (Task("a", 20, current_station="S1"), Task("b", 30, ("a",), current_station="S1"))
    stations = (Station("S1", operators=1, hourly_cost=30),)
    line = Line(tasks=tasks, stations=stations, adjustments={"": {"a": {"b": 5}, "b": {"a": 15}}}, cycle_time=80)
    save(Workbook.from_line(line), path := tmp_path / "line.xlsx")
    assert main(["balance", str(path), "-o", str(path)]) == 0
    capsys.readouterr()
    assert main(["simulate", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["plans"][0]["metrics"]["cycle_time"] == 70


def test_a_station_that_a_plan_opens_makes_way_for_a_rename():
    tasks = (Task("a", 20, current_station="S1"), Task("b", 30, ("a",), current_station="S1"))
    line, settings = Line(tasks=tasks, stations=(Station("S1"),), cycle_time=30), Settings("balance")
    workbook = Workbook.from_line(line, [Scenario("Two", settings, solve(line, settings), fingerprint(line))])
    first, opened = (at.station for at in workbook.scenarios[0].plan.products["Product"])
    renamed = renaming.renamed(workbook, "Stations", first, opened)
    plan = renamed.scenarios[0].plan
    assert [at.station for at in plan.products["Product"]] == [opened, first]
    assert not evaluate(renamed.line, plan, settings).broken
