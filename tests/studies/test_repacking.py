from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np
from hypothesis import given

from planner.engines import kernels
from planner.engines.run import Run
from planner.evaluation import evaluate
from planner.model import Line, Rule, Settings, Task
from planner.studies.transfer import repack
from planner.studies.transfer.data import Transfer, instance_for
from tests.small_lines import seeds

CYCLE, STATIONS, TASKS_EACH = 21, 4, 4


def planted_line(seed):
    """Stations of exactly 20 s of tasks and 1 s of setups exist, among dear setups and rules that allow them."""
    dice, tasks, tours = Random(seed), [], []
    for station in range(STATIONS):
        cuts = [0, *sorted(dice.sample(range(1, 20), TASKS_EACH - 1)), 20]
        tours.append([f"T{station}{place}" for place in range(TASKS_EACH)])
        for name, start, end in zip(tours[-1], cuts, cuts[1:]):
            leaders = (dice.choice(tasks).id,) if tasks and dice.random() < 0.3 else ()
            tasks.append(Task(name, end - start, leaders, positions=("XYZ"[station % 3], dice.choice("UVW")), space=1))
    setups = {a.id: {b.id: dice.choice([0, 0.25, 0.5, 2]) for b in tasks if b is not a} for a in tasks}
    for tour in tours:
        for first, then in zip(tour, [*tour[1:], tour[0]]):
            setups[first][then] = 0.25
    rules = (Rule("together", "T10", "T11"), Rule("apart", "T00", "T23"), Rule("not next", "T20", "T22"))
    limits = {"station_count": STATIONS, "max_tasks_per_station": 6, "space_per_station": 5}
    return Line(tuple(tasks), adjustments={"": setups}, rules=rules, cycle_time=CYCLE, **limits)


def repacked(line):
    settings, run = Settings("transfer"), Run(60)
    data = Transfer(instance_for(line, settings))
    start = [list(range(first, then)) for first, then in ((0, 3), (3, 8), (8, 13), (13, 16))]
    packer = repack.Repacking(
        data, data.arrays(Fraction(CYCLE)), kernels.load(repack.KERNEL, run), np.random.default_rng(0)
    )
    sequences = packer.clear_overload(start, [1] * STATIONS, run)
    return sequences and evaluate(line, data.plan(sequences, Fraction(CYCLE)), settings)


@given(seed=seeds)
def test_a_line_that_is_full_to_the_last_second_is_repacked_within_the_rules(seed):
    evaluation = repacked(planted_line(seed))
    assert (evaluation.broken, evaluation.figures["machines"]) == ((), STATIONS)


def test_overload_that_cannot_go_gives_no_plan():
    line = planted_line(1)
    assert repacked(replace(line, tasks=(replace(line.tasks[0], time=line.tasks[0].time + 5), *line.tasks[1:]))) is None
