"""An integer linear model, written once and solved by CP-SAT or through PuLP."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.model import Status

# Variable -> coefficient.
Terms = Mapping[int, int]


def total(variables: Iterable[int], coefficient: int = 1) -> dict[int, int]:
    return dict.fromkeys(variables, coefficient)


def combine(*parts: Terms) -> dict[int, int]:
    combined: dict[int, int] = {}
    for part in parts:
        for variable, coefficient in part.items():
            combined[variable] = combined.get(variable, 0) + coefficient
    return combined


def times(terms: Terms, factor: int) -> dict[int, int]:
    return {variable: coefficient * factor for variable, coefficient in terms.items()}


class Row(NamedTuple):
    """low <= terms <= high. Rows with the same `reason` are dropped together in the search for a conflict."""

    terms: Terms
    low: int | None
    high: int | None
    reason: Hashable = None


@dataclass
class LinearModel:
    names: list[str] = field(default_factory=list)
    bounds: list[tuple[int, int]] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    # Lists of (from node, to node, literal), where ~v stands for "not v". The rows imply them; CP-SAT is quicker with
    # them.
    circuits: list[list[tuple[int, int, int]]] = field(default_factory=list)

    def integer(self, name: str, low: int, high: int) -> int:
        self.names.append(name)
        self.bounds.append((int(low), int(high)))
        return len(self.names) - 1

    def boolean(self, name: str) -> int:
        return self.integer(name, 0, 1)

    def at_most(self, terms: Terms, high: int, reason: Hashable = None) -> None:
        self.rows.append(Row(terms, None, int(high), reason))

    def at_least(self, terms: Terms, low: int, reason: Hashable = None) -> None:
        self.rows.append(Row(terms, int(low), None, reason))

    def equal(self, terms: Terms, value: int, reason: Hashable = None) -> None:
        self.rows.append(Row(terms, int(value), int(value), reason))

    def with_rows(self, *rows: Row) -> "LinearModel":
        return LinearModel(self.names, self.bounds, [*self.rows, *rows], self.circuits)

    def accepts(self, values: Sequence[int]) -> bool:
        """Checks in whole numbers what a floating-point solver found."""
        for row in self.rows:
            value = value_of(row.terms, values)
            if (row.low is not None and value < row.low) or (row.high is not None and value > row.high):
                return False
        return True


def value_of(terms: Terms, values: Sequence[int]) -> int:
    return sum(values[variable] * coefficient for variable, coefficient in terms.items())


class Solution(NamedTuple):
    status: Status
    values: Sequence[int] = ()
    bound: int | None = None
