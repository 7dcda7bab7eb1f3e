"""Simulation: accuracy against exact outputs, and speed beside SimPy."""

import time
from pathlib import Path
from random import Random

from benchmarks.harness import cases, options, record
from benchmarks.simpy_line import finishing_times
from planner.engines import kernels
from planner.engines.run import Run
from planner.evaluation import evaluate
from planner.evaluation.editing import current_plan
from planner.model import Line, Settings, Station, Task
from planner.studies import solve
from planner.studies.simulation.data import Floor
from planner.studies.simulation.runs import Simulator
from planner.studies.simulation.study import KERNEL

SEEDS = 16


def exponential_line(means: list[float], buffer: int) -> Line:
    tasks = tuple(Task(f"T{n}", mean, current_station=f"S{n}") for n, mean in enumerate(means))
    stations = tuple(Station(task.current_station, buffer=buffer) for task in tasks)
    return Line(tasks, stations=stations, time_unit="h", time_distribution="exponential")


def _accuracy(table: Path) -> list[list[object]]:
    errors, covered = [], []
    for number, case in enumerate(cases(table)):
        line = exponential_line(list(map(float, case["means"].split())), int(case["buffer"]))
        # Lines that shared a seed would share their luck.
        for seed in range(1000 * number, 1000 * number + 10 * SEEDS, 10):
            found = solve(line, Settings("simulate", time_limit=5, seed=seed)).plans[0].measured
            miss = abs(found["output_per_hour"] - float(case["parts_per_time_unit"]))
            errors.append(100 * miss / float(case["parts_per_time_unit"]))
            covered.append(miss <= found["output_margin"])
    return [
        [f"Largest error in {len(errors)} runs of exponential lines (%)", max(errors)],
        ["Margins that cover the exact output (%)", 100 * sum(covered) / len(covered)],
    ]


def _speed() -> list[list[object]]:
    dice = Random(0)
    tasks = tuple(Task(f"T{n}", dice.randint(50, 60), current_station=f"S{n}", deviation=8) for n in range(30))
    stations = tuple(Station(task.current_station, buffer=1, mtbf=20_000, mttr=200) for task in tasks)
    line, settings, parts = Line(tasks, stations=stations, time_unit="s"), Settings("simulate"), 500_000
    one, front = solve(line, settings), solve(line, Settings("simulate", front=True))
    plan = current_plan(line, settings)
    assert plan is not None
    simulator = Simulator(Floor(line, evaluate(line, plan, settings), 0), kernels.load(KERNEL, Run(60)))
    began = time.monotonic()
    simulator.trial(simulator.floor.buffers, parts, Run(60))
    own, began = parts / (time.monotonic() - began), time.monotonic()
    baseline = len(finishing_times(line, line.product_names, 500_000, 0)) / (time.monotonic() - began)
    margins = [100 * p.measured["output_margin"] / p.measured["output_per_hour"] for p in (*one.plans, *front.plans)]
    return [
        ["30 stations: seconds", one.seconds],
        ["30 stations: margin (%)", margins[0]],
        [f"Their front of {len(front.plans)} points: seconds", front.seconds],
        ["Its widest margin (%)", max(margins[1:])],
        ["Parts a second, on one core", round(own)],
        ["Times SimPy's", round(own / baseline)],
    ]


if __name__ == "__main__":
    rows = [*_accuracy(options(__doc__).cases / "simulation" / "exponential.csv"), *_speed()]
    record("simulation", f"{SEEDS} seeds a line at 5 s; the 30 stations are invented.", ["Figure", "Value"], rows)
