"""The changeover study beside the published methods, at 10 s a case."""

import argparse
import json
import math
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import groupby
from statistics import mean

from benchmarks.harness import cases, measure, options, record
from planner.evaluation import evaluate
from planner.files import read_line
from planner.model import Line, Product, Result, Settings, Task
from planner.studies import solve
from planner.studies.changeover import constructive

LIMIT = 10
PUBLISHED = ("milp", "constructive", "halt-and-fix")


def _case(arguments: argparse.Namespace, row: dict[str, str], **asked: object) -> tuple[Line, Settings]:
    line = read_line(*sorted((arguments.cases / "changeover" / row["folder"]).glob("*.alb")))
    return line, replace(Settings("changeover", stations=int(row["stations"]), time_limit=LIMIT), **asked)


def _mean_of_found(values: list[float | None]) -> str:
    found = [value for value in values if value is not None]
    return (f"{mean(found):.1f}" if found else "no plan") + (
        f" ({len(found)} of {len(values)})" if 0 < len(found) < len(values) else ""
    )


def unknown_order(arguments: argparse.Namespace, methods: tuple[str, ...] = PUBLISHED) -> None:
    rows = cases(arguments.cases / "changeover" / "unknown-order.csv", arguments.every)
    auto = [measure(*_case(arguments, row), "max_moves", (row["folder"], row["best"])) for row in rows]
    published = {}
    for method in methods:
        # These use one core each, so two cases run at a time.
        with ThreadPoolExecutor(2) as pool:
            runs = [
                pool.submit(measure, *_case(arguments, row, method=method), "max_moves", row["folder"]) for row in rows
            ]
        published[method] = [run.result()[0] for run in runs]
    series = [
        (name, list(members))
        for name, members in groupby(range(len(rows)), lambda i: "{products}, {tasks}, {series}".format(**rows[i]))
    ]
    table = []
    for name, members in [*series, ("all", list(range(len(rows))))]:
        best, found = [int(rows[i]["best"]) for i in members], [auto[i][0] for i in members]
        proven = sum(auto[i][1].status == "optimal" for i in members)
        own = [
            sum(best),
            sum(found),
            max(f - b for f, b in zip(found, best)),
            f"{proven} of {len(members)}",
            _mean_of_found(found),
        ]
        table.append([name, *own, *(_mean_of_found([values[i] for i in members]) for values in published.values())])
    headers = [
        "Products, tasks, series",
        "Reference total",
        "auto total",
        "Worst excess",
        "Proven",
        "auto mean",
        *methods,
    ]
    method = (
        "`max_moves` at 10 s a case. The published methods run on CBC; "
        "their columns are means over the cases in which they found a plan."
    )
    record("changeover-unknown-order", method, headers, table, arguments.every == 1 and bool(methods))


_IN_A_FRESH_PROCESS = """
import sys, linewright as lw
line, settings = lw.read_line(*sys.argv[2:]), lw.Settings("changeover", stations=int(sys.argv[1]), time_limit=1)
print(lw.evaluate(line, lw.solve(line, settings).plans[0], settings).metrics["max_moves"])
"""


def first_second(arguments: argparse.Namespace) -> None:
    totals = {"Reference (`best`)": 0, "Command line": 0, "Python API, loading within the second": 0}
    for row in cases(arguments.cases / "changeover" / "unknown-order.csv", arguments.every):
        files = sorted((arguments.cases / "changeover" / row["folder"]).glob("*.alb"))
        flags = ["--stations", row["stations"], "--time-limit", "1", "--json"]
        printed = subprocess.run(
            [sys.executable, "-m", "linewright", "changeover", *files, *flags], capture_output=True
        )
        scripted = subprocess.check_output([sys.executable, "-c", _IN_A_FRESH_PROCESS, row["stations"], *files])
        moves = (int(row["best"]), json.loads(printed.stdout)["plans"][0]["metrics"]["max_moves"], int(scripted))
        totals = {name: total + found for (name, total), found in zip(totals.items(), moves)}
    best = next(iter(totals.values()))
    table = [[name, total, f"{total / best - 1:+.1%}"] for name, total in totals.items()]
    method = "The total of `max_moves` over the unknown-order cases at a time limit of 1 s, each in a fresh process."
    record("changeover-first-second", method, ["", "Total", "Against the reference"], table, arguments.every == 1)


def given_order(arguments: argparse.Namespace) -> None:
    table = []
    for row in cases(arguments.cases / "changeover" / "given-order.csv", arguments.every):
        value, result = measure(*_case(arguments, row, order="given"), "total_moves", row["folder"])
        baseline, _ = measure(*_case(arguments, row, order="given", method="milp"), "total_moves")
        table.append([row["folder"], row["total_moves"], value, result.status, result.seconds, baseline or "no plan"])
    record(
        "changeover-given-order",
        "`total_moves` at 10 s a case.",
        ["Case", "Reference", "auto", "Status", "Seconds", "milp"],
        table,
        arguments.every == 1,
    )


def by_recipe(line: Line) -> tuple[Line, Settings]:
    """Tremblet's cycle times and number of stations."""
    cycles = {name: math.ceil(1.5 * max(tasks.values())) for name, tasks in line.tasks_of.items()}
    stations = max(math.ceil(sum(tasks.values()) * 6 / (5 * cycles[name])) for name, tasks in line.tasks_of.items())
    products = tuple(Product(name, cycle) for name, cycle in cycles.items())
    return replace(line, products=products), Settings("changeover", stations=stations, time_limit=LIMIT)


def paper(arguments: argparse.Namespace) -> None:
    folder = arguments.cases / "otto" / "n50"
    runs = [
        measure(*by_recipe(read_line(folder / f"{k}.alb", folder / f"{k + 1}.alb")), "max_moves", k)
        for k in range(451, 525, arguments.every)
    ]
    row = [
        len(runs),
        sum(value for value, _ in runs),
        sum(result.status == "optimal" for _, result in runs),
        max(result.seconds for _, result in runs),
    ]
    method = "Otto's 50-task files k and k + 1 for k = 451 to 524, unshuffled. Tremblet's optima come to 128 moves."
    record("changeover-paper", method, ["Cases", "Moves", "Proven", "Longest (s)"], [row], arguments.every == 1)


def invented_family(tasks: int, products: int, seed: int = 1) -> Line:
    """Products that share a graph, each with times of its own and lacking a tenth of the tasks."""
    dice = random.Random(seed)
    records = []
    for index in range(tasks):
        base, leaders = (
            dice.randint(5, 40),
            {f"T{dice.randrange(max(0, index - 25), index)}" for _ in range(min(index, 2))},
        )
        times = {
            f"P{p}": round(base * dice.uniform(0.6, 1.4)) if dice.random() > 0.1 or not p else None
            for p in range(products)
        }
        records.append(Task(f"T{index}", predecessors=tuple(sorted(leaders)), product_times=times))
    line = Line(tuple(records), time_unit="s", cycle_time=240)
    return replace(line, station_count=math.ceil(max(sum(own.values()) for own in line.tasks_of.values()) / 240 * 1.02))


def large(arguments: argparse.Namespace) -> None:
    files = sorted((arguments.cases / "otto" / "n1000").glob("*.alb"))[:10]
    invented = (invented_family(1000, 10), Settings("changeover", time_limit=LIMIT))
    table = []
    for name, (line, settings) in {
        "Ten Otto graphs, unshuffled": by_recipe(read_line(*files)),
        "An invented family": invented,
    }.items():
        began, seen = time.monotonic(), []

        def note(result: Result, seen: list = seen, began: float = began) -> None:
            seen += [(time.monotonic() - began, result.plans[0])] if result.plans else []

        final = solve(line, settings, note)
        plans = [seen[0][1], [plan for at, plan in seen if at < LIMIT / 2][-1], final.plans[0]]
        table.append(
            [name, seen[0][0], *(evaluate(line, plan, settings).metrics["max_moves"] for plan in plans), final.seconds]
        )
    record(
        "changeover-large",
        "1,000 tasks and 10 products: `max_moves` as the search goes on.",
        ["Line", "First plan (s)", "First", "At 5 s", "At the end", "Seconds"],
        table,
    )


def alpha(arguments: argparse.Namespace) -> None:
    rows, table = cases(arguments.cases / "changeover" / "unknown-order.csv", 5), []
    for constructive.COMMON_CHANCE in (0.01, 0.99):
        values = [measure(*_case(arguments, row, method="constructive", time_limit=2), "max_moves")[0] for row in rows]
        table.append([constructive.COMMON_CHANCE, _mean_of_found(values)])
    record(
        "changeover-alpha",
        "The constructive heuristic on every fifth case, 2 s each.",
        ["Chance of a common task", "Mean `max_moves`"],
        table,
    )


PARTS = {
    "unknown": unknown_order,
    "first-second": first_second,
    "given": given_order,
    "paper": paper,
    "large": large,
    "alpha": alpha,
}

if __name__ == "__main__":
    chosen = options(__doc__, list(PARTS))
    for part in chosen.parts:
        (PARTS | {"auto-only": lambda arguments: unknown_order(arguments, ())})[part](chosen)
