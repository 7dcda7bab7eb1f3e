"""Parallel operators on sewing lines, and named operators on the public worker assignment cases."""

import json
import statistics
import tempfile
from collections import defaultdict
from pathlib import Path

from benchmarks.harness import cases, measure, options, record
from planner.files import read_line, save
from planner.model import Line, Operator, Settings, Task, TaskTime

LIMIT = 10
# Borba and Ritt (2014): their beam search's mean gap to the best known, in percent.
PUBLISHED_GAPS = {"tonge": 3.1, "wee-mag": 4.1}


def operators(folder: Path, every: int) -> None:
    table = []
    for name, known in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items():
        line = read_line(folder / name)
        free, _ = measure(line, Settings("balance", time_limit=LIMIT), "operators", name)
        in_rows, result = measure(line, Settings("balance", time_limit=LIMIT, task_order="rows"), "operators", name)
        table.append([name, free, known["best"], in_rows, known["row_order"], result.status, result.seconds])
    headers = ["Line", "Operators", "CP-SAT in 30 s", "In row order", "Its optimum", "Status", "Seconds"]
    record("balance-operators", f"Fewest operators, at {LIMIT} s a line.", headers, table, every == 1)


def worker_line(path: Path) -> Line:
    first, *rows = (row.split() for row in path.read_text(encoding="ascii").splitlines() if row.strip())
    times, arcs = rows[: int(first[0])], rows[int(first[0]) :]
    names = [str(number) for number in range(1, len(times) + 1)]
    return Line(
        tuple(Task(name, predecessors=tuple(before for before, then in arcs if then == name)) for name in names),
        times=tuple(
            TaskTime(name, time=int(time), operator=f"W{worker}")
            for name, row in zip(names, times)
            for worker, time in enumerate(row, 1)
            if time != "Inf"
        ),
        operators=tuple(Operator(f"W{worker}") for worker in range(1, len(times[0]) + 1)),
    )


def workers(folder: Path, every: int) -> None:
    outcomes: dict[str, list[tuple[float, bool, float]]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        for case in cases(folder / "values.csv", every):
            save(worker_line(folder / case["file"]), path := Path(scratch, case["file"]).with_suffix(".xlsx"))
            settings = Settings("balance", objective="cycle-time", time_limit=LIMIT)
            cycle, result = measure(read_line(path), settings, "cycle_time", f"{case['file']} {case['best']}")
            gap = 100 * ((cycle or float("inf")) / float(case["best"]) - 1)
            for family in (case["file"].rpartition("-")[0], "all"):
                outcomes[family].append((gap, result.status == "optimal", result.seconds))
    table = []
    for family in sorted(outcomes, key="all".__eq__):
        gaps, proofs, seconds = zip(*outcomes[family])
        counts = [len(gaps), sum(gap <= 0 for gap in gaps), sum(proofs)]
        table.append(
            [family, *counts, statistics.fmean(gaps), PUBLISHED_GAPS.get(family, ""), statistics.fmean(seconds)]
        )
    headers = ["Family", "Cases", "At the best known", "Proven", "Mean gap (%)", "Published beam search (%)", "Seconds"]
    method = f"Shortest cycle at {LIMIT} s a case, each written as a workbook and read back."
    record("balance-workers", method, headers, table, every == 1)


if __name__ == "__main__":
    parts = {"operators": operators, "workers": workers}
    arguments = options(__doc__, list(parts))
    for part in arguments.parts:
        parts[part](arguments.cases / part, arguments.every)
