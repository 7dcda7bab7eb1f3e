"""The program's entry: a command goes to the command line, anything else opens the window."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from planner.engines.processes import HELPER_FLAG


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    _prepare_streams()
    if arguments[:1] == [HELPER_FLAG]:
        from planner.engines import helper

        return helper.main(arguments[1:])
    if _asks_for_window(arguments):
        return _open_window(arguments)
    from planner import cli

    return cli.main(arguments, {"report": _report, "samples": _samples, "warm-up": _warm_up, "self-test": _self_test})


def _prepare_streams() -> None:
    """A windowed program has no streams, and a Windows pipe cannot take every character."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def _asks_for_window(arguments: list[str]) -> bool:
    if not arguments or arguments[0] == "--sample":
        return True
    first = Path(arguments[0])
    return not arguments[0].startswith("-") and (bool(first.suffix) or len(first.parts) > 1)


def _open_window(arguments: list[str]) -> int:
    from linewright.system_libraries import advice

    if missing := advice():
        print(missing, file=sys.stderr)
        return 2
    import samples
    from ui.application import run

    if arguments[:1] != ["--sample"]:
        return run([Path(argument) for argument in arguments])
    study = arguments[1] if len(arguments) > 1 else samples.SAMPLES[0].study
    sample = next((sample for sample in samples.SAMPLES if sample.study == study), None)
    if sample is None:
        print(f'There is no sample for "{study}".', file=sys.stderr)
        return 2
    return run([], sample)


def _report(arguments: argparse.Namespace) -> int:
    from linewright.system_libraries import require_qt

    require_qt()
    from ui.report import report_from_file

    report_from_file(arguments.file, arguments.output, arguments.scenario, arguments.plan)
    print(f"Saved {arguments.output}")
    return 0


def _samples(arguments: argparse.Namespace) -> int:
    import samples
    from planner.model import InputError

    try:
        for path in samples.copy_to(arguments.output):
            print(path)
    except OSError as failure:
        raise InputError(f"The samples cannot be written to {arguments.output}: {failure.strerror}.") from failure
    return 0


def _warm_up(_: argparse.Namespace) -> int:
    from planner.engines.run import Run
    from planner.studies import warm_up

    warm_up(Run(3600), load=True)  # Loading shows a failure that the compiling process kept to itself.
    print("The searches are compiled.")
    return 0


def _self_test(_: argparse.Namespace) -> int:
    from linewright.self_test import self_test

    return self_test()
