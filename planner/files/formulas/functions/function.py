"""How a function is declared."""

from collections.abc import Callable
from typing import Any, NamedTuple

from planner.files.formulas.ranges import Operand
from planner.files.formulas.values import Declined, Value, as_logical, as_number, as_text, as_whole, valid

# What an argument is turned into, by its letter. "e" may also be an error value, and "d" is a date.
CONVERSIONS: dict[str, Callable[[Value], Any]] = {
    "n": as_number,
    "d": as_number,
    "i": as_whole,
    "t": as_text,
    "b": as_logical,
    "v": valid,
    "e": lambda value: value,
}
# These letters take a range whole. With "a", any arithmetic in the argument is done for each of its cells.
RANGE, ARRAY = "r", "a"


class Function(NamedTuple):
    # A letter for each argument. The last `optional` may be left out, and the last `repeated` may come again.
    kinds: str
    run: Callable[..., Operand]
    optional: int = 0
    repeated: int = 0
    gives_date: bool = False

    def kinds_for(self, count: int) -> str:
        more = count - len(self.kinds)
        if more < -self.optional or (more > 0 and (not self.repeated or more % self.repeated)):
            raise Declined
        return (self.kinds + self.kinds[-self.repeated :] * more)[:count]
