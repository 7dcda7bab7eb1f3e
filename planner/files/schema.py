"""The format: its sheets, columns and settings, with the hints that the template and the window show."""

import re
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from planner import constraints
from planner.files.vocabulary import UNITS, says_hours_and_minutes, says_minutes_and_seconds, squeezed, unit_in, words
from planner.model.columns import Column
from planner.model.records import RULE_KINDS, VALUE_CLASSES

# A workbook is saved in the first format unless it uses what a later one added.
FORMAT_VERSION, NEWEST_FORMAT = 1, 3
OWN_NAMES = "Own names"
MATRIX_CORNER = "From \\ To"
NUMERIC_KINDS = ("time", "number", "count", "share", "pace", "places", "peak")


def _key(header: str, hint: str, attribute: str = "name") -> Column:
    return Column(header, "key", hint, required=True, attribute=attribute)


def _task(header: str, hint: str, attribute: str = "") -> Column:
    return Column(header, "name", hint, "Tasks", required=True, attribute=attribute)


_AT_STATION = Column("Station", "name", "Blank: at every station.", "Stations")

_SETTINGS = (
    Column("Format version", "count", "Leave as it is."),
    Column("Name", "text", "The line's name, for titles."),
    Column("Time unit", "unit", "The unit of every time in the workbook.", choices=("s", "min", "h")),
    Column("Currency", "text", "For example EUR."),
    Column("Cycle time", "time", "The takt that each station must keep.", positive=True),
    Column("Available time", "time", "Working time in the period that Demand is for; gives the takt.", positive=True),
    Column("Stations", "count", "How many stations the line has, or may have at most.", attribute="station_count"),
    Column("Task order", "choice", "rows: each task follows the row above it.", choices=("rows", "free"), since=2),
    Column("Opening hours per year", "number", "Turns investments into a cost per second.", positive=True),
    Column("Reconfiguration time", "time", "Modular machines: time to change all of a machine's modules."),
    Column("Batch size", "number", "Modular machines: parts in the order.", positive=True),
    Column("Due time", "time", "Modular machines: when the batch is due.", positive=True),
    Column("Time distribution", "choice", "How times vary.", choices=("fixed", "lognormal", "exponential"), since=2),
    Column(OWN_NAMES, "text", "Your own columns, settings and sheets that bear a name of the format.", since=2),
)

_TABLES: dict[str, tuple[Column, ...]] = {
    "Line": (
        Column("Setting", "text", "Choose from the list, or see the manual for more.", required=True),
        Column("Value", "text", "Blank: not given."),
    ),
    "Products": (
        _key("Product", "One row per product, in production order. Leave empty for a single product."),
        Column("Cycle time", "time", "Blank: the line's cycle time.", positive=True),
        Column("Demand", "number", "Parts in the Available time."),
    ),
    "Tasks": (
        _key("Task", "A short name of its own, such as Op10.", "id"),
        Column("Description", "text", "What is done."),
        Column("Type", "text", "For example joining or screwing."),
        Column(
            "Time",
            "time",
            'For a time per product, use columns "Time: A", "Time: B". Blank there: it lacks the task.',
            per_product=True,
        ),
        Column(
            "Predecessors", "list", "Tasks that come first, with commas between: Op10, Op20.", "Tasks", per_product=True
        ),
        Column("Current station", "name", "Where the task is done today.", "Stations"),
        Column("Value", "choice", "What the task is worth to the customer.", choices=VALUE_CLASSES, since=2),
        Column("Move cost", "number", "Effort of moving it to another station. Blank: 1."),
        Column("Modules", "list", "Modular machines: the modules that it needs.", "Modules"),
        Column("Deviation", "time", "The standard deviation of its time.", since=2),
    ),
    "Stations": (
        _key("Station", "One row per station, in line order."),
        Column("Cost per second", "number", "Blank: worked out from investment and labour."),
        Column("Investment", "number", "Purchase cost."),
        Column("Depreciation years", "number", "Years over which the investment is written off.", positive=True),
        Column("Operators", "number", "May be a fraction."),
        Column("Hourly cost", "number", "Per operator."),
        Column("OEE", "share", "For example 85 %."),
        Column("Module effort", "number", "Modular machines: factor on module times. Blank: 1."),
        Column("Buffer", "places", "Places for parts after it.", since=2),
        Column("MTBF", "time", "Mean working time between failures.", positive=True, since=2),
        Column("MTTR", "time", "Mean time to repair.", since=2),
    ),
    "Times": (
        _task("Task", "A task listed here runs only where, and for the products that, it is listed."),
        _AT_STATION,
        Column("Product", "name", "Blank: all products.", "Products"),
        Column("Configuration", "name", "Modular machines only.", "Configurations"),
        Column("Time", "time", "Blank: from the operator's and the machine's time."),
        Column("Operator time", "time", "Manual share."),
        Column("Machine time", "time", "Automatic share."),
    ),
    "Adjustments": (
        _task("From", "The task done first."),
        _task("To", "The task done straight after it."),
        _AT_STATION,
        Column("Time", "time", "Adjustment or setup time between the two.", required=True),
    ),
    "Rules": (
        Column(
            "Rule",
            "choice",
            '"not next": Other task may not come straight after Task.',
            required=True,
            choices=RULE_KINDS,
            attribute="kind",
        ),
        _task("Task", "The first task."),
        _task("Other task", "The second task.", "other"),
        _AT_STATION,
    ),
    "Configurations": (
        _key("Configuration", "Modular machines: one row per machine configuration."),
        Column("Machine", "text", "The machine that it belongs to."),
        Column("Modules", "list", "The modules that it carries.", "Modules"),
        Column("Station", "name", "Where it stands today.", "Stations"),
    ),
    "Module times": (
        Column("Module", "name", "Modular machines: a module.", "Modules", required=True),
        _AT_STATION,
        Column("Time", "time", "Time to adjust the module there.", required=True),
    ),
    "Handling": (
        Column("From", "name", "Modular machines: a station.", "Stations", required=True),
        Column("To", "name", "The station straight after it.", "Stations", required=True),
        Column("Time", "time", "Time to carry the part between them.", required=True),
    ),
    "Operators": (
        _key("Operator", "One row per person. Each staffs one station at most."),
        Column("Efficiency", "pace", "100 % is the standard pace. Blank: 100 %."),
        Column("Machines", "list", "The types that they can run, with commas between. Blank: all."),
    ),
}


def _with_constraints(sheet: str, columns: tuple[Column, ...]) -> tuple[Column, ...]:
    """Each constraint brings its own columns, and says after which they stand."""
    own = [item for constraint in constraints.ALL for item in constraint.columns if item.sheet == sheet]

    def with_followers(column: Column) -> list[Column]:
        followers = (with_followers(item.column) for item in own if item.after == column.header)
        return [column, *chain.from_iterable(followers)]

    return tuple(chain.from_iterable(map(with_followers, columns)))


SETTINGS = _with_constraints("settings", _SETTINGS)
TABLES = {name: _with_constraints(name, columns) for name, columns in _TABLES.items()}
PICTURE = "Picture"
# Sheet -> the format version that brought it.
LATER_SHEETS = {"Operators": 2}
_BY_HEADER = {name: {squeezed(column.header): column for column in columns} for name, columns in TABLES.items()}
_BY_HEADER["settings"] = {squeezed(column.header): column for column in SETTINGS}


class Heading(NamedTuple):
    """What a header as written stands for."""

    column: Column
    product: str = ""
    unit: Fraction | None = None

    @property
    def canonical(self) -> str:
        return f"{self.column.header}: {self.product}" if self.product else self.column.header


def heading(table: str, header: str) -> Heading | None:
    """`table` may be "settings", for the names on the Line sheet."""
    known, unit = _BY_HEADER[table], None
    for bracket in re.findall(r"\s*[(\[][^)\]]*[)\]]", header):
        clock = says_minutes_and_seconds(bracket) or says_hours_and_minutes(bracket)
        if (
            clock
            or words(bracket) in UNITS
            or not words(bracket)
            or (re.fullmatch(r"\W*[A-Z]{3}\W*", bracket) and ":" not in header)
        ):
            header, unit = header.replace(bracket, ""), None if clock else unit_in(bracket)
    name, colon, product = re.sub("：", ":", header, count=1).partition(":")
    column = known.get(squeezed(name)) or known.get(squeezed(name) + "s")
    if column is None or (colon and product.strip() and not column.per_product):
        return None
    return Heading(column, product.strip(), unit)


def table_named(sheet: str) -> str | None:
    return next((name for name in TABLES if squeezed(name) == squeezed(sheet)), None)
