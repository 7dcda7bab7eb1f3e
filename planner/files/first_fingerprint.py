"""The fingerprint of release 1.0.0, which hashed how Python printed the records. Saved results still carry it."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace

from planner.model import Line, Scenario
from planner.model.fingerprint import MARK, fingerprint

# The fields as they were then. Never change these.
_FIELDS = {
    "Task": "id time predecessors description type product_times product_predecessors current_station "
    "allowed_stations move_cost space positions modules",
    "Product": "name cycle_time demand",
    "Station": "name area alternative_group cost_per_second investment depreciation_years operators hourly_cost oee "
    "parallel_work exchange_time module_effort",
    "TaskTime": "task station product configuration time operator_time machine_time",
    "Rule": "kind task other station",
    "Configuration": "name machine modules station",
    "Line": "products stations times rules configurations module_times handling time_unit cycle_time available_time "
    "station_count max_tasks_per_station max_machines_per_station space_per_station opening_hours_per_year "
    "reconfiguration_time batch_size due_time",
}


def _printed(value: object) -> str:
    kind = type(value).__name__
    if kind in _FIELDS:
        return f"{kind}({', '.join(f'{name}={getattr(value, name)!r}' for name in _FIELDS[kind].split())})"
    if isinstance(value, tuple):
        return f"({', '.join(map(_printed, value))}{',' if len(value) == 1 else ''})"
    return repr(value)


def first_fingerprint(line: Line) -> str:
    parts = [_printed(getattr(line, name)) for name in _FIELDS["Line"].split()]
    parts += [_printed(replace(task, description="", type="")) for task in line.tasks]
    for scope, rows in sorted(line.adjustments.items()):
        parts += [repr((scope, first, row)) for first, row in rows.items()]
    return hashlib.sha256("".join(parts).encode("utf-8", "replace")).hexdigest()[:16]


def up_to_date(line: Line, scenarios: Iterable[Scenario]) -> tuple[Scenario, ...]:
    """A scenario with no fingerprint, or with the line's of 1.0.0, gets the line's of today."""
    scenarios = tuple(scenarios)
    is_old = any(item.fingerprint and not item.fingerprint.startswith(MARK) for item in scenarios)
    current = ("", first_fingerprint(line) if is_old and not line.task_order else "")
    return tuple(
        replace(item, fingerprint=fingerprint(line)) if item.fingerprint in current else item for item in scenarios
    )
