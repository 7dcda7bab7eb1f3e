"""What holds for every study: limits, listeners, and data that comes through the API."""

import math
import threading
from dataclasses import replace

import pytest

from benchmarks import invented
from planner import files
from planner.engines.linear import LinearModel
from planner.engines.run import OutOfTime, Run
from planner.model import InputError, Line, Plan, Product, Rule, Scenario, Settings, StationPlan, Task
from planner.solving import instance
from planner.solving.findings import Findings
from planner.studies import solve
from tests.answers import answer
from tests.small_lines import chain


def test_a_scenario_from_a_script_goes_out_of_date_with_its_data(tmp_path):
    line, settings = chain(4.0, 4, 4, cycle_time=8), Settings("balance")
    scenario = Scenario("Mine", settings, solve(line, settings))
    for data, is_current in ((line, True), (chain(4, 4, 5, cycle_time=8), False)):
        files.save(files.Workbook.from_line(data, [scenario]), tmp_path / f"{is_current}.xlsx")
        again = files.read(tmp_path / f"{is_current}.xlsx")
        assert (again.scenarios[0].fingerprint == again.fingerprint) == is_current


def test_an_unknown_kind_of_rule_is_refused():
    with pytest.raises(InputError, match='"Together" is not a kind of rule'):
        answer(chain(1, 1, cycle_time=5, rules=(Rule("Together", "1", "2"),)), "balance")


@pytest.mark.parametrize("time", [math.nan, math.inf, -1, "n/a"])
def test_a_time_that_is_no_number_is_refused(time):
    line = Line((Task("a", product_times={"A": 1, "B": time}),), cycle_time=5)
    with pytest.raises(InputError, match="Time: B"):
        answer(line, "balance")


def test_a_slow_listener_does_not_hold_up_the_search():
    listening, may_end = threading.Event(), threading.Event()
    findings = Findings(
        chain(1), Settings("balance", cycle_time=5), Run(60), lambda _: (listening.set(), may_end.wait(60))
    )
    findings.raise_bound(1)
    assert listening.wait(60)
    findings.offer(Plan({"Product": (StationPlan("1", ("1",)),)}))
    assert len(findings.plans) == 1 and not may_end.is_set()
    may_end.set()
    findings.close()


def test_building_a_model_hears_stop():
    cancel = threading.Event()
    model = LinearModel(run=Run(60, cancel=cancel).part(30))
    cancel.set()
    with pytest.raises(OutOfTime):
        model.boolean("any")


@pytest.mark.parametrize("study", ["allocate", "balance", "changeover", "transfer"])
def test_a_line_too_large_for_tables_still_gets_a_valid_plan(monkeypatch, study):
    monkeypatch.setattr(instance, "MOST_TABLE_BYTES", 0)
    line = invented.with_bench_times(invented.with_adjustments(invented.with_benches(invented.plain_line(60, 2), 12)))
    line = replace(line, cycle_time=190, rules=(Rule("apart", "T3", "T4"), Rule("together", "T20", "T22")))
    result, _ = answer(line, study, time_limit=2)
    assert result.status in ("optimal", "feasible") and result.plans


@pytest.mark.parametrize("study", ["changeover", "transfer"])
def test_a_line_that_is_best_today_is_left_as_it_is(study):
    tasks = tuple(Task(f"t{n}", 5, current_station=str(3 - n // 2)) for n in range(6))
    line = Line(tasks, (Product("A"), Product("B")), cycle_time=10, station_count=3, max_machines_per_station=1)
    plan = answer(line, study)[0].plans[0]
    assert plan.stations_of("A") == {task.id: task.current_station for task in tasks}
