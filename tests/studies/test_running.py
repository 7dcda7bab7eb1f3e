"""What holds for every study: limits, listeners, and data that comes through the API."""

import math
import threading
from dataclasses import replace

import pytest

from benchmarks import invented
from planner import files
from planner.engines.linear import LinearModel
from planner.engines.run import OutOfTime, Run
from planner.model import InputError, Line, Plan, Product, Result, Rule, Scenario, Settings, StationPlan, Task
from planner.solving import instance
from planner.solving.findings import CONTRADICTION, Findings
from planner.solving.what_if import sweep
from planner.studies import solve
from planner.studies.balance.data import Balance
from tests.answers import answer, messages
from tests.small_lines import chain

ONE_STATION = Plan({"Product": (StationPlan("1", ("1",)),)})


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
    settings = Settings("balance", cycle_time=5)
    findings = Findings(chain(1), settings, Run(60), lambda _: (listening.set(), may_end.wait()))

    def search():
        findings.raise_bound(1)
        listening.wait()
        findings.offer(ONE_STATION)

    searching = threading.Thread(target=search, daemon=True)
    searching.start()
    searching.join(30)
    has_ended_meanwhile = not searching.is_alive()
    may_end.set()
    findings.close()
    assert has_ended_meanwhile and findings.plans == (ONE_STATION,)


@pytest.mark.parametrize("verdict", [lambda findings: findings.result(proven=True), lambda own: own.impossible([])])
def test_nothing_is_called_proven_where_a_plan_contradicts_the_search(verdict):
    findings = Findings(chain(1), Settings("balance", cycle_time=5), Run(60))
    findings.raise_bound(2)
    findings.offer(ONE_STATION)
    result = verdict(findings)
    assert (result.status, result.bound, messages(result.problems)) == ("feasible", None, CONTRADICTION)


def test_in_a_sweep_more_stations_never_give_a_longer_cycle():
    line, settings = chain(4, 4), Settings("balance", vary="stations", values=(4, 2, 3))
    apart, together = (tuple(StationPlan(str(n), own) for n, own in enumerate(cut, 1)) for cut in (["1", "2"], ["12"]))
    found = {2: (Plan({"Product": apart}),), 3: (Plan({"Product": together}),), 4: ()}

    def out_of_time(asked, _):
        return Result("balance", "feasible" if found[asked.stations] else "unknown", found[asked.stations])

    plans = sweep(line, settings, Run(60), None, out_of_time).plans
    assert [(plan.asked["stations"], plan.products["Product"]) for plan in plans] == [
        (4, apart),
        (2, apart),
        (3, apart),
    ]


def test_a_vast_number_of_operators_at_a_station_is_cut_down_or_refused():
    line = chain(50, 70, 20, cycle_time=10, adjustments={"": {"1": {"2": 3}}})
    assert Balance(line, Settings("balance", max_operators=10**7), Run(60)).mixed.most_heads == 15
    assert answer(line, "balance", max_operators=10**7)[1][0]["operators"] == 14
    with pytest.raises(InputError, match="Up to 1,000 operators"):
        answer(line, "balance", operators=9000, max_operators=10**7)


def test_building_a_model_hears_stop():
    cancel = threading.Event()
    model = LinearModel(run=Run(60, cancel=cancel).part(30))
    cancel.set()
    with pytest.raises(OutOfTime):
        model.boolean("any")


@pytest.mark.parametrize(
    ("study", "figure"),
    [("allocate", "cycle_time"), ("balance", "stations"), ("changeover", "max_moves"), ("transfer", "machines")],
)
def test_a_line_too_large_for_tables_still_gets_a_fair_plan(monkeypatch, study, figure):
    monkeypatch.setattr(instance, "MOST_TABLE_BYTES", 0)
    line = invented.with_bench_times(invented.with_adjustments(invented.with_benches(invented.plain_line(60, 2), 12)))
    line = replace(line, cycle_time=190, rules=(Rule("apart", "T3", "T4"), Rule("together", "T20", "T22")))
    _, figures = answer(line, study, time_limit=2)
    monkeypatch.undo()
    _, searched = answer(line, study, time_limit=2)
    # Filling the stations in turn should come within half as much again as the search.
    assert min(own[figure] for own in figures) <= min(own[figure] for own in searched) * 1.5


@pytest.mark.parametrize("study", ["changeover", "transfer"])
def test_a_line_that_is_best_today_is_left_as_it_is(study):
    tasks = tuple(Task(f"t{n}", 5, current_station=str(3 - n // 2)) for n in range(6))
    line = Line(tasks, (Product("A"), Product("B")), cycle_time=10, station_count=3, max_machines_per_station=1)
    plan = answer(line, study)[0].plans[0]
    assert plan.stations_of("A") == {task.id: task.current_station for task in tasks}
