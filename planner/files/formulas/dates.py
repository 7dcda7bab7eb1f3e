"""Excel counts dates and clock times in days."""

import datetime as dt

from planner.files.grid import EPOCH_1900, Cell, HoursMinutes

# Beyond these, a number is no date or time that anyone means.
_MOST_DAYS = 1e6


def serial(cell: Cell, epoch: dt.datetime = EPOCH_1900) -> Cell:
    if isinstance(cell, dt.date):
        cell = (cell if isinstance(cell, dt.datetime) else dt.datetime.combine(cell, dt.time())) - epoch
    return cell / dt.timedelta(days=1) if isinstance(cell, dt.timedelta) else cell


def as_shown(value: Cell, kind: str, epoch: dt.datetime) -> Cell:
    """A result as a cell of this kind of number format holds it."""
    if not kind or isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > _MOST_DAYS:
        return value
    span = dt.timedelta(seconds=round(value * 86_400, 3))
    if kind == "date":
        return epoch + span if value >= 0 else value
    is_minutes = kind == "hours and minutes" and span and not span.total_seconds() % 60
    return HoursMinutes(seconds=span.total_seconds()) if is_minutes else span
