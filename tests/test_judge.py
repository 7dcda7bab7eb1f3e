"""A broken plan for each rule. The judge must name the fault, and no other."""

from dataclasses import replace
from fractions import Fraction

import pytest

from planner import constraints
from planner.evaluation import evaluate
from planner.evaluation.spec import specs
from planner.evaluation.wording import figure
from planner.model import Configuration, Line, Pin, Plan, Product, Rule, Settings, Station, StationPlan, Task, TaskTime
from planner.model.numbers import Scale
from tests import rebalanced
from tests.answers import answer, messages
from tests.small_lines import chain

LINE = Line((Task("a", 4), Task("b", 5, ("a",)), Task("c", 3)), cycle_time=10, station_count=3)
TWO = replace(LINE, products=(Product("A"), Product("B")))
MODULAR = replace(
    LINE,
    stations=(Station("1"), Station("2")),
    configurations=(Configuration("X", station="1"), Configuration("Y", station="2")),
)


def stations(text):
    """ "ab c" is a and b at station 1 and c at station 2; a dash is an empty station."""
    return tuple(StationPlan(str(n), tuple(tasks.strip("-"))) for n, tasks in enumerate(text.split(), 1))


def plan(first, second=None):
    return Plan({"A": stations(first), "B": stations(second)} if second else {"Product": stations(first)})


def machines(*layout):
    """Each station as (name, tasks, its configurations, the one that does the tasks)."""
    return Plan(
        {"Product": tuple(StationPlan(n, tuple(t), (), tuple(held), (use,) * len(t)) for n, t, held, use in layout)}
    )


def with_task(line, index, **changes):
    return replace(line, tasks=tuple(replace(t, **changes) if i == index else t for i, t in enumerate(line.tasks)))


def ruled(kind, *names):
    return replace(LINE, rules=(Rule(kind, *names),))


BALANCE, ALLOCATE, TRANSFER = Settings("balance"), Settings("allocate"), Settings("transfer")
GROUP = (Station("1", alternative_group="G"), Station("2", alternative_group="G"))
CASES = [
    (LINE, BALANCE, plan("ab"), "No station has c"),
    (LINE, BALANCE, plan("ab cx"), "surplus x"),
    (LINE, BALANCE, plan("b ac"), "a must come before b"),
    (LINE, BALANCE, plan("ba c"), "a must come before b"),
    (LINE, BALANCE, plan("abc"), "over the cycle"),
    (TWO, replace(BALANCE, mixed="mean"), plan("abc", "abc"), "on average"),
    (TWO, BALANCE, Plan({"A": stations("ab c")}), "leaves out B"),
    (TWO, BALANCE, plan("ab c", "a bc"), "same station for every product"),
    (LINE, Settings("balance", stations=2), plan("a b c"), "the limit is 2"),
    (LINE, Settings("balance", objective="efficiency", min_stations=3), plan("ab c"), "needs 3 at least"),
    (with_task(LINE, 2, allowed_stations=("1",)), BALANCE, plan("ab c"), "may only go to 1"),
    (LINE, replace(BALANCE, pins=(Pin("c", "3"),)), plan("ab c"), "may only go to 3"),
    (ruled("together", "a", "c"), BALANCE, plan("ab c"), "must be together"),
    (ruled("apart", "a", "b"), BALANCE, plan("ab c"), "must be apart"),
    (ruled("apart", "a", "b", "1"), BALANCE, plan("ab c"), "apart at station 1"),
    (replace(LINE, max_tasks_per_station=1), BALANCE, plan("ab c"), "holds 2 tasks"),
    (replace(with_task(LINE, 0, space=3), space_per_station=2), BALANCE, plan("ab c"), "needs 3 of space"),
    (replace(LINE, times=(TaskTime("c", "1", time=3),)), BALANCE, plan("ab c"), "cannot do c"),
    (ruled("not next", "a", "b"), ALLOCATE, plan("ab c"), "b may not come straight after a"),
    (replace(LINE, stations=GROUP), ALLOCATE, plan("ab c"), "only one can be used"),
    (TWO, replace(ALLOCATE, max_moves=0), plan("ab c", "a bc"), "the limit is 0"),
    (
        replace(LINE, adjustments={"": {"a": {"b": 2}}}),
        replace(ALLOCATE, cycle_time=10),
        plan("ab c"),
        "over the cycle",
    ),
    (TWO, Settings("changeover", order="given"), plan("ab c -", "a b c"), "holds no task"),
    (with_task(TWO, 2, product_times={"B": None}), Settings("changeover"), plan("ab c -", "a b -"), "No station has c"),
    (ruled("not next", "b", "a"), TRANSFER, plan("ab c"), "a may not come straight after b"),
    (replace(LINE, max_machines_per_station=1), TRANSFER, plan("abc"), "needs 2 machines"),
    (
        with_task(with_task(LINE, 0, positions=("X",)), 1, positions=("Y",)),
        TRANSFER,
        plan("ab c"),
        "no fixture position",
    ),
    (MODULAR, Settings("modular"), machines(("1", "abc", "XY", "X"), ("2", "", "", "")), "holds no configuration"),
    (MODULAR, Settings("modular"), machines(("1", "ab", "X", "X"), ("2", "c", "XY", "Y")), "exactly one station"),
    (
        MODULAR,
        Settings("modular"),
        machines(("1", "ab", "X", "X"), ("2", "c", "Y", "X")),
        "No configuration at station 2",
    ),
    (TWO, Settings("changeover", order="given"), plan("ab c", "ab c"), "leaves out station 3"),
    (LINE, Settings("balance"), Plan({"Product": (*stations("ab"), *stations("c"))}), "has station 1 twice"),
    (TWO, Settings("changeover"), Plan({"A": stations("ab c"), "B": stations("c ab")[::-1]}), "in the same order"),
    (MODULAR, Settings("modular"), machines(("1", "abc", "XY", "X")), "every station once"),
    (
        MODULAR,
        Settings("modular", reposition="none"),
        machines(("2", "ab", "Y", "Y"), ("1", "c", "X", "X")),
        "changed places",
    ),
    (
        MODULAR,
        Settings("modular", reposition="stations"),
        machines(("1", "ab", "Y", "Y"), ("2", "c", "X", "X")),
        "left its station",
    ),
]


@pytest.mark.parametrize(("line", "settings", "broken", "words"), CASES, ids=[case[-1] for case in CASES])
def test_a_broken_plan_is_rejected(line, settings, broken, words):
    faults = evaluate(line, broken, settings).broken
    assert faults and all(words in fault.message for fault in faults)


def test_a_sound_plan_is_accepted():
    for settings in (BALANCE, ALLOCATE, TRANSFER):
        assert evaluate(LINE, plan("ab c"), settings).broken == ()


def test_what_a_study_leaves_out_is_named():
    line = replace(with_task(LINE, 0, positions=("X",)), adjustments={"": {"a": {"b": 2}}})
    result, _ = answer(line, "balance", adjustments="off")
    assert "does not apply: Adjustments, Positions" in messages(result.problems)


def test_a_study_cannot_honour_an_unknown_constraint():
    with pytest.raises(ValueError, match="Magic"):
        replace(specs()["balance"], constraints=(constraints.Constraint("Magic", bool),))


def test_a_figure_reads_the_same_in_every_study():
    for item in (item for spec in specs().values() for item in spec.figures):
        assert (item.label, item.unit) == (figure(item.name).label, figure(item.name).unit)


def test_rounding_goes_to_the_safe_side():
    scale = Scale.fitting([Fraction(1, prime) for prime in (1009, 1013, 1019, 1021, 1031)])
    assert not scale.is_exact
    assert scale.value(scale.room(Fraction(1, 1009))) < Fraction(1, 1009) < scale.value(scale.need(Fraction(1, 1009)))


def test_times_that_overrun_by_a_hair_do_not_share_a_station_and_nothing_is_called_proven():
    result, figures = answer(chain(5.00000000001, 5, 3.14159265358979, cycle_time=10), "balance")
    assert (result.status, figures[0]["stations"]) == ("feasible", 2)
    assert result.plans[0].stations_of("Product")["2"] == "2" and "rounded to the safe side" in messages(
        result.problems
    )


@pytest.mark.parametrize(
    ("return_times", "adjustments", "loads"),
    [
        ({}, "on", [12, 3]),
        ({"": {"b": {"a": 0}}}, "on", [10, 3]),
        ({"": {"b": {"a": 0.5}, "c": {"c": 4}}}, "on", [10.5, 7]),
        ({"": {"b": {"a": 4}}, "1": {"b": {"a": 0}}}, "on", [10, 3]),
        ({"": {"b": {"a": 4}, "c": {"c": 4}}}, "off", [9, 3]),
    ],
)
def test_a_balance_walks_back_to_the_first_task(return_times, adjustments, loads):
    line = replace(LINE, adjustments={"": {"a": {"b": 1}, "b": {"a": 2}}}, return_times=return_times)
    judged = evaluate(line, plan("ab c"), Settings("balance", adjustments=adjustments))
    assert ([at.load for at in judged.loads["Product"]], bool(judged.broken)) == (loads, loads[0] > 10)


@pytest.mark.parametrize(
    ("asked", "fault"),
    [
        ({}, ""),
        ({"peak": 112.5}, ""),
        ({"peak": 110}, "A: Station ST020 takes 9 s, over the peak limit of 8.8."),
        ({"mixed": "each"}, "A: Station ST020 takes 9 s, over the cycle of 8."),
        ({"peak": 200, "cycle_time": 6.5}, "Station ST015 takes 7 s on average, over the cycle of 6.5."),
    ],
)
def test_the_mean_fits_the_takt_and_each_unit_the_peak_limit(asked, fault):
    judged = evaluate(rebalanced.LINE, rebalanced.PLAN, Settings("balance", **asked))
    assert messages(judged.broken) == fault


def test_a_person_who_changes_station_is_a_move_and_a_new_task_is_none():
    metrics = evaluate(rebalanced.LINE, rebalanced.PLAN, Settings("balance")).metrics
    assert (metrics["moves"], metrics["people_moved"], metrics["new_stations"]) == (3, 1, 1)
