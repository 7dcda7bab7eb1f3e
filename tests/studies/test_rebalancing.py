"""Balancing and rebalancing at a plant's size, on invented lines and on the cases that once went wrong."""

from dataclasses import replace
from random import Random

import pytest

from benchmarks import hidden_plans, mixed
from planner.evaluation import evaluate
from planner.evaluation.decision import Decision
from planner.files import read_line
from planner.model import Line, Operator, Pin, Product, Rule, Settings, Station, Task
from planner.model.station_names import gap_for, new_names
from planner.studies import solve
from tests.answers import answer, messages
from tests.small_lines import chain


def running_line(stations, times=(9, 14, 6, 11, 13), **settings):
    """Each station does these five tasks today, and each task follows one of those a little before it."""
    dice, tasks = Random(stations), []
    for number in range(stations * len(times)):
        before = (f"T{dice.randrange(max(0, number - 12), number)}",) if number else ()
        today = f"ST{10 + number // len(times) * 10:04}"
        tasks.append(Task(f"T{number}", times[number % len(times)], before, current_station=today))
    return Line(tuple(tasks), cycle_time=60, **settings)


def with_task(line, name, **changes):
    return replace(line, tasks=tuple(replace(task, **changes) if task.id == name else task for task in line.tasks))


def stations_of(result):
    return [at.station for at in next(iter(result.plans[0].products.values()))]


@pytest.mark.parametrize("seed", range(9))
def test_a_line_with_features_at_random_gets_a_plan_as_good_as_its_hidden_one(seed):
    _, result, is_matched, _ = mixed.until_matched(1000 + seed, seconds=120, most_tasks=250)
    assert result.plans and is_matched


def test_one_task_that_has_grown_on_a_long_line_takes_one_move():
    result, (figures,) = answer(with_task(running_line(180), "T451", time=22), "balance", objective="moves")
    assert (result.status, figures["moves"], figures["stations"]) == ("optimal", 1, 180)


def test_a_line_with_parallel_operators_that_holds_is_left_alone():
    line = running_line(40, times=(19, 24, 16, 21, 33), max_operators_per_station=3)
    line = replace(line, stations=tuple(Station(name, operators=2) for name in line.known_stations))
    result, (figures,) = answer(line, "balance", objective="moves")
    assert (result.status, figures["moves"], figures["operators"]) == ("optimal", 0, 80)


def test_an_idle_limit_on_machine_types_changes_nothing():
    dice, line = Random(1), running_line(30)
    times = ({of: task.time + dice.randint(-2, 2) for of in "ABC"} for task in line.tasks)
    tasks = (
        replace(task, product_times=own, machine="Press", current_station="") for task, own in zip(line.tasks, times)
    )
    line = replace(line, tasks=tuple(tasks), cycle_time=65)
    answers = [answer(replace(line, max_machine_types_per_station=most), "balance", smooth=False) for most in (None, 5)]
    assert [(result.status, figures["stations"]) for result, (figures,) in answers] == [("optimal", 25)] * 2


FIXED_ENDS = Line(
    (
        Task("a", 6, current_station="ST020", allowed_stations=("ST020",)),
        Task("b", 6, ("a",), current_station="ST020"),
        Task("c", 6, ("b",), current_station="ST030", allowed_stations=("ST030",)),
        Task("d", 3, ("c",), current_station="ST030"),
    ),
    cycle_time=10,
)


def test_a_station_is_opened_where_it_is_needed_and_can_be_pinned():
    result, (figures,) = answer(FIXED_ENDS, "balance", objective="moves")
    assert (result.status, figures["moves"], stations_of(result)) == ("optimal", 1, ["ST020", "ST025", "ST030"])
    result, _ = answer(FIXED_ENDS, "balance", objective="moves", pins=(Pin("b", "ST025"), Pin("d", "ST040")))
    assert stations_of(result) == ["ST020", "ST025", "ST030", "ST040"]


@pytest.mark.parametrize(
    ("names", "gap", "expected"),
    [
        (["ST020", "ST030"], 1, ["ST023", "ST026"]),
        (["ST020", "ST030"], 0, ["ST006", "ST013"]),
        (["ST020", "ST030"], 2, ["ST040", "ST050"]),
        (["1", "2"], 1, ["1a", "1b"]),
        (["1", "2"], 0, ["0a", "0b"]),
        (["1", "2"], 2, ["3", "4"]),
        (["Paint", "Pack"], 1, ["Paint a", "Paint b"]),
    ],
)
def test_new_stations_are_named_after_their_neighbours(names, gap, expected):
    assert new_names(names, gap, 2, taken=names) == expected
    assert [gap_for(name, names) for name in expected] == [gap, gap]


def test_an_absence_moves_as_few_people_as_it_must():
    people = [Operator(f"P{n}", machines=("Press", "Saw") if n in (0, 4) else ("Saw",)) for n in range(12)]
    line = with_task(running_line(11, operators=tuple(people)), "T2", machine="Press")
    line = with_task(with_task(line, "T2", allowed_stations=("ST0010",)), "T30", machine="Saw")
    seats = tuple(Station(name, current_operator=f"P{n}") for n, name in enumerate(line.known_stations))
    result, (figures,) = answer(replace(line, stations=seats), "balance", objective="moves", absent=("P0",))
    seated = [at.operator for at in result.plans[0].products["Product"]]
    assert (result.status, figures["moves"], figures["people_moved"]) == ("optimal", 1, 1)
    assert seated == ["P4", "P1", "P2", "P3", "P11", *(f"P{n}" for n in range(5, 11))]


def test_new_tasks_are_placed_without_a_move():
    line = running_line(30)
    added = (Task(f"New{n}", 5, (f"T{n * 20}",)) for n in range(6))
    result, (figures,) = answer(replace(line, tasks=(*line.tasks, *added)), "balance", objective="moves")
    assert (result.status, figures["moves"], figures["stations"]) == ("optimal", 0, 30)


def test_walking_counts_unless_it_is_turned_off():
    line = chain(4, 4, cycle_time=10, adjustments={"": {"1": {"2": 1}, "2": {"1": 2}}})
    assert [answer(line, "balance", adjustments=word)[1][0]["stations"] for word in ("on", "off")] == [2, 1]
    assert answer(replace(line, return_times={"": {"2": {"1": 1}}}), "balance")[1][0]["cycle_time"] == 10


def test_products_with_the_same_tasks_do_them_in_the_same_order():
    hidden = next(own for seed in range(99) if "walking" in (own := hidden_plans.hidden_line(seed, 60)).features)
    times = (
        {"A": time, "B": time}
        for task in hidden.line.tasks
        for time in [min(filter(None, task.product_times.values()))]
    )
    tasks = tuple(
        Task(task.id, None, task.predecessors, product_times=own) for task, own in zip(hidden.line.tasks, times)
    )
    line = Line(tasks, adjustments=hidden.line.adjustments, cycle_time=200)
    plan = answer(line, "balance", time_limit=2)[0].plans[0]
    assert plan.products["A"] == plan.products["B"]


def test_a_station_is_reordered_only_where_the_cycle_needs_it():
    times = {"a": 3, "b": 3, "c": 3, "d": 1, "e": 1, "f": 1}
    tasks = tuple(
        Task(name, time, current_station=at, allowed_stations=(at,))
        for (name, time), at in zip(times.items(), "111222")
    )
    line, settings = (
        Line(tasks, adjustments={"": {"a": {"b": 2}, "d": {"e": 2}}}, cycle_time=10),
        Settings("balance", objective="moves"),
    )
    plan = solve(line, settings).plans[0]
    assert plan.products["Product"][1].tasks == ("d", "e", "f")
    assert list(Decision.of(line, settings, plan).actions()) == ["No task moves.", "Same tasks in a new order: 1."]


def test_a_peak_limit_holds_the_rare_heavy_product():
    tasks = tuple(Task(name, product_times={"Usual": 4, "Rare": 7}) for name in "abcd")
    line = Line(tasks, (Product("Usual", demand=9), Product("Rare", demand=1)), cycle_time=10)
    asked = [{"mixed": "mean"}, {"peak": 140}, {"peak": 139}, {}]
    assert [answer(line, "balance", **own)[1][0]["stations"] for own in asked] == [2, 2, 4, 4]
    assert answer(replace(line, peak_limit=1.4), "balance")[1][0]["stations"] == 2


def test_without_a_plan_the_nearest_one_and_the_remedies_that_work_are_given():
    settings = Settings("balance", time_limit=60)
    result = solve(FIXED_ENDS, settings)
    said = messages(result.problems)
    assert (result.status, result.plans) == ("infeasible", ())
    assert "c can only go to ST030" in said and "takes 12, over the cycle of 10" in messages(
        evaluate(FIXED_ENDS, result.nearest, settings).broken
    )
    assert "holds at a cycle time of 12" in said and "opens ST025" in said


def test_no_remedy_is_offered_that_would_not_help():
    line = replace(FIXED_ENDS, rules=(Rule("together", "a", "c"),), cycle_time=100)
    result = solve(line, Settings("balance", objective="moves", stations=2))
    assert result.status == "infeasible" and result.nearest and "a and c must be together" in messages(result.problems)
    assert "There is a plan" not in messages(result.problems) and "holds at" not in messages(result.problems)


@pytest.mark.parametrize(
    ("name", "asked", "most_moves"),
    [
        ("moves-plain-400", {"time_limit": 5}, 52),
        ("moves-named-120", {"absent": ("X0",)}, 0),
        ("moves-operators-false-optimal", {"operators": 2}, 1),
        ("moves-slack-rule", {"stations": 3}, 1),
        ("moves-short-limit", {"threads": 1}, 0),
        ("new-variant", {"mixed": "mean", "threads": 1}, 0),
        ("impossible-no-cause", {"stations": 30, "time_limit": 5}, 40),
    ],
)
def test_public_cases_of_rebalancing(shared, name, asked, most_moves):
    line = read_line(shared / "faults" / "solving" / f"{name}.xlsx")
    assert answer(line, "balance", objective="moves", **asked)[1][0]["moves"] <= most_moves


def test_public_cases_of_a_missing_plan(shared):
    folder = shared / "faults" / "solving"
    result, _ = answer(read_line(folder / "moves-operators-crash.xlsx"), "balance", objective="moves", operators=2)
    assert result.status == "infeasible" and "needs at least 3 operators" in messages(result.problems)
    limited = answer(
        read_line(folder / "station-limit-200.xlsx"), "balance", objective="stations", stations=39, time_limit=3
    )
    assert limited[1][0]["operators"] <= 85
    assert answer(read_line(folder / "mean-false-infeasible.xlsx"), "balance", mixed="mean")[1][0]["operators"] == 2


def test_a_changeover_keeps_to_todays_stations_and_counts_those_that_leave():
    line = with_task(running_line(12), "T26", product_times={"A": 14, "B": 22})
    line = replace(line, products=(Product("A"), Product("B")))
    _, (figures,) = answer(line, "changeover")
    assert (figures["max_moves"], figures["moves_from_today"]) == (0, 1)
