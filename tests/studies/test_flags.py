"""Each flag of each study against enumeration, on the line that the flag stands for."""

import math
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given, strategies

from planner.evaluation.spec import specs
from planner.model import Pin, Product
from tests import enumeration as every
from tests.answers import answer
from tests.enumeration import q
from tests.every_balance import combined_line, every_balance
from tests.small_lines import allocation_line, balance_line, changeover_line, modular_line, seeds, transfer_line
from tests.studies import test_allocation, test_balance, test_changeover, test_combined, test_modular, test_transfer

# The flags that are not tried here, and where they meet enumeration. A simulation has no plans to enumerate.
ELSEWHERE = {
    "allocate": "weight cost_basis max_moves buffered_preparation engine",
    "changeover": "order method",
    "balance": "objective front min_stations stations operators absent mixed vary values method",
    "transfer": "front method",
    "modular": "objective reposition",
}
HERE = {
    "allocate": "mode cycle_time stations vary values",
    "changeover": "stations cycle_time allow_empty vary values engine",
    "balance": "cycle_time max_operators peak adjustments smooth",
    "transfer": "cycle_time stations vary values",
    "modular": "ignore_precedences",
}


def test_no_flag_is_left_out():
    declared = {name: {own.name for own in spec.declared} for name, spec in specs().items() if not spec.takes_plan}
    assert declared == {name: set(f"{HERE[name]} {ELSEWHERE[name]}".split()) for name in HERE}


def with_common_flags(dice, line, stations):
    """A pin or row order at random, and the line that says the same by itself."""
    kind, tasks = dice.choice(["", "pin", "rows"]), sorted(line.tasks, key=lambda task: task.id)
    if kind == "pin" and not tasks[0].allowed_stations:
        pin = Pin(tasks[0].id, dice.choice(stations))
        tasks[0] = replace(tasks[0], allowed_stations=(pin.station,))
        return line, {"pins": (pin,)}, replace(line, tasks=tuple(tasks))
    if kind == "rows":
        line = replace(line, tasks=tuple(replace(task, product_predecessors={}) for task in tasks))
        chained = [replace(task, predecessors=(above.id,)) for above, task in zip(line.tasks, line.tasks[1:])]
        return line, {"task_order": "rows"}, replace(line, tasks=(line.tasks[0], *chained))
    return line, {}, line


def assert_proven(result, found, expected):
    assert (result.status, found) == ("optimal" if expected else "infeasible", expected)


@given(seed=seeds, cycle=strategies.sampled_from([None, 9, 14]), stations=strategies.sampled_from([None, 3]))
def test_flags_of_allocation(seed, cycle, stations):
    line, asked, same = with_common_flags(Random(seed), allocation_line(seed), ["Prep", "Hand"])
    front = test_allocation.enumerated_front(replace(same, stations=line.stations[:stations]), False, False)
    expected, asked = [point for point in front if point[0] <= (cycle or math.inf)], asked | {"stations": stations}
    result, figures = answer(line, "allocate", cycle_time=cycle, **asked)
    assert_proven(result, test_allocation.points_of(figures), expected)
    swept = test_allocation.points_of(answer(line, "allocate", mode="sweep", cycle_time=cycle, **asked)[1])
    assert set(swept) <= set(expected) and swept[:1] + swept[-1:] == expected[:1] + expected[-1:]
    result, figures = answer(line, "allocate", vary="cycle_time", values=(9, 14), **asked)
    cheapest = [point for limit in (9, 14) for point in [own for own in front if own[0] <= limit][-1:]]
    assert_proven(result, test_allocation.points_of(figures), cheapest)


@given(
    seed=seeds,
    order=strategies.sampled_from(["unknown", "given"]),
    allow_empty=strategies.booleans(),
    how=strategies.sampled_from([{}, {"method": "milp", "engine": "cp-sat"}]),
)
def test_flags_of_changeover(seed, order, allow_empty, how):
    dice = Random(seed)
    line, asked, same = with_common_flags(dice, changeover_line(seed, 2), ["1", "2"])
    today = tuple(replace(task, current_station=dice.choice("12")) for task in line.tasks)
    line = replace(line, tasks=today) if dice.random() < 0.5 else line
    asked |= {"order": order, "allow_empty": allow_empty, **how}

    def fewest(stations, cycle):
        products = tuple(Product(item.name, cycle) for item in line.products)
        best = test_changeover.fewest_moves(
            replace(same, station_count=stations, products=products), order, allow_empty
        )
        return [best] if best else []

    result, figures = answer(line, "changeover", stations=3, cycle_time=11, **asked)
    assert_proven(result, [test_changeover.score(own, order) for own in figures], fewest(3, 11))
    result, figures = answer(line, "changeover", stations=3, vary="cycle_time", values=(9, 13), **asked)
    assert_proven(result, [test_changeover.score(own, order) for own in figures], fewest(3, 9) + fewest(3, 13))


@given(seed=seeds)
def test_flags_of_transfer(seed):
    line, asked, same = with_common_flags(Random(seed), transfer_line(seed), ["1", "2"])

    def fewest(stations, cycle):
        best = test_transfer.fewest_machines(replace(same, station_count=stations, cycle_time=cycle))
        return [best] if best < math.inf else []

    result, figures = answer(line, "transfer", stations=2, cycle_time=9.5, **asked)
    assert_proven(result, [own["machines"] for own in figures], fewest(2, 9.5))
    result, figures = answer(line, "transfer", vary="stations", values=(2, 3), cycle_time=8, **asked)
    assert_proven(result, [own["machines"] for own in figures], fewest(2, 8) + fewest(3, 8))


@given(seed=seeds, is_free=strategies.booleans())
def test_flags_of_modular(seed, is_free):
    line, asked, same = with_common_flags(Random(seed), modular_line(seed), ["S1", "S2"])
    same = replace(same, tasks=tuple(replace(task, predecessors=()) for task in same.tasks)) if is_free else same
    result, figures = answer(line, "modular", ignore_precedences=is_free, **asked)
    assert_proven(result, sorted(map(test_modular.point, figures)), every.front(test_modular.layouts(same, "both")))


@given(seed=seeds, flag=strategies.sampled_from(["max_operators", "peak", "adjustments", "smooth"]))
def test_flags_of_balance(seed, flag):
    line, asked = combined_line(seed)
    crew, walking_rules = 1 if line.operators else 2, [rule for rule in line.rules if rule.kind == "not next"]
    value, changes = {
        "max_operators": (crew, {"max_operators_per_station": crew}),
        "peak": (110, {"peak_limit": 1.1}),
        "adjustments": (
            "off",
            {"adjustments": {}, "return_times": {}, "rules": tuple(set(line.rules) - {*walking_rules})},
        ),
        "smooth": (False, {}),
    }[flag]
    asked |= {"mixed": "mean"} if flag == "peak" else {}
    same = replace(line, cycle_time=12, **changes)
    result, figures = answer(line, "balance", cycle_time=12, **{flag: value}, **asked)
    plans = test_combined.in_takt(same, test_combined.as_laid_out(same, every_balance(same, asked), {}, grows=True))
    test_combined.assert_best(result, [own["operators"] for own in figures], (plan.operators for plan in plans))


def with_uncountable_times(dice, line):
    """No tick measures these, so the searches round them."""

    def blurred(time):
        return time and time * (1 + dice.choice([-1, 1]) * dice.randrange(1, 10**6) * 1e-13)

    tasks = (
        replace(task, time=blurred(task.time), product_times={of: blurred(t) for of, t in task.product_times.items()})
        for task in line.tasks
    )
    return replace(line, tasks=tuple(replace(task, time=task.time and round(task.time, 12)) for task in tasks))


def fewest_stations(line):
    plans = test_balance.balances(line, len(line.tasks) + 1, "mean")
    return min((used for used, cycle, _ in plans if cycle <= q(line.cycle_time)), default=math.inf)


@pytest.mark.parametrize(
    ("study", "asked", "line_of", "figure", "best_of"),
    [
        ("balance", {"mixed": "mean"}, balance_line, "stations", fewest_stations),
        ("transfer", {}, transfer_line, "machines", test_transfer.fewest_machines),
        (
            "changeover",
            {},
            changeover_line,
            "max_moves",
            lambda line: (test_changeover.fewest_moves(line, "unknown") or [math.inf])[0],
        ),
    ],
)
@given(seed=seeds)
def test_rounded_numbers_never_give_a_false_verdict(study, asked, line_of, figure, best_of, seed):
    line = with_uncountable_times(Random(seed), line_of(seed))
    best, (result, figures) = best_of(line), answer(line, study, time_limit=1, **asked)
    assert (result.status != "infeasible" or best == math.inf) and (result.bound or 0) <= best
    assert result.status != "optimal" or figures[0][figure] == best
    # With a little more room the rounding cannot matter.
    tighter = replace(
        line,
        cycle_time=line.cycle_time and line.cycle_time - 0.001,
        products=tuple(replace(own, cycle_time=own.cycle_time and own.cycle_time - 0.001) for own in line.products),
    )
    assert min((own[figure] for own in figures), default=math.inf) <= best_of(tighter)
