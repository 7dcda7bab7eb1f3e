import json
import sys
from dataclasses import replace
from itertools import product
from random import Random

import pulp
import pytest
from hypothesis import given, strategies

from benchmarks import invented
from benchmarks.flexible import cut_in_row_order
from planner.engines import processes
from planner.evaluation.moves import moves_from_today
from planner.files import read_line
from planner.model import InputError, Line, Pin, Product, Rule, Settings, Station, Task, TaskTime
from planner.model.problems import errors_in
from planner.studies.allocation import export_model
from planner.studies.allocation.exact import search as exact_search
from planner.studies.allocation.exact import workloads
from tests import enumeration as every
from tests.answers import answer, messages
from tests.enumeration import q
from tests.small_lines import allocation_line, chain, seeds

BENCHES = (Station("Slow", cost_per_second=1), Station("Quick", cost_per_second=3))
TWO_BENCHES = Line(
    (Task("a", current_station="Slow"), Task("b", current_station="Slow")),
    stations=BENCHES,
    times=tuple(TaskTime(task, at, time=time) for task in "ab" for at, time in (("Slow", 6), ("Quick", 4))),
)


def station_time(line, of, station, tasks, arcs):
    rows = [every.time_row(line, task, of, station.name) for task in tasks]
    adjustment = every.least_adjustment(line, tasks, station.name, arcs, returns=False)
    if None in rows or adjustment is None:
        return None
    operator = sum(q(row.time) + q(row.operator_time) for row in rows)
    machine = sum(q(row.machine_time) for row in rows)
    return adjustment + (
        max(operator, machine) + q(station.exchange_time) if station.parallel_work else operator + machine
    )


def product_loads(line, of):
    """Each way to make one product: (task -> station, station -> load)."""
    tasks = sorted({row.task for row in line.times if row.product in ("", of)})
    arcs = every.order_among(line, of, tasks)
    for at in every.assignments(line, tasks, [station.name for station in line.stations], arcs):
        used = [station for station in line.stations if station.name in at.values()]
        loads = {station: station_time(line, of, station, every.tasks_at(at, station.name), arcs) for station in used}
        if None not in loads.values():
            yield at, loads


def enumerated_plans(line, paced, buffered):
    """(cycle time, cost, moves between the two products, moves from today) of every plan."""
    today = {task.id: task.current_station for task in line.tasks if task.current_station}
    for ways in product(*(list(product_loads(line, item.name)) for item in line.products)):
        (first, second), plans = zip(*ways)
        chosen = {station for loads in plans for station in loads}
        if sum(bool(station.alternative_group) for station in chosen) > 1:
            continue
        pacing = [time for loads in plans for at, time in loads.items() if not (buffered and at.area == "preparation")]
        cycle = max(pacing, default=0)
        cost = sum(q(at.cost_per_second) * max(loads.get(at, 0), cycle * paced) for loads in plans for at in chosen)
        moves = sum(second.get(task, station) != station for task, station in first.items())
        away = sum(today.get(task, station) != station for at in (first, second) for task, station in at.items())
        yield cycle, cost, moves, away


def enumerated_front(line, paced, buffered, max_moves=None):
    plans = enumerated_plans(line, paced, buffered)
    return every.front(plan[:2] for plan in plans if max_moves is None or plan[2] <= max_moves)


def points_of(figures):
    return [(item["cycle_time"], item["cost"]) for item in figures]


@pytest.mark.parametrize("engine", ["cp-sat", "cbc"])
@pytest.mark.parametrize("sequenced_by_solver", [False, True])
@given(seed=seeds, paced=strategies.booleans(), buffered=strategies.booleans())
def test_front_equals_enumeration(monkeypatch, engine, sequenced_by_solver, seed, paced, buffered):
    if sequenced_by_solver:
        monkeypatch.setattr(workloads, "MOST_WORKLOADS", 0)
    line = allocation_line(seed)
    expected = enumerated_front(line, paced, buffered)
    result, figures = answer(
        line, "allocate", engine=engine, cost_basis="paced" if paced else "worked", buffered_preparation=buffered
    )
    assert points_of(figures) == expected
    assert result.status == ("optimal" if expected else "infeasible")


@given(seed=seeds, weight=strategies.sampled_from([0, 0.2, 0.5, 0.9, 1]))
def test_one_weight_gives_the_best_undominated_point(seed, weight):
    line = allocation_line(seed)
    expected = enumerated_front(line, False, False)
    points = points_of(answer(line, "allocate", mode="weight", weight=weight)[1])
    assert len(points) == bool(expected) and set(points) <= set(expected)
    if expected and expected[0][0] and expected[-1][1]:

        def score(point):
            return q(weight) * point[0] / expected[0][0] + (1 - q(weight)) * point[1] / expected[-1][1]

        assert score(points[0]) == min(map(score, expected))


@given(seed=seeds, paced=strategies.booleans(), max_moves=strategies.integers(0, 1))
def test_a_limit_on_moves_equals_enumeration(seed, paced, max_moves):
    line = allocation_line(seed)
    result, figures = answer(line, "allocate", max_moves=max_moves, cost_basis="paced" if paced else "worked")
    assert points_of(figures) == enumerated_front(line, paced, False, max_moves)
    assert result.status == ("optimal" if figures else "infeasible")


@given(seed=seeds, paced=strategies.booleans())
def test_of_equal_plans_the_one_with_fewest_moves_wins(seed, paced):
    line, dice = allocation_line(seed), Random(seed)
    tasks = tuple(replace(task, current_station=dice.choice(line.stations).name) for task in line.tasks)
    # Coarse times and one rate make many plans equal.
    times = tuple(TaskTime(row.task, row.station, row.product, time=dice.randint(1, 2)) for row in line.times)
    stations = tuple(replace(station, cost_per_second=1) for station in line.stations)
    line = replace(line, tasks=tasks, times=times, stations=stations, adjustments={})
    result, figures = answer(line, "allocate", cost_basis="paced" if paced else "worked")
    plans = list(enumerated_plans(line, paced, False))
    best = [min(plan for plan in plans if plan[:2] == point) for point in enumerated_front(line, paced, False)]
    found = zip(points_of(figures), figures, result.plans)
    assert [(*point, item["max_moves"], moves_from_today(line, plan)) for point, item, plan in found] == best


@given(
    seed=seeds,
    paced=strategies.booleans(),
    buffered=strategies.booleans(),
    max_moves=strategies.sampled_from([None, None, 0, 1]),
)
def test_without_the_exact_model_plans_are_valid_and_bounds_true(monkeypatch, seed, paced, buffered, max_moves):
    monkeypatch.setattr(exact_search, "_MOST_CELLS", 0)
    monkeypatch.setattr(exact_search, "_MOST_ARCS", -1)
    line = allocation_line(seed)
    expected = enumerated_front(line, paced, buffered, max_moves)
    asked = {"cost_basis": "paced" if paced else "worked", "buffered_preparation": buffered, "max_moves": max_moves}
    result, figures = answer(line, "allocate", time_limit=5 if expected else 0.3, **asked)
    if not expected:
        assert not result.plans
        return
    points = points_of(figures)
    assert result.status == "feasible" and q(result.bound) <= expected[0][0] <= points[0][0]
    # The floor is given to 15 digits.
    assert all(cost + 1e-9 >= least for cycle, cost in expected for limit, least in result.floor if cycle <= q(limit))


def test_without_the_exact_model_both_ends_of_the_front_are_mostly_found(monkeypatch):
    monkeypatch.setattr(exact_search, "_MOST_CELLS", 0)
    monkeypatch.setattr(exact_search, "_MOST_ARCS", -1)
    reached = []
    for line in map(allocation_line, range(24)):
        if expected := enumerated_front(line, False, False):
            points = points_of(answer(line, "allocate", time_limit=5)[1])
            reached.append((points[0][0], points[-1][1]) == (expected[0][0], expected[-1][1]))
    assert sum(reached) >= 0.8 * len(reached) > 12


def test_identical_products_get_one_configuration_on_a_line_of_any_size():
    for count in (2, 40):
        tasks = tuple(Task(f"t{n}", 3 + n * 7 % 11, (f"t{n - 3}",) if n > 2 else ()) for n in range(count))
        stations = tuple(Station(f"S{n}", cost_per_second=1 + n % 2) for n in range(2 + count // 8))
        _, figures = answer(Line(tasks, (Product("A"), Product("B")), stations), "allocate", time_limit=4)
        assert figures and not any(item["max_moves"] for item in figures)


def test_a_manual_line_beats_cutting_the_list_and_says_how_far_it_may_be_from_the_best():
    line = invented.with_adjustments(invented.with_benches(invented.plain_line(45, 3), 10))
    result, figures = answer(line, "allocate", time_limit=5)
    assert result.status == "feasible" and len(figures) > 5 and result.floor
    assert result.bound <= figures[0]["cycle_time"] < cut_in_row_order(line)


def test_a_search_that_has_stalled_ends_and_says_so(monkeypatch):
    monkeypatch.setattr(workloads, "MOST_WORKLOADS", 0)
    monkeypatch.setattr(exact_search, "_MOST_ARCS", 0)
    line = invented.with_adjustments(invented.with_benches(invented.plain_line(30, links="chain"), 6))
    result, _ = answer(line, "allocate", time_limit=600)
    assert result.status == "feasible" and "long stopped improving" in messages(result.problems)


def test_a_group_with_rows_apart_is_named_as_the_cause():
    stations = (
        Station("Hand", alternative_group="Press"),
        Station("Wash"),
        Station("Robot", alternative_group="Press"),
    )
    tasks = (Task("a", 5, allowed_stations=("Wash",)), Task("b", 5, ("a",), allowed_stations=("Robot",)))
    result, _ = answer(Line(tasks, stations=stations), "allocate")
    assert result.status == "infeasible" and "Robot stands before Wash" in messages(errors_in(result.problems))


def test_a_buffered_station_that_overruns_the_cycle_is_paid_for_all_its_time():
    stations = (Station("Kit", "preparation", cost_per_second=1), Station("Main", cost_per_second=2))
    tasks = (Task("a", 9, allowed_stations=("Kit",)), Task("b", 4, allowed_stations=("Main",)))
    result, figures = answer(Line(tasks, stations=stations), "allocate", cost_basis="paced", buffered_preparation=True)
    assert points_of(figures) == [(4, 9 + 8)] and "Kit takes longer than the cycle" in messages(result.problems)


def test_a_crash_of_cbc_is_told(monkeypatch):
    start = processes.start
    monkeypatch.setattr(
        processes, "start", lambda _, log: start([sys.executable, "-c", "raise SystemExit('Boom')"], log)
    )
    with pytest.raises(InputError, match="CBC failed: Boom"):
        answer(TWO_BENCHES, "allocate", engine="cbc")


def test_a_sweep_labels_each_weight_once():
    result, figures = answer(TWO_BENCHES, "allocate", mode="sweep")
    assert points_of(figures) == [(6, 18), (12, 12)]
    weights = sorted(weight for plan in result.plans for weight in plan.weights)
    assert weights == sorted(set(weights)) and (weights[0], weights[-1]) == (0, 1)


def test_the_current_line_is_judged_as_it_stands():
    assert points_of(answer(TWO_BENCHES, "allocate", mode="current")[1]) == [(12, 12)]


def test_a_pin_holds_its_task():
    result, figures = answer(TWO_BENCHES, "allocate", pins=(Pin("a", "Quick"), Pin("b", "Quick")))
    assert (result.status, points_of(figures)) == ("optimal", [(8, 24)])


def test_the_rate_comes_from_investment_and_labour():
    press = Station("Press", investment=72_000, depreciation_years=5, operators=2, hourly_cost=18, oee=0.5)
    figures = answer(chain(10, stations=(press,), opening_hours_per_year=2000, time_unit="s"), "allocate")[1][0]
    # 14,400 a year and 72,000 of labour over 7,200,000 seconds.
    assert (figures["cost"], figures["cost_per_part"], figures["yearly_output"]) == (q(0.12), q(0.24), 360_000)


def test_half_given_costs_are_refused():
    with pytest.raises(InputError, match="Depreciation years"):
        answer(chain(10, stations=(Station("Press", investment=1000),), opening_hours_per_year=2000), "allocate")


def test_an_impossible_line_names_its_cause():
    tasks = (Task("a", 1, allowed_stations=("Slow",)), Task("b", 1, allowed_stations=("Quick",)))
    result, _ = answer(replace(TWO_BENCHES, tasks=tasks, rules=(Rule("together", "a", "b"),)), "allocate")
    assert result.status == "infeasible"
    assert "a and b must be together" in messages(result.problems)


def test_the_exported_model_solves_to_the_shortest_cycle(tmp_path):
    export_model(TWO_BENCHES, Settings(), tmp_path / "modèle.mps")
    _, problem = pulp.LpProblem.fromMPS(str(tmp_path / "modèle.mps"))
    problem.solve(pulp.PULP_CBC_CMD(msg=False))
    assert pulp.value(problem.objective) == 6


def test_the_smallest_public_front(shared):
    folder = shared / "benchmarks" / "allocation"
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    name = min(expected, key=lambda name: (folder / name).stat().st_size)
    result, figures = answer(read_line(folder / name), "allocate")
    assert result.status == "optimal"
    assert points_of(figures) == sorted((q(cycle), q(cost)) for cycle, cost in expected[name]["front"])
