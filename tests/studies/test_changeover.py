from dataclasses import replace
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest
from hypothesis import given

from planner.engines import kernels
from planner.engines.run import Run
from planner.model import InputError, Line, Product, Settings, Task
from planner.studies.changeover import first_plans
from planner.studies.changeover.data import Changeover
from samples.recipes import RECIPES
from tests import enumeration as every
from tests.answers import answer, messages
from tests.small_lines import chain, changeover_line, seeds


def configurations(line, item, fills):
    times, stations = every.plain_times(line, item.name), [str(n + 1) for n in range(line.station_count)]
    return [
        [int(station) for station in at.values()]
        for at in every.assignments(
            line, [task.id for task in line.tasks], stations, every.order_among(line, item.name, times)
        )
        if all(
            sum(times.get(task, 0) for task in every.tasks_at(at, station)) <= every.q(item.cycle_time)
            for station in stations
        )
        and (not fills or len(set(at.values())) == len(stations))
    ]


def fewest_moves(line, order, allow_empty=False):
    """(max, total) for an unknown order, else (total,); None where some product has no plan."""
    options = [np.array(configurations(line, item, order != "unknown" and not allow_empty)) for item in line.products]
    if not all(map(len, options)):
        return None
    costs, count = np.array([task.move_cost for task in line.tasks]), len(options)
    moves = {(a, b): (options[a][:, None] != options[b][None]) @ costs for a, b in permutations(range(count), 2)}
    if order == "unknown":
        spread = [
            np.expand_dims(moves[pair], [p for p in range(count) if p not in pair])
            for pair in combinations(range(count), 2)
        ]
        largest, total = np.max(np.broadcast_arrays(*spread), axis=0), sum(spread)
        return largest.min(), total[largest == largest.min()].min()
    totals = []
    for rest in permutations(range(1, count)) if order == "best" else [range(1, count)]:
        so_far = moves[0, rest[0]]
        for link in pairwise([*rest, 0]):
            so_far = (so_far[:, :, None] + moves[link][None]).min(axis=1)
        totals.append(so_far.diagonal().min())
    return (min(totals),)


def score(figures, order):
    return (figures["max_moves"], figures["total_moves"]) if order == "unknown" else (figures["total_moves"],)


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize(
    ("order", "products"), [("unknown", 2), ("unknown", 3), ("given", 2), ("given", 3), ("best", 4)]
)
@given(seed=seeds)
def test_exact_methods_equal_enumeration(method, order, products, seed):
    line = changeover_line(seed, products)
    expected = fewest_moves(line, order)
    result, figures = answer(line, "changeover", order=order, method=method)
    assert result.status == ("optimal" if expected else "infeasible")
    assert [score(item, order) for item in figures] == ([expected] if expected else [])


@pytest.mark.parametrize("method", ["constructive", "halt-and-fix"])
@pytest.mark.parametrize("order", ["unknown", "given"])
@given(seed=seeds)
def test_heuristics_claim_nothing_false(method, order, seed):
    line = changeover_line(seed)
    expected = fewest_moves(line, order)
    result, figures = answer(line, "changeover", order=order, method=method, time_limit=1 if expected else 0.3)
    if expected is None:
        assert not figures and result.status in ("infeasible", "unknown")
    else:
        assert result.status in ("feasible", "optimal") and (result.bound or 0) <= expected[0]
        assert result.status != "optimal" or score(figures[0], order) == expected


@given(seed=seeds)
def test_windows_cut_off_no_plan(seed):
    line = changeover_line(seed)
    data = Changeover(line, Settings("changeover"), Run(60))
    for p, item in enumerate(line.products):
        for stations in configurations(line, item, fills=False):
            at = dict(zip(line.task_index, stations))
            assert all(data.windows[p, index, at[task] - 1] for index, task in enumerate(data.instance.tasks))


def test_too_few_stations_names_the_product_and_its_need():
    tasks = tuple(Task(name, product_times={"Small": 1, "Large": 6}) for name in "abcd")
    result, _ = answer(Line(tasks, (Product("Small"), Product("Large")), cycle_time=10, station_count=3), "changeover")
    assert result.status == "infeasible"
    assert "Large needs" in messages(result.problems) and "4 stations" in messages(result.problems)
    assert "Small" not in messages(result.problems)


def test_order_passes_through_a_task_that_a_product_lacks():
    tasks = (
        Task("a", 5),
        Task("x", None, ("a",), product_times={"A": 0, "B": None}),
        Task("b", 5, ("x",), allowed_stations=("1",)),
    )
    line = Line(tasks, (Product("A", 10), Product("B", 5)), station_count=2)
    assert answer(line, "changeover")[0].status == "infeasible"
    assert answer(replace(line, products=(Product("A", 10), Product("B", 10))), "changeover")[0].status == "optimal"


def test_a_missing_number_of_stations_is_asked_for():
    with pytest.raises(InputError, match="Stations"):
        answer(chain(1, 2, cycle_time=3), "changeover")


@pytest.mark.parametrize("is_compiled", [False, True])
def test_a_tight_line_gets_its_first_plan_before_anything_is_compiled_or_loaded(monkeypatch, is_compiled):
    monkeypatch.setattr(kernels, "is_compiled", lambda module: is_compiled)
    monkeypatch.setattr(kernels, "is_loaded", lambda module: False)
    monkeypatch.setattr(kernels, "compile_aside", lambda module, run: False)
    monkeypatch.setattr(kernels, "load", lambda module, run: None)
    monkeypatch.setattr(first_plans, "minimise", lambda *_: pytest.fail("the slow model was needed"))
    result, _ = answer(RECIPES["heat-pumps.xlsx"](), "changeover", time_limit=8)
    assert result.status == "feasible"
