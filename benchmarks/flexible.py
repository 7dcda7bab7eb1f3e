"""The allocation study on manual lines, where a task fits many stations."""

import json
import time
from dataclasses import replace

from benchmarks import invented
from benchmarks.harness import options, peak_megabytes, record
from planner.evaluation import evaluate
from planner.files import read_line
from planner.model import Line, Result, Settings
from planner.model.numbers import exact
from planner.studies import solve


def _front(line: Line, settings: Settings) -> tuple[Result, list[tuple[float, float]], float]:
    began, firsts = time.monotonic(), []
    result = solve(line, settings, lambda seen: seen.plans and firsts.append(time.monotonic() - began))
    metrics = [evaluate(line, plan, settings).metrics for plan in result.plans]
    return result, [(item["cycle_time"], item["cost"]) for item in metrics], min(firsts, default=result.seconds)


def references(folder) -> None:
    table = []
    for name, expected in json.loads((folder / "flexible.json").read_text(encoding="utf-8")).items():
        line = read_line(folder / name)
        result, points, first = _front(line, Settings(time_limit=60 if len(line.tasks) > 200 else 20))
        for cycle, cost in expected["points"]:
            excess, point = min((max(own[0] / cycle, own[1] / cost) - 1, own) for own in points)
            found = [f"{cycle}, {cost}", f"{point[0]}, {point[1]}", f"{excess:+.1%}"]
            table.append([name, *found, first, result.seconds, result.bound, peak_megabytes()])
    headers = ["Line", "Reference", "Nearest", "Worse figure", "First plan (s)", "Seconds", "Cycle bound", "Memory"]
    method = (
        "Points are (cycle time, cost), at 20 s a line and 60 s for 450 tasks. A plain annealer set the references."
    )
    record("allocation-flexible", method, headers, table)


def cut_in_row_order(line: Line) -> float:
    """The shortest cycle from cutting each product's list into one piece for each station, whatever the rules say."""

    def fits(product: str, cycle: float) -> bool:
        stations, load, last = 1, 0, ""
        for task, own in line.tasks_of[product].items():
            load += own + (line.adjustment(last, task, "") if last else 0)
            stations, load, last = (stations + 1, own, task) if load > cycle else (stations, load, task)
        return stations <= len(line.stations)

    cycle = max(max(tasks.values()) for tasks in line.tasks_of.values())
    while not all(fits(product, cycle) for product in line.product_names):
        cycle += exact(1)
    return float(cycle)


def shapes() -> None:
    def line(tasks: int, products: int, stations: int, links: str = "some") -> Line:
        return invented.with_adjustments(invented.with_benches(invented.plain_line(tasks, products, links), stations))

    usual = Settings(time_limit=10)
    shaped = {
        "Every task fits everywhere": (line(45, 3, 10), usual),
        "No precedences": (line(80, 2, 12, "none"), usual),
        "One long chain": (line(200, 3, 25, "chain"), usual),
        "12 products": (line(60, 12, 9), usual),
        "Tight rules": (invented.with_tight_rules(line(70, 3, 10)), usual),
        "Paced": (line(60, 3, 12), replace(usual, cost_basis="paced")),
        "One configuration for all": (line(60, 3, 10), replace(usual, max_moves=0)),
        "Five moves at most": (line(60, 3, 10), replace(usual, max_moves=5)),
    }
    table = []
    for name, (shape, settings) in shaped.items():
        result, points, _ = _front(shape, settings)
        moves = evaluate(shape, result.plans[0], settings).metrics["max_moves"]
        table.append([name, cut_in_row_order(shape), points[0][0], result.bound, moves, len(points), result.seconds])
    headers = ["Line", "Cut in row order", "Fastest cycle", "Bound", "Its moves", "Plans", "Seconds"]
    record("allocation-shapes", "Invented lines at 10 s each. The cut ignores rules and moves.", headers, table)


if __name__ == "__main__":
    chosen = options(__doc__, ["references", "shapes"])
    if "references" in chosen.parts:
        references(chosen.cases / "allocation")
    if "shapes" in chosen.parts:
        shapes()
