"""Row order, parallel operators, machine types and named people, against every plan of small invented lines."""

from dataclasses import replace
from itertools import pairwise, permutations, product
from operator import mul
from random import Random

import pytest
from hypothesis import given, strategies

from planner.evaluation import evaluate
from planner.model import InputError, Line, Operator, Pin, Plan, Rule, Settings, StationPlan, Task, TaskTime
from planner.studies.balance import course
from planner.studies.balance.tuning import TUNING
from tests.answers import answer, messages
from tests.enumeration import assignments, order_among, plain_times, q, tasks_at
from tests.small_lines import chain, seeds

STATIONS = ("1", "2", "3", "4")


def staffed_line(seed):
    dice, names = Random(seed), [f"T{n}" for n in range(5)]
    has_products, is_named, is_ruled = dice.random() < 0.3, dice.random() < 0.4, dice.random() < 0.4
    tasks = [
        Task(
            name,
            dice.randint(1, 12),
            tuple(other for other in names[:index] if dice.random() < 0.3),
            product_times={"A": dice.randint(1, 9), "B": dice.choice([None, 3, 11])} if has_products else {},
            machine=dice.choice(["", "Press", "Drill", "Saw"]),
            current_station=STATIONS[index * 3 // 5] if seed % 2 else "",
            allowed_stations=tuple(dice.sample(STATIONS, 2)) if is_ruled and dice.random() < 0.15 else (),
        )
        for index, name in enumerate(names)
    ]
    people = [Operator(name, dice.choice([1, 1, 0.8, 1.25]), dice.choice([(), (), ("Press", "Saw")])) for name in "XYZ"]
    own_times = [TaskTime("T1", operator=name, time=dice.choice([None, 2, 7])) for name in "XY"]
    return Line(
        tuple(tasks),
        times=tuple(own_times) if is_named and not has_products else (),
        rules=(Rule(dice.choice(["together", "apart"]), *dice.sample(names, 2)),) if is_ruled else (),
        max_tasks_per_station=dice.choice([None, None, 2, 3]),
        task_order=dice.choice(["", "", "rows"]),
        max_operators_per_station=None if is_named else dice.choice([1, 2, 3]),
        max_machine_types_per_station=dice.choice([None, 1, 2]) if is_named else dice.choice([1, 2, 3]),
        operators=tuple(people) if is_named else (),
    )


def load_of(line, tasks, of, person):
    """None where the person cannot do one of the tasks."""
    times, load = plain_times(line, of), 0
    for task in (task for task in line.tasks if task.id in tasks and task.id in times):
        listed = {row.operator: row.time for row in line.times if row.task == task.id}
        lacks_machine = person and task.machine and person.machines and task.machine not in person.machines
        if lacks_machine or (listed and person.name not in listed):
            return None
        load += q(listed.get(person and person.name)) or times[task.id] / q(person.efficiency if person else 1)
    return load


def every_plan(line):
    """(operators, cycle, machines, shared stations, moves) of each, on at most four stations."""
    names, products = [task.id for task in line.tasks], line.product_names
    in_rows = [arc for of in products for arc in pairwise(plain_times(line, of))]
    linked = [arc for of in products for arc in order_among(line, of, plain_times(line, of))]
    for at in assignments(line, names, STATIONS, in_rows if line.task_order == "rows" else linked):
        held = [tasks for station in STATIONS if (tasks := tasks_at(at, station))]
        types = [len({line.task(task).machine for task in tasks} - {""}) for tasks in held]
        moves = sum(task.current_station not in ("", at[task.id]) for task in line.tasks)
        if max(types) > (line.max_machine_types_per_station or 9):
            continue
        for people in permutations(line.operators, len(held)) if line.operators else [[None] * len(held)]:
            loads = [[load_of(line, tasks, of, person) for of in products] for tasks, person in zip(held, people)]
            crews = product(range(1, (line.max_operators_per_station or 1) + 1), repeat=len(held))
            for heads in crews if not any(None in own for own in loads) else ():
                cycle = max(max(own) / count for own, count in zip(loads, heads))
                yield sum(heads), cycle, sum(map(mul, types, heads)), sum(count > 1 for count in heads), moves


@given(seed=seeds, method=strategies.sampled_from(["beam", "auto", "cp-sat"]))
def test_the_shortest_cycle_and_its_ties_equal_enumeration(monkeypatch, seed, method):
    monkeypatch.setattr(course, "TUNING", replace(TUNING, small_model=0) if method == "beam" else TUNING)
    line = staffed_line(seed)
    plans = [plan for plan in every_plan(line) if plan[0] <= 4]
    result, figures = answer(line, "balance", operators=4, stations=4, method=method.replace("beam", "auto"))
    assert result.status == ("optimal" if plans else "infeasible")
    may_run_short = line.max_operators_per_station != 1 or line.max_machine_types_per_station < len(
        set(line.machine_of.values())
    )
    if plans and (line.operators or not may_run_short):
        found = (figures[0]["cycle_time"], figures[0].get("moves", 0))
        assert found == min((plan[1], plan[4]) for plan in plans)
    elif plans and line.machine_of:
        found = (figures[0]["cycle_time"], figures[0]["machines"], figures[0].get("shared_stations", 0))
        assert found == min(plan[1:4] for plan in plans)


@given(seed=seeds, cycle=strategies.sampled_from([5, 7.5, 12, 16]), is_exact=strategies.booleans())
def test_the_fewest_operators_equal_enumeration(monkeypatch, seed, cycle, is_exact):
    monkeypatch.setattr(course, "TUNING", TUNING if is_exact else replace(TUNING, small_model=0))
    line = staffed_line(seed)
    plans = [plan for plan in every_plan(line) if plan[1] <= q(cycle)]
    result, figures = answer(line, "balance", objective="stations", cycle_time=cycle, stations=4)
    assert result.status == ("optimal" if plans else "infeasible")
    assert [own["operators"] for own in figures] == sorted(plan[0] for plan in plans)[:1]


SEWING = Line(
    (Task("a", 6, machine="Press"), Task("b", 2, machine="Saw"), Task("c", 2)),
    cycle_time=4,
    task_order="rows",
    max_operators_per_station=2,
    max_machine_types_per_station=1,
)
NAMED = replace(
    SEWING, cycle_time=9, max_operators_per_station=None, operators=(Operator("Ana", 1, ("Saw",)), Operator("Bo"))
)


@pytest.mark.parametrize(
    ("line", "layout", "asked", "fault"),
    [
        (SEWING, [("a", 2, ""), ("bc", 1, "")], {}, ""),
        (SEWING, [("a", 2, ""), ("cb", 1, "")], {}, "b must come before c"),
        (SEWING, [("a", 2, ""), ("cb", 1, "")], {"task_order": "free"}, ""),
        (SEWING, [("a", 1, ""), ("bc", 1, "")], {}, "over the cycle"),
        (SEWING, [("a", 3, ""), ("bc", 1, "")], {}, "may have 1 to 2"),
        (SEWING, [("a", 2, ""), ("bc", 1, "")], {"operators": 2}, "needs 3 operators"),
        (SEWING, [("ab", 2, ""), ("c", 1, "")], {}, "2 types of machine"),
        (NAMED, [("a", 1, "Bo"), ("bc", 1, "Ana")], {}, ""),
        (NAMED, [("a", 1, "Ana"), ("bc", 1, "Bo")], {}, "Ana cannot do a"),
        (NAMED, [("a", 1, "Bo"), ("bc", 1, "Bo")], {}, "more than one station"),
        (NAMED, [("a", 1, "Bo"), ("bc", 1, "")], {}, "has no operator"),
        (NAMED, [("a", 1, "Bo"), ("bc", 1, "Ana")], {"absent": ("Ana",)}, "is absent"),
    ],
)
def test_the_judge(line, layout, asked, fault):
    stations = (StationPlan(n, tuple(tasks), operators=k, operator=who) for n, (tasks, k, who) in zip(STATIONS, layout))
    broken = messages(evaluate(line, Plan({"Product": tuple(stations)}), Settings("balance", **asked)).broken)
    assert fault in broken and bool(broken) == bool(fault)


def test_a_pin_holds_among_parallel_operators():
    result, _ = answer(SEWING, "balance", pins=(Pin("c", "3"),))
    assert result.plans[0].stations_of("Product")["c"] == "3"


def test_a_sweep_of_operators():
    _, figures = answer(SEWING, "balance", vary="operators", values=(2, 3, 4))
    assert [own["cycle_time"] for own in figures] == [6, 4, 3]


def test_what_is_not_supported_is_named():
    with pytest.raises(InputError, match="Named operators cannot be combined with parallel operators"):
        answer(NAMED, "balance", max_operators=2)
    result, _ = answer(replace(SEWING, cycle_time=9, station_count=2), "changeover", time_limit=2)
    assert "does not apply: Max operators per station, Max machine types per station" in messages(result.problems)


def test_row_order_binds_every_study_and_its_absence_is_warned_of():
    loose = Line(tuple(replace(task, predecessors=()) for task in chain(6, 6, 4, 4).tasks), cycle_time=10)
    result, (figures,) = answer(loose, "balance")
    assert figures["stations"] == 2 and "any order" in messages(result.problems)
    result, (figures,) = answer(loose, "balance", task_order="rows")
    assert figures["stations"] == 3 and "could save up to 1 operator" in messages(result.problems)
    assert answer(loose, "changeover", stations=2, task_order="rows")[0].status == "infeasible"
    assert answer(replace(loose, task_order="rows", max_machines_per_station=1), "transfer")[1][0]["machines"] == 3
