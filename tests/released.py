"""What a release offers to programs, as plain data. `python -m tests.released` prints it for a new release."""

import argparse
import dataclasses
import importlib
import inspect
import json

from planner.cli import as_json
from planner.cli.arguments import build_parser
from planner.files import read_line
from planner.model import Settings
from planner.studies import solve
from samples import SAMPLES

MODULES = ("linewright", "planner.model", "planner.files", "planner.evaluation", "planner.studies")


def _shape(thing):
    if dataclasses.is_dataclass(thing):
        return [item.name for item in dataclasses.fields(thing)]
    return list(
        getattr(thing, "_fields", None) or (inspect.signature(thing).parameters if inspect.isfunction(thing) else ())
    )


def names():
    """Each name's fields or parameters, in order."""
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in getattr(module, "__all__", ("solve", "warm_up")):
            found[f"{module.__name__}.{name}"] = _shape(getattr(module, name))
    return found


def flags():
    commands = next(action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction))
    return {
        name: sorted(
            f"{flag} {value}".strip()
            for action in parser._actions
            for flag in action.option_strings
            for value in action.choices or [""]
        )
        for name, parser in commands.choices.items()
    }


def json_keys():
    found = {}
    for sample in SAMPLES:
        line, settings = read_line(sample.path), Settings(sample.study, time_limit=2)
        answer = as_json.result_json(line, settings, solve(line, settings))
        plan = answer["plans"][0]
        station = next(iter(plan["products"].values()))[0]
        found[sample.file_name] = sorted({*answer, *plan, *plan["metrics"], *station} - {"floor", "weights"})
    return found | {"check": sorted(as_json.check_json(line, ()))}


if __name__ == "__main__":
    print(json.dumps({"names": names(), "flags": flags(), "json": json_keys()}))
