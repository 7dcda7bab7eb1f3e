"""The balance study beside the peer's table and a plain CP-SAT model, at 10 s a case."""

import argparse
import threading

from benchmarks.harness import cases, measure, options, peak_megabytes, record
from planner.evaluation import evaluate
from planner.files import read_line
from planner.model import Line, Result, Settings
from planner.studies import solve

LIMIT = 10
FAMILIES = {"Scholl": "scholl/", "Otto, 100 tasks": "otto/n100/", "Otto, 1,000 tasks": "otto/n1000/"}
# The plain model uses its whole limit on most cases, so it runs on a part of them.
BASELINE_EVERY = 6


def _families(arguments: argparse.Namespace) -> dict[str, list[dict[str, str]]]:
    rows = cases(arguments.cases / "balance.csv")
    return {
        name: [row for row in rows if row["file"].startswith(prefix)][:: arguments.every]
        for name, prefix in FAMILIES.items()
    }


def _outcome(arguments: argparse.Namespace, row: dict[str, str], method: str) -> tuple[int, float | None, bool, float]:
    settings = Settings("balance", cycle_time=float(row["cycle_time"]), time_limit=LIMIT, smooth=False, method=method)
    value, result = measure(read_line(arguments.cases / row["file"]), settings, "stations", tuple(row.values()))
    return int(row["stations"]), value, result.status == "optimal", result.seconds


def fewest_stations(arguments: argparse.Namespace) -> None:
    families, table = _families(arguments), []
    own = {name: [_outcome(arguments, row, "auto") for row in rows] for name, rows in families.items()}
    own_memory = peak_megabytes()
    for name, rows in families.items():
        parts = {
            "auto": own[name],
            "auto, every sixth": own[name][::BASELINE_EVERY],
            "CP-SAT, every sixth": [_outcome(arguments, row, "cp-sat") for row in rows[::BASELINE_EVERY]],
        }
        for method, runs in parts.items():
            peers, values, proofs, seconds = zip(*runs)
            level = sum(value <= peer for peer, value in zip(peers, values))
            table.append([name, method, len(runs), level, sum(proofs), sum(values), sum(peers), sum(seconds)])
    headers = ["Cases", "Method", "Count", "As good as the peer", "Proven", "Stations", "The peer's", "Seconds in all"]
    record(
        "balance",
        "Fewest stations at 10 s a case. The peer is branch, bound and remember. "
        f"Both methods start from the same greedy plan. Peak memory before the CP-SAT runs: {own_memory}.",
        headers,
        table,
        arguments.every == 1,
    )


def cycle_time(arguments: argparse.Namespace) -> None:
    """A search is stopped once the row's cycle time is settled, which is all that the table can confirm."""

    def shortest(line: Line, stations: int, cycle: float, seconds: float) -> float:
        settings, cancel = Settings("balance", stations=stations, time_limit=seconds, smooth=False), threading.Event()

        def cycle_of(result: Result) -> float:
            return evaluate(line, result.plans[0], settings).metrics["cycle_time"]

        def watch(result: Result) -> None:
            if (result.bound or 0) > cycle or (result.plans and cycle_of(result) <= cycle):
                cancel.set()

        return cycle_of(solve(line, settings, watch, cancel))

    table = []
    for name, rows in _families(arguments).items():
        proven, reached, undercut = [row for row in rows if row["proven"] == "1"], 0, 0
        for row in proven:
            line, stations, cycle = (
                read_line(arguments.cases / row["file"]),
                int(row["stations"]),
                float(row["cycle_time"]),
            )
            if shortest(line, stations, cycle, LIMIT) <= cycle:
                reached += 1
            else:
                print("not reached:", row)
            undercut += stations > 1 and shortest(line, stations - 1, cycle, 1) <= cycle
        table.append([name, len(proven), reached, undercut])
    method = "For each proven row: the shortest cycle on that many stations (10 s), and on one fewer (1 s)."
    record(
        "balance-cycle-time",
        method,
        ["Cases", "Proven rows", "Reach the row's cycle", "Reach it with one fewer"],
        table,
        arguments.every == 1,
    )


PARTS = {"stations": fewest_stations, "cycle-time": cycle_time}

if __name__ == "__main__":
    chosen = options(__doc__, list(PARTS))
    for part in chosen.parts:
        PARTS[part](chosen)
