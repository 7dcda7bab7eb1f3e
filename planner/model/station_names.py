"""Names for stations that a plan opens, taken from their neighbours: ST025 between ST020 and ST030."""

import re
from collections.abc import Container, Iterator, Sequence
from itertools import count, islice, product
from string import ascii_lowercase
from typing import NamedTuple

_NUMBERED = re.compile(r"(.*?)(\d{1,9})(\D*)", re.DOTALL | re.ASCII)


class _Numbered(NamedTuple):
    prefix: str
    digits: str
    suffix: str

    @property
    def number(self) -> int:
        return int(self.digits)

    def is_like(self, other: "_Numbered") -> bool:
        return (self.prefix, self.suffix) == (other.prefix, other.suffix)

    def with_number(self, number: int) -> str:
        width = len(self.digits) if self.digits.startswith("0") else 0
        return f"{self.prefix}{number:0{width}}{self.suffix}"


def _numbered(name: str) -> _Numbered | None:
    found = _NUMBERED.fullmatch(name)
    return _Numbered(*found.groups()) if found else None


def _lettered(stem: str) -> Iterator[str]:
    joint = "" if stem[-1:].isdecimal() else " "
    for length in count(1):
        yield from (stem + joint + "".join(letters) for letters in product(ascii_lowercase, repeat=length))


def _after_the_last(names: Sequence[str]) -> Iterator[str]:
    """The numbers go on in the step of the last two."""
    last, before = (
        _numbered(names[-1]) if names else _Numbered("", "0", ""),
        _numbered(names[-2]) if names[1:] else None,
    )
    if last is None:
        return map(str, count(len(names) + 1))
    step = last.number - before.number if before and before.is_like(last) and before.number < last.number else 1
    return (last.with_number(last.number + step * turn) if names else str(turn) for turn in count(1))


def _evenly_between(before: str | None, after: str, wanted: int) -> list[str]:
    high = _numbered(after)
    low = _numbered(before) if before else high and high._replace(digits="0")
    if not (low and high and low.is_like(high)) or high.number - low.number <= wanted:
        return []
    span, style = high.number - low.number, low if before else high
    return [style.with_number(low.number + span * turn // (wanted + 1)) for turn in range(1, wanted + 1)]


def new_names(names: Sequence[str], gap: int, wanted: int, taken: Container[str]) -> list[str]:
    """For so many stations that stand before `names[gap]`, or after the last."""
    if gap == len(names):
        return list(islice((name for name in _after_the_last(names) if name not in taken), wanted))
    numbers = _evenly_between(names[gap - 1] if gap else None, names[gap], wanted)
    if numbers and not any(name in taken for name in numbers):
        return numbers
    stem = names[gap - 1] if gap else _before_the_first(names[0])
    return list(islice((name for name in _lettered(stem) if name not in taken), wanted))


def _before_the_first(first: str) -> str:
    numbered = _numbered(first)
    return numbered.with_number(0) if numbered and numbered.number else f"Before {first}"


def gap_for(name: str, names: Sequence[str]) -> int | None:
    """Where a station of this name would have been opened; None if it is no such name."""
    stems = [_before_the_first(names[0]), *names] if names else []
    lettered = [gap for gap, stem in enumerate(stems) if re.fullmatch(re.escape(stem) + " ?[a-z]{1,2}", name)]
    if lettered:
        gap = lettered[0]
        while (
            gap < len(names)
            and names[gap].startswith(stems[lettered[0]])
            and names[gap][:-1] == name[:-1]
            and names[gap] < name
        ):
            gap += 1
        return gap
    own = _numbered(name)
    alike = [(gap, other) for gap, other in enumerate(map(_numbered, names)) if own and other and other.is_like(own)]
    if not own or not alike:
        return None
    return next((gap for gap, other in alike if other.number > own.number), alike[-1][0] + 1)
