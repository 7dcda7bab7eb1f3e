"""The allocation study on CP-SAT beside the same model through PuLP and CBC."""

import json
import time

from benchmarks.harness import options, record
from planner.evaluation import evaluate
from planner.files import read_line
from planner.model import Settings
from planner.studies import solve

if __name__ == "__main__":
    folder, table = options(__doc__).cases / "allocation", []
    for name, expected in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items():
        line = read_line(folder / name)
        for engine in ("cp-sat", "cbc"):
            settings, began, times = Settings(engine=engine, time_limit=60), time.monotonic(), []
            result = solve(line, settings, lambda seen, t=times, b=began: seen.plans and t.append(time.monotonic() - b))
            front = [
                [evaluate(line, plan, settings).metrics[figure] for figure in ("cycle_time", "cost")]
                for plan in result.plans
            ]
            weight = solve(line, Settings(mode="weight", engine=engine, time_limit=20))
            matched = f"{sum(point in expected['front'] for point in front)} of {len(expected['front'])}"
            table.append(
                [
                    name,
                    engine,
                    matched,
                    result.status,
                    result.seconds,
                    min(times, default="none"),
                    weight.seconds,
                    weight.status,
                ]
            )
    headers = [
        "Line",
        "Engine",
        "Reference points found",
        "Front",
        "Seconds",
        "First plan (s)",
        "Weight 0.5 (s)",
        "Weight",
    ]
    record("allocation", "The complete front within 60 s, and one weight within 20 s.", headers, table)
