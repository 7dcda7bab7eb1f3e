"""A study's options, declared once. The command line, the form, the checks and the saved scenario follow from them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

Kind = Literal["choice", "flag", "number", "count", "weight", "numbers", "people"]
# The choices and ticks so far, by option name, and under "products" and "people" how many the line has.
Answers = Mapping[str, Any]
Applies = Callable[[Answers], object]


def always(_: Answers) -> bool:
    return True


@dataclass(frozen=True)
class Option:
    kind: Kind
    # In the window.
    label: str
    # On the command line, and as the window's tip unless that has one of its own.
    help: str = ""
    tip: str = ""
    default: Any = None
    # Value -> its label. The first is the default.
    choices: Mapping[str, str] = field(default_factory=dict)
    # Whether the window shows it, given the answers above it.
    applies: Applies = always
    is_advanced: bool = False
    # Blank: --its-name. A flag that is on by default names the one that turns it off.
    flag: str = ""
    # For a choice whose values each have a flag of their own: value -> help.
    value_flags: Mapping[str, str] = field(default_factory=dict)
    # Giving this option also sets these others. Such options exclude the `value_flags` of those others.
    implies: Mapping[str, Any] = field(default_factory=dict)
    may_be_zero: bool = False
    # What the window says of a blank that nothing in the workbook fills.
    blank: str = "not given"
    name: str = ""


def option(kind: Kind, label: str, help: str = "", **more: Any) -> Any:
    """A field of a study's options class."""
    declared = Option(kind, label, help, **more)
    return field(default=declared.default, metadata={"option": declared})


def choice(label: str, choices: Mapping[str, str], help: str = "", **more: Any) -> Any:
    return option("choice", label, help, choices=choices, default=next(iter(choices)), **more)


def flag(label: str, help: str, default: bool = False, **more: Any) -> Any:
    return option("flag", label, help, default=default, **more)


def declared_in(options: type) -> tuple[Option, ...]:
    return tuple(replace(item.metadata["option"], name=item.name) for item in fields(options))


_FOR_THIS_RUN = "For this run only. Blank: as in the workbook."


def cycle_time_option(applies: Applies = always, label: str = "Cycle time", **more: Any) -> Any:
    def unless_varied(answers: Answers) -> object:
        return applies(answers) and answers.get("vary") != "cycle_time"

    return option("number", label, "overrides the file", tip=_FOR_THIS_RUN, applies=unless_varied, **more)


def stations_option(applies: Applies = always, label: str = "Stations") -> Any:
    def unless_varied(answers: Answers) -> object:
        return applies(answers) and answers.get("vary") != "stations"

    return option("count", label, "overrides the file", tip=_FOR_THIS_RUN, applies=unless_varied)


def what_if_option(*varied: str, applies: Applies = always) -> Any:
    """For the field `vary`, which `values_option` must follow."""
    labels = {"": "No sweep", "cycle_time": "Other cycle times", "stations": "Other station counts"}
    labels["operators"] = "Other crew sizes"
    return choice("What if", {name: labels[name] for name in ("", *varied)}, applies=applies)


def values_option() -> Any:
    tip = "Numbers with a space between them."
    return option("numbers", "Try", tip=tip, default=(), applies=lambda answers: answers.get("vary"))


ENGINES = {"cp-sat": "CP-SAT", "cbc": "MILP on CBC", "cplex": "MILP on CPLEX", "gurobi": "MILP on Gurobi"}
# Every study has these.
RUN_OPTIONS = (
    Option("number", "Time limit (s)", "seconds for all the solving", is_advanced=True, name="time_limit"),
    Option("count", "Seed", "another seed searches another way", is_advanced=True, may_be_zero=True, name="seed"),
    Option("count", "Threads", "default: one for each core", is_advanced=True, name="threads"),
    Option(
        "choice",
        "Task order",
        "rows: each task follows the row above it; free: only the links bind",
        default="",
        choices={"": "As in the workbook", "rows": "Row order", "free": "Links only"},
        is_advanced=True,
        name="task_order",
    ),
)
