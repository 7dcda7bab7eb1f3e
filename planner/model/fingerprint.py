"""Tells whether an answer was worked out for the data as it stands."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields
from functools import cache
from typing import Any

from planner.model.line import Line
from planner.model.records import Task

# Marks the fingerprints of this kind. Those of release 1.0.0 have no mark.
MARK = "2:"
_COSMETIC = frozenset(["currency", "locator", "description", "type", "value"])
_TAKEN_APART = frozenset(["name", "tasks", "adjustments", "return_times", "module_times", "handling"])
_BY_PRODUCT = frozenset(["time", "product_times", "predecessors", "product_predecessors"])


def fingerprint(line: Line) -> str:
    """Changes with anything that could change an answer, but not with descriptions.

    Fields at their default do not count, so a field that a later release adds leaves every fingerprint as it is.
    """
    if "_fingerprint" not in vars(line):
        digest = hashlib.sha256()
        for part in _parts(line):
            digest.update(json.dumps(part, sort_keys=True, default=float).encode("ascii"))
        vars(line)["_fingerprint"] = MARK + digest.hexdigest()[:16]
    return str(vars(line)["_fingerprint"])


def _parts(line: Line) -> Iterator[object]:
    yield _given(line, _TAKEN_APART)
    yield line.product_names
    yield [_task(task, line.product_names) for task in line.tasks]
    for times in (line.module_times, line.handling):
        yield sorted((key, _plain(time)) for key, time in times.items())
    for station, rows in sorted(line.adjustments.items()):
        for first, row in sorted(rows.items()):
            # A station's own 0 stands in for the common time; elsewhere 0 is the same as no row.
            if times_after := {then: float(time) for then, time in row.items() if time or station}:
                yield station, first, times_after
    for station, rows in sorted(line.return_times.items()):
        for first, row in sorted(rows.items()):
            yield "return", station, first, {then: float(time) for then, time in row.items()}


def _task(task: Task, products: tuple[str, ...]) -> object:
    """What holds for each product counts, not the column in which it is written."""
    times = [_plain(task.product_times.get(product, task.time)) for product in products]
    links = [sorted(task.product_predecessors.get(product, task.predecessors)) for product in products]
    return _given(task, _BY_PRODUCT), times, links


@cache
def _defaults(kind: type, left_out: frozenset[str]) -> list[tuple[str, object]]:
    kept = (item for item in fields(kind) if item.name not in _COSMETIC | left_out)
    return [(item.name, item.default if item.default_factory is MISSING else item.default_factory()) for item in kept]


def _given(record: Any, left_out: frozenset[str] = frozenset()) -> dict[str, object]:
    values = vars(record)
    return {
        name: _plain(values[name]) for name, usual in _defaults(record.__class__, left_out) if values[name] != usual
    }


def _plain(value: Any) -> object:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return _given(value) if hasattr(value, "__dataclass_fields__") else f"{float(value):.15g}"
