"""The modular study: exact fronts on small lines, and the annealer beside the paper's random search on larger ones."""

import argparse
import json
from concurrent.futures import ThreadPoolExecutor

from benchmarks.harness import options, record
from benchmarks.random_search import random_search
from planner.evaluation import evaluate
from planner.files import read_line
from planner.model import Line, Plan, Settings
from planner.studies import solve

Points = list[tuple[float, float]]


def points(line: Line, plans: tuple[Plan, ...] | list[Plan]) -> Points:
    judged = [evaluate(line, plan, Settings("modular")) for plan in plans]
    assert not any(evaluation.broken for evaluation in judged)
    return [(evaluation.metrics["total_time"], evaluation.metrics["efficiency_index"]) for evaluation in judged]


def hypervolume(front: Points, longest: float) -> float:
    """The area that the front dominates, up to a total time of `longest` and down to an index of 0."""
    ends = [time for time, _ in front[1:]] + [longest]
    return sum((end - time) * index for (time, index), end in zip(front, ends))


def small(arguments: argparse.Namespace) -> None:
    folder, table = arguments.cases / "modular", []
    for name, fronts in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items():
        for strategy, expected in fronts.items():
            line = read_line(folder / name)
            result = solve(line, Settings("modular", reposition=strategy, time_limit=10))
            found = [[time, round(index, 6)] for time, index in points(line, result.plans)]
            table.append(
                [name, strategy, len(found), "yes" if found == expected else "NO", result.status, result.seconds]
            )
    record(
        "modular-small",
        "Each strategy's front against enumeration.",
        ["Line", "What moves", "Points", "Equal", "Status", "Seconds"],
        table,
    )


def larger(arguments: argparse.Namespace) -> None:
    lines, table = {name: read_line(arguments.cases / "modular" / f"{name}.xlsx") for name in ("medium", "large")}, []
    with ThreadPoolExecutor(2) as pool:
        baselines = list(pool.map(lambda line: random_search(line, 60), lines.values()))
    for (name, line), (plans, draws) in zip(lines.items(), baselines):
        results = [solve(line, Settings("modular", time_limit=10, seed=seed)) for seed in range(5)]
        fronts, baseline = [points(line, result.plans) for result in results], points(line, plans)
        best = [front[0][0] for front in fronts]
        dominated = all(any(t <= time and i >= index for t, i in front) for front in fronts for time, index in baseline)
        longest = 1.1 * max(time for front in (*fronts, baseline) for time, _ in front)
        ratio = min(hypervolume(front, longest) for front in fronts) / hypervolume(baseline, longest)
        spread, gap = max(best) / min(best) - 1, 1 - max(result.bound for result in results) / min(best)
        table.append(
            [
                name,
                min(best),
                f"{spread:.2%}",
                f"{gap:.0%}",
                baseline[0][0],
                f"{draws:,}",
                "yes" if dominated else "NO",
                ratio,
            ]
        )
    method = (
        "Five seeds at 10 s each, against 60 s of random search. "
        "The hypervolume ratio is that of the worst seed, with the reference "
        "point at 1.1 times the longest total time and an index of 0. The bound leaves out idle time."
    )
    headers = [
        "Line",
        "Best total time",
        "Spread over seeds",
        "Gap to bound",
        "Random search",
        "Its draws",
        "All its points dominated",
        "Hypervolume ratio",
    ]
    record("modular", method, headers, table)


PARTS = {"small": small, "larger": larger}

if __name__ == "__main__":
    chosen = options(__doc__, list(PARTS))
    for part in chosen.parts:
        PARTS[part](chosen)
