"""The simulation beside exact values, SimPy and every placement of buffers. All lines are invented."""

import json
import statistics
import threading
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from benchmarks.simpy_line import finishing_times
from benchmarks.simulation import exponential_line
from linewright.launch import main
from planner.files import read, save
from planner.model import InputError, Line, Product, Settings, Station, Task
from planner.studies import solve
from planner.studies.simulation.runs import Simulator
from tests.answers import answer, messages
from tests.files.sheets import NAMES, columns_as_rows, written
from tests.small_lines import chain


def measured(line, **asked):
    result, _ = answer(line, "simulate", **asked)
    assert result.status == "feasible"
    return [plan.measured for plan in result.plans]


@pytest.mark.parametrize("buffer", [0, 3])
def test_two_exponential_stations_make_their_exact_output(buffer):
    (found,), (again,) = (measured(exponential_line([1, 1], buffer), seed=4) for _ in range(2))
    exact = (buffer + 2) / (buffer + 3)
    assert found == again and found["output_per_hour"] == pytest.approx(exact, rel=0.01)
    assert found["stations"]["S0"]["blocked"] == pytest.approx(1 - exact, abs=0.01)
    assert found["stations"]["S1"]["starved"] == pytest.approx(1 - exact, abs=0.01)


def test_with_fixed_times_a_kept_plan_makes_its_own_output(tmp_path, capsys):
    save(
        chain(20, 70, 15, 10, time_unit="s", cycle_time=25, max_operators_per_station=3), path := tmp_path / "line.xlsx"
    )
    assert main(["balance", str(path), "-o", str(path)]) == 0
    capsys.readouterr()
    assert main(["simulate", str(path), "--scenario", "Balance", "--json", "-o", str(path)]) == 0
    metrics = json.loads(capsys.readouterr().out)["plans"][0]["metrics"]
    assert (metrics["output_per_hour"], metrics["output_margin"], metrics["demand_chance"]) == (144, 0, 1)
    balanced, simulated = read(path).scenarios
    assert simulated.plan.products == balanced.plan.products and simulated.settings.subject.settings.study == "balance"


def test_it_agrees_with_simpy():
    times = [(10, 14, 4), (30, 38, 15), (12, None, 2), (22, 20, 9)]
    tasks = [
        Task(f"T{n}", product_times={"A": a, "B": b}, current_station=f"S{n}", deviation=d)
        for n, (a, b, d) in enumerate(times)
    ]
    stations = (
        Station("S0", buffer=1, mtbf=300, mttr=40),
        Station("S1", operators=3),
        Station("S2", buffer=2, mtbf=200, mttr=30),
        Station("S3", operators=2, mtbf=500, mttr=60),
    )
    products = (Product("A", demand=2), Product("B", demand=1))
    line = Line(tuple(tasks), products, stations, time_unit="s", max_operators_per_station=3)
    (found,), hours = measured(line), 200
    by_hour = Counter(int(time // 3600) for time in finishing_times(line, "ABA", 3600 * (hours + 1), 1))
    outputs = [by_hour[hour] for hour in range(1, hours + 1)]
    margin = 2 * statistics.stdev(outputs) / hours**0.5
    assert margin < 0.01 * found["output_per_hour"]
    assert found["output_per_hour"] == pytest.approx(statistics.fmean(outputs), abs=margin + found["output_margin"])


def test_the_front_agrees_with_trying_every_placement():
    line = exponential_line([1, 0.6, 1.3, 1], 0)
    front = measured(line, front=True, buffers=3)
    assert [point["buffer_places"] for point in front] == [0, 1, 2, 3]
    for places in (places for places in product(range(4), repeat=3) if sum(places) <= 3):
        stations = tuple(replace(at, buffer=count) for at, count in zip(line.stations, (*places, 0)))
        (other,), point = measured(replace(line, stations=stations)), front[sum(places)]
        assert point["output_per_hour"] + point["output_margin"] >= other["output_per_hour"] - other["output_margin"]


def test_what_is_missing_or_assumed_is_said(tmp_path):
    with pytest.raises(InputError, match="Current station"):
        answer(chain(1, 2), "simulate")
    line = replace(exponential_line([1, 1], 0), time_distribution="")
    assert "varies by 15 %" in messages(answer(line, "simulate", variation=15)[0].problems)
    sheets = {"Line": [["Format version", 2]], "Tasks": [["Task", "Time"], [1, 5]]}
    sheets["Stations"] = [["Station", "Buffer", "MTTR"], ["A", -1, None], ["B", None, 60]]
    assert sorted(p.place.cell for p in read(written(tmp_path, sheets)).problems if p.severity == "error") == [
        "B2",
        "C3",
    ]


@pytest.mark.parametrize(
    "more", [{"Time (s)": [10] * 5, "Std dev": [2] * 5}, {f"Obs {n}": [6 + 2 * n] * 5 for n in (1, 2, 3)}]
)
def test_the_importer_fills_in_deviations(tmp_path, more):
    line = read(written(tmp_path, columns_as_rows({"Operation": NAMES, **more}))).line
    assert (line.tasks[0].time, line.tasks[0].deviation) == (10, 2)


def test_a_rare_and_heavy_product_comes_too():
    tasks = (Task("a", product_times={"A": 10, "B": 1000}, current_station="1"), Task("b", 10, current_station="2"))
    line = Line(tasks, (Product("A", demand=2500), Product("B", demand=1)), time_unit="s")
    (found,) = measured(line)
    assert found["output_per_hour"] == pytest.approx(3600 * 2501 / 26_000) == found["nominal_output"]
    (found,) = measured(replace(line, tasks=(tasks[0], replace(tasks[1], product_times={"A": 10.2, "B": 0}))))
    assert found["output_per_hour"] == pytest.approx(3600 * 2501 / (2500 * 10.2 + 1000), rel=1e-3)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"cycle_time": 1, "available_time": 1e-9}, "less than one takt"),
        ({"stations": (Station("S0", mtbf=1e-9, mttr=1), Station("S1"))}, "Give its MTBF"),
    ],
)
def test_a_time_that_would_keep_it_running_for_ever_is_refused(change, words):
    with pytest.raises(InputError, match=words):
        answer(replace(exponential_line([1, 1], 0), **change), "simulate")


@pytest.mark.parametrize(("asked", "places"), [({"front": True}, 6), ({"buffers": 5}, 5)])
def test_stop_during_the_search_for_buffers_returns_what_has_been_simulated(monkeypatch, asked, places):
    cancel = threading.Event()
    monkeypatch.setattr(Simulator, "trial", lambda *_: cancel.set() or 0.0)
    result = solve(exponential_line([1, 1, 1, 1], 2), Settings.of("simulate", **asked), cancel=cancel)
    assert [plan.measured["buffer_places"] for plan in result.plans] == [places]
    assert "The run ended before" in messages(result.problems)
