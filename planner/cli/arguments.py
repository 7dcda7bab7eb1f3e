"""Commands and flags."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any

from planner import __version__
from planner.model import Pin, Settings
from planner.model.settings import CHOICES, DEFAULT_SECONDS

_QUESTIONS = {
    "allocate": "which resources, and what does speed cost?",
    "changeover": "how few tasks move between products?",
    "balance": "how many stations, how fast, and what must change?",
    "transfer": "how few CNC machines?",
    "modular": "where do stations and machine configurations go?",
}
_CHOICE_HELP = {
    "cost_basis": "pay for time worked, or for the whole cycle at each chosen station",
    "engine": "the solver of the linear model",
    "order": "the order in which products are made",
    "method": "how to search",
    "objective": "what to make best",
    "mixed": "with several products: each must fit the cycle, or their demand-weighted mean",
    "reposition": "what may move; compare runs all four",
}


def _pair(text: str) -> tuple[str, str]:
    left, equals, right = text.partition("=")
    if not equals or not left.strip():
        raise argparse.ArgumentTypeError(f'"{text}" needs the form NAME=VALUE')
    return left.strip(), right.strip()


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is not a number') from None


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="linewright",
        description="Configure and balance production lines. `linewright [FILE]` opens the window, "
        "and `linewright --sample` opens it on a sample.",
    )
    parser.add_argument("--version", action="version", version=f"linewright {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    check = _reading(commands, "check", "read, summarise and list problems", "+")
    check.add_argument("--json", action="store_true", help="print one JSON object")
    _reading(commands, "convert", "save any readable file as a Linewright workbook", "+").add_argument(
        "-o", "--output", type=Path, required=True, metavar="OUT.xlsx"
    )
    commands.add_parser("template", help="write a blank workbook").add_argument("output", type=Path, metavar="OUT.xlsx")
    for study, question in _QUESTIONS.items():
        _add_study(_reading(commands, study, question, 1 if study in ("transfer", "modular") else "+"), study)
    report = commands.add_parser("report", help="print a saved workbook's scenario as a PDF")
    report.add_argument("file", type=Path, metavar="FILE")
    report.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.pdf")
    report.add_argument("--scenario", default="", metavar="NAME", help="default: the last one")
    report.add_argument("--plan", type=int, metavar="N", help="default: the chosen one")
    commands.add_parser("samples", help="copy the sample workbooks to a folder").add_argument(
        "output", type=Path, metavar="FOLDER"
    )
    commands.add_parser("warm-up", help="compile the searches now rather than at their first use")
    commands.add_parser("self-test", help="try every study, engine and the window")
    return parser


def _reading(commands: Any, name: str, summary: str, files: int | str) -> argparse.ArgumentParser:
    parser = commands.add_parser(name, help=summary, description=summary)
    parser.add_argument("files", nargs=files, type=Path, metavar="FILE")
    parser.add_argument(
        "--sheet", default="", metavar="NAME", help="the sheet with the tasks, or NAME!A5 for one of its tables"
    )
    parser.add_argument(
        "--column", action="append", type=_pair, default=[], metavar="ROLE=HEADER",
        help="a column's role: task, description, time, station-time, predecessors, successors, station, "
 "type or ignore",
    )  # fmt: skip
    return parser


def _add_study(parser: argparse.ArgumentParser, study: str) -> None:
    for name, values in CHOICES[study].items():
        if name != "mode":
            parser.add_argument(
                f"--{name.replace('_', '-')}", choices=values, help=f"{_CHOICE_HELP[name]} (default: {values[0]})"
            )
    flag = {"action": "store_true"}
    own: dict[str, dict[str, dict[str, Any]]] = {
        "allocate": {
            "--buffered-preparation": flag | {"help": "leave the preparation area out of the cycle time"},
            "--max-moves": {"type": _number, "metavar": "N", "help": "between any two products; 0: one configuration"},
            "--export-model": {
                "type": Path,
                "metavar": "OUT.lp",
                "help": "write the model as .lp or .mps instead of solving",
            },
        },
        "changeover": {"--allow-empty": flag | {"help": "with a given or best order, let stations stand empty"}},
        "balance": {
            "--front": flag | {"help": "with --objective moves: the whole front of moves against cycle time"},
            "--min-stations": {
                "type": int,
                "metavar": "N",
                "help": "with --objective efficiency: the fewest stations to try",
            },
            "--no-smoothing": {"action": "store_false", "dest": "smooth", "help": "do not even out the loads"},
        },
        "transfer": {"--front": flag | {"help": "the front of machines against cycle time"}},
        "modular": {"--ignore-precedences": flag | {"help": "treat the tasks as independent"}},
    }
    for name, options in own[study].items():
        parser.add_argument(name, **options)
    if study == "allocate":
        modes = parser.add_mutually_exclusive_group()
        modes.add_argument(
            "--current", action="store_const", const="current", dest="mode", help="evaluate the line as it stands"
        )
        modes.add_argument("--weight", type=_number, metavar="W", help="one plan: 1 is the fastest, 0 the cheapest")
        modes.add_argument("--sweep", action="store_const", const="sweep", dest="mode", help="weights from 0 to 1")
        modes.add_argument(
            "--front", action="store_const", const="front", dest="mode", help="the complete front (default)"
        )
    if study != "modular":
        parser.add_argument("--cycle-time", type=_number, metavar="TIME", help="overrides the file")
        parser.add_argument("--stations", type=int, metavar="N", help="overrides the file")
        parser.add_argument(
            "--vary", type=_pair, metavar="WHAT=A,B,C", help="what-if sweep: stations=8,9,10 or cycle-time=55,60"
        )
    parser.add_argument(
        "--pin", action="append", type=_pair, default=[], metavar="TASK=STATION", help="hold a task at a station"
    )
    parser.add_argument(
        "--time-limit",
        type=_number,
        metavar="SECONDS",
        help=f"for all the solving (default: {DEFAULT_SECONDS[study]:.0f})",
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT.xlsx", help="save the data and the result")


def settings_from(arguments: argparse.Namespace) -> Settings:
    given = {
        item.name: value for item in fields(Settings) if (value := getattr(arguments, item.name, None)) is not None
    }
    if "weight" in given:
        given["mode"] = "weight"
    if "vary" in given:
        name, values = given["vary"]
        given |= {"vary": name.replace("-", "_"), "values": tuple(_number(value) for value in values.split(","))}
    return Settings(arguments.command, pins=tuple(Pin(task, station) for task, station in arguments.pin), **given)
