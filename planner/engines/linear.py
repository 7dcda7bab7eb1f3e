"""An integer linear model, written once and solved by CP-SAT or through PuLP."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.engines.run import Run, TooLarge
from planner.model import Status

# Variable -> coefficient.
Terms = Mapping[int, int]
_CHECK_EVERY = 64
# With its copy in the solver, a model of so many terms takes about a gigabyte. A row weighs as much as a few terms.
_MOST_TERMS, _TERMS_PER_ROW = 3_000_000, 4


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
    """With a `run`, building raises OutOfTime once it is over."""

    names: list[str] = field(default_factory=list)
    bounds: list[tuple[int, int]] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    # Lists of (from node, to node, literal), where ~v stands for "not v". The rows imply them; CP-SAT is quicker with
    # them.
    circuits: list[list[tuple[int, int, int]]] = field(default_factory=list)

    run: Run | None = None
    size: int = 0

    def _add(self, row: Row) -> None:
        if self.run and len(self.rows) % _CHECK_EVERY == 0:
            self.run.check_strictly()
        self.size += len(row.terms) + _TERMS_PER_ROW
        if self.run and self.size > _MOST_TERMS:
            raise TooLarge
        self.rows.append(row)

    def integer(self, name: str, low: int, high: int) -> int:
        if self.run and len(self.names) % _CHECK_EVERY == 0:
            self.run.check_strictly()
        self.names.append(name)
        self.bounds.append((int(low), int(high)))
        return len(self.names) - 1

    def boolean(self, name: str) -> int:
        return self.integer(name, 0, 1)

    def at_most(self, terms: Terms, high: int, reason: Hashable = None) -> None:
        self._add(Row(terms, None, int(high), reason))

    def at_least(self, terms: Terms, low: int, reason: Hashable = None) -> None:
        self._add(Row(terms, int(low), None, reason))

    def equal(self, terms: Terms, value: int, reason: Hashable = None) -> None:
        self._add(Row(terms, int(value), int(value), reason))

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
