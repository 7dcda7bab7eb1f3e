import json
import math
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, permutations, product

import pytest
from hypothesis import given

from planner.cli.as_json import result_json
from planner.evaluation import evaluate, wording
from planner.files import Workbook
from planner.model import Configuration, InputError, Line, Plan, Settings, Station, StationPlan, Task, TaskTime
from samples.recipes import RECIPES
from tests import enumeration as every
from tests.answers import answer, messages
from tests.enumeration import q
from tests.small_lines import modular_line, seeds

STRATEGIES = ["none", "stations", "configurations", "both"]
BY_HAND = Line(
    (Task("drill", modules=("a", "b")), Task("mill", None, ("drill",), modules=("c",)), Task("wash", None, ("mill",))),
    stations=(Station("S1", module_effort=2), Station("S2", module_effort=0.5)),
    times=(
        TaskTime("drill", configuration="C1", time=10),
        TaskTime("mill", configuration="C2", time=4),
        TaskTime("wash", configuration="C2", time=2),
    ),
    configurations=(Configuration("C1", "M1", ("a", "c"), "S1"), Configuration("C2", "M2", ("c",), "S2")),
    module_times={("a", "S1"): 1, ("b", "S1"): 2, ("c", "S2"): 4},
    handling={("S1", "S2"): 4},
    reconfiguration_time=6,
    batch_size=10,
    due_time=475,
)


def preparation(line, task, configuration, station):
    needed, held = set(task.modules), set(configuration.modules)
    unshared = 1 - Fraction(len(needed & held), len(needed | held)) if needed | held else 0
    modules = sum(line.module_times[name, station] for name in needed)
    return line.reconfiguration_time * unshared + q(line.station(station).module_effort) * modules


def layouts(line, strategy):
    """(total time, minus the efficiency index) of every layout."""
    places, today = [station.name for station in line.stations], [item.station for item in line.configurations]
    options = [
        [item for item in line.configurations if every.time_row(line, task.id, "", "S1", item.name)]
        for task in line.tasks
    ]
    arcs = every.order_among(line, "", line.task_index)
    orders = list(permutations(places)) if strategy in ("stations", "both") else [places]
    for standing in product(places, repeat=len(today)) if strategy in ("configurations", "both") else [today]:
        home = dict(zip(line.configurations, standing))
        for uses in product(*options) if set(standing) == set(places) else []:
            at = {task.id: home[use] for task, use in zip(line.tasks, uses)}
            work, extra = dict.fromkeys(places, 0), 0
            for task, use in zip(line.tasks, uses):
                work[home[use]] += q(every.time_row(line, task.id, "", home[use], use.name).time)
                extra += preparation(line, task, use, home[use])
            for order in orders if every.keeps_rules(line, at) else []:
                if all(order.index(at[a]) <= order.index(at[b]) for a, b in arcs):
                    idle = sum(abs(work[a] - work[b]) for a, b in pairwise(order))
                    lost, busy = idle + sum(line.handling[link] for link in pairwise(order)), sum(work.values())
                    yield line.batch_size * (busy + extra + idle), -busy / lost if lost else -math.inf


def point(figures):
    return figures["total_time"], -math.inf if figures["efficiency_index"] is None else -figures["efficiency_index"]


@pytest.mark.parametrize("strategy", STRATEGIES)
@given(seed=seeds)
def test_front_equals_enumeration(strategy, seed):
    line = modular_line(seed)
    expected = every.front(layouts(line, strategy))
    result, figures = answer(line, "modular", reposition=strategy)
    assert sorted(map(point, figures)) == expected
    assert result.status == ("optimal" if expected else "infeasible")


@pytest.mark.parametrize(("objective", "end"), [("time", 0), ("efficiency", -1)])
@given(seed=seeds)
def test_single_objectives_are_the_ends_of_the_front(objective, end, seed):
    line = modular_line(seed)
    expected = every.front(layouts(line, "both"))
    found = [point(item)[end] for item in answer(line, "modular", objective=objective)[1]]
    assert found == ([expected[end][end]] if expected else [])


def test_a_freer_strategy_is_never_worse_even_when_time_is_short():
    result, figures = answer(RECIPES["gearbox-housing.xlsx"](), "modular", reposition="compare", time_limit=6)
    best = {}
    for plan, item in zip(result.plans, figures):
        strategy = plan.asked["reposition"]
        best[strategy] = tuple(map(min, point(item), best.get(strategy, point(item))))
    for narrow, free in (
        ("none", "stations"),
        ("none", "configurations"),
        ("stations", "both"),
        ("configurations", "both"),
    ):
        assert best[free][0] <= best[narrow][0] and best[free][1] <= best[narrow][1]


def test_every_term_worked_by_hand():
    layout = (
        StationPlan("S1", ("drill",), (), ("C1",), ("C1",)),
        StationPlan("S2", ("mill", "wash"), (), ("C2",), ("C2", "C2")),
    )
    assert evaluate(BY_HAND, Plan({"Product": layout}), Settings("modular")).metrics == {
        "processing_time": 10 + 4 + 2,
        "reconfiguration_time": 4 + 0 + 6,  # The drill shares one module of three, the mill all, the wash none.
        "module_adjustment_time": 2 * (1 + 2) + 0.5 * 4,
        "idle_time": 10 - 6,
        "handling_time": 4,
        "total_time": 10 * (16 + 10 + 8 + 4),
        "efficiency_index": 16 / (4 + 4),
        "satisfaction_index": 475 / 380,
    }


def test_an_index_with_nothing_to_divide_by_is_unbounded():
    line = replace(BY_HAND, times=(replace(BY_HAND.times[0], time=6), *BY_HAND.times[1:]), handling={})
    result, _ = answer(line, "modular", reposition="none")
    settings = Settings("modular", reposition="none")
    written = json.loads(json.dumps(result_json(line, settings, result), allow_nan=False))
    assert written["plans"][0]["metrics"]["efficiency_index"] is None
    assert "unbounded" in str(wording.headline(line, "modular", evaluate(line, result.plans[0], settings))).lower()


@pytest.mark.parametrize(
    ("change", "cell"),
    [
        ({"tasks": (*BY_HAND.tasks, Task("paint"))}, "Tasks!A5"),
        ({"stations": (*BY_HAND.stations, Station("S3"))}, "Stations!A4"),
    ],
)
def test_a_lack_of_configurations_is_named_with_its_cell(change, cell):
    try:
        problems = answer(Workbook.from_line(replace(BY_HAND, **change)).line, "modular")[0].problems
    except InputError as refusal:
        problems = refusal.problems
    assert cell in messages(problems) and "configuration" in messages(problems)
