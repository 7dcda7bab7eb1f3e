import math
from dataclasses import replace
from itertools import combinations_with_replacement, pairwise
from random import Random

import pytest
from hypothesis import given

from planner.engines import kernels
from planner.engines.run import Run
from planner.files import Workbook
from planner.model import Line, Rule, Settings, Task
from planner.model.precedence import working_order
from planner.studies.transfer import search, split
from planner.studies.transfer.data import Transfer, instance_for
from tests import enumeration as every
from tests.answers import answer, messages
from tests.enumeration import q
from tests.small_lines import chain, seeds, transfer_line

STATIONS = ["1", "2", "3"]


def work_of(line, tasks, setups):
    """None where the tasks share no position or have no allowed order."""
    if setups is None or not set.intersection(*(set(line.task(task).positions) for task in tasks)):
        return None
    return setups + sum(q(line.task(task).time) for task in tasks)


def machines_for(line, works, cycle):
    counts = [
        None if work is None else max(1, math.ceil(work / (q(cycle) if isinstance(cycle, float) else cycle)))
        for work in works
    ]
    return sum(counts) if None not in counts and max(counts) <= line.max_machines_per_station else math.inf


def station_works(line):
    tasks = list(line.task_index)
    arcs = every.order_among(line, "", tasks)
    for at in every.assignments(line, tasks, STATIONS[: line.station_count], arcs):
        held = {station: every.tasks_at(at, station) for station in set(at.values())}
        yield [
            work_of(line, own, every.least_adjustment(line, own, station, arcs, True)) for station, own in held.items()
        ]


def fewest_machines(line):
    return min((machines_for(line, works, line.cycle_time) for works in station_works(line)), default=math.inf)


@pytest.mark.parametrize("method", ["exact", "auto"])
@given(seed=seeds)
def test_exact_methods_equal_enumeration(method, seed):
    line = transfer_line(seed)
    expected = fewest_machines(line)
    result, figures = answer(line, "transfer", method=method)
    assert (result.status, [item["machines"] for item in figures]) == (
        ("infeasible", []) if expected == math.inf else ("optimal", [expected])
    )


@pytest.mark.parametrize("method", ["split", "auto"])
@given(seed=seeds)
def test_searches_and_their_bound_claim_nothing_false(monkeypatch, method, seed):
    monkeypatch.setattr(search, "TUNING", replace(search.TUNING, most_tasks_for_proof=0))
    line = transfer_line(seed)
    expected = fewest_machines(line)
    for seconds in (0.2, 3):
        result, figures = answer(line, "transfer", method=method, time_limit=seconds)
        if figures or expected == math.inf:
            break
    assert bool(figures) == (expected < math.inf)
    assert (result.bound or 0) <= expected
    assert result.status != "infeasible" or expected == math.inf
    assert result.status != "optimal" or figures[0]["machines"] == expected


@given(seed=seeds)
def test_front_equals_enumeration(seed):
    line = transfer_line(seed, 4)
    sound = [works for works in station_works(line) if None not in works]
    cycles = {
        work / count
        for works in sound
        for work in works
        if work
        for count in range(1, line.max_machines_per_station + 1)
    }
    points = [(machines_for(line, works, cycle), cycle) for works in sound for cycle in cycles]
    _, figures = answer(line, "transfer", front=True)
    assert sorted((item["machines"], item["cycle_time"]) for item in figures) == every.front(
        point for point in points if point[0] < math.inf
    )


@given(seed=seeds)
def test_split_equals_enumeration_of_all_cuts(seed):
    line = transfer_line(seed, 6)
    data = Transfer(instance_for(line, Settings("transfer")))
    sequence = working_order(Random(seed).sample(range(6), 6), data.instance.arcs[0])
    names, counts = [data.instance.tasks[task] for task in sequence], [math.inf]
    for ends in combinations_with_replacement(range(7), 2):
        held = {station: names[a:b] for station, (a, b) in zip(STATIONS, pairwise([0, *ends, 6])) if a < b}
        if every.keeps_rules(line, {task: station for station, own in held.items() for task in own}):
            works = [
                work_of(line, own, every.adjustments_of(line, own, station, True)) for station, own in held.items()
            ]
            counts.append(machines_for(line, works, line.cycle_time))
    cuts = split.Split(data, data.cycle, kernels.load(split.KERNEL, Run(600))).cut(sequence, 3)
    assert (sum(data.machines(cuts, data.capacities(data.cycle))) if cuts else math.inf) == min(counts)


@pytest.mark.parametrize("method", ["auto", "split", "exact"])
class TestThePapersMisprints:
    def test_positions_that_overlap_pairwise_but_share_none(self, method):
        tasks = tuple(Task(pair, 1, positions=tuple(pair)) for pair in ("XY", "YZ", "XZ"))
        assert answer(Line(tasks, cycle_time=10, station_count=3), "transfer", method=method)[1][0]["machines"] == 2

    def test_the_return_setup_counts(self, method):
        line = chain(4, 4, adjustments={"": {"1": {"2": 1}, "2": {"1": 2}}}, cycle_time=10, station_count=1)
        figures = answer(line, "transfer", method=method)[1][0]
        assert (figures["machines"], figures["setup_time"]) == (2, 3)

    def test_a_task_between_two_included_tasks_joins_them(self, method):
        line = chain(4, 4, 4, 1, rules=(Rule("together", "1", "3"),), cycle_time=8, station_count=3)
        at = answer(line, "transfer", method=method)[0].plans[0].stations_of("Product")
        assert at["1"] == at["2"] == at["3"]


@pytest.mark.parametrize("apart", [("1", "3"), ("1", "2")])
def test_contradictory_rules_are_named_with_their_cells(apart):
    line = replace(
        chain(*[1] * 300, cycle_time=50, station_count=20), rules=(Rule("together", "1", "3"), Rule("apart", *apart))
    )
    result, _ = answer(Workbook.from_line(line).line, "transfer")
    assert result.status == "infeasible"
    assert "Rules!A2" in messages(result.problems) and "Rules!A3" in messages(result.problems)
