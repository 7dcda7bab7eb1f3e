"""Every objective of the balance study, with the features combined, against every plan of small invented lines."""

from dataclasses import replace

import pytest
from hypothesis import given, strategies

from planner.studies.balance import course
from tests.answers import answer
from tests.enumeration import front, q
from tests.every_balance import combined_line, every_balance
from tests.small_lines import seeds

sizes = strategies.sampled_from(
    [{}, {}, {"stations": 2}, {"stations": 4}, {"operators": 2}, {"operators": 4}, {"stations": 3, "operators": 4}]
)


def within(plans, stations=None, operators=None):
    return [plan for plan in plans if plan.stations <= (stations or 9) and plan.operators <= (operators or 99)]


def as_laid_out(line, plans, size, grows):
    """Only rebalancing opens a station between others. At the end there are as many as the question allows."""
    counts_people = bool(line.operators or "operators" in size)
    spares = max(0, size["stations"] - len(line.stations)) if "stations" in size else 9 * (grows or counts_people)
    return [plan for plan in within(plans, **size) if not plan.opens_between and plan.opened <= spares]


def in_takt(line, plans):
    return [plan for plan in plans if plan.cycle <= q(line.cycle_time)]


def with_heads_to_match(line, plans, size):
    """For the shortest cycle a number of stations counts operators, and without one today's crews do."""
    crews = sum(at.operators for at in line.stations)
    return within(plans, operators=size.get("operators") or size.get("stations") or len(line.operators) or crews)


def assert_best(result, found, candidates):
    best = min(candidates, default=None)
    assert (result.status, found) == (("infeasible", []) if best is None else ("optimal", [best]))
    assert (result.nearest is None) == (best is not None)


def fewest_moves(line, plans, size):
    plans = in_takt(line, within(plans, **size))
    if line.max_operators_per_station and "operators" not in size:
        today = sum(at.operators for at in line.stations if any(task.current_station == at.name for task in line.tasks))
        heads = max(today, min((plan.operators for plan in plans), default=0))
        return [plan.moves for plan in plans if plan.operators <= heads]
    least = min((plan.opened for plan in plans), default=0)
    return [plan.moves for plan in plans if size or plan.opened == least]


@given(seed=seeds, size=sizes, method=strategies.sampled_from(["auto", "cp-sat"]))
def test_fewest_stations(seed, size, method):
    line, asked = combined_line(seed)
    result, figures = answer(line, "balance", objective="stations", method=method, **asked, **size)
    plans = in_takt(line, as_laid_out(line, every_balance(line, asked), size, grows=True))
    assert_best(result, [own["operators"] for own in figures], (plan.operators for plan in plans))


@given(seed=seeds, size=sizes, method=strategies.sampled_from(["auto", "cp-sat"]))
def test_shortest_cycle(seed, size, method):
    line, asked = combined_line(seed)
    result, figures = answer(line, "balance", objective="cycle-time", method=method, **asked, **size)
    plans = with_heads_to_match(line, as_laid_out(line, every_balance(line, asked), size, grows=False), size)
    assert_best(result, [own["cycle_time"] for own in figures], (plan.cycle for plan in plans))


@given(seed=seeds, size=sizes, least=strategies.sampled_from([None, 2]))
def test_best_efficiency(seed, size, least):
    line, asked = combined_line(seed)
    result, figures = answer(line, "balance", objective="efficiency", min_stations=least, **asked, **size)
    plans = in_takt(line, as_laid_out(line, every_balance(line, asked), size, grows=False))
    areas = (plan.operators * plan.cycle for plan in plans if plan.stations >= (least or 1))
    assert_best(result, [own["operators"] * own["cycle_time"] for own in figures], areas)


@given(seed=seeds, size=sizes, method=strategies.sampled_from(["auto", "cp-sat"]))
def test_fewest_moves(seed, size, method):
    line, asked = combined_line(seed)
    result, figures = answer(line, "balance", objective="moves", method=method, **asked, **size)
    assert_best(result, [own["moves"] for own in figures], fewest_moves(line, every_balance(line, asked), size))


@given(seed=seeds, size=sizes)
def test_front_of_moves_against_cycle_time(seed, size):
    line, asked = combined_line(seed)
    result, figures = answer(line, "balance", objective="moves", front=True, **asked, **size)
    plans = [plan for plan in within(every_balance(line, asked), **size) if size or not plan.opened]
    expected = front((plan.moves, plan.cycle) for plan in with_heads_to_match(line, plans, size))
    assert sorted((own["moves"], own["cycle_time"]) for own in figures) == expected
    assert result.status == ("optimal" if expected else "infeasible")


@given(
    seed=seeds,
    varied=strategies.sampled_from(["stations", "operators"]),
    objective=strategies.sampled_from(["", "moves"]),
)
def test_a_sweep(seed, varied, objective):
    line, asked = combined_line(seed)
    result, figures = answer(line, "balance", objective=objective, vary=varied, values=(2, 3, 4), **asked)
    plans, expected = every_balance(line, asked), []
    for size in ({varied: count} for count in (2, 3, 4)):
        cycles = [plan.cycle for plan in with_heads_to_match(line, as_laid_out(line, plans, size, grows=False), size)]
        expected += sorted(fewest_moves(line, plans, size) if objective else cycles)[:1]
    assert [own["moves" if objective else "cycle_time"] for own in figures] == expected
    assert result.status == ("optimal" if expected else "infeasible")


@pytest.mark.parametrize("objective", ["cycle-time", "moves"])
@given(seed=seeds)
def test_the_annealer_finds_the_best_by_itself(monkeypatch, objective, seed):
    line, asked = combined_line(seed)
    size, plans = {"stations": 3, "operators": 4}, every_balance(line, asked)
    cycles = [plan.cycle for plan in as_laid_out(line, plans, size, grows=False)]
    best = min(fewest_moves(line, plans, size) if objective == "moves" else cycles, default=None)

    def only_anneal(self, incumbent, run):
        if incumbent.turn == 0:
            self._annealing(incumbent, most_effort=8000)(run)

    monkeypatch.setattr(course.Course, "pursue", only_anneal)
    _, figures = answer(line, "balance", objective=objective, **asked, **size)
    assert [own[objective.replace("-", "_")] for own in figures] == ([] if best is None else [best])


@given(seed=seeds, size=sizes)
def test_in_row_order(seed, size):
    """Where a recurrence cuts the list."""
    line, asked = combined_line(seed)
    line = replace(
        line,
        tasks=tuple(sorted(line.tasks, key=lambda task: task.id)),
        task_order="rows",
        operators=(),
        times=(),
        stations=tuple(replace(at, current_operator="") for at in line.stations),
    )
    line = replace(
        line,
        adjustments={"": line.adjustments.get("", {})},
        rules=tuple(replace(rule, station="") for rule in line.rules),
    )
    asked.pop("absent", None)
    plans = every_balance(line, asked)
    result, figures = answer(line, "balance", objective="moves", **asked, **size)
    assert_best(result, [own["moves"] for own in figures], fewest_moves(line, plans, size))
    result, figures = answer(line, "balance", objective="stations", **asked, **size)
    operators = (plan.operators for plan in in_takt(line, as_laid_out(line, plans, size, grows=True)))
    assert_best(result, [own["operators"] for own in figures], operators)
