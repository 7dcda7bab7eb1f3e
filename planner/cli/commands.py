"""What each command does."""

import argparse
import glob
import json
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from pathlib import Path
from typing import Any

from planner import files, studies
from planner.cli import as_json, as_text
from planner.cli.arguments import build_parser, choices_from, settings_from
from planner.evaluation import evaluate, today, wording
from planner.evaluation.proposal import natural_choice
from planner.evaluation.spec import spec_of
from planner.files.benchmark_formats import is_graph
from planner.files.saving import check_target, draft_for, refuse_changed, write_draft
from planner.files.sources import file_bytes
from planner.logs import report_fault
from planner.model import InputError, Line, Problem, Result, Scenario, Settings
from planner.model.numbers import counted, listed
from planner.model.plan import free_scenario_name
from planner.model.problems import errors_in, warning
from planner.model.settings import Subject

Command = Callable[[argparse.Namespace], int]
BAD_INPUT = 2
# Under this many seconds, the search is loaded before its clock starts.
_SHORT_LIMIT = 3


def main(argv: Sequence[str] | None = None, more: Mapping[str, Command] | None = None) -> int:
    """`more` holds the commands that need the window's code, which this package may not import."""
    arguments = build_parser().parse_args(argv)
    commands = {"check": _check, "convert": _convert, "template": _template, **(more or {})}
    try:
        return commands.get(arguments.command, _study)(arguments)
    except argparse.ArgumentTypeError as failure:
        return _refuse(arguments, InputError(f"{failure}."))
    except InputError as failure:
        return _refuse(arguments, failure)
    except KeyboardInterrupt:
        return 1
    except BrokenPipeError:
        sys.stdout = None
        return 1
    except Exception as fault:
        return _refuse(arguments, InputError(report_fault(fault)))


def _refuse(arguments: argparse.Namespace, failure: InputError) -> int:
    _tell(failure.problems)
    if getattr(arguments, "json", False):
        result = Result(arguments.command, "unknown", problems=failure.problems)
        _print_json(as_json.result_json(Line(), Settings(), result))
    return BAD_INPUT


def _tell(problems: Iterable[Problem]) -> None:
    for problem in problems:
        print(as_text.problem_line(problem), file=sys.stderr)


def _print_json(value: object) -> None:
    print(json.dumps(value, allow_nan=False))


def _paths(arguments: argparse.Namespace) -> list[Path]:
    """Windows leaves *.alb for the program to expand."""
    matches = [sorted(glob.glob(str(path))) if "*" in str(path) else [] for path in arguments.files]  # noqa: PTH207
    return [Path(name) for path, found in zip(arguments.files, matches) for name in found or [path]]


def _read(arguments: argparse.Namespace, paths: Sequence[Path]) -> files.Workbook:
    return files.read(*paths, choices=choices_from(arguments))


def _read_sound(arguments: argparse.Namespace) -> files.Workbook:
    workbook = _read(arguments, _paths(arguments))
    if errors_in(workbook.problems):
        raise InputError(*workbook.problems)
    print(as_text.printable(f"Read {workbook.summary()}."), file=sys.stderr)
    _tell(workbook.problems)
    return workbook


def _is_graph(path: Path) -> bool:
    try:
        return is_graph(path, file_bytes(path))
    except InputError:
        return is_graph(path, b"")


def _check(arguments: argparse.Namespace) -> int:
    paths = _paths(arguments)
    are_products = len(paths) > 1 and all(map(_is_graph, paths))
    reports: dict[str, dict[str, Any]] = {}
    for group in [paths] if are_products else [[path] for path in paths]:
        name = ", ".join(map(str, group))
        try:
            workbook = _read(arguments, group)
            line, problems, summary = workbook.line, workbook.problems, workbook.summary()
        except InputError as failure:
            line, problems, summary = Line(), failure.problems, "not read"
        reports[name] = as_json.check_json(line, problems)
        if not arguments.json:
            print("\n".join([as_text.printable(f"{name}: {summary}"), *map(as_text.problem_line, problems)]))
    problems_json = [problem | {"file": name} for name, report in reports.items() for problem in report["problems"]]
    if arguments.json:
        first = next(iter(reports.values()))
        _print_json(first if len(reports) == 1 else first | {"problems": problems_json, "files": reports})
    return BAD_INPUT if any(problem["severity"] == "error" for problem in problems_json) else 0


def _save(workbook: files.Workbook, path: Path) -> None:
    """Nobody is there to ask, so a file is not replaced by one that has less."""
    refuse_changed(workbook, path)
    draft = draft_for(workbook, path)
    if draft.losses and path.exists():
        raise files.SaveError(path, " ".join(draft.losses).rstrip("."))
    write_draft(draft, path)
    _tell(map(warning, draft.losses))


def _convert(arguments: argparse.Namespace) -> int:
    _save(_read_sound(arguments), arguments.output)
    print(f"Saved {arguments.output}")
    return 0


def _template(arguments: argparse.Namespace) -> int:
    files.write_template(arguments.output)
    print(f"Saved {arguments.output}")
    return 0


def _study(arguments: argparse.Namespace) -> int:
    settings_from(arguments, Line())  # A bad flag is told before a long file is read.
    workbook = _read_sound(arguments)
    line, settings = workbook.line, settings_from(arguments, workbook.line)
    if spec_of(settings).takes_plan and (arguments.scenario or arguments.plan is not None):
        settings = replace(settings, subject=_subject(workbook, arguments.scenario, arguments.plan))
    elif spec_of(settings).takes_plan:
        settings = replace(settings, subject=today.as_subject(line, workbook.scenarios))
    if unknown := [pin.task for pin in settings.pins if pin.task not in line.task_index]:
        raise InputError(f'--pin names "{unknown[0]}", which is not a task.')
    if (export_model := spec_of(settings).export_model) and arguments.export_model:
        export_model(line.in_order(settings.task_order), settings, arguments.export_model)
        print(f"Saved {arguments.export_model}", file=sys.stderr)
        return 0
    if arguments.output:
        check_target(arguments.output, workbook.basis)  # Better to hear of a bad name now than after the solving.
    if settings.seconds < _SHORT_LIMIT:
        studies.load_if_compiled(settings.study)
    result = _solve_until_interrupted(line, settings)
    _tell(problem for problem in result.problems if problem not in workbook.problems)
    if arguments.json:
        _print_json(as_json.result_json(line, settings, result))
    else:
        print(as_text.result_text(line, settings, result))
    if arguments.output:
        scenario = Scenario(
            free_scenario_name(settings.study.title(), workbook.scenarios), settings, result, workbook.fingerprint
        )
        judged = [evaluate(line, plan, settings) for plan in result.plans] if len(result.plans) > 1 else []
        scenario = replace(scenario, chosen=natural_choice(line, scenario, judged))
        try:
            _save(workbook.with_scenarios([*workbook.scenarios, scenario]), arguments.output)
        except files.SaveError as failure:
            _tell(failure.problems)
            return BAD_INPUT
    return 0 if result.status in ("optimal", "feasible") else 1


def _subject(workbook: files.Workbook, name: str, number: int | None) -> Subject | None:
    """Without a name, the last scenario."""
    kept = {scenario.name: scenario for scenario in workbook.scenarios if scenario.plan}
    if (scenario := kept.get(name or next(reversed(kept), ""))) is None:
        raise InputError(f'There is no scenario "{name}" with a plan. There are: {listed(kept, 20) or "none"}.')
    plans, index = scenario.result.plans, scenario.chosen if number is None else number - 1
    if not 0 <= index < len(plans):
        raise InputError(f'There is no plan {number}: "{scenario.name}" has {counted(len(plans), "plan")}.')
    return plans[index].as_subject(scenario.settings)


def _solve_until_interrupted(line: Line, settings: Settings) -> Result:
    """The search runs in another thread, because Python hears Ctrl+C only in the main one."""
    cancel, last_told = threading.Event(), [-10.0]

    def progress(result: Result) -> None:
        if result.plans and result.seconds > last_told[0] + (1 if sys.stderr.isatty() else 5):
            last_told[0] = result.seconds
            figures = wording.headline(line, settings.study, evaluate(line, result.plans[0], settings))[:2]
            print(
                f"{result.seconds:6.1f} s  " + ", ".join(f"{name.lower()} {value}" for name, value in figures),
                file=sys.stderr,
            )

    in_main_thread = threading.current_thread() is threading.main_thread()
    usual = signal.signal(signal.SIGINT, lambda *_: cancel.set()) if in_main_thread else None
    try:
        with ThreadPoolExecutor(1) as pool:
            solving = pool.submit(studies.solve, line, settings, progress, cancel)
            while not wait([solving], timeout=0.1).done:
                continue
            return solving.result()
    finally:
        if usual is not None:
            signal.signal(signal.SIGINT, usual)
