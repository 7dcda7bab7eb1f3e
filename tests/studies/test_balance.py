from dataclasses import replace
from functools import cache
from random import Random

import pytest
from hypothesis import example, given, strategies

from planner.model import Line, Product, Task
from tests import enumeration as every
from tests.answers import answer, messages
from tests.enumeration import q
from tests.small_lines import balance_line, chain, seeds

mixes = strategies.sampled_from(["each", "mean"])


def balances(line, count, mixed):
    """(stations used, cycle time, moves) of every plan on `count` stations."""
    products = [item.name for item in line.products] or [""]
    times = [every.plain_times(line, of) for of in products]
    demands = [q(item.demand) for item in line.products] or [1]
    arcs = [arc for of, own in zip(products, times) for arc in every.order_among(line, of, own)]
    for at in every.assignments(line, [task.id for task in line.tasks], [str(n + 1) for n in range(count)], arcs):
        loads = [
            [sum(own.get(task, 0) for task in every.tasks_at(at, station)) for own in times]
            for station in set(at.values())
        ]
        means = [sum(load * demand for load, demand in zip(row, demands)) / q(sum(demands)) for row in loads]
        cycle = max(means) if mixed == "mean" else max(map(max, loads))
        yield len(loads), cycle, sum(at[task.id] != task.current_station for task in line.tasks)


def assert_best(result, found, candidates):
    best = min(candidates, default=None)
    assert (result.status, found) == (("infeasible", []) if best is None else ("optimal", [best]))


@pytest.mark.parametrize("method", ["auto", "cp-sat"])
@given(seed=seeds, mixed=mixes)
def test_fewest_stations(method, seed, mixed):
    line = balance_line(seed)
    result, figures = answer(line, "balance", mixed=mixed, method=method)
    fitting = (used for used, cycle, _ in balances(line, len(line.tasks) + 1, mixed) if cycle <= q(line.cycle_time))
    assert_best(result, [item["stations"] for item in figures], fitting)


@given(seed=seeds, mixed=mixes)
def test_shortest_cycle(seed, mixed):
    line = balance_line(seed)
    result, figures = answer(line, "balance", objective="cycle-time", stations=3, mixed=mixed)
    assert_best(result, [item["cycle_time"] for item in figures], (cycle for _, cycle, _ in balances(line, 3, mixed)))


@given(seed=seeds, mixed=mixes, least=strategies.integers(1, 4))
@example(seed=9999999, mixed="each", least=1)  # The best line skips station 2 and uses station 4.
def test_best_efficiency(seed, mixed, least):
    line = balance_line(seed)
    result, figures = answer(line, "balance", objective="efficiency", stations=4, min_stations=least, mixed=mixed)
    areas = (
        used * cycle for used, cycle, _ in balances(line, 4, mixed) if cycle <= q(line.cycle_time) and used >= least
    )
    assert_best(result, [item["stations"] * item["cycle_time"] for item in figures], areas)


@given(seed=seeds, mixed=mixes)
def test_equal_plans_keep_tasks_where_they_are(seed, mixed):
    line = balance_line(seed)
    result, figures = answer(line, "balance", objective="cycle-time", stations=3, mixed=mixed)
    assert_best(
        result, [(item["cycle_time"], item["moves"]) for item in figures], (p[1:] for p in balances(line, 3, mixed))
    )
    result, figures = answer(line, "balance", mixed=mixed)
    fitting = (plan for plan in balances(line, len(line.tasks) + 1, mixed) if plan[1] <= q(line.cycle_time))
    assert_best(result, [(item["stations"], item["cycle_time"], item["moves"]) for item in figures], fitting)


def test_a_station_that_is_left_empty_still_lengthens_a_growing_line():
    tasks = (
        Task("a", 1, current_station="1"),
        Task("b", 6, ("a",), current_station="1", allowed_stations=("2",)),
        Task("c", 5, ("b",), current_station="2"),
        Task("d", 1, current_station="2"),
    )
    result, figures = answer(Line(tasks, cycle_time=10), "balance", objective="moves")
    assert (result.status, figures[0]["moves"], figures[0]["stations"]) == ("optimal", 2, 3)


def test_a_long_line_that_is_best_already_stays_as_it_is():
    tasks = tuple(Task(f"t{n}", (7, 3)[n % 2], current_station=str(15 - n // 2)) for n in range(30))
    assert answer(Line(tasks, cycle_time=10), "balance")[1][0]["moves"] == 0


@given(seed=seeds)
def test_station_search_equals_dynamic_programming(seed):
    dice, count = Random(seed), 13
    cycle = dice.randint(12, 30)
    times = [dice.randint(cycle // 5, cycle * 2 // 3) for _ in range(count)]
    before = [{other for other in range(task) if dice.random() < 0.15} for task in range(count)]

    @cache
    def fewest(done):
        """(stations, load of the last) for a set of tasks."""
        options = []
        for last in (task for task in done if not any(task in before[other] for other in done)):
            stations, load = fewest(done - {last})
            options.append(
                (stations, load + times[last]) if load + times[last] <= cycle else (stations + 1, times[last])
            )
        return min(options, default=(1, 0))

    line = Line(tuple(Task(str(n), times[n], tuple(map(str, before[n]))) for n in range(count)), cycle_time=cycle)
    result, figures = answer(line, "balance", smooth=False)
    assert (result.status, figures[0]["stations"]) == ("optimal", fewest(frozenset(range(count)))[0])


def test_decimal_times_add_exactly():
    result, figures = answer(chain(0.1, 0.2, cycle_time=0.3), "balance")
    assert (result.status, figures[0]["stations"], figures[0]["efficiency"]) == ("optimal", 1, 1)


def test_takt_comes_from_demand():
    line = chain(30, 30, 30, available_time=27_000, products=(Product("Chair", demand=450),), time_unit="s")
    figures = answer(line, "balance")[1][0]
    assert (figures["takt"], figures["stations"], figures["idle_time"], figures["output_per_hour"]) == (60, 2, 30, 60)


def test_leftover_time_evens_out_the_loads():
    line = Line(tuple(Task(str(n), time) for n, time in enumerate([10, 2, 2, 2, 2, 2, 2])), cycle_time=10)
    result, _ = answer(line, "balance")
    assert sorted(len(at.tasks) for at in result.plans[0].products["Product"]) == [1, 3, 3]


def test_a_task_longer_than_the_cycle_is_named():
    result, _ = answer(chain(3, 12.5, 11, cycle_time=10), "balance")
    assert result.status == "infeasible" and result.problems[0].tasks == ("2",)
    assert "a cycle of at least 12.5" in messages(result.problems)


def test_a_what_if_sweep_solves_for_each_value():
    line = replace(chain(4, 4, 4, 4), cycle_time=8)
    _, figures = answer(line, "balance", vary="cycle_time", values=(4, 8, 16))
    assert [item["stations"] for item in figures] == [4, 2, 1]
