import json
from dataclasses import replace
from itertools import product

import pulp
import pytest
from hypothesis import given, strategies

from planner.files import read_line
from planner.model import InputError, Line, Pin, Rule, Settings, Station, Task, TaskTime
from planner.studies.allocation import export_model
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
    tasks = sorted({row.task for row in line.times if row.product in ("", of)})
    arcs = every.order_among(line, of, tasks)
    for at in every.assignments(line, tasks, [station.name for station in line.stations], arcs):
        used = [station for station in line.stations if station.name in at.values()]
        loads = {station: station_time(line, of, station, every.tasks_at(at, station.name), arcs) for station in used}
        if None not in loads.values():
            yield loads


def enumerated_front(line, paced, buffered):
    points = []
    for plans in product(*(list(product_loads(line, item.name)) for item in line.products)):
        chosen = {station for loads in plans for station in loads}
        if sum(bool(station.alternative_group) for station in chosen) > 1:
            continue
        pacing = [time for loads in plans for at, time in loads.items() if not (buffered and at.area == "preparation")]
        cycle = max(pacing, default=0)
        cost = sum(q(at.cost_per_second) * max(loads.get(at, 0), cycle * paced) for loads in plans for at in chosen)
        points.append((cycle, cost))
    return every.front(points)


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
