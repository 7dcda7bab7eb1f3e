"""What the benchmarks share: where the cases are, and how results are recorded."""

import argparse
import csv
import os
import platform
import sys
from collections.abc import Sequence
from pathlib import Path

from planner.engines.run import Run
from planner.evaluation import evaluate
from planner.model import Line, Result, Settings
from planner.studies import solve, warm_up

RESULTS = Path(__file__).parent / "results"


def options(description: str | None, parts: Sequence[str] = ()) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", default=list(parts), help=f"any of: {', '.join(parts)}")
    parser.add_argument("--cases", type=Path, default=Path(__file__).parents[2] / "shared" / "benchmarks")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth case, and record nothing")
    warm_up(Run(3600))
    return parser.parse_args()


def cases(table: Path, every: int = 1) -> list[dict[str, str]]:
    with table.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))[::every]


def measure(line: Line, settings: Settings, figure: str, label: object = "") -> tuple[float | None, Result]:
    """The first plan's figure as the judge works it out, and the result."""
    result = solve(line, settings)
    value = evaluate(line, result.plans[0], settings).metrics[figure] if result.plans else None
    print(
        label,
        settings.method,
        value,
        result.status,
        result.bound,
        f"{result.seconds:.1f} s",
        file=sys.stderr,
        flush=True,
    )
    return value, result


def peak_megabytes() -> str:
    """Known on Linux only."""
    status = Path("/proc/self/status")
    lines = status.read_text(encoding="ascii").splitlines() if status.exists() else []
    return next((f"{int(line.split()[1]) // 1024} MB" for line in lines if line.startswith("VmHWM")), "not measured")


def record(name: str, method: str, headers: Sequence[str], rows: Sequence[Sequence[object]], keep: bool = True) -> None:
    cells = [
        [f"{cell:z.2f}".rstrip("0").rstrip(".") if isinstance(cell, float) else str(cell) for cell in row]
        for row in rows
    ]
    table = [f"| {' | '.join(row)} |" for row in (headers, ["---"] * len(headers), *cells)]
    machine = (
        f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}; "
        f"peak memory {peak_megabytes()}."
    )
    text = "\n".join([f"# {name.replace('-', ' ').capitalize()}", "", method, "", *table, "", machine, ""])
    print(text)
    if keep:
        RESULTS.mkdir(exist_ok=True)
        (RESULTS / f"{name}.md").write_text(text, encoding="utf-8")
