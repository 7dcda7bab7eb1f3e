"""Each study at its usual size, ten times that, and the stated limits, with a time limit of 10 s."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace

from benchmarks import invented
from benchmarks.harness import options, peak_megabytes, record
from planner.evaluation import evaluate, wording
from planner.model import Line, Rule, Settings
from planner.model.checks import check_line
from planner.studies import solve

LIMIT = 10


def benches(tasks: int, products: int, stations: int) -> Line:
    return invented.with_adjustments(invented.with_benches(invented.plain_line(tasks, products), stations))


def timed(tasks: int, products: int, cycle: int = 200) -> Line:
    return invented.with_stations_for(invented.plain_line(tasks, products), cycle)


def ruled(tasks: int, products: int, cycle: int = 200) -> Line:
    line = timed(tasks, products, cycle)
    first = replace(line.tasks[0], allowed_stations=("1", "2"))
    return replace(line, tasks=(first, *line.tasks[1:]), rules=(Rule("apart", "T3", "T4"),))


CASES: dict[str, tuple[Callable[[], Line], Settings]] = {
    "allocate, usual": (lambda: invented.with_bench_times(benches(60, 3, 10)), Settings()),
    "allocate, ten times": (lambda: invented.with_bench_times(benches(600, 3, 100)), Settings()),
    "allocate, most tasks": (lambda: invented.with_bench_times(benches(20_000, 2, 2000)), Settings()),
    "allocate, most stations": (lambda: benches(20_000, 2, 10_000), Settings(cost_basis="paced")),
    "allocate, most products": (lambda: benches(100, 200, 12), Settings()),
    "changeover, usual": (lambda: timed(100, 3), Settings("changeover")),
    "changeover, ten times": (lambda: timed(1000, 10), Settings("changeover")),
    "changeover, most tasks": (lambda: timed(20_000, 3), Settings("changeover")),
    "changeover, most stations": (lambda: ruled(20_000, 2, 56), Settings("changeover", stations=10_000)),
    "changeover, most products": (lambda: timed(100, 200), Settings("changeover", order="best")),
    "balance, usual": (lambda: ruled(100, 2), Settings("balance")),
    "balance, ten times": (lambda: ruled(1000, 2), Settings("balance")),
    "balance, most tasks": (lambda: timed(20_000, 1), Settings("balance")),
    "balance, most tasks, with rules": (lambda: ruled(20_000, 2), Settings("balance", stations=2500)),
    "balance, most stations": (lambda: timed(20_000, 2), Settings("balance", stations=10_000)),
    "balance, most products": (lambda: timed(100, 200), Settings("balance")),
    "transfer, usual": (lambda: invented.machining_line(200), Settings("transfer")),
    "transfer, ten times": (lambda: invented.machining_line(2000), Settings("transfer")),
    "transfer, most tasks and stations": (lambda: invented.machining_line(20_000), Settings("transfer")),
    "modular, usual": (lambda: invented.modular_line(48), Settings("modular")),
    "modular, ten times": (lambda: invented.modular_line(480, 20), Settings("modular")),
    "modular, most tasks": (lambda: invented.modular_line(20_000, 20), Settings("modular")),
}


def run_here(name: str) -> None:
    make, settings = CASES[name]
    line, settings = make(), replace(settings, time_limit=LIMIT)
    check_line(line)  # As reading a file does.
    began = time.monotonic()
    result = solve(line, settings)
    seconds, found = time.monotonic() - began, "no plan"
    if result.plans:
        found = ", ".join(
            map(" ".join, wording.headline(line, settings.study, evaluate(line, result.plans[0], settings))[:2])
        )
    stations = len(line.stations) or settings.stations or line.station_count
    print(name, len(line.tasks), len(line.product_names), stations, f"{seconds:.1f}", peak_megabytes(), found, sep="|")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--here"]:
        run_here(sys.argv[2])
        sys.exit()
    parts, table = options(__doc__).parts, []
    for name in (name for name in CASES if not parts or any(part in name for part in parts)):
        # A process each, so that its peak memory is its own.
        row = subprocess.check_output([sys.executable, "-m", "benchmarks.limits", "--here", name], text=True).strip()
        print(row, file=sys.stderr, flush=True)
        table.append(row.split("|"))
    headers = ["Case", "Tasks", "Products", "Stations", "Seconds", "Peak memory", "First plan of the result"]
    record(
        "limits", f"Invented lines at a time limit of {LIMIT} s. The aim is 12 s and 2 GB.", headers, table, not parts
    )
