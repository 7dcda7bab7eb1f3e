"""The transfer study beside the published split method, at 20 s a line."""

import argparse
import json
import math
import random
import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.harness import measure, options, record
from planner.files import read_line
from planner.model import Line, Rule, Settings, Task
from planner.studies import solve

LIMIT = 20


def invented_line(tasks: int, stations: int, most_tasks: int, cycle: float, seed: int) -> Line:
    """Lahrichi's ranges of times and setups, with up to 5 machines a station."""
    dice, names = random.Random(seed), [f"Op{number}" for number in range(tasks)]
    records = []
    for index, name in enumerate(names):
        leaders = (names[dice.randrange(index)],) if index and dice.random() < 0.3 else ()
        records.append(
            Task(name, dice.randint(1, 10), leaders, positions=tuple(dice.sample("ABCDEF", dice.randint(3, 5))))
        )
    tenths = [step / 10 for step in range(21)]
    setups = {first: dict(zip(names, dice.choices(tenths, k=tasks))) for first in names}
    rules = tuple(Rule("apart", *dice.sample(names, 2)) for _ in range(tasks // 20))
    limits = {"station_count": stations, "max_tasks_per_station": most_tasks, "max_machines_per_station": 5}
    return Line(tuple(records), adjustments={"": setups}, rules=rules, time_unit="s", cycle_time=cycle, **limits)


def _compare(name: str, method: str, lines: dict[str, Line], keep: bool) -> None:
    table = []
    for label, line in lines.items():
        began, times = time.monotonic(), []
        result = solve(
            line,
            Settings("transfer", time_limit=1.5),
            lambda seen, t=times, b=began: seen.plans and t.append(time.monotonic() - b),
        )
        machines, result = measure(line, Settings("transfer", time_limit=LIMIT), "machines", label)
        table.append([label, result.bound, machines, result.status, min(times, default=math.nan)])
    with ThreadPoolExecutor(2) as pool:  # The published method uses one core.
        published = list(
            pool.map(
                lambda line: measure(line, Settings("transfer", method="split", time_limit=LIMIT), "machines")[0],
                lines.values(),
            )
        )
    rows = [[*row, machines or "no plan"] for row, machines in zip(table, published)]
    total = [
        "all",
        sum(row[1] for row in table),
        sum(row[2] for row in table),
        "",
        "",
        sum(published) if all(published) else "",
    ]
    record(name, method, ["Line", "Bound", "auto", "Status", "First plan (s)", "split"], [*rows, total], keep)


def published_sizes(arguments: argparse.Namespace) -> None:
    folder = arguments.cases / "transfer"
    names = list(json.loads((folder / "expected.json").read_text(encoding="utf-8")))[:: arguments.every]
    _compare(
        "transfer",
        "Machines for the five 200-task lines, at 20 s each.",
        {name: read_line(folder / name) for name in names},
        arguments.every == 1,
    )


def several_machines(arguments: argparse.Namespace) -> None:
    lines = {f"seed {seed}": invented_line(200, 10, 30, 32, seed) for seed in range(1, 5, arguments.every)}
    _compare(
        "transfer-several-machines",
        "Invented lines of 200 tasks on 10 stations of up to 5 machines, at 20 s each.",
        lines,
        arguments.every == 1,
    )


def large(_: argparse.Namespace) -> None:
    line, began, times = invented_line(2000, 250, 10, 50, 1), time.monotonic(), []
    solve(line, Settings("transfer", time_limit=8), lambda seen: seen.plans and times.append(time.monotonic() - began))
    machines, result = measure(line, Settings("transfer", time_limit=30), "machines")
    record(
        "transfer-large",
        "An invented line of 2,000 tasks with a full setup matrix, at 30 s.",
        ["First plan (s)", "Machines", "Bound"],
        [[min(times), machines, result.bound]],
    )


PARTS = {"published": published_sizes, "several": several_machines, "large": large}

if __name__ == "__main__":
    chosen = options(__doc__, list(PARTS))
    for part in chosen.parts:
        PARTS[part](chosen)
