"""The balance study on mixed-model lines: generated plants, the public cases with setups, and hidden plans."""

import argparse
import json
import statistics
import sys
import threading
from collections import Counter
from dataclasses import replace
from random import Random

from benchmarks import hidden_plans
from benchmarks.harness import cases, measure, options, record
from planner.evaluation import evaluate
from planner.evaluation.moves import whole_configuration
from planner.files import read_line
from planner.model import Line, Plan, Result, Rule, Settings
from planner.studies import solve

LIMIT, LONG_LIMIT, HIDDEN_LIMIT = 10, 20, 5
HIDDEN_LINES, IDLE_RULE_LINES = 200, 12


def _timed(line: Line, settings: Settings, figure: str) -> tuple[float | None, float]:
    """The figure, and when the first plan came."""
    firsts = []
    result = solve(line, settings, lambda seen: seen.plans and firsts.append(seen.seconds))
    value = evaluate(line, result.plans[0], settings).metrics[figure] if result.plans else None
    return value, min(firsts, default=result.seconds)


def plants(arguments: argparse.Namespace) -> None:
    folder, table = arguments.cases / "plant", []
    for name, known in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items():
        line = read_line(folder / name)
        asked = [("Cycle time", "cycle_time", {"stations": known["today"]}, known["cycle_time"])]
        asked += [("Stations", "stations", {}, known["stations"])] if "stations" in known else []
        for case in known["moves"]:
            question = {"objective": "moves", "cycle_time": case["cycle_time"], "stations": case["stations"]}
            asked.append((f"Moves for {case['stations']} stations", "moves", question, case["best"]))
        for label, figure, question, reference in asked:
            limit = LONG_LIMIT if len(line.tasks) > 500 else LIMIT
            value, first = _timed(line, Settings("balance", time_limit=limit, **question), figure)
            table.append([name, label, value, reference, first])
    method = (
        f"{LIMIT} s a run, and {LONG_LIMIT} s for 800 tasks. A plain annealer set the references in 23 to 139 s, "
        "and CP-SAT those for moves in 60 s, without opening a station."
    )
    record("balance-plants", method, ["Line", "Figure", "Found", "Reference", "First plan (s)"], table)


def setups(arguments: argparse.Namespace) -> None:
    folder, gaps, reached, proofs = arguments.cases / "setups", [], [], Counter()
    for case in cases(folder / "values.csv", arguments.every):
        line = read_line(folder / case["file"])
        shortest = Settings("balance", stations=int(case["stations"]), time_limit=LIMIT)
        cycle, result = measure(line, shortest, "cycle_time", f"{case['file']} {case['cycle_time']}")
        gaps.append(100 * (cycle / int(case["cycle_time"]) - 1))
        proofs["cycle"] += result.status == "optimal"
        fewest = Settings("balance", time_limit=LIMIT, smooth=False)
        stations, result = measure(line, fewest, "stations", f"{case['file']} {case['stations_at_its_cycle']}")
        reached.append(stations <= int(case["stations_at_its_cycle"]))
        proofs["stations"] += result.status == "optimal"
    better, worse = sum(gap < 0 for gap in gaps), sum(gap > 0 for gap in gaps)
    table = [
        [
            "Shortest cycle",
            better,
            len(gaps) - better - worse,
            worse,
            proofs["cycle"],
            statistics.fmean(gaps),
            max(gaps),
        ],
        ["Fewest stations", 0, sum(reached), len(reached) - sum(reached), proofs["stations"], "", ""],
    ]
    headers = ["Objective", "Better", "Equal", "Worse", "Proven", "Mean gap (%)", "Worst gap (%)"]
    method = (
        f"{len(gaps)} SBF2 cases at {LIMIT} s, against the best values of Zhang and Beck's runs of up to 30 minutes."
    )
    record("balance-setups", method, headers, table, arguments.every == 1)


def until_matched(seed: int, seconds: float, most_tasks: int = 1000) -> tuple[str, Result, bool, float]:
    """The search is stopped once it has matched the hidden plan. Returns also when its first plan came."""
    hidden = hidden_plans.hidden_line(seed, most_tasks)
    line, asked, figure, hidden_value = hidden_plans.question(hidden, seed)
    settings, cancel, firsts = hidden.settings(time_limit=seconds, **asked), threading.Event(), []
    heads = hidden.figures["operators"]

    def matches(result: Result) -> bool:
        judged = evaluate(line, result.plans[0], settings) if result.plans else None
        if judged is None or judged.broken:
            return False
        # On its way, a rebalancing shows plans that buy few moves with more stations or people.
        has_grown = figure == "moves" and (judged.figures["new_stations"] or judged.figures["operators"] > heads)
        return judged.figures[figure] <= hidden_value and not has_grown

    def watch(result: Result) -> None:
        firsts.extend([result.seconds] * bool(result.plans))
        if matches(result):
            cancel.set()

    result = solve(line, settings, watch, cancel)
    is_matched = matches(result)
    print(seed, len(line.tasks), figure, sorted(hidden.features), is_matched, result.seconds, file=sys.stderr)
    return asked["objective"], result, is_matched, min(firsts, default=result.seconds)


def hidden(arguments: argparse.Namespace) -> None:
    outcomes = [until_matched(seed, HIDDEN_LIMIT) for seed in range(0, HIDDEN_LINES, arguments.every)]
    table = []
    for objective in dict.fromkeys(outcome[0] for outcome in outcomes):
        _, results, matches, firsts = zip(*(outcome for outcome in outcomes if outcome[0] == objective))
        planned = sum(bool(result.plans) for result in results)
        table.append([objective, len(results), planned, sum(matches), statistics.median(firsts), max(firsts)])
    headers = ["Objective", "Lines", "With a plan", "As good as the hidden plan", "First plan, median (s)", "Slowest"]
    method = (
        f"Invented lines of 50 to 1,000 tasks with features mixed at random, at {HIDDEN_LIMIT} s each. For moves, "
        "today's line is the hidden plan with 1 to 20 tasks misplaced, and that many moves are as good."
    )
    record("balance-hidden-plans", method, headers, table, arguments.every == 1)


def with_idle_rules(line: Line, plan: Plan, seed: int) -> Line:
    """Limits that no plan reaches, and a pair to be apart that this plan keeps far apart."""
    order, dice = list(whole_configuration(plan)), Random(seed)
    first = next(iter(plan.products.values()))
    early, late = (dice.choice([task for at in half for task in at.tasks]) for half in (first[:3], first[-3:]))
    return replace(
        line,
        rules=(*line.rules, Rule("apart", early, late)),
        max_tasks_per_station=line.max_tasks_per_station or len(order) - 1,
        max_machine_types_per_station=line.max_machine_types_per_station or len(hidden_plans.MACHINES),
    )


def idle_rules(arguments: argparse.Namespace) -> None:
    table = []
    for seed in range(0, IDLE_RULE_LINES, arguments.every):
        case = hidden_plans.hidden_line(HIDDEN_LINES + seed)
        line, asked, figure, _ = hidden_plans.question(case, seed)
        settings = case.settings(time_limit=HIDDEN_LIMIT, **asked)
        plain, result = measure(line, settings, figure, seed)
        ruled, _ = measure(with_idle_rules(line, result.plans[0], seed), settings, figure, seed)
        table.append([len(line.tasks), asked["objective"], plain, ruled, 100 * (ruled / plain - 1) if plain else ruled])
    method = f"Invented lines at {HIDDEN_LIMIT} s, as they are and with three rules that do not bind."
    record(
        "balance-idle-rules", method, ["Tasks", "Objective", "Without", "With", "Cost (%)"], table, arguments.every == 1
    )


PARTS = {"plants": plants, "setups": setups, "hidden": hidden, "idle-rules": idle_rules}

if __name__ == "__main__":
    chosen = options(__doc__, list(PARTS))
    for part in chosen.parts:
        PARTS[part](chosen)
