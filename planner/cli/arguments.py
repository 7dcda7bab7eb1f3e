"""Commands and flags."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from planner import __version__
from planner.evaluation.spec import StudySpec, specs
from planner.files.cells import typed_time
from planner.files.foreign.choices import ROLES, Choices, rows_in
from planner.model import Line, Pin, Settings
from planner.model.options import RUN_OPTIONS, Option


def _pair(text: str) -> tuple[str, str]:
    left, equals, right = text.partition("=")
    if not equals or not left.strip():
        raise argparse.ArgumentTypeError(f'"{text}" needs the form NAME=VALUE')
    return left.strip(), right.strip()


def _names(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text.split(","))))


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
    for spec in specs().values():
        files = 1 if Settings(spec.name).traits.one_product else "+"
        _add_study(_reading(commands, spec.name, spec.question[0].lower() + spec.question[1:], files), spec)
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
    sheets = "the sheet with the tasks, or NAME!A5 for one of its tables; give several for one model or station each"
    parser.add_argument("--sheet", action="append", default=[], metavar="NAME", help=sheets)
    roles = f"a column's role, by its header or letter: {', '.join(ROLES)}"
    parser.add_argument("--column", action="append", type=_pair, default=[], metavar="ROLE=HEADER", help=roles)
    parser.add_argument("--header-row", type=int, metavar="N", help="the row with the headers; 0 if there is none")
    parser.add_argument("--rows", default="", metavar="FIRST-LAST", help="the rows that the table covers")
    parser.add_argument("--skip-rows", default="", metavar="5,9-11", help="rows that are no tasks")
    parser.add_argument("--keep-rows", default="", metavar="5,9-11", help="tasks that look like totals or headings")
    parser.add_argument("--unit", default="", metavar="UNIT", help="of the task times: s, min, h, cmin, TMU or days")
    parser.add_argument("--across", action="store_true", help="the tasks run across the sheet, one in each column")
    return parser


def _add_option(parser: Any, option: Option) -> None:
    flag, described = option.flag or f"--{option.name.replace('_', '-')}", {"dest": option.name, "default": None}
    if option.value_flags:
        for value, text in option.value_flags.items():
            parser.add_argument(f"--{value}", action="store_const", const=value, help=text, **described)
    elif option.name == "vary":
        text = "what-if sweep: stations=8,9,10, operators=20,25 or cycle-time=55,60"
        parser.add_argument(flag, type=_pair, metavar="WHAT=A,B,C", help=text)
    elif option.kind == "choice":
        text = f"{option.help} (default: {option.default or 'as in the file'})"
        parser.add_argument(flag, choices=list(filter(None, option.choices)), help=text, **described)
    elif option.kind == "people":
        parser.add_argument(flag, type=_names, metavar="A,B", help=option.help, **described)
    elif option.kind == "flag":
        parser.add_argument(
            flag, action="store_false" if option.default else "store_true", help=option.help, **described
        )
    elif option.kind != "numbers":
        reader = str if option.name == "cycle_time" else int if option.kind == "count" else _number
        parser.add_argument(flag, type=reader, metavar="N", help=option.help, **described)


def _add_study(parser: argparse.ArgumentParser, spec: StudySpec) -> None:
    rivals = [option for option in spec.declared if option.value_flags or option.implies]
    one_of = parser.add_mutually_exclusive_group() if rivals else parser
    limit, *others = RUN_OPTIONS
    for option in (*spec.declared, replace(limit, help=f"{limit.help} (default: {spec.seconds:.0f})"), *others):
        _add_option(one_of if option in rivals else parser, option)
    if spec.takes_plan:
        parser.add_argument("--scenario", default="", metavar="NAME", help="a kept scenario; default: today's line")
        parser.add_argument("--plan", type=int, metavar="K", help="which of its plans; default: the proposed one")
    if spec.export_model:
        text = "write the model as .lp or .mps instead of solving"
        parser.add_argument("--export-model", type=Path, metavar="OUT.lp", help=text)
    parser.add_argument(
        "--pin", action="append", type=_pair, default=[], metavar="TASK=STATION", help="hold a task at a station"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT.xlsx", help="save the data and the result")


def choices_from(arguments: argparse.Namespace) -> Choices:
    rows = rows_in(arguments.rows)
    return Choices(
        sheet=next(iter(arguments.sheet), ""),
        more_sheets=tuple(arguments.sheet[1:]),
        columns=tuple((role.lower(), header) for role, header in arguments.column),
        header_row=arguments.header_row,
        first_row=min(rows, default=None),
        last_row=max(rows, default=None),
        skip_rows=rows_in(arguments.skip_rows),
        keep_rows=rows_in(arguments.keep_rows),
        unit=arguments.unit,
        across=arguments.across,
    )


def settings_from(arguments: argparse.Namespace, line: Line) -> Settings:
    given: dict[str, Any] = {"pins": tuple(Pin(task, station) for task, station in arguments.pin)}
    for option in (*specs()[arguments.command].declared, *RUN_OPTIONS):
        if (value := getattr(arguments, option.name, None)) is not None:
            given |= {option.name: value, **option.implies}
    if "cycle_time" in given:
        given["cycle_time"] = typed_time(given["cycle_time"], line.time_unit) or _number(given["cycle_time"])
    if "vary" in given:
        name, values = given["vary"]
        given |= {"vary": name.replace("-", "_"), "values": tuple(_number(value) for value in values.split(","))}
    return Settings.of(arguments.command, **given)
